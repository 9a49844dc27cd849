package charpoly

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/base/tall"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/echelon"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/job/resume"
)

// byLogarithms finishes a search over a prime field that is too small for traces.
//
// At a point t of an extension, det(tI - A)/known(t) is the product of the open
// factors' values raised to the unknown exponents. Discrete logarithms make that
// a linear equation, modulo a prime ℓ above every exponent. The degree gives one
// equation free.
func (s *Search[E]) byLogarithms(det Det[E]) (Method[E], bool) {
	if s.SmallPrimeMatrix() == nil && s.smallPrimeExpression() == nil || len(s.open) > cost.MaxFactored {
		return Method[E]{}, false
	}
	l := &logarithms[E]{s: s, det: det, factors: factor.Irreducibles(s.f, s.open)}
	var ns float64
	if points := float64(len(l.factors) - 1); points > 0 {
		if !l.chooseField() {
			return Method[E]{}, false
		}
		ns = points * cost.IndexPoint(l.field, s.n, explicit.Nonzeros(s.a), l.ell)
	}
	return Method[E]{"discrete logarithms at points", ns, 0, l.run}, true
}

// A Det returns the determinant of a matrix.
type Det[E gf.Elem] func(context.Context, operator.Operator[E]) (E, error)

// logarithms is a search by index calculus. Its fields are small, so E is uint64.
type logarithms[E gf.Elem] struct {
	s       *Search[E]
	det     Det[E]
	factors [][]E

	field gf.Field[E]
	ell   uint64 // a prime factor of the order of field's group
}

// extended returns the matrix over the field of the points.
func (l *logarithms[E]) extended(ctx context.Context) (operator.Operator[E], error) {
	if n := l.s.smallPrimeExpression(); n != nil {
		return structured.Reduce(ctx, l.field, n.Of)
	}
	return any(sparse.Extend(ctx, any(l.s.a).(*sparse.Matrix[uint64]), any(l.field).(gf.Field[uint64]))).(operator.Operator[E]), nil
}

// maxSubgroup bounds ℓ, since a logarithm costs its square root.
const maxSubgroup = 1 << 40

