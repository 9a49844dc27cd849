package finite

import (
	"context"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/modular/rank"
)

// A witness is all that a prover needs to send one certificate. It holds functions where
// the messages answer a challenge. The types of the floor below stay out of it, since each
// would be compiled again, with all its methods, wherever a witness is used.

// A Det is a determinant. Either Kernel shows that it is zero, or it is the product of the
// pivots' share and the core's.
type Det[E gf.Elem] struct {
	Value  E
	Kernel []E
	Pivots *Pivots[E]  // nil under the scheme compact
	Core   *Divisor[E] // of what the pivots leave; nil if that is nothing
}

// A Rank is shown either by pivots that leave nothing, or by the certificate span.
type Rank[E gf.Elem] struct {
	Value  int
	Pivots *Pivots[E]

	// Answer tries compressions P and Qᵀ until it can answer the question that ask puts for them.
	Answer func(ctx context.Context, ask func(p, qt *seeded.Compression[E]) rank.Question[E]) (*rank.Response[E], error)

	// Confirm stands in for span where no proof follows. It returns an error if Value is too low.
	Confirm func(context.Context) error
}

// Pivots are those of an elimination. The fields are as in [elim.Factors].
type Pivots[E gf.Elem] struct {
	Height, Width int // of the matrix
	Rows, Cols    []uint32
	D             []E
	Core          operator.Operator[E]
	Sweep         func(ctx context.Context, left, right gf.Block[E], round func(k int, x, z []E)) error
}

func pivotsOf[E gf.Elem](a operator.Operator[E], x *elim.Factors[E]) *Pivots[E] {
	height, width := a.Shape()
	return &Pivots[E]{height, width, x.Rows, x.Cols, x.D, x.Core, x.Sweep}
}

// A Divisor shows that H divides the minimal polynomial of Γ·A. The fields are as in [krylov.Witness].
type Divisor[E gf.Elem] struct {
	Layers                  int
	GammaSeed, USeed, VSeed uint64
	H, Phi, Psi             []E
	Respond                 func(ctx context.Context, m []E) ([]E, error)
}

func divisorOf[E gf.Elem](w *krylov.Witness[E], err error) (*Divisor[E], error) {
	if err != nil {
		return nil, err
	}
	return &Divisor[E]{w.Layers, w.GammaSeed, w.USeed, w.VSeed, w.H, w.Phi, w.Psi, w.Respond}, nil
}
