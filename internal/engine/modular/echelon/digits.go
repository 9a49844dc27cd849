package echelon

import (
	"wproof/gf"
	"wproof/internal/base/tall"
	"wproof/internal/engine/kernel/bytewise"
)

// words returns the words of a block of digits.
func words[E gf.Elem](b tall.Block[E]) gf.Block[uint64] { return any(b.Block).(gf.Block[uint64]) }

// copyDigits is copyRuns for digits. It touches only the words of dst from the first run to the last.
func copyDigits(p bytewise.Packing, dst, src gf.Block[uint64], runs []columnRun) {
	if len(runs) == 0 {
		return
	}
	last := runs[len(runs)-1]
	first, end := runs[0].to/tall.Digits, (last.to+last.count+tall.Digits-1)/tall.Digits
	to, from := make([]byte, tall.Digits*dst.Cols), make([]byte, tall.Digits*src.Cols)
	for i := range src.Rows {
		row := dst.Row(i)[first:end]
		p.Get(to[tall.Digits*first:], row)
		p.Get(from, src.Row(i))
		for _, r := range runs {
			copy(to[r.to:][:r.count], from[r.from:])
		}
		p.Put(row, to[tall.Digits*first:])
	}
}

// transposeDigits sets dst to the transpose of src, a line of each of its rows at a time.
func transposeDigits(p bytewise.Packing, dst, src gf.Block[uint64]) {
	const lineWords = bytewise.Width / tall.Digits
	rows := bytewise.NewRows(bytewise.Width, tall.Digits*src.Cols)
	for top := 0; top < src.Rows; top += bytewise.Width {
		rows = rows[:min(len(rows), src.Rows-top)]
		for i, row := range rows {
			p.Get(row, src.Row(top+i))
		}
		var line bytewise.Line
		for j := range dst.Rows {
			for i, row := range rows {
				line[i] = row[j]
			}
			to := dst.Row(j)[top/tall.Digits:]
			p.Put(to[:min(len(to), lineWords)], line[:])
		}
	}
}
