package finite

import (
	"context"
	"errors"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/modular/rank"
	"wproof/internal/engine/route/explain"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// ErrUndefined says that UᵀX is not the same for all solutions X.
var ErrUndefined = errors.New("the value is not well defined: the system has many solutions, and the numbers asked for differ among them")

// A System is a matrix A of any shape and rank, ready to solve with. Each of its methods saves
// its units of work under a name of its own. Only OnPivots is safe for concurrent use.
type System[E gf.Elem] interface {
	// Solve solves A·X = V, and then Aᵀ·Z = U unless U has no columns. If there is an X but no
	// Z, the error is ErrUndefined.
	Solve(ctx context.Context, u, v gf.Block[E]) (*Solution[E], error)
	// Dependence returns a nonzero vector of the kernel, or nil if there is none.
	Dependence(ctx context.Context) ([]E, error)
	// Independence returns the witness of the lower half of span, if the columns are independent.
	Independence(ctx context.Context) *Rank[E]

	// Minor tells what the elimination has found. OnPivots solves the equations of its pivots'
	// rows, with zeros for the other unknowns.
	Minor() Minor
	OnPivots(b gf.Block[E]) gf.Block[E]
	// Balanced reports whether U and V sum to zero in each block that has a ground.
	Balanced(u, v gf.Block[E]) bool
}

// A Solution has either X and Z, or a Y with YᵀA = 0 and YᵀV ≠ 0.
type Solution[E gf.Elem] struct {
	X, Z gf.Block[E]
	Y    []E
}

// A Minor describes the pivots of a system's matrix, after the entries at Grounds are doubled.
//
// A Laplacian is singular, which would cost Wiedemann's method several more runs. But let the
// rows and the columns of a connected block all sum to zero, and the right side too. Then
// changing one entry of the block only picks the solutions that are zero in its column.
type Minor struct {
	Grounds    [][2]uint32 // each a row and a column
	Rows, Cols []uint32    // in the order of the pivots
	Order      *elim.Plan  // nil for a black box
	Complete   bool        // no core is left
	Regular    bool        // a solve has shown that the core is square and nonsingular
}

type system[E gf.Elem] struct {
	p         planner[E]
	minor     Minor
	a         operator.Operator[E] // with its grounds
	balanced  []blockform.Block    // the blocks that have one
	symmetric bool
	factors   *elim.Factors[E]     // nil if there are no pivots
	core      operator.Operator[E] // nil if the pivots leave zeros
	ranked    *rank.Core[E]        // the core, once its rank is known
}

func (p *planner[E]) System(ctx context.Context, a operator.Operator[E]) (System[E], error) {
	s := &system[E]{p: planner[E]{new(*p.Plan)}, a: a, core: a}
	m := explicit.Matrix(ctx, a)
	if m == nil {
		return s, nil
	}
	m = ground(ctx, s, m)
	s.a, s.core, s.symmetric = m, m, m.Rows == m.Cols && csr.Symmetric(csr.Of(m))
	o := p.forProof()
	if m.Rows != m.Cols && o.Mode != elim.Full {
		o.Rival = cost.StepsAfterGuess * cost.RankOf(m.F, m.Cost(), false).Wiedemann(min(m.Rows, m.Cols))
	}
	x, err := ifItFits(factorMatrix(resume.Scope(ctx, "pivots"), m, o))
	if x == nil || err != nil {
		return s, err
	}
	if s.core = x.Core; m.Rows == m.Cols || x.Core == nil {
		p.Order = x.Plan()
	}
	if len(x.D) > 0 || x.Core == nil {
		s.factors = x
	}
	s.minor.Rows, s.minor.Cols, s.minor.Order, s.minor.Complete = x.Rows, x.Cols, x.Plan(), x.Core == nil
	return s, nil
}

// ground doubles the last entry of each connected block whose rows and columns all sum to zero.
func ground[E gf.Elem](ctx context.Context, s *system[E], m *sparse.Matrix[E]) *sparse.Matrix[E] {
	var zero E
	f, rows := m.F, csr.Of(m)
	rowSums, colSums := make([]E, m.Rows), make([]E, m.Cols)
	for i := range rowSums {
		idx, val := rows.Line(i)
		for t, j := range idx {
			rowSums[i], colSums[j] = f.Add(rowSums[i], val[t]), f.Add(colSums[j], val[t])
		}
	}
	if !slices.Contains(rowSums, zero) || !slices.Contains(colSums, zero) {
		return m
	}
	doubled := make([]bool, m.Rows)
	for _, b := range blockform.Connected(rows.Pattern, m.Cols, blockform.Whole(m.Rows, m.Cols)) {
		if min(len(b.Rows), len(b.Cols)) > 0 && blocks.Leading(csr.Gather(nil, rowSums, b.Rows)) < 0 && blocks.Leading(csr.Gather(nil, colSums, b.Cols)) < 0 {
			i := b.Rows[len(b.Rows)-1]
			doubled[i], s.balanced = true, append(s.balanced, b)
			s.minor.Grounds = append(s.minor.Grounds, [2]uint32{i, rows.Idx[rows.Ptr[i+1]-1]})
		}
	}
	if s.balanced == nil {
		return m
	}
	grounded := csr.New[E](m.Rows, m.Nonzeros())
	for i := range doubled {
		idx, val := rows.Line(i)
		for t, x := range val {
			if doubled[i] && t == len(val)-1 {
				x = f.Add(x, x)
			}
			grounded.Put(int(idx[t]), x)
		}
		grounded.End()
	}
	return csr.Matrix(ctx, f, grounded, m.Cols)
}

func (s *system[E]) Minor() Minor { return s.minor }

func (s *system[E]) OnPivots(b gf.Block[E]) gf.Block[E] { return onPivots(s.factors, b) }

func onPivots[E gf.Elem](x *elim.Factors[E], b gf.Block[E]) gf.Block[E] {
	return x.SolveWith(b, false, func(_, _ gf.Block[E]) {})
}

func (s *system[E]) Balanced(u, v gf.Block[E]) bool {
	return unbalanced(s, v, false) == nil && unbalanced(s, u, true) == nil
}

// unbalanced returns the vector of ones on a grounded block in which b does not sum to zero, or nil.
func unbalanced[E gf.Elem](s *system[E], b gf.Block[E], transposed bool) []E {
	f, sum := s.a.Field(), make([]E, b.Cols)
	for k := 0; k < len(s.balanced) && b.Cols > 0; k++ {
		lines := s.balanced[k].Rows
		if transposed {
			lines = s.balanced[k].Cols
		}
		for _, i := range lines {
			f.AddVec(sum, sum, b.Row(int(i)))
		}
		if blocks.Leading(sum) >= 0 {
			return indicator(f, lines, b.Rows)
		}
	}
	return nil
}

func indicator[E gf.Elem](f gf.Field[E], list []uint32, n int) []E {
	x := make([]E, n)
	for _, i := range list {
		x[i] = f.One()
	}
	return x
}

func (s *system[E]) Solve(ctx context.Context, u, v gf.Block[E]) (*Solution[E], error) {
	x, y, err := solveSide(resume.Scope(ctx, "right"), s, v, false)
	switch {
	case err != nil || y != nil || u.Cols == 0:
		return &Solution[E]{X: x, Y: y}, err
	case s.symmetric && u.Equal(v):
		return &Solution[E]{X: x, Z: x}, nil
	}
	z, y, err := solveSide(resume.Scope(ctx, "left"), s, u, true)
	if y != nil {
		err = ErrUndefined
	}
	return &Solution[E]{X: x, Z: z}, err
}

// solveSide returns a solution for A or its transpose, or else a vector y that refutes b.
func solveSide[E gf.Elem](ctx context.Context, s *system[E], b gf.Block[E], transposed bool) (x gf.Block[E], y []E, err error) {
	if y = unbalanced(s, b, transposed); y != nil {
		return x, y, nil
	}
	x = through(s, b, transposed, func(free, rest gf.Block[E]) {
		if at := blocks.Leading(rest.Data); at >= 0 && s.core == nil {
			y = indicator(s.a.Field(), []uint32{uint32(at / rest.Cols)}, rest.Rows)
		} else if at >= 0 {
			y, err = solveCore(ctx, s, free, rest, transposed)
		}
	})
	if y != nil {
		y = extend(s, y, x.Rows, !transposed)
	}
	return x, y, err
}

// through is [elim.Factors.SolveWith], also where there are no pivots.
func through[E gf.Elem](s *system[E], b gf.Block[E], transposed bool, core func(free, rest gf.Block[E])) gf.Block[E] {
	if s.factors != nil {
		return s.factors.SolveWith(b, transposed, core)
	}
	rows, cols := s.a.Shape()
	x := gf.NewBlock[E](rows+cols-b.Rows, b.Cols)
	core(x, b)
	return x
}

// extend turns a kernel vector of the core into one of the matrix, or of its transpose, which
// has that many rows.
func extend[E gf.Elem](s *system[E], x []E, rows int, transposed bool) []E {
	return through(s, gf.NewBlock[E](rows, 1), transposed, func(free, _ gf.Block[E]) { copy(free.Data, x) }).Data
}

// solveCore sets x to a solution for the core or its transpose, or returns a vector that refutes b.
func solveCore[E gf.Elem](ctx context.Context, s *system[E], x, b gf.Block[E], transposed bool) ([]E, error) {
	const question = "how to solve what the pivots leave"
	f := s.a.Field()
	if x.Rows == b.Rows && b.Cols <= cost.SolvesInTurn && f.Kind() != gf.Binary && s.ranked == nil {
		explain.Rule(ctx, question, "Wiedemann's method", "the matrix is square")
		if done, err := solveInTurn(ctx, s, x, b, transposed); done || err != nil {
			return nil, err
		}
	}
	explain.Rule(ctx, question, "by compressions to its rank", "that suits any shape and rank, and many columns")
	var cores [2]*rank.Core[E]
	for k, side := range []bool{transposed, !transposed} {
		var err error
		if cores[k], err = withRank(ctx, s, side); err != nil {
			return nil, err
		}
	}
	sample, err := rank.KernelSample(resume.Scope(ctx, "refutation"), cores[1])
	if err != nil {
		return nil, err
	}
	if sample.Cols > 0 {
		products := gf.NewBlock[E](sample.Cols, b.Cols)
		f.TMulAdd(products, sample, b)
		if at := blocks.Leading(products.Data); at >= 0 {
			return column(sample, at/b.Cols), nil
		}
	}
	solution, err := rank.Preimage(resume.Scope(ctx, "preimage"), cores[0], b)
	copy(x.Data, solution.Data)
	return nil, err
}

// solveInTurn runs Wiedemann's method for each column, and gives up on a singular core.
func solveInTurn[E gf.Elem](ctx context.Context, s *system[E], x, b gf.Block[E], transposed bool) (done bool, err error) {
	core := s.core
	if transposed {
		core = explicit.T(core)
	}
	for j := range b.Cols {
		solution, regular, err := krylov.Solve(ctx, core, column(b, j), s.p.forDet(ctx, core))
		if solution == nil {
			return false, err
		}
		s.minor.Regular = s.minor.Regular || regular
		for i, e := range solution {
			x.Row(i)[j] = e
		}
	}
	return true, nil
}

func column[E gf.Elem](b gf.Block[E], j int) []E {
	x := make([]E, b.Rows)
	for i := range x {
		x[i] = b.Row(i)[j]
	}
	return x
}

// peelAfresh shares no pivots with an earlier call, which may have been for another shape.
func peelAfresh[E gf.Elem](ctx context.Context, s *system[E], a operator.Operator[E]) *rank.Core[E] {
	s.p.triangle = nil
	return s.p.peel(ctx, a)
}

// withRank returns the core or its transpose, with its rank, which it finds only once.
func withRank[E gf.Elem](ctx context.Context, s *system[E], transposed bool) (*rank.Core[E], error) {
	if s.ranked == nil {
		c := peelAfresh(ctx, s, s.core)
		if _, err := findRank(ctx, c, func(explain.Candidate, bool) (bool, error) { return true, nil }); err != nil {
			return nil, err
		}
		s.ranked = c
	}
	if !transposed {
		return s.ranked, nil
	}
	c := peelAfresh(ctx, s, explicit.T(s.core))
	c.Rank, c.Layers = s.ranked.Rank, max(s.ranked.Layers, c.Layers)
	return c, nil
}

func (s *system[E]) Dependence(ctx context.Context) ([]E, error) {
	f, ctx := s.a.Field(), resume.Scope(ctx, "dependence")
	rows, cols := s.a.Shape()
	switch {
	case s.balanced != nil:
		return indicator(f, s.balanced[0].Cols, cols), nil
	case s.minor.Regular || len(s.minor.Cols) == cols:
		return nil, nil
	case s.core == nil:
		return extend(s, []E{f.One()}, rows, false), nil
	}
	c, err := withRank(ctx, s, false)
	if err != nil {
		return nil, err
	}
	sample, err := rank.KernelSample(ctx, c)
	if at := blocks.Leading(sample.Data); at >= 0 && err == nil {
		return extend(s, column(sample, at%sample.Cols), rows, false), nil
	}
	return nil, err
}

func (s *system[E]) Independence(ctx context.Context) *Rank[E] {
	if s.minor.Complete {
		return spanByPivots(s.a, s.factors)
	}
	c := peelAfresh(ctx, s, s.a)
	_, c.Rank = s.a.Shape()
	return spanOf(c)
}
