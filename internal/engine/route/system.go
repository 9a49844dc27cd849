package route

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/linear"
	"wproof/internal/engine/integer/nullspace"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
)

// A Solution is the exact value of a system: X or UᵀX, as Numerators over Denominator.
type Solution struct {
	Numerators  *rational.Matrix
	Denominator *big.Int

	// Independence is set if X is the only solution. It is the witness of that, in Field.
	Independence *finite.Rank[uint64]
	Field        gf.Field[uint64]
}

// Solve returns the exact solution of A·X = V, or UᵀX unless u is nil. It returns nil if there is
// no solution, and finite.ErrUndefined if UᵀX depends on which one is taken.
//
// One prime settles which of those holds, and finds a nonsingular minor of the matrix's rank. The
// value is then lifted from that minor. If no lifting suits it, the value comes from many primes.
func (p *Plan) Solve(ctx context.Context, u, v *rational.Matrix) (*Solution, error) {
	digest := p.q.A.Digest()
	ctx, seed := p.Begin(ctx, "solve", digest[:])
	a := p.forLifting(ctx)
	plan := &p.Plan // whose order of pivots then serves the proof too
	if a != p.Matrix {
		plan = new(p.Plan)
	}
	s, err := newExactSystem(ctx, plan, a, u, v, seed)
	if err != nil {
		return nil, err
	}

	// An iteration in floating point shows that a matrix is nonsingular, and so spares Wiedemann's method.
	pieces, err := s.liftUnasked(ctx)
	unique := len(s.first.Minor().Grounds) == 0
	if errors.Is(err, errNoLifting) {
		var solvable bool
		if solvable, unique, err = s.decide(ctx); !solvable || err != nil {
			return nil, err
		}
		if pieces, err = s.lift(ctx, unique || s.first.Minor().Regular); errors.Is(err, errNoLifting) {
			pieces, err = s.byPrimes(ctx, digest[:], unique || s.first.Minor().Regular)
		}
	}
	if err != nil {
		return nil, err
	}
	x := &Solution{Field: s.at.f}
	if x.Numerators, x.Denominator, err = s.Value(pieces); unique && u == nil {
		x.Independence = s.first.Independence(ctx)
	}
	return x, err
}

// An exactSystem is a system over the rationals, with its elimination modulo a first prime.
type exactSystem struct {
	*linear.System
	plan  finite.Plan
	seed  uint64
	at    *systemImage
	first finite.System[uint64]

	what, advice string  // for the refusal of a whole solution
	held         float64 // the bytes of its pieces so far
	triedFloats  bool
}

// A systemImage is a system modulo a prime. U has no columns if the system has none.
type systemImage struct {
	f    gf.Field[uint64]
	a    operator.Operator[uint64]
	u, v *sparse.Matrix[uint64]
}

func newExactSystem(ctx context.Context, plan *finite.Plan, a, u, v *rational.Matrix, seed uint64) (s *exactSystem, err error) {
	s = &exactSystem{System: &linear.System{A: a, U: u, V: v}, seed: seed, what: "the whole solution", advice: "Options.Left asks for only a few of its numbers"}
	for primes, k := crt.NewPrimes(seed), 0; s.at == nil; k++ {
		if s.at, err = s.image(ctx, crt.Field(primes.Range(k, 1)[0])); err != nil {
			return nil, err
		}
	}
	if s.first, err = finite.For[uint64](plan).System(ctx, s.at.a); err != nil {
		return nil, err
	}
	if s.plan = *plan; !a.IsExpression() {
		s.System = linear.NewSystem(a, u, v, s.first.Minor().Grounds)
	}
	return s, nil
}

// image returns nil if the prime divides a denominator.
func (s *exactSystem) image(ctx context.Context, f gf.Field[uint64]) (*systemImage, error) {
	u := s.U
	if u == nil {
		u = rational.New(s.A.Cols(), 0, nil, nil, nil, nil)
	}
	var images [3]operator.Operator[uint64]
	for k, m := range []*rational.Matrix{s.A, u, s.V} {
		var err error
		if images[k], err = (submatrix.Images{Of: m}).At(ctx, f); images[k] == nil {
			return nil, err
		}
	}
	return &systemImage{f, images[0], images[1].(*sparse.Matrix[uint64]), images[2].(*sparse.Matrix[uint64])}, nil
}

