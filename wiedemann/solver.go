package wiedemann

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/field"
	"wproof/internal/product/bounded"
	"wproof/matrix"
)

// Options limit what a [Solver] may use. They never change a result.
type Options struct {
	// Threads is the most threads to use. Zero means every core.
	Threads int
	// Memory is the most bytes to spend on going faster, by wider blocks or by
	// elimination. The matrix and a few vectors come on top. Zero means about 1 GiB.
	Memory int64
}

// A Solver computes with one matrix over one field. Its methods do what the
// functions of the same names do, and are safe for concurrent use.
type Solver[E gf.Elem] struct {
	f       gf.Field[E]
	matrix  *matrix.Matrix // either this,
	own     Operator[E]    // or this
	options Options

	elements bool // the matrix's entries are the numbers of elements
}

// ForMatrix returns the solver for the image over f of a sparse matrix, or of an expression.
func ForMatrix[E gf.Elem](f gf.Field[E], a *matrix.Matrix, o Options) *Solver[E] {
	return &Solver[E]{f: f, matrix: a, options: o}
}

// ForElements returns the solver for a matrix over an extension, whose entries are the numbers of
// elements, as for [matrix.ReduceElements]. Its results are elements of f, in the form of package gf.
func ForElements(f gf.Field[uint64], a *matrix.Matrix, o Options) *Solver[uint64] {
	return &Solver[uint64]{f: f, matrix: a, options: o, elements: true}
}

// ForOperator returns the solver for a matrix over f that the caller multiplies by.
func ForOperator[E gf.Elem](f gf.Field[E], a Operator[E], o Options) *Solver[E] {
	return &Solver[E]{f: f, own: a, options: o}
}

// solve runs one of the engine's methods on the solver's matrix.
func solve[E gf.Elem, T any](ctx context.Context, s *Solver[E], method func(context.Context, operator.Operator[E], krylov.Options) (T, error)) (none T, err error) {
	if s.options.Threads < 0 || s.options.Memory < 0 {
		return none, errors.New("the threads and the memory cannot be negative")
	}
	if s.options.Threads > 0 {
		ctx = run.WithThreads(ctx, s.options.Threads)
	}
	o := krylov.Options{Memory: s.options.Memory}
	if s.own != nil {
		return withBlackBox(ctx, s.f, s.own, func(ctx context.Context, a operator.Operator[E]) (T, error) { return method(ctx, a, o) })
	}
	a, err := s.image(ctx)
	if err != nil {
		return none, err
	}
	return method(ctx, a, o)
}

// image returns the solver's matrix over its field.
func (s *Solver[E]) image(ctx context.Context) (operator.Operator[E], error) {
	if s.elements {
		a, err := field.Matrix(ctx, any(s.f).(gf.Field[uint64]), (*rational.Matrix)(s.matrix))
		return any(a).(operator.Operator[E]), err
	}
	return bounded.Reduce(ctx, s.f, (*rational.Matrix)(s.matrix), s.options.Memory)
}

// solveSquare is solve for a method that needs a square matrix.
func solveSquare[E gf.Elem, T any](ctx context.Context, s *Solver[E], method func(context.Context, operator.Operator[E], krylov.Options) (T, error)) (none T, err error) {
	if err := krylov.Square(s.shape()); err != nil {
		return none, err
	}
	return solve(ctx, s, method)
}

func (s *Solver[E]) shape() (rows, cols int) {
	if s.own != nil {
		return s.own.Shape()
	}
	return s.matrix.Rows(), s.matrix.Cols()
}

// Det returns the determinant.
func (s *Solver[E]) Det(ctx context.Context) (det E, err error) {
	if a := (*rational.Matrix)(s.matrix); a != nil && !a.IsExpression() && a.Rows() == a.Cols() && a.Nonzeros() < a.Rows() && a.IsInteger() {
		return det, ctx.Err() // a row is empty, and the order may be huge
	}
	return solveSquare(ctx, s, krylov.Det[E])
}

// Kernel returns a vector of the kernel, or nil if the matrix is nonsingular.
func (s *Solver[E]) Kernel(ctx context.Context) ([]E, error) {
	return solveSquare(ctx, s, krylov.Kernel[E])
}

// Rank returns the rank.
func (s *Solver[E]) Rank(ctx context.Context) (int, error) {
	if a := (*rational.Matrix)(s.matrix); a != nil && !a.IsExpression() && a.Nonzeros() < max(a.Rows(), a.Cols()) { // the size may be huge
		rows, cols := a.Pattern()
		used := func(list []uint32) []uint32 { return slices.Compact(slices.Sorted(slices.Values(list))) }
		s = new(*s)
		s.matrix = (*matrix.Matrix)(a.Select(used(rows), used(cols)))
	}
	return solve(ctx, s, func(ctx context.Context, a operator.Operator[E], o krylov.Options) (int, error) {
		// With no proof to follow, no matrix may be built against the choices, so they are random.
		for try := 0; ; try++ {
			choices := attempt.Options{Memory: cmp.Or(o.Memory, 1<<30), Number: try, Seed: rand.Uint64()}
			w, err := finite.New[E](&finite.Plan{Options: choices, Mode: elim.Full}).Rank(ctx, a)
			if err != nil {
				return 0, err
			} else if w.Pivots != nil {
				return w.Value, nil
			}
			if err := w.Confirm(ctx); !finite.IsUnlucky(err) || try == 3 {
				return w.Value, err
			}
		}
	})
}

// MinPoly returns the minimal polynomial.
func (s *Solver[E]) MinPoly(ctx context.Context) ([]E, error) {
	return solveSquare(ctx, s, krylov.MinPoly[E])
}

// CharPoly returns the characteristic polynomial.
func (s *Solver[E]) CharPoly(ctx context.Context) ([]E, error) {
	return solveSquare(ctx, s, func(ctx context.Context, a operator.Operator[E], o krylov.Options) ([]E, error) {
		h, err := krylov.MinPoly(ctx, a, o)
		if err != nil {
			return nil, err
		}
		// No proof follows, so take the care of a second attempt.
		return finite.New[E](&finite.Plan{Options: attempt.Options{Memory: cmp.Or(o.Memory, 1<<30), Number: 1}}).CharPoly(ctx, a, h)
	})
}

// Sequence returns the terms Uᵀ·Aⁱ·V for 0 ≤ i < count.
func (s *Solver[E]) Sequence(ctx context.Context, u, v gf.Block[E], count int) ([]gf.Block[E], error) {
	if size := float64(count) * float64(max(u.Cols, 1)) * float64(max(v.Cols, 1)); size > math.MaxInt32 {
		return nil, fmt.Errorf("%d terms of %dx%d are too many to hold", count, u.Cols, v.Cols)
	}
	return solveSquare(ctx, s, func(ctx context.Context, a operator.Operator[E], _ krylov.Options) ([]gf.Block[E], error) {
		stack, _, err := krylov.Sequence(ctx, a, u, v, count, 0, nil)
		if err != nil {
			return nil, err
		}
		terms, size := make([]gf.Block[E], count), u.Cols*v.Cols
		for i := range terms {
			terms[i] = gf.Block[E]{Rows: u.Cols, Cols: v.Cols, Data: stack.Data[i*size:][:size:size]}
		}
		return terms, nil
	})
}
