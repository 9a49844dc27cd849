package sparse

import "wproof/gf"

// mulExtension is mulRows for an extension field, whose products are quick only
// in long vectors. So it multiplies a batch of entries at once, whatever their rows.
func mulExtension(m *Matrix[uint64], dst, src gf.Block[uint64], from, to int) {
	s := src.Cols
	if s == 0 {
		return
	}
	batch := min(max(1, 1024/s), m.ptr[to]-m.ptr[from])
	buf := make([]uint64, 2*batch*s)
	x, y := buf[:batch*s], buf[batch*s:]
	clear(dst.Data[from*s : to*s])
	for i, at := from, m.ptr[from]; at < m.ptr[to]; at += batch {
		count := min(batch, m.ptr[to]-at)
		for k := range count {
			for c, w := range src.Row(int(m.idx[at+k])) {
				x[k*s+c], y[k*s+c] = w, m.val[at+k]
			}
		}
		m.F.MulVec(x[:count*s], x[:count*s], y[:count*s])
		for k := range count {
			for m.ptr[i+1] <= at+k {
				i++
			}
			switch row := dst.Row(i); {
			case m.ptr[i] == at+k:
				copy(row, x[k*s:])
			case s == 1:
				row[0] = m.F.Add(row[0], x[k])
			default:
				m.F.AddVec(row, row, x[k*s:][:s])
			}
		}
	}
}