// sides returns U and V as blocks.
func (m *systemImage) sides() (u, v gf.Block[uint64]) { return blockOf(m.u), blockOf(m.v) }

func blockOf(m *sparse.Matrix[uint64]) gf.Block[uint64] {
	b := gf.NewBlock[uint64](m.Rows, m.Cols)
	for i := range m.Rows {
		idx, val := m.Row(i)
		for t, j := range idx {
			b.Row(i)[j] = val[t]
		}
	}
	return b
}

// decide solves modulo the first prime. It tells whether X is unique only if that is asked for.
func (s *exactSystem) decide(ctx context.Context) (solvable, unique bool, err error) {
	u, v := s.at.sides()
	x, err := s.first.Solve(ctx, u, v)
	if err != nil || x.Y != nil || s.U != nil {
		return err == nil && x.Y == nil, false, err
	}
	kernel, err := s.first.Dependence(ctx)
	return true, kernel == nil, err
}

// byPrimes finds the value from its images. Each has the identity below it, which makes it a reduced
// basis. Unless the first prime has shown that it picks only one X, the kernel must pick it.
func (s *exactSystem) byPrimes(ctx context.Context, digest []byte, settled bool) ([]linear.Piece, error) {
	explain.Rule(ctx, QuestionOfSolving, "by primes", "no lifting suits the matrix, or fits")
	rows := s.A.Cols()
	if s.U != nil {
		rows = s.U.Cols()
	}
	image := func(ctx context.Context, f gf.Field[uint64]) (*rational.Matrix, error) {
		x, err := s.valueModulo(ctx, f, settled)
		if finite.IsUnlucky(err) {
			return nil, nil
		} else if x == nil {
			return nil, err
		}
		b := entries.NewBuilder(rows+x.Cols, x.Cols)
		for k, e := range x.Data {
			b.AddInt(k/x.Cols, k%x.Cols, int64(e))
		}
		for j := range x.Cols {
			b.AddInt(rows+j, j, 1)
		}
		return b.Build()
	}
	m, err := nullspace.ByPrimes(ctx, digest, 0, image, s.plan.Options, func(o nullspace.Outline) (*rational.Matrix, error) {
		return nil, s.reserve(ctx, "at least", float64(o.Entries), o.Primes*crt.PrimeBits/2)
	})
	if err != nil {
		return nil, err
	}
	return linear.Pieces(m, rows), nil
}

// valueModulo returns nil if the prime is of no use.
func (s *exactSystem) valueModulo(ctx context.Context, f gf.Field[uint64], settled bool) (*gf.Block[uint64], error) {
	at, err := s.image(ctx, f)
	if at == nil {
		return nil, err
	}
	field := finite.For[uint64](new(s.plan))
	system, err := field.System(ctx, at.a)
	if err != nil {
		return nil, err
	}
	u, v := at.sides()
	solution, err := system.Solve(ctx, gf.Block[uint64]{}, v)
	if err != nil || solution.Y != nil {
		return nil, err
	}
	x := solution.X
	if s.U != nil {
		value := gf.NewBlock[uint64](u.Cols, x.Cols)
		f.TMulAdd(value, u, x)
		return &value, nil
	} else if settled {
		return &x, nil
	}
	// One solution is zero wherever a vector of the reduced basis ends.
	basis, _, err := field.Kernel(resume.Scope(ctx, "kernel"), at.a, 0)
	if err != nil {
		return nil, err
	}
	rows, cols := basis.Pattern()
	weights := make([][]uint64, basis.Cols())
	for k, j := range slices.Backward(cols) {
		if weights[j] == nil {
			weights[j] = slices.Clone(x.Row(int(rows[k])))
		}
		entry, _ := basis.Small(k)
		f.Axpy(x.Row(int(rows[k])), weights[j], f.Neg(uint64(entry)))
	}
	return &x, nil
}

// reserve refuses a whole solution that would not fit, with so many more numbers of that length.
func (s *exactSystem) reserve(ctx context.Context, qualifier string, numbers float64, bits int) error {
	if s.U != nil {
		return nil
	}
	size := s.held + numbers*float64(bits)/8
	what := fmt.Sprintf("%s has %s %s of digits (%s), and making its proof", s.what, qualifier, cost.InBytes(size), s.advice)
	return s.plan.Reserve(ctx, what, cost.SolutionCopies*size+cost.BasisEntryBytes*numbers)
}
