package matrix_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"wproof/matrix"
)

var largeKinds = []string{"integers", "shuffled", "doubles", "table"}

// largeFile returns a file of n entries, ten to a row unless it is a table.
func largeFile(kind string, n int) string {
	r := rand.New(rand.NewPCG(3, 4))
	rows := n / 10
	var b []byte
	if kind != "table" {
		b = fmt.Appendf(nil, "%s%d %d %d\n", realBanner, rows, rows, n)
	}
	for k := range n {
		i, end := k/10, byte('\n')
		if kind == "shuffled" {
			i = r.IntN(rows)
		}
		if kind != "table" {
			b = fmt.Appendf(b, "%d %d ", i+1, k%10*(rows/10)+r.IntN(rows/10)+1)
		} else if k%1000 != 999 {
			end = ','
		}
		if kind == "doubles" {
			b = strconv.AppendFloat(b, r.NormFloat64(), 'e', 16, 64)
		} else {
			b = strconv.AppendInt(b, (1+r.Int64N(9))*(2*r.Int64N(2)-1), 10)
		}
		b = append(b, end)
	}
	return string(b)
}

// All that Read allocates, freed or not, bounds its peak.
func TestMemoryPerEntry(t *testing.T) {
	const n = 300_000
	for _, kind := range largeKinds {
		text := largeFile(kind, n)
		var err error
		if size := allocated(func() { _, err = readText(text, matrix.ReadOptions{}) }); err != nil || size > 48*n {
			t.Errorf("%s: %d bytes an entry, error %v", kind, size/n, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, kind := range largeKinds {
		for _, n := range []int{1e6, 1e7} {
			b.Run(fmt.Sprintf("%s/%d", kind, n), func(b *testing.B) {
				text := largeFile(kind, n)
				b.SetBytes(int64(len(text)))
				size := allocated(func() {
					for b.Loop() {
						if _, err := readText(text, matrix.ReadOptions{}); err != nil {
							b.Fatal(err)
						}
					}
				})
				b.ReportMetric(float64(size)/float64(b.N)/float64(n), "B/entry")
			})
		}
	}
}
