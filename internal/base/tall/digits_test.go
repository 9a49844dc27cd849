package tall

import (
	"math/big"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
)

func TestDigitsMultiplyAsTheirColumnsDo(t *testing.T) {
	for p := int64(3); p < 264; p += 2 {
		f, err := gf.New[uint64](big.NewInt(p))
		if err != nil {
			continue
		}
		last := uint64(p - 1)
		a := sparse.New(t.Context(), f, 3, 4, []int{0, 3, 3, 5}, []uint32{0, 1, 3, 1, 2}, []uint64{1, last, 2, last / 2, last})
		l := LayoutFor(a)
		if (l.DigitBits() > 0) != (p < 256) || LayoutFor(operator.Compose(a, a.T())).DigitBits() > 0 {
			t.Errorf("modulo %d: the wrong layout", p)
		}
		for _, width := range []int{1, 8, 43} {
			x := seeded.Block(f, "x", 1, 4, width)
			packed := l.Build(4, width, func(chunk gf.Block[uint64]) { copy(chunk.Data, x.Data) })
			product := Block[uint64]{operator.Apply(l.Lift(t.Context(), a), packed.Block), width}
			if !l.Plain(product, 0, 3).Equal(operator.Apply(a, x)) {
				t.Errorf("modulo %d: the product with %d columns is wrong", p, width)
			}
		}
	}
}
