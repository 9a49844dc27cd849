package structured

import (
	"context"
	"crypto/subtle"
	"math/bits"
	"sync"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/ntt"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/word"
)

// planHankel cuts the matrix with the entries t[i + j] into k x k blocks of order m, which
// waste less of a power of two than one would. They are transformed at the first product.
//
// Block (I, J) has the entries u[a + b], where u is t from (I + J)·m on. Reverse m
// entries of a column, and multiply that polynomial by u. The coefficients m - 1 to
// 2m - 2 are then the block's product, and reducing modulo x^2m - 1 leaves them as they are.
func (n *Node[E]) planHankel(ctx context.Context, order int, share float64) {
	field := ntt.FieldOf(n.f)
	size := field.Size(order) // a coefficient is a sum of at most so many products
	m := min(max(poly.CeilPow2(order/6), ntt.MinPoints/2), size.MaxPoints()/2)
	k := (order + m - 1) / m
	n.k, n.m, n.batch = k, m, max(1, 8<<20/(2*m*k*(size.Bytes()+n.f.Bits()/8))) // so many columns take 8 MiB
	n.cost, n.scratch = float64(2*m*k*(bits.Len(uint(m))+size.Bytes()/4+k))*share, 0
	n.Tables = float64(2*m*k*(k+4)+512) * float64(size.Bytes()+8+n.f.Bits()/2)
	n.blocks = sync.OnceValues(func() (*ntt.Plan, ntt.Spectrum) {
		t, u := poly.Resized(operator.Apply(n.Parts[0], reshaped([]E{n.f.One()}, 1)).Data, 2*k*m), poly.NewMatrix[E](k, k, 2*m)
		for at := range u.Data {
			u.Data[at] = t[(at/k%k+at%k)*m+at/(k*k)]
		}
		plan := field.Basis(size).Plan(ctx, 2*m)
		return plan, plan.Transform(u.Window(0), k, k)
	})
}

// mulHankel multiplies by those blocks. It may take the rows of dst or src in reverse.
func (n *Node[E]) mulHankel(dst, src gf.Block[E], reverseDst, reverseSrc bool) {
	row := func(b gf.Block[E], i int, reverse bool) []E {
		if reverse {
			i = b.Rows - 1 - i
		}
		return b.Row(i)
	}
	if n.f.Kind() == gf.Binary && max(dst.Rows, src.Rows)*bitvec.Words(src.Cols) <= directBits*src.Cols {
		n.mulBits(dst, src, func(i int) []E { return row(dst, i, reverseDst) }, func(j int) []E { return row(src, j, reverseSrc) })
		return
	}
	plan, blocks := n.blocks()
	for from := 0; from < src.Cols; from += n.batch {
		k, m, cols := n.k, n.m, min(n.batch, src.Cols-from)
		x, shift := poly.NewMatrix[E](k, cols, m), bits.Len(uint(m-1)) // m is 2^shift
		for j := range src.Rows {
			copy(x.Data[((m-1-j&(m-1))*k+j>>shift)*cols:][:cols], row(src, j, reverseSrc)[from:])
		}
		in, out := plan.Scaled(x.Window(0), k, cols), plan.NewSpectrum(k, cols)
		plan.Mul(out, blocks, in, false)
		plan.Inverse(x.Window(0), out, m-1)
		plan.Free(in, out)
		for i := range dst.Rows {
			copy(row(dst, i, reverseDst)[from:], x.Data[(i&(m-1)*k+i>>shift)*cols:][:cols])
		}
	}
}

// directBits is the order, for each column in a word, up to which mulBits beats the transforms.
const directBits = 512

// mulBits is mulHankel over GF(2), by the definition, with 64 columns in a word. With the rows
// of src packed from the last to the first, each entry t[k] adds one stretch of them to one of dst.
func (n *Node[E]) mulBits(dst, src gf.Block[E], dstRow, srcRow func(int) []E) {
	words := bitvec.Words(src.Cols)
	x, y := make(bitvec.Vec, src.Rows*words), make(bitvec.Vec, dst.Rows*words)
	for j := range src.Rows {
		x.Put(64*words*(src.Rows-1-j), any(srcRow(j)).([]uint64), 1, src.Cols)
	}
	for k, t := range operator.Apply(n.Parts[0], reshaped([]E{n.f.One()}, 1)).Data {
		if from, to := max(k-src.Rows+1, 0), min(k+1, dst.Rows); t == n.f.One() { // the rows i that have a column k - i
			z := word.View[byte](y[from*words : to*words])
			subtle.XORBytes(z, z, word.View[byte](x[(src.Rows-1-k+from)*words:]))
		}
	}
	for i := range dst.Rows {
		y.Get(any(dstRow(i)).([]uint64), 64*words*i)
	}
}
