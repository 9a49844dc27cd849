package invariant

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"golang.org/x/crypto/blake2b"

	"wproof/gf"
	"wproof/internal/blockform"
	"wproof/internal/krylov"
	"wproof/internal/poly"
	"wproof/internal/run"
	"wproof/internal/sparse"
)

// CharPoly returns det(xI - a). It is given the minimal polynomial, or any monic
// multiple of that which divides the answer. Given something else, it returns a
// wrong answer or krylov.ErrWrongPolynomial.
func CharPoly[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], minpoly []E, o Options) ([]E, error) {
	f := a.F
	if err := square(a.Rows, a.Cols); err != nil {
		return nil, err
	}
	switch d := len(minpoly) - 1; {
	case d < min(a.Rows, 1) || d > a.Rows || minpoly[d] != f.One():
		return nil, krylov.ErrWrongPolynomial
	case d == a.Rows:
		return slices.Clone(minpoly), nil
	}
	ctx, seed := o.begin(ctx, "charpoly", hash(a, minpoly))

	pattern := blockform.Pattern{Ptr: make([]int, 1, a.Rows+1), Idx: make([]uint32, 0, a.Nonzeros())}
	for i := range a.Rows {
		idx, _ := a.Row(i)
		pattern.Idx = append(pattern.Idx, idx...)
		pattern.Ptr = append(pattern.Ptr, len(pattern.Idx))
	}
	blocks := blockform.Components(pattern)
	slices.SortStableFunc(blocks, func(x, y []uint32) int { return len(x) - len(y) })

	one, mul := []E{f.One()}, func(x, y []E) []E { return poly.Mul(f, x, y) }
	var (
		parts [][]E
		roots []E
	)
	for i, indices := range blocks {
		b := principal(ctx, a, indices)
		if b.Rows <= denseOrder {
			chi, err := hessenberg(run.Silent(ctx), b)
			if err != nil {
				return nil, err
			}
			parts = append(parts, chi)
			continue
		}
		if roots == nil {
			roots = radical(f, minpoly)
		}
		s := &search[E]{Options: o, a: b, degree: len(minpoly) - 1, roots: roots, known: one, seed: seed}
		if i == len(blocks)-1 {
			// What the other blocks do not explain belongs to this one.
			parts = [][]E{product(parts, one, mul)}
			s.known = quotient(f, minpoly, poly.GCD(f, minpoly, parts[0]))
		}
		chi, err := s.run(run.Scope(ctx, fmt.Sprintf("block-%d", i)))
		if err != nil {
			return nil, err
		}
		parts = append(parts, chi)
	}
	return product(parts, one, mul), nil
}

// denseOrder is the order up to which a block is not worth a search.
const denseOrder = 64

// hash identifies a matrix, its field and a polynomial.
func hash[E gf.Elem](a *sparse.Matrix[E], m []E) []byte {
	h, _ := blake2b.New256(nil) // only a key can be refused
	data := a.F.Pack(a.F.Order().Bytes(), m)
	for i := range a.Rows {
		idx, val := a.Row(i)
		data = binary.AppendUvarint(data, uint64(len(idx)))
		for _, j := range idx {
			data = binary.LittleEndian.AppendUint32(data, j)
		}
		data = a.F.Pack(data, val)
		h.Write(data)
		data = data[:0]
	}
	return h.Sum(nil)
}

// principal returns the submatrix on the given ascending rows and columns.
func principal[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], indices []uint32) *sparse.Matrix[E] {
	if len(indices) == a.Rows {
		return a
	}
	var (
		ptr = make([]int, 1, len(indices)+1)
		idx []uint32
		val []E
	)
	for _, i := range indices {
		cols, values := a.Row(int(i))
		for k, j := range cols {
			if at, inside := slices.BinarySearch(indices, j); inside {
				idx, val = append(idx, uint32(at)), append(val, values[k])
			}
		}
		ptr = append(ptr, len(idx))
	}
	return sparse.New(ctx, a.F, len(indices), len(indices), ptr, idx, val)
}

