package smith

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/files/entries"
	"wproof/internal/product/coprime"
)

// A System is a nonsingular matrix B, which is A itself or a bordered minor.
type System struct {
	Minor *Minor // nil for A
	Det   *big.Int
	Order int
	// Solve returns B⁻¹V, or B⁻ᵀV, over its least denominator.
	Solve func(ctx context.Context, transposed bool, v *rational.Matrix) (numerators *rational.Matrix, den *big.Int, err error)
}

// Solved returns the torsion at the primes of a number, from the solutions for so many random columns
// on each side. It leaves out the primes for which those are too few, and those of which B has more than the torsion.
// The idea is that of Eberly, Giesbrecht and Villard.
//
// The columns of B⁻¹V and of B⁻ᵀU, taken modulo 1, generate the group of B and its dual. Their
// pairings UᵀB⁻¹V are a small matrix, whose elimination tells which combinations are dual bases.
func (f *Finder) Solved(ctx context.Context, b System, frame Frame, primes *big.Int, columns int) (parts []*Part, err error) {
	defer run.Phase(ctx, "solving for generators", 0).Done()
	random := f.random(3 + uint64(columns))
	var sides [2]*lift.Fractions
	var v lift.Block // that of the last side, which is the right one
	for side := range sides {
		v = lift.NewBlock(b.Order, columns)
		listed := entries.NewBuilder(b.Order, columns)
		for k := range b.Order * columns {
			i, j := k/columns, k%columns
			listed.AddInt(i, j, v[j][i].SetInt64(1+random.Int64N(1<<16)).Int64())
		}
		numerators, den, err := b.Solve(ctx, side == 0, built(listed))
		if err != nil {
			return nil, err
		}
		sides[side] = &lift.Fractions{Num: lift.NewBlock(b.Order, columns), Den: den}
		rows, cols := numerators.Pattern()
		for k := range rows {
			numerators.Fraction(k, sides[side].Num[cols[k]][rows[k]], new(big.Int))
		}
	}
	left, right := sides[0], sides[1]
	share := func(n *big.Int) *big.Int { return new(big.Int).Quo(new(big.Int).Abs(n), coprime.Without(n, primes)) }
	for bases := coprime.Bases(share(b.Det), share(left.Den), share(right.Den)); len(bases) > 0; bases = bases[1:] {
		p := &Part{Base: bases[0], Selection: frame.Selection}
		unit, power := coprime.Remove(right.Den, p.Base)
		if _, other := coprime.Remove(left.Den, p.Base); other != power || power == 0 {
			continue
		}
		// With D for that power of the base, the numerators have YᵀB·X/D = unit·YᵀV.
		modulus, all := p.power(2*power), sparse.Others[uint32](nil, columns)
		pairings := make([][]big.Int, columns)
		for i, y := range left.Num {
			pairings[i] = make([]big.Int, columns)
			for j := range v {
				pairings[i][j].Mul(unit, dot(y, v[j])).Mod(&pairings[i][j], modulus)
			}
		}
		e, err := eliminate(run.Silent(ctx), ring.Long{Modulus: modulus}, p.Base, modulus, pairings, Selection{all, all}, columns, power-1)
		if err != nil {
			return nil, err
		} else if e.split != nil {
			bases = append(bases, coprime.Bases(e.split, p.Base)...)
			continue
		}
		for _, level := range slices.Backward(e.levels) {
			p.Powers = append(p.Powers, power-level)
		}
		if _, total := coprime.Remove(b.Det, p.Base); Order([]*Part{p}).Cmp(p.power(total)) != 0 {
			continue
		}
		x, y := f.combined(e, p, b, right.Num, false), f.combined(e, p, b, left.Num, true)
		if good := f.holdsModulo(p, x, y); good.Cmp(p.Base) != 0 {
			if good.BitLen() > 1 {
				bases = append(bases, coprime.Bases(good, p.Base)...)
			}
			continue
		}
		p.X, p.Y = x.Encode(), y.Encode()
		parts = append(parts, p)
	}
	return parts, nil
}

// holdsModulo returns the base of a part if its generators are those of the whole core. Otherwise it returns
// a proper divisor, which keeps the primes at which they are.
func (f *Finder) holdsModulo(p *Part, x, y *rational.Matrix) *big.Int {
	good := p.Base
	for j, power := range p.Powers {
		m := p.power(power)
		image, common := ring.Reduce(f.Core, ring.Long{Modulus: m}), new(big.Int).Set(m)
		for _, entry := range append(image.Times(ring.Columns(image.Ring, x, j, 1), 1), image.TimesT(ring.Columns(image.Ring, y, j, 1), 1)...) {
			if entry.Sign() != 0 {
				common.GCD(nil, nil, common, &entry)
			}
		}
		good = coprime.Without(good, common.Quo(m, common))
	}
	return good
}

func dot(x, y []*big.Int) *big.Int {
	var sum, term big.Int
	for i := range x {
		sum.Add(&sum, term.Mul(x[i], y[i]))
	}
	return &sum
}

// combined returns the generators of a part on one side, as combinations of the numerators of the solutions.
func (f *Finder) combined(e *elimination[big.Int], p *Part, b System, numerators lift.Block, left bool) *rational.Matrix {
	k, n, lines, places := len(p.Powers), f.Core.A.Cols(), f.all.Cols, e.selection().Cols
	if left {
		n, lines, places = f.Core.A.Rows(), f.all.Rows, e.selection().Rows
	}
	vectors := entries.NewBuilder(k, n)
	for pivot, level := range e.levels {
		z, j := e.inverse(pivot, 1, left), k-1-pivot
		divisor, m := p.power(level), p.power(p.Powers[j])
		add := func(line uint32, from int, weight *big.Int) {
			var sum, term big.Int
			for t := range z {
				sum.Add(&sum, term.Mul(&z[t], numerators[places[t]][from]))
			}
			addResidue(vectors, j, int(line), sum.Mul(sum.Quo(&sum, divisor), weight), m)
		}
		if b.Minor == nil {
			for _, line := range lines {
				add(line, int(line), one)
			}
			continue
		}
		side := b.Minor.Q
		lines, from := side.Pattern()
		if left {
			side = b.Minor.P
			from, lines = side.Pattern()
		}
		for t, line := range lines {
			add(line, len(f.Core.Rows)+int(from[t]), side.Rat(t).Num())
		}
	}
	return built(vectors)
}
