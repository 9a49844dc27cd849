package dense

import (
	"context"

	"wproof/gf"
	"wproof/internal/run"
)

// mulAdd sets c += a b, with the threads of ctx if it is large.
func (e *Eliminator[E]) mulAdd(ctx context.Context, c, a, b gf.Block[E]) error {
	const (
		threaded = 1 << 21 // multiplications that are worth a goroutine
		longest  = 1 << 29 // and between looks at ctx, for elements of one word
	)
	m, k, n := c.Rows, a.Cols, c.Cols
	work := int64(m) * int64(k) * int64(n) * e.weight
	if work < threaded {
		e.product(c, a, b)
		return nil
	}
	threads := int64(run.Threads(ctx))
	parts := int(min(work/threaded, threads*(1+work/(threads*longest))))
	rows := ((m+parts-1)/parts + 3) &^ 3 // gf's kernels take four at a time
	return run.Parallel(ctx, (m+rows-1)/rows, func(_ context.Context, i int) error {
		from, count := i*rows, min(rows, m-i*rows)
		e.product(block(c.Data[from*n:], count, n), block(a.Data[from*k:], count, k), b)
		return nil
	})
}

func (e *Eliminator[E]) product(c, a, b gf.Block[E]) {
	if e.binary && c.Rows >= 32 && a.Cols >= 32 && c.Cols >= 256 {
		binaryProduct(any(c).(gf.Block[uint64]), any(a).(gf.Block[uint64]), any(b).(gf.Block[uint64]))
		return
	}
	e.f.MulAdd(c, a, b)
}

// A strip is 512 elements of GF(2), one to a bit.
type strip [8]uint64

// binaryProduct sets c += a b over GF(2), by the method of the Four Russians:
// for every four rows of b it tabulates the sixteen sums, a strip at a time.
func binaryProduct(c, a, b gf.Block[uint64]) {
	const width = 64 * len(strip{})
	groups := (a.Cols + 3) / 4
	choices := make([]uint8, a.Rows*groups)
	for i := range a.Rows {
		for t, x := range a.Row(i) {
			choices[i*groups+t>>2] |= uint8(x) << (t & 3)
		}
	}
	tables := make([][16]strip, groups)
	for left := 0; left < c.Cols; left += width {
		right := min(left+width, c.Cols)
		for t := range b.Rows {
			table, bit, row := &tables[t/4], 1<<(t%4), pack(b.Row(t)[left:right])
			for s := range bit {
				for w := range row {
					table[bit+s][w] = table[s][w] ^ row[w]
				}
			}
		}
		for i := range c.Rows {
			sum := sumStrips(tables, choices[i*groups:][:groups])
			sum.addTo(c.Row(i)[left:right])
		}
	}
}

func pack(x []uint64) (s strip) {
	for w := 0; len(x) > 0; w++ {
		var word uint64
		n := min(len(x), 64)
		for j, bit := range x[:n] {
			word |= bit << (j & 63)
		}
		s[w], x = word, x[n:]
	}
	return s
}

func sumStrips(tables [][16]strip, choices []uint8) strip {
	var s0, s1, s2, s3, s4, s5, s6, s7 uint64
	for g, choice := range choices {
		t := &tables[g][choice&15]
		s0, s1, s2, s3 = s0^t[0], s1^t[1], s2^t[2], s3^t[3]
		s4, s5, s6, s7 = s4^t[4], s5^t[5], s6^t[6], s7^t[7]
	}
	return strip{s0, s1, s2, s3, s4, s5, s6, s7}
}

// addTo adds the start of s to x.
func (s *strip) addTo(x []uint64) {
	for _, word := range s {
		if len(x) < 64 {
			for j := range x {
				x[j] ^= word >> j & 1
			}
			return
		}
		for j := 0; j < 64; j, word = j+4, word>>4 {
			four := (*[4]uint64)(x[j:])
			four[0] ^= word & 1
			four[1] ^= word >> 1 & 1
			four[2] ^= word >> 2 & 1
			four[3] ^= word >> 3 & 1
		}
		x = x[64:]
	}
}
