package polyalg

import (
	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/poly"
)

// divideBinary is DivMod over GF(2), for trimmed a and b with len(a) >= len(b) > 0.
func divideBinary(a, b []uint64) (q, r []uint64) {
	q, r = make([]uint64, len(a)-len(b)+1), make([]uint64, len(b)-1)
	rest, quotient := bitvec.Pack(a), make(bitvec.Vec, bitvec.Words(len(q)))
	rest.Reduce(bitvec.Pack(b), quotient)
	quotient.Get(q, 0)
	rest.Get(r, 0)
	return q, poly.Trim(r)
}

// sumTable holds the sums of each subset of each four rows of a matrix, so that
// a vector times the matrix takes a quarter of the additions (the method of the
// four Russians).
type sumTable struct {
	bitvec.Rows
	count  int
	subset bitvec.Subset
}

// newSumTable has fill write the rows, of so many words, to zeroed memory.
func newSumTable(count, words int, fill func(i int, row bitvec.Vec)) *sumTable {
	t := &sumTable{Rows: bitvec.NewRows((count+3)/4*16, words), count: count}
	for i := range count {
		first, bit := i/4*16, 1<<(i%4)
		row := t.Row(first + bit)
		fill(i, row)
		for j := 1; j < bit; j++ {
			copy(t.Row(first+bit+j), row)
			t.Row(first + bit + j).Add(t.Row(first + j))
		}
	}
	return t
}

// mulAdd adds x times the first words of the rows to z, in whole chunks.
func (t *sumTable) mulAdd(z, x bitvec.Vec, words int) {
	t.subset.Reset()
	for i := 0; i < t.count; i += 4 {
		t.subset.Include(t.Rows, 4*i+int(x[i/64]>>(i%64)&15))
	}
	for at := 0; at < words; at += bitvec.Chunk {
		t.AddRows(z[at:], &t.subset, at)
	}
}

// expandBinary is expand over GF(2), a term at a time on packed bits.
func expandBinary(x series[uint64], inverse gf.Block[uint64], emit func(poly.Matrix[uint64])) {
	s, length := x.g.Cols, x.g.Len()
	words := bitvec.Words(s)
	divide := newSumTable(s, words, func(i int, row bitvec.Vec) { row.Put(0, inverse.Row(i), 1, s) })
	times := newSumTable(s, length*words, func(i int, row bitvec.Vec) {
		for k := range length {
			row.Put(k*words*64, x.g.Data[(k*s+i)*s:], 1, s)
		}
	})
	// rest is a - (the series so far) g, from the first term of the past on.
	past := x.past.Len()
	rest := make(bitvec.Vec, (past+x.n+length)*words+bitvec.Chunk)
	term := make(bitvec.Vec, words+bitvec.Chunk)
	for k := range past {
		clear(term)
		term.Put(0, x.past.Data[k*s:], 1, s)
		times.mulAdd(rest[k*words:], term, length*words)
	}
	rest = rest[past*words:]
	for k := range min(x.a.Len(), x.n) {
		rest.Put(k*words*64, x.a.Data[k*s:], 1, s)
	}
	out := poly.NewMatrix[uint64](1, s, min(x.n, minStretch))
	for done := 0; done < x.n; done += minStretch {
		count := min(minStretch, x.n-done)
		for k := range count {
			clear(term)
			divide.mulAdd(term, rest, words)
			times.mulAdd(rest, term, length*words)
			term.Get(out.Data[k*s:][:s], 0)
			rest = rest[words:]
		}
		emit(out.Slice(0, count))
	}
}

// A BitResponder solves Response's equation on packed bits. It is a kernel of the engine, which
// the caller brings so that a program that only checks proofs can do without it.
type BitResponder func(f [][]bitvec.Vec, m bitvec.Vec, v []uint64) []bitvec.Vec

// respondBinary is Response over GF(2), given the coefficients of F.
func respondBinary(f poly.Matrix[uint64], m, v []uint64, onBits BitResponder) (c []uint64, ok bool) {
	s, entries := f.Cols, make([][]bitvec.Vec, f.Rows)
	for at := range s * s {
		x := make(bitvec.Vec, bitvec.Words(f.Len()))
		x.Put(0, f.Data[at:], s*s, f.Len())
		entries[at/s] = append(entries[at/s], x)
	}
	rows := onBits(entries, bitvec.Pack(m), v)
	if rows == nil {
		return nil, false
	}
	c = make([]uint64, (f.Len()-1)*s)
	for i, row := range rows {
		for k := range row.Ones {
			c[k*s+i] = 1
		}
	}
	return c, true
}
