package krylov

import (
	"sync"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/explicit"
)

// A system is the linear recurrence W ← B·W + V·c, with the input c and the output
// Uᵀ·W. With no V it yields a Krylov sequence, and with no U it is Horner's rule.
type system[E gf.Elem] struct {
	f       gf.Field[E]
	n       int
	factors []operator.Operator[E] // of B, in the order in which they are applied
	project operator.Operator[E]   // Uᵀ, or nil
	inject  operator.Operator[E]   // V, or nil

	mu      sync.Mutex
	engines map[int]engine[E] // by the number of columns asked for

	hashOnce sync.Once
	hash     fingerprint
}

// with returns the system of the same B and the given Uᵀ and V.
func (c *system[E]) with(project, inject operator.Operator[E]) *system[E] {
	return &system[E]{f: c.f, n: c.n, factors: c.factors, project: project, inject: inject}
}

// adjoint returns the system Z ← Bᵀ·Z + U·r, with the output Vᵀ·Z.
func (c *system[E]) adjoint() *system[E] {
	t := &system[E]{f: c.f, n: c.n, factors: explicit.Transpose(c.factors)}
	if c.project != nil {
		t.inject = explicit.T(c.project)
	}
	if c.inject != nil {
		t.project = explicit.T(c.inject)
	}
	return t
}

// outputs returns the number of columns of U.
func (c *system[E]) outputs() int {
	if c.project == nil {
		return 0
	}
	return operator.Rows(c.project)
}

// inputs returns the number of columns of V.
func (c *system[E]) inputs() int {
	if c.inject == nil {
		return 0
	}
	_, cols := c.inject.Shape()
	return cols
}

// apply returns B·w by the plain product.
func (c *system[E]) apply(w gf.Block[E]) gf.Block[E] {
	for _, m := range c.factors {
		w = operator.Apply(m, w)
	}
	return w
}

// An engine is a system laid out for one kernel. It is safe for concurrent use.
type engine[E gf.Elem] interface {
	// width returns the most columns that one chain takes.
	width() int
	// chain returns a new chain, which may share each step among threads.
	chain(threads int) chain[E]
	// horner returns a chain that starts at zero, and can add multiples of v.
	horner(v gf.Block[E], threads int) hornerChain[E]
}

// A chain holds a state W in its engine's form. Blocks that go in or out have
// as many columns as the one that was loaded.
type chain[E gf.Elem] interface {
	// Load sets W.
	Load(w gf.Block[E])
	// Store copies W out.
	Store(w gf.Block[E])
	// Project sets dst to Uᵀ·W, row by row. It is not called without a U.
	Project(dst []E)
	// Step sets W to B·W + V·c, where c is given row by row, or is empty without a V.
	Step(c []E)
}

// A hornerChain is a chain for Horner's rule on one block.
type hornerChain[E gf.Elem] interface {
	chain[E]
	// Add adds c times that block to W.
	Add(c E)
}

// engine returns the best engine for chains of about cols columns.
func (c *system[E]) engine(cols, steps int) engine[E] {
	if steps <= cost.FewSteps {
		return plainEngine[E]{c, cols}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.engines == nil {
		c.engines = map[int]engine[E]{}
	}
	if c.engines[cols] == nil {
		c.engines[cols] = compile(c, cols)
	}
	return c.engines[cols]
}

// plainEngine is the engine for any field. It uses the factors' own products.
type plainEngine[E gf.Elem] struct {
	sys  *system[E]
	cols int
}

func (e plainEngine[E]) width() int         { return e.cols }
func (e plainEngine[E]) chain(int) chain[E] { return &plainChain[E]{sys: e.sys} }

func (e plainEngine[E]) horner(v gf.Block[E], _ int) hornerChain[E] {
	c := &plainChain[E]{sys: e.sys, addend: v}
	c.Load(gf.NewBlock[E](v.Rows, v.Cols))
	return c
}

type plainChain[E gf.Elem] struct {
	sys              *system[E]
	w, spare, addend gf.Block[E]
}

func (c *plainChain[E]) Add(x E) { c.sys.f.Axpy(c.w.Data, c.addend.Data, x) }

func (c *plainChain[E]) Load(w gf.Block[E]) {
	c.w, c.spare = w.Clone(), gf.NewBlock[E](w.Rows, w.Cols)
}

func (c *plainChain[E]) Store(w gf.Block[E]) { copy(w.Data, c.w.Data) }

func (c *plainChain[E]) Project(dst []E) {
	c.sys.project.Mul(gf.Block[E]{Rows: c.sys.outputs(), Cols: c.w.Cols, Data: dst}, c.w)
}

func (c *plainChain[E]) Step(in []E) {
	for _, m := range c.sys.factors {
		if rows := operator.Rows(m); rows != c.spare.Rows { // a product's inner size need not be n
			c.spare = gf.NewBlock[E](rows, c.w.Cols)
		}
		m.Mul(c.spare, c.w)
		c.w, c.spare = c.spare, c.w
	}
	if c.sys.inject != nil {
		if c.spare.Rows != c.sys.n {
			c.spare = gf.NewBlock[E](c.sys.n, c.w.Cols)
		}
		c.sys.inject.Mul(c.spare, gf.Block[E]{Rows: c.sys.inputs(), Cols: c.w.Cols, Data: in})
		c.sys.f.AddVec(c.w.Data, c.w.Data, c.spare.Data)
	}
}
