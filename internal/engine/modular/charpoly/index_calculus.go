package charpoly

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
)

// byLogarithms finishes a search over a prime field that is too small for traces.
//
// At a point t of an extension, det(tI - A)/known(t) is the product of the open
// factors' values raised to the unknown exponents. Discrete logarithms make that
// a linear equation, modulo a prime ℓ above every exponent. The degree gives one
// equation free.
func (s *search[E]) byLogarithms() (method[E], bool) {
	w, ok := any(s).(*search[uint64])
	if !ok || s.smallPrimeMatrix() == nil && s.smallPrimeExpression() == nil || len(s.open) > cost.MaxFactored {
		return method[E]{}, false
	}
	l := &logarithms{search: w, factors: factor.Irreducibles(w.f, w.open)}
	var ns float64
	if points := float64(len(l.factors) - 1); points > 0 {
		if !l.chooseField() {
			return method[E]{}, false
		}
		ns = points * cost.IndexPoint(l.field, s.n, explicit.Nonzeros(s.a), l.ell)
	}
	return any(method[uint64]{ns, l.run}).(method[E]), true
}

// logarithms is a search by index calculus.
type logarithms struct {
	*search[uint64]
	factors [][]uint64

	field gf.Field[uint64]
	ell   uint64 // a prime factor of the order of field's group
}

// extended returns the matrix over the field of the points.
func (l *logarithms) extended(ctx context.Context) (operator.Operator[uint64], error) {
	if n := l.smallPrimeExpression(); n != nil {
		return structured.Reduce(ctx, l.field, n.Of)
	}
	return sparse.Extend(ctx, l.smallPrimeMatrix(), l.field), nil
}

// maxSubgroup bounds ℓ, since a logarithm costs its square root.
const maxSubgroup = 1 << 40

// chooseField looks for the least extension that has an ℓ, and room for points.
func (l *logarithms) chooseField() bool {
	p, k := l.f.Char().Uint64(), uint64(max(l.missing(), 4*cost.MaxFactored))
	for d, q := 2, p*p; d*bits.Len64(p-1) <= 64 && q != 0; d, q = d+1, q*p {
		if q/16 < uint64(l.n) {
			continue
		}
		if l.ell = factorAbove(q-1, k); l.ell == 0 {
			continue
		}
		var err error
		l.field, err = gf.NewExtension(p, extension.FirstIrreducible(p, d))
		return err == nil
	}
	return false
}

// factorAbove returns a prime factor of x between k and maxSubgroup, or 0.
func factorAbove(x, k uint64) uint64 {
	for d := uint64(2); d < 1<<20 && d*d <= x; d++ {
		for ; x%d == 0; x /= d {
			if d > k {
				return d
			}
		}
	}
	if x > k && x < maxSubgroup && word.IsPrime(x) {
		return x
	}
	return 0
}

func (l *logarithms) run(ctx context.Context) ([]uint64, error) {
	exponents := []uint64{uint64(l.missing() / (len(l.open) - 1))}
	if len(l.factors) > 1 {
		var err error
		if exponents, err = l.solve(ctx); err != nil {
			return nil, err
		}
	}
	degree := uint64(0)
	for i, g := range l.factors {
		degree += exponents[i] * uint64(len(g)-1)
	}
	if degree != uint64(l.missing()) {
		return nil, errMissed
	}
	f, parts := l.f, [][]uint64{l.known}
	for i, g := range l.factors {
		parts = append(parts, factor.Raise(f, g, int(exponents[i])))
	}
	return factor.Product(f, parts), nil
}

