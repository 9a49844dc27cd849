package charpoly

import (
	"context"
	"encoding/binary"
	"errors"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/job/resume"
)

// A Search looks for the multiplicities in a characteristic polynomial χ. The
// methods are those of Dumas, Pernet and Saunders.
//
// A block of s columns shows the s largest invariant factors, which settles every
// irreducible factor that is in fewer than s of them. The rest have a total degree
// of at most n/s, and cost a trace or a determinant each. The planner widens the
// block until that is the cheaper way on.
type Search[E gf.Elem] struct {
	attempt.Options
	a      operator.Operator[E] // a *sparse.Matrix if its entries are known
	f      gf.Field[E]
	n      int
	degree int // at least that of the minimal polynomial
	roots  []E // squarefree, with every irreducible factor of χ
	seed   uint64

	known []E // a divisor of χ
	open  []E // squarefree, with every irreducible factor of χ/known
}

// A Method is a way to finish a search.
type Method[E gf.Elem] struct {
	Name        string
	Time, Bytes float64                                // nominal nanoseconds, and memory if that is more than linear
	Run         func(ctx context.Context) ([]E, error) // returns χ, or ErrMissed
}

// ErrMissed says that a block has missed a repeated factor, so that the search must be reopened.
var ErrMissed = errors.New("charpoly: a repeated factor was missed")

// SmallPrimeMatrix returns the matrix if its entries are known and its field is a
// prime one that is too small for traces, and otherwise nil.
func (s *Search[E]) SmallPrimeMatrix() *sparse.Matrix[E] {
	if s.f.Kind().IsExtension() || s.tracesApply() {
		return nil
	}
	a, _ := s.a.(*sparse.Matrix[E])
	return a
}

// smallPrimeExpression is SmallPrimeMatrix for an expression.
func (s *Search[E]) smallPrimeExpression() *structured.Node[E] {
	if n, ok := s.a.(*structured.Node[E]); ok && !s.f.Kind().IsExtension() && !s.tracesApply() {
		return n
	}
	return nil
}

// Missing returns the degree of χ/known.
func (s *Search[E]) Missing() int { return s.n + 1 - len(s.known) }

// Known returns the divisor of χ that has been found.
func (s *Search[E]) Known() []E { return s.known }

// Matrix returns the matrix whose polynomial is sought.
func (s *Search[E]) Matrix() operator.Operator[E] { return s.a }

// Reopen forgets which factors the blocks have settled, and reports whether there were any.
func (s *Search[E]) Reopen() bool {
	settled := len(s.open) != len(s.roots)
	s.open = s.roots
	return settled
}

// Methods lists the ways to finish the search from here. One of them takes determinants
// over an extension, by the given function.
func (s *Search[E]) Methods(det Det[E]) []Method[E] {
	if m, ok := s.byDegree(); ok {
		return []Method[E]{m}
	}
	ns, bytes := cost.Hessenberg(s.f, s.n)
	methods := []Method[E]{{"a dense Hessenberg form", ns, bytes, func(ctx context.Context) ([]E, error) { return hessenberg(ctx, s.a) }}}
	if m, ok := s.byTraces(); ok {
		methods = append(methods, m)
	}
	if m, ok := s.byLogarithms(det); ok {
		methods = append(methods, m)
	}
	return methods
}

// byDegree finishes a search with at most one open root.
func (s *Search[E]) byDegree() (Method[E], bool) {
	return Method[E]{"the degree alone", 0, 0, func(context.Context) ([]E, error) {
		if len(s.open) < 2 {
			return nil, ErrMissed
		}
		return poly.Mul(s.f, s.known, factor.Raise(s.f, s.open, s.Missing())), nil
	}}, len(s.open) <= 2
}

// Elements is the codec for a list of elements.
func Elements[E gf.Elem](f gf.Field[E]) resume.Codec[[]E] {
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
