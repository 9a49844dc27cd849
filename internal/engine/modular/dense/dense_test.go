package dense

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
)

func field(t testing.TB, p uint64) gf.Field[uint64] {
	t.Helper()
	f, err := gf.New[uint64](new(big.Int).SetUint64(p))
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func newFront(b gf.Block[uint64], readyRows, readyCols int) *Front[uint64] {
	names := make([]uint32, max(b.Rows, b.Cols))
	for i := range names {
		names[i] = uint32(i)
	}
	return &Front[uint64]{slices.Clone(names[:b.Rows]), names[:b.Cols], readyRows, readyCols, slices.Clone(b.Data), false}
}

type pivot struct {
	row, col uint32
	d        uint64
}

// rankProfile eliminates b in place, one pivot at a time.
func rankProfile(f gf.Field[uint64], b gf.Block[uint64], readyRows, readyCols int) (pivots []pivot) {
	for i := range readyRows {
		row := slices.Clone(b.Row(i))
		j := slices.IndexFunc(row[:readyCols], func(x uint64) bool { return x != 0 })
		if j < 0 {
			continue
		}
		pivots = append(pivots, pivot{uint32(i), uint32(j), row[j]})
		f.Scale(row, row, f.Neg(f.Inv(row[j])))
		for k := range b.Rows {
			f.Axpy(b.Row(k), row, b.Row(k)[j])
		}
	}
	return pivots
}

func TestEliminate(t *testing.T) {
	for _, p := range []uint64{2, 3, 1<<61 - 1} {
		for _, c := range []struct{ m, n, rank, readyRows, readyCols int }{
			{0, 0, 0, 0, 0}, {1, 1, 1, 1, 1}, {5, 7, 0, 5, 7}, {9, 9, 9, 0, 4},
			{70, 70, 70, 70, 70}, {150, 40, 33, 150, 40}, {90, 100, 20, 50, 60}, {100, 90, 90, 70, 35},
			{400, 400, 350, 400, 380}, {330, 1100, 300, 310, 1000},
		} {
			t.Run(fmt.Sprint(p, c), func(t *testing.T) {
				f, b := field(t, p), gf.NewBlock[uint64](c.m, c.n)
				f.MulAdd(b, seeded.Block(f, "left", 1, c.m, c.rank), seeded.Block(f, "right", 1, c.rank, c.n))
				for i := 3; i < c.m; i += 7 {
					copy(b.Row(i), b.Row(i-2))
				}
				front := newFront(b, c.readyRows, c.readyCols)
				var got []pivot
				err := NewEliminator(f).Eliminate(run.WithThreads(t.Context(), 3), front, func(p *Panel[uint64]) error {
					for k, d := range p.D {
						got = append(got, pivot{p.Rows[k], p.Cols[k], d})
					}
					return nil
				})
				if want := rankProfile(f, b, c.readyRows, c.readyCols); err != nil || !slices.Equal(got, want) {
					t.Fatalf("%d pivots that are not the rank profile's %d: %v", len(got), len(want), err)
				}
				left := gf.NewBlock[uint64](c.m, c.n)
				for s, i := range front.Rows {
					for u, j := range front.Cols {
						left.Row(int(i))[j] = front.Data[s*len(front.Cols)+u]
					}
				}
				if !left.Equal(b) {
					t.Error("what is left is not the Schur complement")
				}
			})
		}
	}
}

func TestPackedFront(t *testing.T) {
	f := field(t, 2)
	for _, c := range []struct{ m, n, rank, blank int }{{1, 1, 0, 9}, {64, 64, 64, 99}, {700, 650, 700, 999}, {600, 130, 70, 3}, {290, 1100, 280, 5}, {1200, 400, 390, 64}} {
		b := gf.NewBlock[uint64](c.m, c.n)
		right := seeded.Block(f, "right", 1, c.rank, c.n)
		for at := range right.Data {
			if at%c.n%c.blank == 1 { // empty columns break up the runs
				right.Data[at] = 0
			}
		}
		f.MulAdd(b, seeded.Block(f, "left", 1, c.m, c.rank), right)
		for i := 3; i < c.m; i += 7 {
			copy(b.Row(i), b.Row(i-2))
		}
		front := newFront(b, c.m, c.n)
		front.Packed, front.Data = true, nil
		for i := range c.m {
			front.Data = append(front.Data, bitvec.Pack(b.Row(i))...)
		}
		var got []pivot
		err := NewEliminator(f).Eliminate(run.WithThreads(t.Context(), 3), front, func(p *Panel[uint64]) error {
			for k, d := range p.D {
				got = append(got, pivot{p.Rows[k], p.Cols[k], d})
			}
			return nil
		})
		if want := rankProfile(f, b, c.m, c.n); err != nil || !slices.Equal(got, want) {
			t.Errorf("%v: %d pivots that are not the rank profile's %d: %v", c, len(got), len(want), err)
		}
	}
}

func BenchmarkEliminate(b *testing.B) {
	const n = 1500
	for _, p := range []uint64{2, 67108859, 1<<61 - 1} {
		f := field(b, p)
		a := seeded.Block(f, "a", 1, n, n)
		b.Run(fmt.Sprintf("%dbits", f.Bits()), func(b *testing.B) {
			for b.Loop() {
				if err := NewEliminator(f).Eliminate(b.Context(), newFront(a, n, n), func(*Panel[uint64]) error { return nil }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
