package packed

import "wproof/internal/base/bitvec"

// Response returns the coefficients of what Respond does for F and a unit column,
// with one word for each.
func (f *Generator) Response(m bitvec.Vec, unit int) []uint64 {
	size, entries := bitvec.Words(f.Degree()+1), make([][]bitvec.Vec, 64)
	for _, column := range f.columns {
		p, flat := planes(column, size), make(bitvec.Vec, 64*size)
		for i := range entries {
			entry := flat[i*size:][:size]
			for w := range entry {
				entry[w] = p[64*w+i]
			}
			entries[i] = append(entries[i], entry)
		}
	}
	v := make([]uint64, 64)
	v[unit] = 1
	rows, c := Respond(entries, m, v), make([]uint64, 64*size)
	if rows == nil {
		return nil
	}
	for i, row := range rows {
		for w, x := range row {
			c[64*w+i] = x
		}
	}
	return planes(c, size)[:f.Degree()]
}

// Respond returns the column c with m c = v + F w and deg w < deg m. F is square,
// its entries have equally many words, and v holds zeros and ones. The result is
// nil if m is constant or divides det F, and may be nil for a reducible m.
func Respond(f [][]bitvec.Vec, m bitvec.Vec, v []uint64) []bitvec.Vec {
	if m.Degree() < 1 {
		return nil
	}
	d, size := newDivisor(m), len(f[0][0])
	w := d.solve(f, v)
	if w == nil {
		return nil
	}
	c, sum := make([]bitvec.Vec, len(f)), make(bitvec.Vec, size+len(d.m))
	for i, row := range f {
		clear(sum)
		for j, entry := range row {
			addProduct(sum, w[j], entry)
		}
		c[i] = make(bitvec.Vec, size)
		d.divide(sum, c[i]) // the remainder is v[i]
	}
	return c
}

// solve returns the w with a w = v modulo the divisor, by Gaussian elimination. It
// returns nil if some column has no invertible pivot.
func (d *divisor) solve(a [][]bitvec.Vec, v []uint64) []bitvec.Vec {
	// A row is one polynomial, with room in each slot for an unreduced product.
	n, slot := len(a), 2*bitvec.Words(d.degree)
	rows := make([]bitvec.Vec, n)
	entry := func(i, j int) bitvec.Vec { // reduces it first
		x := rows[i][j*slot:][:slot]
		d.divide(x, nil)
		return x[:slot/2]
	}
	pastDiagonal := func(j int) bitvec.Vec {
		for k := j + 1; k <= n; k++ {
			entry(j, k)
		}
		return rows[j][(j+1)*slot:]
	}
	var t bitvec.Vec
	for i := range rows {
		rows[i] = make(bitvec.Vec, (n+1)*slot)
		for j, x := range a[i] {
			t = append(t[:0], x...)
			d.divide(t, nil)
			copy(rows[i][j*slot:][:slot], t)
		}
		rows[i][n*slot] = v[i]
	}
	for j := range rows {
		var inverse bitvec.Vec
		for i := j; inverse == nil; i++ {
			if i == n {
				return nil
			}
			rows[i], rows[j] = rows[j], rows[i]
			inverse = d.inverse(entry(j, j))
		}
		t = append(t[:0], pastDiagonal(j)...)
		clear(rows[j])
		addProduct(rows[j][(j+1)*slot:], inverse, t)
		pivot := pastDiagonal(j)
		for i := j + 1; i < n; i++ {
			addProduct(rows[i][(j+1)*slot:], entry(i, j), pivot)
		}
	}
	w := make([]bitvec.Vec, n)
	for j := n - 1; j >= 0; j-- {
		w[j] = entry(j, n)
		for i := range j {
			addProduct(rows[i][n*slot:], w[j], rows[i][j*slot:][:slot])
		}
	}
	return w
}
