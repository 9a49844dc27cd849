package formats

import (
	"bytes"
	"errors"
	"fmt"

	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// A layout says what a line of a coordinate file holds.
type layout struct {
	vector  bool // no column index
	pattern bool // no value
}

// coordinates reads exactly n entries, one to a line, and then the end.
func (p *parser) coordinates(n int64, l layout) error {
	for k := int64(0); k < n; k++ {
		if k == bulkAfter {
			k += p.bulk(n-k-1, l, false)
		}
		text, ok := p.Next()
		if !ok {
			return scan.TooFew(k, n)
		}
		if err := p.entry(scan.Spaced(text, p.separator), l); err != nil {
			return err
		}
	}
	if _, ok := p.Next(); ok {
		return scan.TooMany(n)
	}
	return nil
}

// plainIndex cuts a few digits and a space off text, or else returns -1.
func plainIndex(text []byte) (int, []byte) {
	digits, rest, u := scan.LeadingDigits(scan.SkipSpace(text), 0)
	if len(digits) == 0 || len(digits) > 9 || len(rest) > 0 && !scan.IsSpace(rest[0]) {
		return -1, nil
	}
	return int(u), rest
}

// position cuts the row and column off a line, and counts them from 0.
func (p *parser) position(text []byte, l layout) (i, j int, rest []byte, err error) {
	base := p.Base()
	if !l.vector {
		i, rest = plainIndex(text)
		j, rest = plainIndex(rest)
		if i, j = i-base, j-base; uint(i) < uint(p.Rows) && uint(j) < uint(p.Cols) {
			return i, j, rest, nil
		}
	}
	word, rest := scan.Word(text)
	if i, err = p.IndexIn(word, "row", p.Rows, base); err != nil || l.vector {
		return i, 0, rest, err
	}
	if word, rest = scan.Word(rest); word == nil {
		return 0, 0, nil, errors.New("the entry has no column index: the file may be cut off")
	}
	j, err = p.IndexIn(word, "column", p.Cols, base)
	return i, j, rest, err
}

func (p *parser) entry(text []byte, l layout) error {
	i, j, rest, err := p.position(text, l)
	if err != nil {
		return err
	}
	word, rest := scan.Word(rest)
	switch {
	case word != nil:
		err = p.Value(word)
	case l.pattern:
		p.X.SetInt64(1)
	default:
		err = errors.New("the entry has no value: the file may be cut off")
	}
	if err != nil {
		return err
	}
	if !scan.Ended(rest) {
		return fmt.Errorf("%s follows the entry's value: a line holds one entry, and %s", input.Quote(scan.TrimSpace(rest)), scan.NoComplex)
	}
	if l.pattern && !p.X.IsOne() {
		if p.Format != scan.MarketPattern {
			return fmt.Errorf("the banner says pattern, but the entry has the value %s: to use the values, change the banner to real; to take each as 1, use --format %s", input.Quote(word), scan.MarketPattern)
		}
		p.X.SetInt64(1)
		p.Decimal = ""
	}
	return p.Put(i, j)
}

// triplets reads entries under a line "rows columns entries".
func (p *parser) triplets() error {
	text, _ := p.Next()
	if at := bytes.IndexAny(scan.Uncommented(text), ",;"); at >= 0 {
		p.separator = text[at]
	}
	size := scan.Words(scan.Spaced(text, p.separator), 4)
	if len(size) != 3 {
		return fmt.Errorf(`expected "rows columns entries", found %s`, input.Quote(text))
	}
	if err := p.Start(size[0], size[1]); err != nil {
		return err
	}
	n, err := p.Declared(size[2])
	if err != nil {
		return err
	}
	return p.coordinates(n, layout{})
}

// smsLetters are the type letters that LinBox takes. All are read alike.
const smsLetters = "MmIiRrPp"

// lettered returns the words of a header "rows columns letter", or nil.
func lettered(text []byte, letters string) [][]byte {
	if words := scan.Words(text, 4); len(words) == 3 && len(words[2]) == 1 && bytes.ContainsAny(words[2], letters) {
		return words
	}
	return nil
}

// sms reads entries between the lines "rows columns M" and "0 0 0".
func (p *parser) sms() error {
	text, _ := p.Next()
	size := lettered(text, smsLetters)
	if size == nil {
		return fmt.Errorf(`expected the SMS header "rows columns M", found %s`, input.Quote(text))
	}
	if err := p.Start(size[0], size[1]); err != nil {
		return err
	}
	for n := int64(1); ; n++ {
		if n == bulkAfter {
			n += p.bulk(p.Limits.Entries-n, layout{}, true)
		}
		text, ok := p.Next()
		if !ok {
			return errors.New(`the file ends without the closing line "0 0 0": it may be cut off`)
		}
		if scan.Closing(text) {
			if p.Peek(0) == nil {
				return nil
			}
			if !p.ZeroBased {
				p.Next()
				return errors.New(`there are more entries after the closing line "0 0 0"; if this file counts from 0, use --zero-based`)
			}
			text = []byte("0 0 0") // an explicit zero; peek has reused the line
		}
		if err := p.CheckEntries(n); err != nil {
			return err
		}
		if err := p.entry(text, layout{}); err != nil {
			return err
		}
	}
}