// chooseField looks for the least extension that has an ℓ, and room for points.
func (l *logarithms[E]) chooseField() bool {
	p, k := l.s.f.Char().Uint64(), uint64(max(l.s.Missing(), 4*cost.MaxFactored))
	for d, q := 2, p*p; d*bits.Len64(p-1) <= 64 && q != 0; d, q = d+1, q*p {
		if q/16 < uint64(l.s.n) {
			continue
		}
		if l.ell = factorAbove(q-1, k); l.ell == 0 {
			continue
		}
		field, err := gf.NewExtension(p, extension.FirstIrreducible(p, d))
		l.field, _ = any(field).(gf.Field[E])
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

func (l *logarithms[E]) run(ctx context.Context) ([]E, error) {
	exponents := []uint64{uint64(l.s.Missing() / (len(l.s.open) - 1))}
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
	if degree != uint64(l.s.Missing()) {
		return nil, ErrMissed
	}
	f, parts := l.s.f, [][]E{l.s.known}
	for i, g := range l.factors {
		parts = append(parts, factor.Raise(f, g, int(exponents[i])))
	}
	return factor.Product(f, parts), nil
}

// solve returns the factors' exponents modulo ℓ.
func (l *logarithms[E]) solve(ctx context.Context) ([]uint64, error) {
	s, f, r := l.s, l.field, len(l.factors)
	table := newLogTable(f, l.ell, r*r)
	modEll, err := gf.New[uint64](new(big.Int).SetUint64(l.ell))
	if err != nil {
		return nil, err
	}
	algebra := echelon.New(modEll)
	points, equations, err := l.equations(ctx, algebra, table)
	if err != nil {
		return nil, err
	}
	meter := run.Phase(ctx, "determinants at points", int64(len(points)))
	defer meter.Done()
	a, err := l.extended(ctx)
	if err != nil {
		return nil, err
	}
	sides := []uint64{uint64(s.Missing())}
	err = Elements(f).Spread(resume.Counting(ctx, meter, 1), "points", len(points), func(ctx context.Context, i int) ([]E, error) {
		defer meter.Add(1)
		det, err := l.det(ctx, operator.Shift(a, points[i]))
		return []E{det}, err
	}, func(i int, det []E) {
		if value := f.Mul(det[0], f.Inv(poly.Eval(f, s.known, points[i]))); value != *new(E) {
			sides = append(sides, table.log(value))
		}
	})
	if err != nil || len(sides) < r {
		return nil, cmp.Or(err, ErrMissed)
	}
	modEll.Scale(sides, sides, modEll.FromInt(-1))
	form, err := algebra.Reduce(ctx, algebra.Beside(equations, tall.Block[uint64]{Block: blocks.Column(sides), Width: 1}))
	return form.Minus.Data, err
}

// equations returns the left sides of as many independent equations as there are factors.
// The first is that of the degrees, and each of the others belongs to one of the points.
func (l *logarithms[E]) equations(ctx context.Context, algebra echelon.Algebra[uint64], table *logTable[E]) (points []E, left tall.Block[uint64], err error) {
	f, r, random := l.field, len(l.factors), seeded.Stream("points", l.s.seed)
	left = algebra.New(1, r)
	for i, g := range l.factors {
		left.Data[i] = uint64(len(g)-1) % l.ell
	}
	for t, tries := make([]E, 1), 0; tries <= 2*r+100 && ctx.Err() == nil; tries++ {
		if seeded.Fill(f, t, random); poly.Eval(f, l.s.roots, t[0]) == *new(E) {
			continue
		}
		for _, g := range l.factors {
			left.Data = append(left.Data, table.log(poly.Eval(f, g, t[0])))
		}
		if points, left.Rows = append(points, t[0]), left.Rows+1; left.Rows < r {
			continue
		}
		// The pivots are the equations that do not follow from earlier ones.
		columns := algebra.Transpose(left)
		form, err := algebra.Reduce(ctx, columns)
		if err != nil {
			return nil, left, err
		}
		for _, spare := range slices.Backward(form.Free) {
			points = slices.Delete(points, spare-1, spare)
		}
		if left = algebra.Transpose(algebra.Select(columns, form.Pivots)); left.Rows == r {
			return points, left, nil
		}
	}
	return nil, left, cmp.Or(ctx.Err(), ErrMissed)
}

// A logTable maps a field's group onto the integers modulo a prime factor ℓ of
// its order, by Shanks's baby and giant steps.
type logTable[E gf.Elem] struct {
	f        gf.Field[E]
	cofactor *big.Int
	baby     map[E]uint64
	giant    E
}

// newLogTable prepares for about that many logarithms.
func newLogTable[E gf.Elem](f gf.Field[E], ell uint64, uses int) *logTable[E] {
	t := &logTable[E]{f: f, cofactor: new(big.Int).SetUint64(f.Order().Uint64() / ell), baby: map[E]uint64{}}
	base, random := make([]E, 1), seeded.Stream("base", 1)
	for base[0] == *new(E) || base[0] == f.One() {
		seeded.Fill(f, base, random)
		base[0] = word.Power(f.One(), base[0], t.cofactor, f.Mul)
	}
	x := f.One()
	for i := range min(ell, uint64(math.Sqrt(float64(ell)*float64(uses)/2))+1, 1<<21) {
		t.baby[x], x = i, f.Mul(x, base[0])
	}
	t.giant = f.Inv(x)
	return t
}

// log returns the logarithm of a nonzero x.
func (t *logTable[E]) log(x E) uint64 {
	x = word.Power(t.f.One(), x, t.cofactor, t.f.Mul)
	for steps := uint64(0); ; steps += uint64(len(t.baby)) {
		if i, ok := t.baby[x]; ok {
			return steps + i
		}
		x = t.f.Mul(x, t.giant)
	}
}
