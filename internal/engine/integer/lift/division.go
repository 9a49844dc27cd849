package lift

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/job/resume"
)

const (
	// A long dividend is divided in pieces of so many bits. A piece costs a solve or two more in
	// floating point, and modulo a prime its change of base takes quadratic time.
	realPiece, primePiece = 2048, 1024
	// mostRounds is far more than chance explains. A round finds a missing prime at least half the time.
	mostRounds = 100
	// bytesPerNumber is about what a big number takes beside its digits.
	bytesPerNumber = 80
)

// A division is a solution in the making, as it is saved. Between rounds,
// Den·V = A·N + Scale·Rest, and Num is N or UᵀN.
type division struct {
	Round      int
	Num, Rest  Block
	Den, Scale *big.Int

	// Within a round, these are the quotients of the pieces so far, and their remainder.
	Pieces []Block
	Carry  Block
}

// save saves d if that is due.
func (d *division) save(slot *resume.Slot) error {
	if !slot.Due() {
		return nil
	}
	return slot.Save(resume.Gob[*division]().Encode(d))
}

// A multiplier is about the denominator of A⁻¹·Rest, and the length of its numerators.
type multiplier struct {
	Value *big.Int
	Bits  int
}

// divide returns the numerators and a denominator of what Solve returns. The first round
// multiplies by nothing. It leaves a short remainder, and none if the solution is integral.
func (s *Solver) divide(ctx context.Context, u, v Block) (num Block, den *big.Int, err error) {
	slot := resume.Unit(ctx, "division")
	data, _ := slot.Load()
	d, ok := resume.Gob[*division]().Decode(data)
	if !ok || len(d.Rest) != len(v) {
		d = &division{Rest: v, Den: big.NewInt(1), Scale: big.NewInt(1)}
	}
	for ; d.Round == 0 || d.Rest.Bits() > 0; d.Round++ {
		m := multiplier{big.NewInt(1), v.Bits()}
		if d.Round == mostRounds {
			slot.Discard()
			return nil, nil, ErrStalled
		} else if d.Round > 0 {
			m, err = resume.Gob[multiplier]().Once(ctx, fmt.Sprint("denominator-", d.Round), func(ctx context.Context) (multiplier, error) {
				return s.multiplier(ctx, d.Rest, s.Seed+uint64(d.Round)<<8)
			})
		}
		if err == nil && u == nil { // the pieces, and what they are joined to
			err = run.Reserve(ctx, "the solution", 2*float64(len(v)*len(v[0]))*float64(bytesPerNumber+m.Bits/8))
		}
		if err == nil {
			err = s.round(ctx, slot, d, u, m)
		}
		if err != nil {
			return nil, nil, cmp.Or(d.save(slot), err)
		}
	}
	slot.Discard()
	return d.Num, d.Den, nil
}

// combination returns a random sum of the columns, with short weights.
func combination(b Block, seed uint64) Block {
	sum, random := NewBlock(len(b[0]), 1), seeded.Stream("combination", seed)
	var weight, term big.Int
	for _, column := range b {
		if weight.SetInt64(1); len(b) > 1 {
			weight.SetUint64(seeded.Uint64(random) >> 56)
		}
		for i, x := range column {
			sum[0][i].Add(sum[0][i], term.Mul(x, &weight))
		}
	}
	return sum
}

// multiplier measures a random corner of A⁻¹·rest.
func (s *Solver) multiplier(ctx context.Context, rest Block, seed uint64) (multiplier, error) {
	sum := combination(rest, seed)
	// A division shortens a sum that is too long, and keeps its denominator.
	const tries = 4
	for try := range tries {
		x, err := s.Method.Corner(ctx, nil, sum, seed)
		if x != nil {
			return multiplier{x.Den, max(x.Num.Bits()+64*try, x.Den.BitLen())}, nil
		}
		if err == nil {
			_, sum, err = s.Method.Divide(ctx, sum, s.radix(64).digits)
		}
		if err != nil {
			return multiplier{}, err
		}
	}
	return multiplier{}, ErrStalled
}

// round divides m times d.Rest by A, piece by piece, and adds the quotient to d. In floating
// point the highest piece comes first, as in long division, and modulo a prime the lowest.
func (s *Solver) round(ctx context.Context, slot *resume.Slot, d *division, u Block, m multiplier) error {
	r := s.radix(m.Bits + 1)
	count := m.Bits/r.bits + 1
	if s.Prime == 0 && d.Round > 0 { // the first piece's quotient may have any length
		count = m.Value.BitLen()/r.bits + 1
	}
	dividend := d.dividend(ctx, r, m.Value, count)
	if d.Carry == nil {
		d.Carry = NewBlock(len(d.Rest[0]), len(d.Rest))
	}

	meter := run.Phase(ctx, "lifting the numerators", int64(count))
	defer meter.Done()
	meter.Add(int64(len(d.Pieces)))
	for len(d.Pieces) < count {
		at, shift := len(d.Pieces), uint(0)
		if s.Prime == 0 {
			at, shift = count-1-at, realPiece
		}
		w := dividend(at)
		w.each(ctx, func(j, i int) { w[j][i].Add(w[j][i], new(big.Int).Lsh(d.Carry[j][i], shift)) })
		q, carry, err := s.Method.Divide(ctx, w, r.digits)
		if err != nil {
			return err
		}
		d.Pieces, d.Carry = append(d.Pieces, q.Project(ctx, u)), carry
		meter.Add(1)
		if err := d.save(slot); err != nil {
			return err
		}
	}

	pieces := d.Pieces
	if s.Prime == 0 {
		slices.Reverse(pieces)
	}
	num := NewBlock(len(pieces[0][0]), len(pieces[0]))
	num.each(ctx, func(j, i int) {
		digits := make([]*big.Int, count)
		for at, piece := range pieces {
			digits[at], piece[j][i] = piece[j][i], nil
		}
		x := num[j][i].Mul(r.join(digits), d.Scale)
		if d.Num != nil {
			x.Add(x, new(big.Int).Mul(d.Num[j][i], m.Value))
		}
	})
	if s.Prime != 0 {
		d.Scale.Mul(d.Scale, new(big.Int).Exp(r.powers[0], big.NewInt(int64(count)), nil))
	}
	d.Num, d.Rest, d.Pieces, d.Carry = num, d.Carry, nil, nil
	d.Den.Mul(d.Den, m.Value)
	return nil
}

