package numeric

import (
	"context"
	"math"
	"slices"

	"wproof/internal/engine/kernel/quads"
	"wproof/internal/product/csr"
)

// A solveFunc sets x to about A⁻¹b, and returns how many products with a matrix that took.
// It stops early if ctx is cancelled. The caller judges the result, which may hold NaNs.
type solveFunc func(ctx context.Context, x, b block) (products int)

// A solver solves systems with one matrix.
type solver struct {
	// start returns a function with a workspace of its own.
	start func() solveFunc
	// logDet is about the logarithm of the determinant's magnitude, to base 2.
	logDet float64
}

// A goal says when an iteration stops.
type goal struct {
	bits     int // by which the residual should shrink
	products int // at most
}

// A watch follows the squared norms of the residuals.
type watch struct {
	target lanes
	active [width]bool
}

func newWatch(norms lanes, bits int) *watch {
	return &watch{target: quads.Times(math.Ldexp(1, -2*bits), &norms)}
}

// going reports whether any lane is still above its target. A NaN ends its lane.
func (w *watch) going(norms lanes) bool {
	for l, norm := range norms {
		w.active[l] = norm > w.target[l]
	}
	return slices.Contains(w.active[:], true)
}

// ratio returns x/y, with 0 in the lanes that have ended or have broken down.
func (w *watch) ratio(x, y lanes) (q lanes) {
	for l := range q {
		if w.active[l] && y[l] != 0 {
			q[l] = x[l] / y[l]
		}
	}
	return q
}

func sumOfLogs(values []float64) (sum float64) {
	for _, v := range values {
		sum += math.Log2(math.Abs(v))
	}
	return sum
}

// conjugateGradients returns Hestenes and Stiefel's method, on the matrix scaled to a
// unit diagonal. It returns nil if the matrix is plainly not positive definite.
func (s *system) conjugateGradients(g goal) *solver {
	diagonal := s.positiveDiagonal()
	if diagonal == nil {
		return nil
	}
	n := s.Count()
	scales, a := make([]float64, n), newMatrix(s.Ptr, s.Idx, slices.Clone(s.Val))
	for i, d := range diagonal {
		scales[i] = 1 / math.Sqrt(d)
	}
	a.scale(scales, scales)
	a = a.compact()

	start := func() solveFunc {
		r, p, q := make(block, n), make(block, n), make(block, n)
		return func(ctx context.Context, x, b block) (products int) {
			for i, c := range scales {
				r[i] = quads.Times(c, &b[i])
			}
			copy(p, r)
			clear(x)
			norms := quads.Dot(r, r)
			for w := newWatch(norms, g.bits); w.going(norms) && products < g.products && ctx.Err() == nil; products++ {
				curvature := a.sweep(ctx, func(lo, hi int) sums {
					a.product(q, p, lo, hi)
					return sums{quads.Dot(p[lo:hi], q[lo:hi])}
				})[0]
				if slices.Min(curvature[:]) < 0 {
					break // the matrix is indefinite
				}
				alpha := w.ratio(norms, curvature)
				next := a.sweep(ctx, func(lo, hi int) sums {
					quads.AddScaled(r[lo:hi], r[lo:hi], quads.Times(-1, &alpha), q[lo:hi])
					return sums{quads.Dot(r[lo:hi], r[lo:hi])}
				})[0]
				beta := w.ratio(next, norms)
				a.sweep(ctx, func(lo, hi int) sums {
					quads.AddScaled(x[lo:hi], x[lo:hi], alpha, p[lo:hi])
					quads.AddScaled(p[lo:hi], r[lo:hi], beta, p[lo:hi])
					return sums{}
				})
				norms = next
			}
			for i, c := range scales {
				x[i] = quads.Times(c, &x[i])
			}
			return products
		}
	}
	return &solver{start, sumOfLogs(diagonal)}
}

