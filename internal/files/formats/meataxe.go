package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// The text of the MeatAxe, in which the ATLAS of Group Representations is kept, has a
// header of four numbers or of words. Rows wrap freely below it.

// The modes, which are the first of those numbers. Modes 3, 4 and 6 are alike.
const (
	modeDigits      = 1 // a digit for each entry
	modeOnes        = 2 // for each row, the column of its only 1
	modeReduced     = 5 // integers, to be taken modulo a prime
	modeElements    = 6
	modeIntegers    = 8
	modePermutation = 12
)

var (
	meatAxeMatrix      = lazy.Regexp(`^\s*(?:matrix\s+field=(\d+)|integer[ -]matrix)\s+(?:rows|nor)=(\d+)\s+(?:cols|noc)=(\d+)\s*$`)
	atlasWidths        = lazy.Regexp(`^[ \d]\d( [ \d]{4}\d){3}$`)
	meatAxePermutation = lazy.Regexp(`^\s*permutation\s+deg(?:ree)?=(\d+)\s*$`)
)

type meatAxeHeader struct {
	mode, order, rows, cols int64
	worded                  bool
}

func parseMeatAxeHeader(text []byte) (h meatAxeHeader, ok bool) {
	text = scan.Uncommented(text[:min(len(text), 200)])
	if n := scan.Naturals(scan.Words(text, 5)); len(n) == 4 && len(bytes.Trim(text, "0123456789 ")) == 0 {
		h = meatAxeHeader{mode: n[0], order: n[1], rows: n[2], cols: n[3]}
		switch h.mode {
		case 3, 4, modeElements:
			h.mode = modeElements
			return h, isPrimePower(h.order)
		case modeDigits:
			return h, isPrimePower(h.order) && h.order < 10
		case modeOnes, modeReduced:
			return h, isPrimePower(h.order)
		}
		return h, h.mode == modeIntegers && h.order == 0 || h.mode == modePermutation && h.order == 1
	}
	if !bytes.Contains(text, []byte("=")) {
		return h, false
	}
	if m := meatAxePermutation().FindSubmatch(text); m != nil {
		return meatAxeHeader{modePermutation, 1, scan.Saturated(m[1]), 1, true}, true
	}
	m := meatAxeMatrix().FindSubmatch(text)
	if m == nil {
		return h, false
	}
	h = meatAxeHeader{modeElements, scan.Saturated(m[1]), scan.Saturated(m[2]), scan.Saturated(m[3]), true}
	if m[1] == nil {
		h.mode = modeIntegers
	} else if h.order < 10 {
		h.mode = modeDigits
	}
	return h, true
}

// isPrimePower judges a number below 2^32, and is false for larger ones.
func isPrimePower(q int64) bool {
	if q < 2 || q >= 1<<32 {
		return false
	}
	for d := int64(2); d*d <= q; d++ {
		if q%d == 0 {
			for q%d == 0 {
				q /= d
			}
			return q == 1
		}
	}
	return true
}

// isMeatAxe decides on a header. One of four numbers above lines of four may also be the
// first row of a table, unless it has the ATLAS's own widths or fits the rest exactly.
func (p *parser) isMeatAxe() bool {
	first := p.Peek(0)
	h, ok := parseMeatAxeHeader(first)
	if !ok || h.worded {
		return ok
	}
	if p.Header || p.Index || p.Peek(1) == nil || h.rows == 0 || h.cols == 0 {
		return false
	}
	fours, inField, lines := true, true, int64(0)
	for k := 1; p.Sampled(k); k++ {
		words := scan.Words(p.Peek(k), 5)
		fours, lines = fours && len(words) == 4, lines+1
		numbers := scan.Naturals(words)
		inField = inField && numbers != nil && slices.Max(append(numbers, 0)) < h.order
	}
	switch {
	case atlasWidths().Match(first) && len(p.Peek(1)) != len(first) && (inField || h.mode == modeReduced || h.mode == modeIntegers):
		return true
	case !fours:
		p.Advice = "the first line is taken as a header of the MeatAxe: mode, field, rows and columns"
		return h.mode != modeDigits || len(scan.Words(p.Peek(1), 2)) == 1
	case h.mode == modeElements && h.order > 10 && inField && h.cols == 4 && (h.rows == lines || h.rows > lines && p.Peek(int(lines)+1) != nil):
		p.Warn("the first line is taken as a header of the MeatAxe; if it is a row, use --format %s", scan.Table)
		return true
	case h.cols == 4 && h.rows == lines && h.mode != modeDigits && h.mode != modeOnes:
		p.Warn("the first line is taken as a row; if it is a header of the MeatAxe, use --format %s", scan.MeatAxe)
	}
	return false
}

// meatAxe reads a matrix, or a permutation as its matrix.
func (p *parser) meatAxe() error {
	text, _ := p.Next()
	h, ok := parseMeatAxeHeader(text)
	var err error
	switch {
	case !ok:
		return fmt.Errorf(`expected a header of the MeatAxe, "matrix field=2 rows=3 cols=4" or "1 2 3 4", found %s`, input.Quote(text))
	case h.mode == modePermutation && h.cols != 1:
		return fmt.Errorf("the file holds %d permutations: give one", h.cols)
	case h.mode == modePermutation:
		h.mode, h.cols = modeOnes, h.rows
	case h.mode == modeReduced:
		err = p.InRing([]byte(scan.Amount(h.order)))
	case h.mode != modeIntegers: // its elements have the numbers that they have here
		err = p.InFieldWith([]byte(scan.Amount(h.order)), "")
	}
	n := scan.Product(h.rows, h.cols)
	if h.mode == modeOnes {
		n = h.rows
	}
	if err := cmp.Or(err, p.Begin(h.rows, h.cols), p.CheckEntries(n)); err != nil {
		return err
	}
	p.Integers = true
	words, k := wordReader{p: p}, int64(0)
	for word := words.next(); word != nil; word = words.next() {
		size := len(word)
		if h.mode == modeDigits && word[0] != '-' {
			size = 1
		}
		for entry := range slices.Chunk(word, size) {
			if k == n {
				return scan.TooMany(n)
			}
			if err := p.meatAxeEntry(h, k, entry); err != nil {
				return err
			}
			k++
		}
	}
	if k < n {
		return scan.TooFew(k, n)
	}
	return nil
}

// meatAxeEntry takes the number that follows k others.
func (p *parser) meatAxeEntry(h meatAxeHeader, k int64, word []byte) error {
	if h.mode == modeOnes {
		j, err := p.IndexIn(word, "column", p.Cols, 1)
		if err != nil {
			return err
		}
		p.X.SetInt64(1)
		return p.Add(int(k), j)
	}
	if h.mode == modeDigits || h.mode == modeElements {
		if digits, rest, _ := scan.LeadingDigits(word, 0); len(rest) == 0 && scan.Saturated(digits) >= h.order {
			return fmt.Errorf("%s is no element of the field of order %d", input.Quote(word), h.order)
		}
	}
	if err := p.Value(word); err != nil {
		return err
	}
	return p.Add(int(k/h.cols), int(k%h.cols))
}
