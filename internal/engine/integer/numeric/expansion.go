package numeric

import (
	"context"
	"errors"
	"io"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/integer/lift"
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

	// These are for a corner, whose value is wanted.
	Sum   lattice.Matrix // all digits but the pending ones
	Stuck bool           // Fraction is of no more use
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
	*method // |X| ≤ 2^length
	slot    *resume.Slot
	groups  []*group
	left    [][][]uint64 // the columns of W by limb, or of U, each entry plus leftBias
	totals  [][]word.Sum // of each of those columns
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

// skew returns by how many bits a wrong fraction may be closer to an entry than is usual for its
// length. A matrix c·I + E is very near a series in 1/c, whose fractions are c times better.
func (s *system) skew() int { return s.entryBits + bits.Len(uint(s.Count())) + 16 }

// newResidual returns the limbs of a residual of zeros.
func (s *system) newResidual() []block {
	return slices.Collect(slices.Chunk(make(block, len(s.limbs)*s.Count()), s.Count()))
}

func (m *method) newGroup() *group {
	return &group{solve: m.by.start(), x: make(block, m.s.Count()), scratch: make(block, m.s.Count())}
}

// begin returns the state before the first step. V has the corner's columns, and then random ones.
func (s *system) begin(c lift.Corner, columns int, seed uint64) state {
	random := seeded.Stream("right projections", seed)
	first := state{Digits: lattice.NewMatrix(columns, columns), Fraction: lattice.NewFraction(columns, s.noise(), s.skew(), random)}
	for range columns / width {
		limbs := s.newResidual()
		copy(limbs[0], randomBlock(random, s.Count()))
		first.Residuals = append(first.Residuals, limbs)
	}
	var rest, low big.Int
	half, base := big.NewInt(1<<(limbBits-1)), big.NewInt(1<<limbBits)
	for j, column := range c.Right {
		limbs := first.Residuals[j/width]
		for i, x := range column {
			rest.Set(x)
			for _, limb := range limbs[:len(limbs)-1] {
				rest.DivMod(rest.Add(&rest, half), base, &low)
				limb[i][j%width] = float64(low.Int64() - half.Int64())
			}
			limbs[len(limbs)-1][i][j%width] = float64(rest.Int64())
		}
	}
	if c.Size() > 0 {
		first.Sum = lattice.NewMatrix(columns, columns)
	}
	return first
}

// newExpansion starts an expansion of that many columns, or continues a saved one, which
// has its own number of them.
func (m *method) newExpansion(ctx context.Context, c lift.Corner, columns int, seed uint64) *expansion {
	e, s, n := &expansion{method: m, slot: resume.Unit(ctx, "expansion")}, m.s, m.s.Count()
	if saved, _ := e.slot.Load(); !e.restore(saved) {
		e.state = s.begin(c, columns, seed)
	}
	columns = len(e.Digits)
	newColumns := func(count int) [][]uint64 { return slices.Collect(slices.Chunk(make([]uint64, count*n), n)) }
	for range e.Residuals {
		g := m.newGroup()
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
	for j := 0; j < columns; j += width {
		for i, row := range randomBlock(random, n) {
			for l, v := range row {
				e.left[0][j+l][i] = uint64(int64(v) + leftBias)
			}
		}
	}
	for j, column := range c.Left {
		for i, x := range column {
			e.left[0][j][i] = uint64(x.Int64() + leftBias)
		}
	}
	for j, column := range e.left[0] {
		e.totals[0][j] = total(column)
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

// run takes steps, and from time to time asks settled whether their digits are enough. It
// asks for the last time when it has limit bits.
func (e *expansion) run(ctx context.Context, limit int, settled func(last bool) (bool, error)) (err error) {
	likely := e.Fraction.Needs(int(e.model.Bits))
	meter := run.Phase(ctx, "lifting", int64(likely))
	defer meter.Done()
	defer func() {
		if err == nil || errors.Is(err, ErrUnsuited) {
			e.slot.Discard()
		}
	}()
	meter.Add(int64(min(e.Known, likely)))
	for first, steps := e.Known, 0; ; steps++ {
		count, err := e.step(ctx)
		if err != nil && ctx.Err() == nil {
			return err
		}
		meter.Add(int64(min(e.Known, likely) - min(e.Known-count, likely)))

		if err == nil && (e.Pending >= cost.BitsInALook(e.Known) || e.Known >= limit) {
			if ok, err := settled(e.Known >= limit); ok || err != nil {
				return err
			}
		}
		if e.Known >= limit || crawls(e.Known-first, steps) {
			return ErrUnsuited
		}
		if e.slot.Due() {
			if err := e.slot.Save(resume.Gob[state]().Encode(e.state)); err != nil {
				return err
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// crawls reports whether so many steps have gained too few bits. A few poor solves are allowed for.
func crawls(gained, steps int) bool { return gained < (steps-8)*leastBits/2 }

// gain returns the k of a step whose solution has that largest entry, and whether there is one.
func (m *method) gain(largest float64) (k int, ok bool) {
	k = exactBits - limbBits + 1 // a limb other than the last is within 2^(limbBits-1)
	if len(m.s.limbs) == 1 {
		k = exactBits
	}
	if largest > 0 {
		k = min(k, m.length-bitLen(largest))
	}
	return k, largest < math.Ldexp(1, m.length)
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
	largest := 0.0
	for _, g := range e.groups {
		largest = max(largest, g.largest)
	}
	k, ok := e.gain(largest)
	if !ok {
		return 0, ErrUnsuited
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

	// W is 2^k·R + R'. It is summed in place of the last one.
	addResidual := func(keep uint64, scale float64, bias int64) {
		for t := 0; t < len(limbs) && e.s.symmetric; t++ {
			for l, w := range e.left[t][at*width:][:width] {
				for i := range limbs[t] {
					w[i] = keep*w[i] + uint64(int64(scale*limbs[t][i][l])+bias)
				}
			}
		}
	}
	addResidual(0, power, leftBias)
	if !e.s.subtract(ctx, g, limbs, power, nil) {
		return ErrUnsuited
	}
	addResidual(1, 1, 0)
	for t := 0; t < len(limbs) && e.s.symmetric; t++ {
		for c := at * width; c < (at+1)*width; c++ {
			e.totals[t][c] = total(e.left[t][c])
		}
	}
	return nil
}

// subtract replaces the residual R by power·R - A·X, for the integers X in g.x, and adds more to
// it unless that is nil. It reports whether R was short enough for this to be exact.
func (s *system) subtract(ctx context.Context, g *group, limbs []block, power float64, more block) bool {
	// With the first term within 2^52 and the others within 2^exactBits, every sum is exact.
	// The first limb gets no carry, and only it gets more.
	if !(power*quads.Largest(limbs[len(limbs)-1]) <= 2<<exactBits) {
		return false
	}
	s.limbs[0].sweep(ctx, func(lo, hi int) sums {
		for t, a := range s.limbs {
			a.product(g.scratch, g.x, lo, hi)
			for i := lo; i < hi; i++ {
				r, ax := &limbs[t][i], &g.scratch[i]
				r[0], r[1], r[2], r[3] = power*r[0]-ax[0], power*r[1]-ax[1], power*r[2]-ax[2], power*r[3]-ax[3]
			}
		}
		if more != nil {
			quads.AddScaled(limbs[0][lo:hi], limbs[0][lo:hi], lanes{1, 1, 1, 1}, more[lo:hi])
		}
		for t := range len(limbs) - 1 {
			carry(limbs[t][lo:hi], limbs[t+1][lo:hi])
		}
		return sums{}
	})
	return true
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
	for i, row := range e.Sum {
		for j, x := range row {
			x.Add(x.Lsh(x, uint(count)), digits[i][j])
		}
	}
	if e.Stuck {
		return nil, nil
	}
	return e.Fraction.Extend(context.WithoutCancel(ctx), digits, count)
}