// dividend returns a function that makes each of count pieces of m times d.Rest. Only one of
// the two factors is long, so the product is never held whole.
func (d *division) dividend(ctx context.Context, r *radix, m *big.Int, count int) func(at int) Block {
	rows, columns := len(d.Rest[0]), len(d.Rest)
	r.prepare(count)
	factors, entries := r.split(m, count), [][]*big.Int(nil)
	if d.Round == 0 {
		entries = make([][]*big.Int, rows*columns)
		d.Rest.each(ctx, func(j, i int) {
			x := d.Rest[j][i]
			entries[j*rows+i] = r.split(x, min(x.BitLen()/r.bits+1, count))
		})
	}
	return func(at int) Block {
		w := NewBlock(rows, columns)
		w.each(ctx, func(j, i int) {
			if entries == nil {
				w[j][i].Mul(factors[at], d.Rest[j][i])
			} else if digits := entries[j*rows+i]; at < len(digits) {
				w[j][i].Set(digits[at])
			}
		})
		return w
	}
}

// A radix is the weight of a piece over that of the one below it.
type radix struct {
	digits int        // it is the prime to this power, or if that is 0 a power of two
	bits   int        // it is at least 2^bits
	powers []*big.Int // the radix, its square, the square of that, and so on
}

// radix returns that of a dividend with so many bits.
func (s *Solver) radix(length int) *radix {
	if s.Prime == 0 {
		return &radix{0, realPiece, []*big.Int{new(big.Int).Lsh(big.NewInt(1), realPiece)}}
	}
	digits := min(length, primePiece)/(bits.Len64(s.Prime)-1) + 1
	power := new(big.Int).Exp(new(big.Int).SetUint64(s.Prime), big.NewInt(int64(digits)), nil)
	return &radix{digits, power.BitLen() - 1, []*big.Int{power}}
}

// prepare finds the powers for numbers of count pieces.
func (r *radix) prepare(count int) {
	for 1<<len(r.powers) < count {
		last := r.powers[len(r.powers)-1]
		r.powers = append(r.powers, new(big.Int).Mul(last, last))
	}
}

// split cuts x into count pieces with its sign, the lowest first. The last holds all that is left.
func (r *radix) split(x *big.Int, count int) []*big.Int {
	if count == 1 {
		return []*big.Int{x}
	}
	level := bits.Len(uint(count-1)) - 1
	high, low := new(big.Int).QuoRem(x, r.powers[level], new(big.Int))
	return append(r.split(low, 1<<level), r.split(high, count-1<<level)...)
}

// join undoes split, for pieces of any size, which it uses up.
func (r *radix) join(pieces []*big.Int) *big.Int {
	if len(pieces) == 1 {
		return pieces[0]
	}
	level := bits.Len(uint(len(pieces)-1)) - 1
	low, high := r.join(pieces[:1<<level]), r.join(pieces[1<<level:])
	if r.digits == 0 {
		return high.Add(high.Lsh(high, realPiece<<level), low)
	}
	return high.Add(high.Mul(high, r.powers[level]), low)
}

// IsShort reports whether the numerators and the denominator of A⁻¹V seem to have at most so many
// bits. It takes the time of finding that many digits for two columns, however long the solution is.
func (s *Solver) IsShort(ctx context.Context, v Block, length int) (bool, error) {
	const margin = 128 // which also covers the weights
	w, precision := combination(v.scaled(ctx, s.RowScales), s.Seed), 2*length+2*margin
	digits, modulus := 0, new(big.Int).Lsh(big.NewInt(1), uint(precision))
	if s.Prime == 0 {
		w.each(ctx, func(j, i int) { w[j][i].Mul(w[j][i], modulus) })
	} else {
		digits = precision/(bits.Len64(s.Prime)-1) + 1
		modulus.Exp(new(big.Int).SetUint64(s.Prime), big.NewInt(int64(digits)), nil)
	}
	q, _, err := s.Method.Divide(ctx, w, digits)
	if err != nil {
		return false, err
	}
	entries := make(Block, len(q[0]))
	for i := range entries {
		entries[i] = q[0][i : i+1]
	}
	return lattice.Denominator(combination(entries, s.Seed+1)[0][0], modulus, margin) != nil, nil
}
