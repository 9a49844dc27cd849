package numeric

import (
	"context"
	"io"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/kernel/quads"
	"wproof/internal/job/fault"
	"wproof/internal/job/resume"
)

// projectionBits is the length of the entries of U and V, with their signs.
const projectionBits = 8

// A state is what must be saved to continue an expansion.
type state struct {
	Residuals [][]block      // by group and by limb
	Digits    lattice.Matrix // those that Fraction has not been given
	Pending   int            // their length in bits
	Known     int            // the bits so far, with those
	Fraction  *lattice.Fraction
}

// An expansion finds the binary digits of UᵀA⁻¹V, from the residual R = V.
//
// A step solves A·Y ≈ R in doubles, rounds 2^k·Y to the integers X, and moves on to
// R' = 2^k·R - A·X, exactly. Then A⁻¹R = 2^-k·(X + A⁻¹R'), so UᵀX are the next k bits.
// If A is symmetric and U = V, a step gains 2k bits, since
//
//	2^2k·RᵀA⁻¹R = 2^k·RᵀX + XᵀR' + R'ᵀA⁻¹R'.
//
// The first two terms are the symmetric part of WᵀX, for W = 2^k·R + R'.
//
// That holds however bad the solve is. The step takes the k that gives X a fixed length.
// After a poor solve A⁻¹R' is large, so the next k is small, and no step is repeated.
type expansion struct {
	state
	s      *system
	length int // |X| ≤ 2^length
	groups []*group
	left   [][][]uint64 // the columns of W by limb, or of U, each entry plus leftBias
	totals [][]word.Sum // of each of those columns
}

// A group is width columns, which one thread or a few work on.
type group struct {
	solve      solveFunc
	x, scratch block
	digits     [width][]uint64 // the columns of X, each entry plus digitBias
	largest    float64         // in x
}

// The biases make numbers positive, for unsigned products. An entry of W is below 2^54,
// and one of X is at most 2^exactBits.
const leftBias, digitBias = 1 << 54, 1 << 52

func randomBlock(random io.Reader, n int) block {
	b := make(block, n)
	for i := range b {
		x := seeded.Uint64(random)
		for l := range width {
			b[i][l] = float64(int64(x<<(l*projectionBits)) >> (64 - projectionBits))
		}
	}
	return b
}

// noise returns the length of what the digits so far leave out, UᵀA⁻¹R or RᵀA⁻¹R, in
// units of their last bit. It is a sum of n terms. An entry of R is below 2^53 in its
// last limb, and one of A⁻¹R is below 2^exactBits if the next step is to succeed.
func (s *system) noise() int {
	return bits.Len(uint(s.Count())) + (len(s.limbs)-1)*limbBits + 2*exactBits + 4
}

// newExpansion starts an expansion of that many columns, or continues a saved one, which
// has its own number of them.
func newExpansion(s *system, by *solver, length, columns int, seed uint64, saved []byte) *expansion {
	e, n := &expansion{s: s, length: length}, s.Count()
	if !e.restore(saved) {
		// A matrix c·I + E is very near a series in 1/c, whose fractions are c times better than usual.
		skew := s.entryBits + bits.Len(uint(n)) + 16
		random := seeded.Stream("right projections", seed)
		e.state = state{Digits: lattice.NewMatrix(columns, columns), Fraction: lattice.NewFraction(columns, s.noise(), skew, random)}
		for range columns / width {
			limbs := []block{randomBlock(random, n)}
			for range s.limbs[1:] {
				limbs = append(limbs, make(block, n))
			}
			e.Residuals = append(e.Residuals, limbs)
		}
	}
	columns = len(e.Digits)
	newColumns := func(count int) [][]uint64 { return slices.Collect(slices.Chunk(make([]uint64, count*n), n)) }
	for range e.Residuals {
		g := &group{solve: by.start(), x: make(block, n), scratch: make(block, n)}
		copy(g.digits[:], newColumns(width))
		e.groups = append(e.groups, g)
	}
	if s.symmetric {
		for range s.limbs {
			e.left, e.totals = append(e.left, newColumns(columns)), append(e.totals, make([]word.Sum, columns))
		}
		return e
	}
	e.left, e.totals = [][][]uint64{newColumns(columns)}, [][]word.Sum{make([]word.Sum, columns)}
	random := seeded.Stream("left projections", seed)
	for c := 0; c < columns; c += width {
		for i, row := range randomBlock(random, n) {
			for l, v := range row {
				e.left[0][c+l][i] = uint64(int64(v) + leftBias)
			}
		}
	}
	for c, column := range e.left[0] {
		e.totals[0][c] = total(column)
	}
	return e
}

