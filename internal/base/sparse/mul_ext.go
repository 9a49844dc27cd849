package sparse

import "wproof/gf"

// mulExtension is mulRows for an extension field, whose products are quick only
// in long vectors. So it multiplies a batch of entries at once, whatever their rows.
// Entries that are 1 or -1, as most of a graph's are, need no product.
func mulExtension(m *Matrix[uint64], dst, src gf.Block[uint64], from, to int) {
	f, s := m.F, src.Cols
	if s == 0 {
		return
	}
	if s == 1 && f.Kind() == gf.BinaryExtension { // a carryless product costs less than telling entries apart
		var x []uint64
		for i := from; i < to; i++ {
			idx, val := m.Row(i)
			x = x[:0]
			for _, j := range idx {
				x = append(x, src.Data[j])
			}
			dst.Data[i] = f.Dot(x, val)
		}
		return
	}
	batch := min(max(1, 1024/s), m.ptr[to]-m.ptr[from])
	x, y, rows := make([]uint64, 0, batch*s), make([]uint64, 0, batch*s), make([]int, 0, batch)
	add := func(row, term []uint64) {
		if s == 1 {
			row[0] = f.Add(row[0], term[0])
		} else {
			f.AddVec(row, row, term)
		}
	}
	flush := func() {
		f.MulVec(x, x, y)
		for k, i := range rows {
			add(dst.Row(i), x[k*s:][:s])
		}
		x, y, rows = x[:0], y[:0], rows[:0]
	}

	clear(dst.Data[from*s : to*s])
	one, minusOne := f.One(), f.Neg(f.One())
	for i := from; i < to; i++ {
		row := dst.Row(i)
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			switch v, term := m.val[k], src.Row(int(m.idx[k])); v {
			case one:
				add(row, term)
			case minusOne:
				f.SubVec(row, row, term)
			default:
				for _, w := range term {
					x, y = append(x, w), append(y, v)
				}
				if rows = append(rows, i); len(rows) == batch {
					flush()
				}
			}
		}
	}
	flush()
}