// A search looks for the multiplicities in a characteristic polynomial χ. The
// methods are those of Dumas, Pernet and Saunders.
//
// A block of s columns shows the s largest invariant factors, which settles every
// irreducible factor that is in fewer than s of them. The rest have a total degree
// of at most n/s, and cost a trace or a determinant each. The search widens the
// block until that is the cheaper way on.
type search[E gf.Elem] struct {
	Options
	a      *sparse.Matrix[E]
	degree int // at least that of the minimal polynomial
	roots  []E // squarefree, with every irreducible factor of χ
	seed   uint64

	known []E // a divisor of χ
	open  []E // squarefree, with every irreducible factor of χ/known

	integers *method[E] // nil until byIntegers has been weighed
}

// A method is a way to finish a search. It returns χ.
type method[E gf.Elem] struct {
	cost float64 // nominal nanoseconds
	run  func(ctx context.Context) ([]E, error)
}

// errMissed says that χ/known has a factor that is not in open.
var errMissed = errors.New("invariant: a repeated factor was missed")

// missing returns the degree of χ/known.
func (s *search[E]) missing() int { return s.a.Rows + 1 - len(s.known) }

func (s *search[E]) run(ctx context.Context) ([]E, error) {
	s.open = s.roots
	for width := s.firstWidth(); ; width *= 4 {
		switch {
		case s.missing() < 0:
			return nil, krylov.ErrWrongPolynomial
		case s.missing() == 0:
			return s.known, nil
		}
		best, step := s.cheapest(), s.blockCost(width)
		if width*s.degree < s.a.Rows {
			step *= 16 // this block is too narrow to finish the job
		}
		if s.integers == nil && min(best.cost, step) > s.integerProbeCost() {
			m, err := s.byIntegers(run.Scope(ctx, "integers"))
			if err != nil {
				return nil, err
			}
			s.integers = &m
		}
		if s.integers != nil && s.integers.cost < best.cost {
			best = *s.integers
		}
		if best.cost <= step || width >= s.a.Rows || !s.fits(s.blockBytes(width)) && !math.IsInf(best.cost, 1) {
			chi, err := best.run(run.Scope(ctx, fmt.Sprintf("before-%d", width)))
			if !errors.Is(err, errMissed) {
				return chi, err
			}
			if len(s.open) == len(s.roots) {
				return nil, krylov.ErrWrongPolynomial
			}
			s.open = s.roots
			if width >= s.a.Rows {
				continue
			}
		}
		if err := s.widen(ctx, width); err != nil {
			return nil, err
		}
	}
}

// cheapest returns the best way to finish. Its cost is infinite if nothing fits
// in memory.
func (s *search[E]) cheapest() method[E] {
	n := float64(s.a.Rows)
	best := method[E]{n * n * n * mulPrice(s.a.F), func(ctx context.Context) ([]E, error) { return hessenberg(ctx, s.a) }}
	if !s.fits(1.5 * n * n * elemBytes[E]()) {
		best.cost = math.Inf(1)
	}
	for _, offer := range []func() (method[E], bool){s.byDegree, s.byTraces, s.byLogarithms} {
		if m, ok := offer(); ok && m.cost < best.cost {
			if best = m; m.cost == 0 {
				break
			}
		}
	}
	return best
}

// byDegree finishes a search with at most one open root.
func (s *search[E]) byDegree() (method[E], bool) {
	return method[E]{0, func(context.Context) ([]E, error) {
		if len(s.open) < 2 {
			return nil, errMissed
		}
		return poly.Mul(s.a.F, s.known, raise(s.a.F, s.open, s.missing())), nil
	}}, len(s.open) <= 2
}

func elemBytes[E gf.Elem]() float64 {
	var e E
	return float64(unsafe.Sizeof(e))
}

// mulPrice is the nominal nanoseconds of a multiplication within a vector operation.
func mulPrice[E gf.Elem](f gf.Field[E]) float64 {
	switch limbs := float64((f.Bits() + 63) / 64); {
	case elemBytes[E]() > 8:
		return 4 + 2*limbs*limbs
	case f.Char().Cmp(f.Order()) != 0:
		return 10
	case f.Bits() <= 31:
		return 0.3
	}
	return 0.7
}

// productCost is the nominal nanoseconds of multiplying one column of a wide block by a.
func productCost[E gf.Elem](a *sparse.Matrix[E]) float64 {
	return mulPrice(a.F) * (0.4*float64(a.Nonzeros()) + 2*float64(a.Rows))
}