// restore takes up a saved state, and reports whether there is one that fits.
func (e *expansion) restore(data []byte) bool {
	var ok bool
	e.state, ok = resume.Gob[state]().Decode(data)
	return ok && e.Fraction != nil &&
		len(e.Digits) == width*len(e.Residuals) && len(e.Digits) > 0 &&
		len(e.Residuals[0]) == len(e.s.limbs) && len(e.Residuals[0][0]) == e.s.Count()
}

// step returns the bits that it adds to the digits. If it is cancelled it changes nothing.
func (e *expansion) step(ctx context.Context) (int, error) {
	err := run.Parallel(ctx, len(e.groups), func(ctx context.Context, at int) error {
		g := e.groups[at]
		g.solve(ctx, g.x, approximate(g.scratch, e.Residuals[at]))
		g.largest = quads.Largest(g.x)
		return ctx.Err()
	})
	if err != nil {
		return 0, err
	}
	k := exactBits - limbBits + 1 // a limb other than the last is within 2^(limbBits-1)
	if len(e.s.limbs) == 1 {
		k = exactBits
	}
	for _, g := range e.groups {
		if !(g.largest < math.Ldexp(1, e.length)) {
			return 0, ErrUnsuited
		}
		if g.largest > 0 {
			k = min(k, e.length-bitLen(g.largest))
		}
	}

	ctx = context.WithoutCancel(ctx)
	if err := run.Parallel(ctx, len(e.groups), func(ctx context.Context, at int) error { return e.advance(ctx, at, k) }); err != nil {
		return 0, err
	}
	if e.s.symmetric {
		k *= 2
	}
	e.Pending, e.Known = e.Pending+k, e.Known+k
	return k, run.Parallel(ctx, len(e.Digits), func(_ context.Context, j int) error {
		e.project(j, k)
		return nil
	})
}

// approximate returns the sum of the limbs, in dst if there are several.
func approximate(dst block, limbs []block) block {
	sum := limbs[len(limbs)-1]
	for _, limb := range slices.Backward(limbs[:len(limbs)-1]) {
		quads.AddScaled(dst, limb, lanes{1 << limbBits, 1 << limbBits, 1 << limbBits, 1 << limbBits}, sum)
		sum = dst
	}
	return sum
}

// nearest rounds a double within 2^exactBits to an integer. Near the constant, doubles are 1 apart.
func nearest(v float64) float64 { return float64(v+3<<exactBits) - 3<<exactBits }

