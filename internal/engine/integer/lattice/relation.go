package lattice

import (
	"context"
	"math/big"
	"slices"
)

// Relations is a reduced basis of the integer vectors that satisfy some linear congruences.
// A vector that is known to satisfy them shows in it, once their moduli outweigh its length.
type Relations struct {
	basis   Matrix // column j is multiplied by weights[j]
	weights []int64
}

// NewRelations returns all vectors with as many entries as there are weights. An entry
// counts toward a vector's length in proportion to its weight.
func NewRelations(weights []int64) *Relations {
	r := &Relations{NewMatrix(len(weights), len(weights)), weights}
	for j, w := range weights {
		r.basis[j][j].SetInt64(w)
	}
	return r
}

// Vectors returns the basis.
func (r *Relations) Vectors() Matrix {
	v := NewMatrix(len(r.basis), len(r.basis))
	for i, row := range r.basis {
		for j, x := range row {
			v[i][j].Quo(x, big.NewInt(r.weights[j]))
		}
	}
	return v
}

// Require keeps the vectors v with Σ v[j]·factors[j] ≡ 0 modulo m. If it returns an
// error, such as ErrStuck, nothing has changed.
func (r *Relations) Require(ctx context.Context, factors []uint64, m uint64) error {
	// One more column holds the sum, and one more row the modulus. That column gets more
	// and more weight, until it is zero in all rows but one.
	d, modulus := len(r.basis), new(big.Int).SetUint64(m)
	b := NewMatrix(d+1, d+1)
	for i, v := range r.Vectors() {
		sum := b[i][d]
		for j, x := range v {
			b[i][j].Set(r.basis[i][j])
			sum.Add(sum, x.Mul(x, new(big.Int).SetUint64(factors[j])))
		}
		sum.Mod(sum, modulus)
	}
	b[d][d].Set(modulus)
	const bits = stepBits / 2 // leaves room for rows of uneven lengths
	length := longest(slices.Concat(r.basis...))
	for shift := modulus.BitLen() - length; shift > -length-2*modulus.BitLen(); shift -= bits {
		if err := ctx.Err(); err != nil {
			return err
		}
		t := inDoubles(b, d, -length, -length-shift+bits)
		if t == nil {
			break
		}
		b = t.times(ctx, b)
		var zeros Matrix
		for _, row := range b {
			if row[d].Sign() == 0 {
				zeros = append(zeros, row[:d])
			}
		}
		if len(zeros) == d {
			r.basis = zeros
			return nil
		}
	}
	return ErrStuck
}
