package polyalg

import (
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/polytest"
)

// GF(4) contains GF(2), in the same words, and takes none of the packed paths.
func TestPackedBitsAgreeWithAnExtension(t *testing.T) {
	four := must(gf.NewExtension(2, []uint64{1, 1, 1}))
	cputest.Each(t, func(t *testing.T) {
		e, solved := polytest.New(t, polytest.Word(2)), 0
		for _, c := range [][3]int{{3, 2, 150}, {9, 17, 12}, {64, 32, 4}, {66, 65, 2}, {130, 9, 3}} {
			s1, s2, length := c[0], c[1], c[2]
			for _, terms := range [][]uint64{e.Random(length * s1 * s2), e.Hostile(length, s1*s2)} {
				got, want := must(BlockGenerator(t.Context(), e.Field, terms, s1, s2)), must(BlockGenerator(t.Context(), four, terms, s1, s2))
				if !slices.Equal(got.Degrees, want.Degrees) || got.Separated != want.Separated {
					t.Fatalf("%v: degrees %v, want %v", c, got.Degrees, want.Degrees)
				}
				e.Equal("generator", got.G.Data, want.G.Trimmed().Data)
				u, v := e.Random(s1), e.Random(s2)
				e.Equal("Extend", got.Extend(u, v, length+1100/s2), want.Extend(u, v, length+1100/s2))
				e.Equal("Det", got.Det(), want.Det())
				m := []uint64{1, 0, 1, 0, 0, 1} // irreducible over both fields
				x, ok := got.Response(m, v, packed.Respond)
				y, _ := want.Response(m, v, packed.Respond)
				if e.Equal("Response", x, y); ok {
					solved++
				}
			}
		}
		if solved < 6 {
			t.Errorf("only %d responses", solved)
		}
	})
}