// advance rounds a group's solution, and moves its residual on by k bits.
func (e *expansion) advance(ctx context.Context, at, k int) error {
	g, limbs, power := e.groups[at], e.Residuals[at], math.Ldexp(1, k)
	for l, digits := range g.digits {
		for i := range digits {
			v := nearest(power * g.x[i][l])
			g.x[i][l], digits[i] = v, uint64(int64(v)+digitBias)
		}
	}
	fault.Expose(ctx, "digit", g.digits[0])

	// With the first term within 2^52 and the second within 2^exactBits, both
	// 2^k·r - A·X and its sum with a carry are exact.
	if !(power*quads.Largest(limbs[len(limbs)-1]) <= 2<<exactBits) {
		return ErrUnsuited
	}
	first := e.s.limbs[0]
	first.sweep(ctx, func(lo, hi int) sums {
		for t, a := range e.s.limbs {
			a.product(g.scratch, g.x, lo, hi)
			for l := range width {
				r, ax := limbs[t][lo:hi], g.scratch[lo:hi]
				if e.s.symmetric {
					w := e.left[t][at*width+l][lo:hi]
					for i := range r {
						w[i] = uint64(int64(power * r[i][l]))
					}
				}
				for i := range r {
					r[i][l] = power*r[i][l] - ax[i][l]
				}
			}
		}
		for t, limb := range limbs {
			if t+1 < len(limbs) {
				carry(limb[lo:hi], limbs[t+1][lo:hi])
			}
			for l := 0; l < width && e.s.symmetric; l++ {
				w, r := e.left[t][at*width+l][lo:hi], limb[lo:hi]
				for i := range w {
					w[i] += uint64(int64(r[i][l]) + leftBias)
				}
			}
		}
		return sums{}
	})
	for t := 0; t < len(limbs) && e.s.symmetric; t++ {
		for c := at * width; c < (at+1)*width; c++ {
			e.totals[t][c] = total(e.left[t][c])
		}
	}
	return nil
}

// carry leaves low within 2^(limbBits-1), and adds the rest to the next limb.
func carry(low, high block) {
	for i := range low {
		for l, v := range &low[i] {
			c := nearest(v / (1 << limbBits))
			low[i][l], high[i][l] = v-c*(1<<limbBits), high[i][l]+c
		}
	}
}

func total(column []uint64) (sum word.Sum) {
	var carry uint64
	for _, v := range column {
		sum.Lo, carry = bits.Add64(sum.Lo, v, 0)
		sum.Hi += carry
	}
	return sum
}

// inner returns the inner product of two biased columns. A term is below 2^108.
func inner(x, y []uint64) (sum word.Sum) {
	const terms = 1 << 20 // fit in two words
	for ; len(x) > 0; x, y = x[min(terms, len(x)):], y[min(terms, len(x)):] {
		var lo, hi, carry uint64
		part := x[:min(terms, len(x))]
		for i, v := range y[:len(part)] {
			h, l := bits.Mul64(part[i], v)
			lo, carry = bits.Add64(lo, l, 0)
			hi, _ = bits.Add64(hi, h, carry)
		}
		sum.Lo, carry = bits.Add64(sum.Lo, lo, 0)
		sum.Hi, carry = bits.Add64(sum.Hi, hi, carry)
		sum.Top += carry
	}
	return sum
}

// project appends column j of WᵀX or UᵀX to the digits, which it moves up by count bits.
func (e *expansion) project(j, count int) {
	value := func(s word.Sum) *big.Int { return word.FromLimbs([]uint64{s.Lo, s.Hi, s.Top}) }
	x := e.groups[j/width].digits[j%width]

	// With w = w' - a and x = x' - b, the sum of w·x is Σw'x' - b·Σw' - a·Σx.
	a, b := big.NewInt(leftBias), big.NewInt(digitBias)
	common := value(total(x))
	common.Sub(common, new(big.Int).Mul(b, big.NewInt(int64(len(x))))).Mul(common, a)
	for i, row := range e.Digits {
		row[j].Lsh(row[j], uint(count))
		for t, columns := range e.left {
			term, bias := value(inner(columns[i], x)), value(e.totals[t][i])
			term.Sub(term, bias.Mul(bias, b)).Sub(term, common)
			row[j].Add(row[j], term.Lsh(term, uint(t*limbBits)))
		}
	}
}

// look hands the pending digits to the fraction, and returns the denominator if it is
// clear. It is never cancelled, so that the state can be saved.
func (e *expansion) look(ctx context.Context) (*big.Int, error) {
	s := len(e.Digits)
	for i := 0; i < s && e.s.symmetric; i++ {
		for j, x := range e.Digits[i][:i] {
			y := e.Digits[j][i]
			y.Set(x.Rsh(x.Add(x, y), 1))
		}
	}
	digits, count := e.Digits, e.Pending
	e.Digits, e.Pending = lattice.NewMatrix(s, s), 0
	return e.Fraction.Extend(context.WithoutCancel(ctx), digits, count)
}