// solve returns the factors' exponents modulo ℓ.
func (l *logarithms) solve(ctx context.Context) ([]uint64, error) {
	f, r := l.field, len(l.factors)
	random, table := seeded.Stream("points", l.seed), newLogTable(f, l.ell, r*r)

	// A row is an equation's coefficients, and then its share of each right-hand side.
	equations := echelon{f: crt.Field(l.ell)}
	row := make([]uint64, 2*r)
	for i, g := range l.factors {
		row[i] = uint64(len(g)-1) % l.ell
	}
	row[r] = 1
	equations.insert(row, r)
	var points []uint64
	for t, tries := make([]uint64, 1), 0; len(equations.rows) < r; tries++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if tries > 2*r+100 {
			return nil, errMissed
		}
		if seeded.Fill(f, t, random); poly.Eval(f, l.roots, t[0]) == 0 {
			continue
		}
		row := make([]uint64, 2*r)
		for i, g := range l.factors {
			row[i] = table.log(poly.Eval(f, g, t[0]))
		}
		if row[r+len(equations.rows)] = 1; equations.insert(row, r) {
			points = append(points, t[0])
		}
	}

	meter := run.Phase(ctx, "determinants at points", int64(len(points)))
	defer meter.Done()
	a, err := l.extended(ctx)
	if err != nil {
		return nil, err
	}
	sides := []uint64{uint64(l.missing())}
	err = elements(f).Spread(resume.Counting(ctx, meter, 1), "points", len(points), func(ctx context.Context, i int) ([]uint64, error) {
		defer meter.Add(1)
		shifted := operator.Shift(a, points[i])
		entries := explicit.Matrix(ctx, shifted)
		if entries == nil {
			det, err := krylov.Det(ctx, shifted, l.Krylov())
			return []uint64{det}, err
		}
		x, err := elim.Factor(ctx, entries, elim.Options{Memory: l.Memory, PivotsOnly: true})
		if err != nil {
			return nil, err
		}
		det, err := Det(ctx, x, l.Options)
		return []uint64{det}, err
	}, func(i int, det []uint64) {
		if value := f.Mul(det[0], f.Inv(poly.Eval(f, l.known, points[i]))); value != 0 {
			sides = append(sides, table.log(value))
		}
	})
	if err != nil || len(sides) < r {
		return nil, cmp.Or(err, errMissed)
	}
	exponents := make([]uint64, r)
	for k, row := range equations.rows {
		exponents[equations.pivots[k]] = equations.f.Dot(row[r:], sides)
	}
	return exponents, nil
}

// An echelon keeps rows in reduced echelon form, as they arrive one by one.
type echelon struct {
	f      gf.Field[uint64]
	rows   [][]uint64
	pivots []int
}

// insert reports whether the row's first width entries are independent of the
// rows so far, and keeps it if so.
func (e *echelon) insert(row []uint64, width int) bool {
	for k, pivot := range e.pivots {
		e.f.Axpy(row, e.rows[k], e.f.Neg(row[pivot]))
	}
	pivot := slices.IndexFunc(row[:width], func(x uint64) bool { return x != 0 })
	if pivot < 0 {
		return false
	}
	e.f.Scale(row, row, e.f.Inv(row[pivot]))
	for _, other := range e.rows {
		e.f.Axpy(other, row, e.f.Neg(other[pivot]))
	}
	e.rows, e.pivots = append(e.rows, row), append(e.pivots, pivot)
	return true
}

// A logTable maps a field's group onto the integers modulo a prime factor ℓ of
// its order, by Shanks's baby and giant steps.
type logTable struct {
	f        gf.Field[uint64]
	cofactor *big.Int
	baby     map[uint64]uint64
	giant    uint64
}

// newLogTable prepares for about that many logarithms.
func newLogTable(f gf.Field[uint64], ell uint64, uses int) *logTable {
	t := &logTable{f: f, cofactor: new(big.Int).SetUint64(f.Order().Uint64() / ell), baby: map[uint64]uint64{}}
	base, random := []uint64{0}, seeded.Stream("base", 1)
	for base[0] == 0 || base[0] == 1 {
		seeded.Fill(f, base, random)
		base[0] = word.Power(1, base[0], t.cofactor, f.Mul)
	}
	x := f.One()
	for i := range min(ell, uint64(math.Sqrt(float64(ell)*float64(uses)/2))+1, 1<<21) {
		t.baby[x], x = i, f.Mul(x, base[0])
	}
	t.giant = f.Inv(x)
	return t
}

// log returns the logarithm of a nonzero x.
func (t *logTable) log(x uint64) uint64 {
	x = word.Power(1, x, t.cofactor, t.f.Mul)
	for steps := uint64(0); ; steps += uint64(len(t.baby)) {
		if i, ok := t.baby[x]; ok {
			return steps + i
		}
		x = t.f.Mul(x, t.giant)
	}
}
