package extension

import (
	"testing"

	"wproof/gf"
)

func TestChoose(t *testing.T) {
	for _, p := range []uint64{2, 3, 5, 7, 11, 13, 17, 31, 37, 101, 127, 251, 257, 1021, 4093, 32749, 65519, 65521, 65537, 2097169, 1<<32 - 5} {
		modulus := Choose(p, 1<<30)
		f, err := gf.NewExtension(p, modulus)
		if err != nil {
			t.Fatalf("p = %d: %v", p, err)
		}
		if f.Order().BitLen() <= 42 {
			t.Errorf("p = %d: only %v elements", p, f.Order())
		}
	}
}

func TestChooseNone(t *testing.T) {
	for _, c := range []struct {
		p uint64
		n int
	}{{65521, 1000}, {67108859, 5000}, {1<<32 + 15, 1 << 30}, {0, 5}, {1, 5}, {100, 50}} {
		if modulus := Choose(c.p, c.n); modulus != nil {
			t.Errorf("Choose(%d, %d) = %v", c.p, c.n, modulus)
		}
	}
}
