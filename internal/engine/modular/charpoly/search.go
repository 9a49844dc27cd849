package charpoly

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/factor"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
)

// A search looks for the multiplicities in a characteristic polynomial χ. The
// methods are those of Dumas, Pernet and Saunders.
//
// A block of s columns shows the s largest invariant factors, which settles every
// irreducible factor that is in fewer than s of them. The rest have a total degree
// of at most n/s, and cost a trace or a determinant each. The search widens the
// block until that is the cheaper way on.
type search[E gf.Elem] struct {
	attempt.Options
	a      operator.Operator[E] // a *sparse.Matrix if its entries are known
	f      gf.Field[E]
	n      int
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
var errMissed = errors.New("charpoly: a repeated factor was missed")

// smallPrimeMatrix returns the matrix if its entries are known and its field is a
// prime one that is too small for traces, and otherwise nil.
func (s *search[E]) smallPrimeMatrix() *sparse.Matrix[E] {
	if s.f.Kind().IsExtension() || s.tracesApply() {
		return nil
	}
	a, _ := s.a.(*sparse.Matrix[E])
	return a
}

// smallPrimeExpression is smallPrimeMatrix for an expression.
func (s *search[E]) smallPrimeExpression() *structured.Node[E] {
	if n, ok := s.a.(*structured.Node[E]); ok && !s.f.Kind().IsExtension() && !s.tracesApply() {
		return n
	}
	return nil
}

// missing returns the degree of χ/known.
func (s *search[E]) missing() int { return s.n + 1 - len(s.known) }

func (s *search[E]) run(ctx context.Context) ([]E, error) {
	s.open = s.roots
	for width := s.firstWidth(); ; width *= 4 {
		switch {
		case s.missing() < 0:
			return nil, krylov.ErrWrongPolynomial
		case s.missing() == 0:
			return s.known, nil
		}
		best := s.cheapest()
		step, bytes := cost.InvariantFactors(s.f, s.n, explicit.Nonzeros(s.a), width, s.blockTerms(width))
		if width*s.degree < s.n {
			step *= cost.NarrowBlock // this block is too narrow to finish the job
		}
		if s.integers == nil && min(best.cost, step) > s.integerProbeCost() {
			m, err := s.byIntegers(resume.Scope(ctx, "integers"))
			if err != nil {
				return nil, err
			}
			s.integers = &m
		}
		if s.integers != nil && s.integers.cost < best.cost {
			best = *s.integers
		}
		if best.cost <= step || width >= s.n || !s.Fits(bytes) && !math.IsInf(best.cost, 1) {
			chi, err := best.run(resume.Scope(ctx, fmt.Sprintf("before-%d", width)))
			if !errors.Is(err, errMissed) {
				return chi, err
			}
			if len(s.open) == len(s.roots) {
				return nil, krylov.ErrWrongPolynomial
			}
			s.open = s.roots
			if width >= s.n {
				continue
			}
		}
		if err := run.Reserve(ctx, "finding the invariant factors", bytes); err != nil {
			return nil, err
		}
		if err := s.widen(ctx, width); err != nil {
			return nil, err
		}
	}
}

// cheapest returns the best way to finish. Its cost is infinite if nothing fits
// in memory.
func (s *search[E]) cheapest() method[E] {
	ns, bytes := cost.Hessenberg(s.f, s.n)
	best := method[E]{ns, func(ctx context.Context) ([]E, error) { return hessenberg(ctx, s.a) }}
	if !s.Fits(bytes) {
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
		return poly.Mul(s.f, s.known, factor.Raise(s.f, s.open, s.missing())), nil
	}}, len(s.open) <= 2
}

// elements is the codec for a list of elements.
func elements[E gf.Elem](f gf.Field[E]) resume.Codec[[]E] {
	return resume.Codec[[]E]{
		Encode: func(x []E) []byte { return f.Pack(binary.AppendUvarint(nil, uint64(len(x))), x) },
		Decode: func(data []byte) ([]E, bool) {
			count, size := binary.Uvarint(data)
			if size <= 0 || count > 8*uint64(len(data)) {
				return nil, false
			}
			x := make([]E, count)
			return x, f.Unpack(x, data[size:]) == nil
		},
	}
}
