// Package charpoly finds the characteristic polynomial of an operator over a finite
// field, given its minimal polynomial. What remains to find is the multiplicity of
// each irreducible factor.
//
// The answer rests on random choices. It is wrong with a tiny probability, and a
// proof of it then fails.
package charpoly

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"golang.org/x/crypto/blake2b"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// A Finish takes the steps of a search until it has the characteristic polynomial of one block.
type Finish[E gf.Elem] func(context.Context, *Search[E]) ([]E, error)

// Of returns det(xI - A). It is given the minimal polynomial, or any monic
// multiple of that which divides the answer. Given something else, it returns a
// wrong answer or krylov.ErrWrongPolynomial.
func Of[E gf.Elem](ctx context.Context, op operator.Operator[E], minpoly []E, o attempt.Options, finish Finish[E]) ([]E, error) {
	f, n := op.Field(), operator.Rows(op)
	if err := krylov.Square(op.Shape()); err != nil {
		return nil, err
	}
	switch d := len(minpoly) - 1; {
	case d < min(n, 1) || d > n || minpoly[d] != f.One():
		return nil, krylov.ErrWrongPolynomial
	case d == n:
		return slices.Clone(minpoly), nil
	}
	a := explicit.Matrix(ctx, op)
	if a == nil {
		// A black box is one block, and is identified by a product.
		image := operator.Apply(op, seeded.Block(f, "identify", o.Seed, n, 1))
		sum := blake2b.Sum256(f.Pack(f.Pack(f.Order().Bytes(), minpoly), image.Data))
		ctx, seed := o.Begin(ctx, "charpoly", sum[:])
		s := &Search[E]{Options: o, a: op, f: f, n: n, degree: len(minpoly) - 1, roots: factor.Radical(f, minpoly), known: slices.Clone(minpoly), seed: seed}
		s.Reopen()
		return finish(ctx, s)
	}
	ctx, seed := o.Begin(ctx, "charpoly", hash(a, minpoly))

	blocks := blockform.Components(csr.Of(a).Pattern)
	slices.SortStableFunc(blocks, func(x, y []uint32) int { return len(x) - len(y) })

	large := len(blocks)
	for large > 0 && len(blocks[large-1]) > cost.HessenbergOrder {
		large--
	}
	parts, err := OfBlocks(ctx, a, blocks[:large])
	if err != nil {
		return nil, err
	}
	var roots []E
	for i := large; i < len(blocks); i++ {
		if roots == nil {
			roots = factor.Radical(f, minpoly)
		}
		s := &Search[E]{
			Options: o, a: principal(ctx, a, blocks[i]), f: f, n: len(blocks[i]),
			degree: len(minpoly) - 1, roots: roots, known: []E{f.One()}, seed: seed,
		}
		if i == len(blocks)-1 {
			// What the other blocks do not explain belongs to this one.
			parts = [][]E{factor.Product(f, parts)}
			s.known = factor.Quotient(f, minpoly, polyalg.GCD(f, minpoly, parts[0]))
		}
		s.Reopen()
		chi, err := finish(resume.Scope(attempt.ForBlock(ctx, s.n, n), fmt.Sprintf("block-%d", i)), s)
		if err != nil {
			return nil, err
		}
		parts = append(parts, chi)
	}
	return factor.Product(f, parts), nil
}

// OfBlocks returns the characteristic polynomials of small principal submatrices.
func OfBlocks[E gf.Elem](ctx context.Context, a *sparse.Matrix[E], blocks [][]uint32) (parts [][]E, err error) {
	ctx, parts = run.Silent(ctx), make([][]E, len(blocks))
	for i := 0; i < len(blocks) && err == nil; i++ {
		parts[i], err = hessenberg(ctx, principal(ctx, a, blocks[i]))
	}
	return parts, err
}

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
	b := csr.New[E](len(indices), 0)
	for _, i := range indices {
		cols, values := a.Row(int(i))
		for k, j := range cols {
			if at, inside := slices.BinarySearch(indices, j); inside {
				b.Put(at, values[k])
			}
		}
		b.End()
	}
	return csr.Matrix(ctx, a.F, b, len(indices))
}
