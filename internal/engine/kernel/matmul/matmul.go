// Package matmul is the engine's product of large dense matrices over a field.
//
// Modulo a prime of one word it multiplies in doubles and reduces late, as Dumas,
// Giorgi and Pernet's FFLAS does. A prime of more than 24 bits is cut into limbs for
// that. Elements that fit in a byte go to package bytewise. Every other product is gf's own, shared among the threads.
package matmul

//go:generate go run -C ../../../_asm ./matmul

import (
	"context"
	"fmt"
	"sync/atomic"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/bytewise"
)

// MulAdd sets c += a b, as f.MulAdd does, with the threads of ctx if it is large.
// The only error is that of ctx, and c then means nothing.
func MulAdd[E gf.Elem](ctx context.Context, f gf.Field[E], c, a, b gf.Block[E]) error {
	m, k, n := c.Rows, a.Cols, c.Cols
	if a.Rows != m || b.Rows != k || b.Cols != n {
		panic(fmt.Sprintf("matmul: cannot add %dx%d times %dx%d to %dx%d", a.Rows, k, b.Rows, b.Cols, m, n))
	}
	if cost.FitsByte(f.Kind(), f.Bits()) && cost.BytesPay(m, k, n, f.Kind(), Level()) {
		words := func(x gf.Block[E]) gf.Block[uint64] { return any(x).(gf.Block[uint64]) }
		bytewise.Plain(f).MulAddBlocks(ctx, words(c), words(a), words(b))
		return ctx.Err()
	}
	// With IFMA, gf's kernels do at least about as many products in a cycle, and convert nothing.
	if cost.DoublesPay(m, k, n, f.Bits()) && cpu.AVX2 && !cpu.AVX512 && f.Kind() == gf.WordPrime {
		if words, ok := any(f).(gf.Field[uint64]); ok {
			if s := splittingOf(words); s != nil {
				view := func(x gf.Block[E]) view { return viewOf(any(x).(gf.Block[uint64])) }
				return s.winograd(ctx, words, view(c), view(a), view(b), cost.WinogradFrom(s.planes))
			}
		}
	}
	limbs := int64(f.Bits()+63) / 64
	work := int64(m) * int64(k) * int64(n) * limbs * limbs
	if work < cost.ProductThread {
		f.MulAdd(c, a, b)
		return nil
	}
	const longest = 1 << 29 // multiplications of words between looks at ctx
	threads := share(ctx, work)
	rows := (ceil(m, threads*int(1+work/(int64(threads)*longest))) + 3) &^ 3 // gf's kernels take four at a time
	return run.Parallel(ctx, ceil(m, rows), func(_ context.Context, i int) error {
		from, count := i*rows, min(rows, m-i*rows)
		part := func(x gf.Block[E]) gf.Block[E] {
			return gf.Block[E]{Rows: count, Cols: x.Cols, Data: x.Data[from*x.Cols:][:count*x.Cols]}
		}
		f.MulAdd(part(c), part(a), b)
		return nil
	})
}

// share returns how many threads are worth using for that many multiplications of words.
func share(ctx context.Context, work int64) int {
	return int(max(min(work/cost.ProductThread, int64(run.Threads(ctx))), 1))
}

// latest keeps the splitting of the last field seen, as products come in long runs.
var latest atomic.Pointer[fieldSplitting]

type fieldSplitting struct {
	p uint64
	s *splitting
}

func splittingOf(f gf.Field[uint64]) *splitting {
	p := f.Neg(1) + 1
	known := latest.Load()
	if known == nil || known.p != p {
		known = &fieldSplitting{p, splittingFor(p)}
		latest.Store(known)
	}
	return known.s
}
