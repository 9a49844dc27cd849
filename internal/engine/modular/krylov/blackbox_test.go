package krylov

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/product/csr"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

// blackBox shows nothing of an operator but its products.
type blackBox[E gf.Elem] struct{ operator.Operator[E] }

// disguises returns A as a black box, and as products whose inner size is larger.
func (f over[E]) disguises(t *testing.T, a *sparse.Matrix[E]) map[string]operator.Operator[E] {
	// A = [A C -C]·[I; D; D], where C and D have a single 1 in each row.
	n, extra := a.Rows, 11
	left, right := csr.New[E](n, 0), csr.New[E](n+2*extra, 0)
	for i := range n {
		idx, val := a.Row(i)
		for k, j := range idx {
			left.Put(int(j), val[k])
		}
		left.Put(n+i%extra, f.One())
		left.Put(n+extra+i%extra, f.Neg(f.One()))
		left.End()
	}
	for i := range n + 2*extra {
		if i < n {
			right.Put(i, f.One())
		} else {
			right.Put((i-n)%extra, f.One())
		}
		right.End()
	}
	l, r := csr.Matrix(t.Context(), f.Field, left, n+2*extra), csr.Matrix(t.Context(), f.Field, right, n)
	return map[string]operator.Operator[E]{
		"black box":          blackBox[E]{a},
		"product":            operator.Compose[E](l, r),
		"product with a box": operator.Compose[E](l, blackBox[E]{r}),
	}
}

func TestBlackBoxes(t *testing.T) {
	for _, p := range []string{"2", mersenne61} {
		t.Run(p, over[uint64]{field[uint64](p)}.blackBoxes)
	}
	t.Run("127 bits", over[[2]uint64]{field[[2]uint64]("0x7fffffffffffffffffffffffffffffff")}.blackBoxes)
}

func (f over[E]) blackBoxes(t *testing.T) {
	// The order is 136, so GF(2) takes the packed route. The second matrix is singular.
	long := testmat.Poly(append(slices.Repeat([]int64{1, 0, -1, 2}, 33), 1)...)
	for i, short := range [][]int64{{1, 1, 1}, {0, 1, 1}} {
		known := testmat.WithFactors(4, testmat.Poly(short...), testmat.Product(long, testmat.Poly(short...)))
		a, det := reduce(f.Field, known.A), f.FromBig(testmat.DetMod(known.A, f.Char()))
		u, v := seeded.Block(f.Field, "U", 1, a.Rows, 2), seeded.Block(f.Field, "V", 1, a.Rows, 3)
		want, power := gf.NewBlock[E](20*2, 3), v
		for k := range 20 {
			f.TMulAdd(blocks.Rows(want, 2*k, 2*k+2), u, power)
			power = operator.Apply(a, power)
		}
		for name, b := range f.disguises(t, a) {
			t.Run(fmt.Sprint(name, i), func(t *testing.T) {
				ctx := t.Context()
				if got := must(Det(ctx, b, Options{})); got != det {
					t.Errorf("determinant %v, want %v", got, det)
				}
				if got := must(MinPoly(ctx, b, Options{})); !slices.Equal(got, f.elems(known.MinPoly)) {
					t.Error("wrong minimal polynomial")
				}
				if terms, end, err := Sequence(ctx, b, u, v, 20, 0, nil); err != nil || !terms.Equal(want) || !end.Equal(power) {
					t.Errorf("wrong sequence, error %v", err)
				}
				// Saving makes the fault checks multiply by the transpose.
				f.check(t, a, must(Certify(new(resumetest.Store).Context(ctx), b, Options{})))
			})
		}
	}
}

func TestPackedBlackBoxes(t *testing.T) {
	f := over[uint64]{field[uint64]("2")}
	for nullity := range 2 {
		a := triangularBits(304, 10, nullity, 1)
		want := must(packedStrategy[lazy](a, true, Options{}).run(t.Context(), Options{}))
		for name, b := range f.disguises(t, a) {
			w := must(packedStrategy[lazy](b, true, Options{}).run(t.Context(), Options{}))
			if f.check(t, a, w); !reflect.DeepEqual(public(w), public(want)) {
				t.Errorf("%s of nullity %d: another witness than the sparse matrix has", name, nullity)
			}
		}
	}
}
