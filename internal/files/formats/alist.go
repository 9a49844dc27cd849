package formats

import (
	"cmp"
	"errors"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/scan"
)

// isAlist looks for the four lines that start David MacKay's alist format: the columns
// and rows, their largest weights, and then the weight of each.
func (p *parser) isAlist() bool {
	size, most := scan.Naturals(scan.Words(p.Peek(0), 3)), scan.Naturals(scan.Words(p.Peek(1), 3))
	if len(size) != 2 || len(most) != 2 || slices.Max(size) <= 2 || slices.Min(size) == 0 {
		return false
	}
	var totals [2]int64
	for side := range totals {
		var count int64
		for word, rest := scan.Word(p.Peek(2 + side)); word != nil; word, rest = scan.Word(rest) {
			weight, ok := scan.Natural(word)
			if count++; !ok || weight > min(most[side], rational.MaxDimension) {
				return false
			}
			totals[side] += weight
		}
		if count != size[side] {
			return false
		}
	}
	return totals[0] == totals[1]
}

// alist reads the ones of each column and then, as a check, those of each row.
func (p *parser) alist() error {
	text, _ := p.Next()
	size := scan.Naturals(scan.Words(text, 3))
	if text, _ = p.Next(); len(size) != 2 || len(scan.Naturals(scan.Words(text, 3))) != 2 {
		return errors.New(`an alist file starts with "columns rows" and then their two largest weights; one over a larger field than GF(2) is not supported`)
	}
	if err := p.Begin(size[1], size[0]); err != nil {
		return err
	}
	words := wordReader{p: p}
	var weights queue[int64]
	var totals [2]int64
	for side, n := range size {
		for range n {
			word := words.next()
			if word == nil {
				return errors.New("the file ends among the weights: it may be cut off")
			}
			weight, err := scan.Count(word, "ones")
			totals[side] += weight
			if err := cmp.Or(err, p.CheckEntries(totals[side]), p.Spend(8)); err != nil {
				return err
			}
			weights.push(weight)
		}
	}
	// nonzero skips the zeros that pad a short list.
	nonzero := func() (word []byte) {
		for word = words.next(); string(word) == "0"; {
			word = words.next()
		}
		return word
	}
	p.X.SetInt64(1)
	var halves [2]*rational.Matrix
	for side, n := range size {
		for k := range int(n) {
			for range weights.pop() {
				word := nonzero()
				if word == nil {
					return errors.New("the file ends before all the ones that its weights declare: it may be cut off")
				}
				other, err := p.IndexIn(word, [...]string{"row", "column"}[side], int(size[1-side]), 1)
				if err != nil {
					return err
				}
				at := [2]int{k, k}
				at[side] = other
				if err := p.Add(at[0], at[1]); err != nil {
					return err
				}
			}
		}
		var err error
		if halves[side], err = p.Entries.Build(); err != nil {
			return err
		}
	}
	switch {
	case nonzero() != nil:
		return scan.TooMany(totals[1])
	case halves[0].Digest() != halves[1].Digest():
		return errors.New("the lists of the rows and those of the columns give different matrices")
	}
	p.Built = halves[0]
	return nil
}
