package krylov

import (
	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/logs"
	"wproof/internal/engine/kernel/matmul"
	"wproof/internal/product/lanes"
)

// lazy is an unused type parameter on code for one word. Go compiles generic code only where it is
// called, so this package does not compile a copy of all that such code names, which nobody would run.
type lazy any

// compile returns the fastest engine for a system's field and factors.
func compile[E gf.Elem](c *system[E], cols int) engine[E] {
	var e engine[uint64]
	project, _ := any(c.project).(*sparse.Matrix[uint64])
	inject, _ := any(c.inject).(*sparse.Matrix[uint64])
	switch kind := c.f.Kind(); {
	case project == nil && c.project != nil || inject == nil && c.inject != nil:
	case cost.ByteChainPays(kind, c.f.Bits(), cols, matmul.Level()):
		e = compileTables[lazy](any(c).(*system[uint64]), project, inject, inBytes(any(c.f).(gf.Field[uint64])))
	case cost.HasLogs(c.f):
		e = compileTables[lazy](any(c).(*system[uint64]), project, inject, inLogs(any(c.f).(gf.Field[uint64])))
	case kind == gf.Binary || kind == gf.BinaryExtension:
		e = compilePacked[lazy](any(c).(*system[uint64]), project, inject)
	case kind == gf.WordPrime:
		e = compileLanes[lazy](any(c).(*system[uint64]), project, inject, cols)
	}
	if e == nil {
		return plainEngine[E]{c, cols}
	}
	return any(e).(engine[E])
}

// compileLanes returns the engine that fuses all of a step into one pass for each
// factor, or nil unless they are all sparse matrices.
func compileLanes[_ lazy](c *system[uint64], project, inject *sparse.Matrix[uint64], cols int) engine[uint64] {
	if !lanes.Supports(c.f, max(c.n, c.inputs(), c.outputs())) {
		return nil
	}
	var factors []*sparse.Matrix[uint64]
	for _, a := range c.factors {
		m, ok := a.(*sparse.Matrix[uint64])
		if !ok || !lanes.Supports(c.f, m.Rows) {
			return nil
		}
		factors = append(factors, m)
	}
	if cols > 1 && inject == nil {
		if w := lanes.NewWrapping(factors, project); w != nil {
			return wrappingEngine{plainEngine[uint64]{c, w.Width()}, w}
		}
	}
	return lanesEngine{lanes.Compile(factors, project, inject, cols)}
}

// lanesOf returns the fewest columns that fill a kernel over f, and the most
// that one chain takes.
func lanesOf[E gf.Elem](f gf.Field[E]) (least, most int) {
	if f.Kind() == gf.WordPrime {
		return lanes.Widths(f.Char().Uint64())
	}
	if cost.IsByteExtension(f) {
		return cost.ByteBlock, cost.ByteBlock
	}
	if cost.HasLogs(f) {
		return logs.Width, logs.Width
	}
	return 1, 4
}

// threadShare returns the columns for each thread, but enough to fill a kernel.
func threadShare[E gf.Elem](f gf.Field[E], cols, threads int) int {
	least, _ := lanesOf(f)
	return min(cols, max(least, ceilDiv(cols, threads)))
}

// lanesEngine is the engine for odd primes below 2^64.
type lanesEngine struct{ *lanes.Program }

func (e lanesEngine) width() int                      { return e.Width() }
func (e lanesEngine) chain(threads int) chain[uint64] { return e.NewChain(threads) }

func (e lanesEngine) horner(v gf.Block[uint64], threads int) hornerChain[uint64] {
	return e.NewHorner(v, threads)
}

// wrappingEngine is the engine for a determinant's usual sequence on a CPU with no vector kernels.
type wrappingEngine struct {
	engine[uint64] // the plain one, for all but chains
	program        *lanes.Wrapping
}

func (e wrappingEngine) chain(threads int) chain[uint64] { return e.program.NewChain(threads) }