// unitDiagonal returns the matrix with a pivot of each row divided out and moved to the
// diagonal, and those pivots with their columns. They are the rows' largest entries if
// that can be, and otherwise the diagonal. The matrix is nil if one is zero.
func (s *system) unitDiagonal() (a *matrix, pivots []float64, columns []uint32) {
	n := s.Count()
	if columns = s.dominantColumns(); columns == nil {
		columns = make([]uint32, n)
		for i := range columns {
			columns[i] = uint32(i)
		}
	}
	pivots = make([]float64, n)
	for i, j := range columns {
		cols, values := s.Line(i)
		k, ok := slices.BinarySearch(cols, j)
		if !ok {
			return nil, nil, nil
		}
		pivots[i] = values[k]
	}
	a, place := newMatrix(s.Ptr, make([]uint32, len(s.Idx)), make([]float64, len(s.Val))), csr.Places(columns, len(columns))
	for i, pivot := range pivots {
		for k := s.Ptr[i]; k < s.Ptr[i+1]; k++ {
			a.Idx[k], a.Val[k] = place[s.Idx[k]], s.Val[k]/pivot
		}
	}
	return a.compact(), pivots, columns
}

// biCGStab returns van der Vorst's method, on the matrix scaled to a unit diagonal, or
// nil if there is no such diagonal.
func (s *system) biCGStab(g goal) *solver {
	a, pivots, columns := s.unitDiagonal()
	if a == nil {
		return nil
	}
	n := s.Count()
	start := func() solveFunc {
		shadow, y, r, p, v, t := make(block, n), make(block, n), make(block, n), make(block, n), make(block, n), make(block, n)
		return func(ctx context.Context, x, b block) (products int) {
			for i, pivot := range pivots {
				r[i] = quads.Times(1/pivot, &b[i])
			}
			copy(shadow, r)
			copy(p, r)
			clear(y)
			norms := quads.Dot(r, r)
			rho, hopeless := norms, 0x1p60*slices.Max(norms[:])
			for w := newWatch(norms, g.bits); w.going(norms) && products < g.products && ctx.Err() == nil; products += 2 {
				sigma := a.sweep(ctx, func(lo, hi int) sums {
					a.product(v, p, lo, hi)
					return sums{quads.Dot(shadow[lo:hi], v[lo:hi])}
				})[0]
				alpha := w.ratio(rho, sigma)
				a.sweep(ctx, func(lo, hi int) sums {
					quads.AddScaled(r[lo:hi], r[lo:hi], quads.Times(-1, &alpha), v[lo:hi])
					return sums{}
				})
				fit := a.sweep(ctx, func(lo, hi int) sums {
					a.product(t, r, lo, hi)
					return sums{quads.Dot(t[lo:hi], r[lo:hi]), quads.Dot(t[lo:hi], t[lo:hi])}
				})
				omega := w.ratio(fit[0], fit[1])
				next := a.sweep(ctx, func(lo, hi int) sums {
					quads.AddScaled(y[lo:hi], y[lo:hi], alpha, p[lo:hi])
					quads.AddScaled(y[lo:hi], y[lo:hi], omega, r[lo:hi])
					quads.AddScaled(r[lo:hi], r[lo:hi], quads.Times(-1, &omega), t[lo:hi])
					return sums{quads.Dot(shadow[lo:hi], r[lo:hi]), quads.Dot(r[lo:hi], r[lo:hi])}
				})
				beta := w.ratio(w.ratio(next[0], sigma), omega)
				a.sweep(ctx, func(lo, hi int) sums {
					quads.AddScaled(p[lo:hi], p[lo:hi], quads.Times(-1, &omega), v[lo:hi])
					quads.AddScaled(p[lo:hi], r[lo:hi], beta, p[lo:hi])
					return sums{}
				})
				if rho, norms = next[0], next[1]; slices.Max(norms[:]) > hopeless {
					break
				}
			}
			for i, j := range columns {
				x[j] = y[i]
			}
			return products
		}
	}
	return &solver{start, sumOfLogs(pivots)}
}
