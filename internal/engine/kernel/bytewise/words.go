package bytewise

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/cpu"
	"wproof/internal/base/run"
	"wproof/internal/base/tall"
	"wproof/internal/base/word"
)

var order = binary.LittleEndian

// A Packing is a field, and the way in which words hold its elements. The zero Packing has no field.
type Packing struct {
	*Field
	PerWord int
	digit   int // the bits of an element, if a word has several
}

// Plain returns the packing with a word for each element of a gf.Field, if those fit in a byte.
func Plain(field any) Packing { return Packing{Of(field), 1, 0} }

// Carried returns the packing in which each element of a gf.Field is tall.Digits elements of
// its prime field, if it has that degree and those fit in a byte.
func Carried(field any) Packing {
	f, ok := field.(gf.Field[uint64])
	if !ok || f.Kind() != gf.OddExtension || f.Bits() != tall.Digits*bits.Len64(f.Neg(1)) {
		return Packing{}
	}
	prime, _ := gf.New[uint64](new(big.Int).SetUint64(f.Neg(1) + 1))
	return Packing{Of(prime), tall.Digits, prime.Bits()}
}

// mask has the low bits of each byte, as many as a digit has.
func (p Packing) mask() uint64 { return 0x0101010101010101 * (1<<p.digit - 1) }

// Get sets the first bytes of dst to the elements in src.
func (p Packing) Get(dst []byte, src []uint64) {
	switch dst = dst[:p.PerWord*len(src)]; {
	case p.PerWord == 1:
		for j, x := range src {
			dst[j] = byte(x)
		}
	case cpu.AVX2 && len(src) > 0:
		deposit(&word.View[uint64](dst)[0], &src[0], len(src), p.mask())
	default:
		for j := range dst {
			dst[j] = byte(src[j/8] >> (j % 8 * p.digit) & (1<<p.digit - 1))
		}
	}
}

// Put fills dst with the first elements of src.
func (p Packing) Put(dst []uint64, src []byte) {
	switch src = src[:p.PerWord*len(dst)]; {
	case p.PerWord == 1:
		for j, x := range src {
			dst[j] = uint64(x)
		}
	case cpu.AVX2 && len(dst) > 0:
		extract(&dst[0], &word.View[uint64](src)[0], len(dst), p.mask())
	default:
		clear(dst)
		for j, x := range src {
			dst[j/8] |= uint64(x) << (j % 8 * p.digit)
		}
	}
}

// Rows returns a copy of a block, in whole lines.
func (p Packing) Rows(b gf.Block[uint64]) [][]byte {
	rows := NewRows(b.Rows, p.PerWord*b.Cols)
	for i, row := range rows {
		p.Get(row, b.Row(i))
	}
	return rows
}

// MulAddBlocks sets c += a·b on the threads of ctx. Once that is cancelled it may leave c unfinished.
func (p Packing) MulAddBlocks(ctx context.Context, c, a, b gf.Block[uint64]) {
	if len(c.Data) == 0 || b.Rows == 0 {
		return
	}
	right, height := p.Rows(b), min(band*run.Threads(ctx), c.Rows)
	left, sum := NewRows(height, p.PerWord*a.Cols), NewRows(height, p.PerWord*c.Cols)
	for from := 0; from < c.Rows && ctx.Err() == nil; from += height {
		sum = sum[:min(height, c.Rows-from)]
		for i := range sum {
			p.Get(left[i], a.Row(from+i))
			p.Get(sum[i], c.Row(from+i))
		}
		p.MulAdd(ctx, sum, left, right, p.PerWord*c.Cols)
		for i := range sum {
			p.Put(c.Row(from+i), sum[i])
		}
	}
}
