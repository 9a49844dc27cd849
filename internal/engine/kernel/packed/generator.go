package packed

import (
	"context"

	"wproof/internal/base/poly"
)

// A Generator is a shortest right recurrence F(x) = sum F_k x^k of a sequence of
// 64x64 matrices, as poly.BlockGenerator defines it. Its methods are safe for
// concurrent use.
type Generator struct {
	poly.Profile

	// Word k of columns[j] is column j of F_k, up to the degree of that column.
	columns [64][]uint64
}

// NewGenerator returns the generator of one or more terms, each of which is 64 rows of one word.
func NewGenerator(ctx context.Context, terms []uint64) (*Generator, error) {
	profile, columns, err := Relations(ctx, terms, 64, 64)
	if err != nil {
		return nil, err
	}
	return &Generator{profile, [64][]uint64(columns)}, nil
}

// KernelRelations returns at most that many sums of columns of F that x divides,
// each divided by x. There are none just when F(0) is nonsingular. Word k of a
// result is its coefficient of degree k.
func (f *Generator) KernelRelations(most int) (relations [][]uint64) {
	var constant square
	for j, column := range f.columns {
		constant[j] = column[0]
	}
	sets := constant.dependencies()
	for _, set := range sets[:min(most, len(sets))] {
		sum := make([]uint64, f.Degree()+1)
		for j, column := range f.columns {
			for k, w := range column {
				sum[k] ^= w & -(set >> j & 1)
			}
		}
		relations = append(relations, sum[1:])
	}
	return relations
}

// NullityAtOne returns the dimension of the kernel of F(1).
func (f *Generator) NullityAtOne() int {
	var value square
	for j, column := range f.columns {
		for _, w := range column {
			value[j] ^= w
		}
	}
	return len(value.dependencies())
}

// planes turns a sequence of words into 64 polynomials, one for each bit. Word w
// of polynomial i is at 64 w + i of the result, which has size words of each.
func planes(sequence []uint64, size int) []uint64 {
	z := make([]uint64, 64*size)
	copy(z, sequence)
	for w := range size {
		(*square)(z[64*w:]).transpose()
	}
	return z
}
