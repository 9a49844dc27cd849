package formats

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// octaveKey matches the comments by which Octave's save describes a variable.
var octaveKey = lazy.Regexp(`^\s*[#%] (name|type|rows|columns|nnz|ndims|orient): *(.*?)\s*$`)

// startsOctave reports whether a comment is the type of the first variable, under its name.
func (p *parser) startsOctave(text []byte) bool {
	if p.banner != nil || p.Format != "" && p.Format != scan.Octave || len(text) > 200 {
		return false
	}
	m, name := octaveKey().FindSubmatch(text), p.octaveName
	p.octaveName = ""
	switch {
	case m == nil:
	case string(m[1]) == "name":
		p.octaveName = string(m[2])
	case string(m[1]) == "type" && name != "" && octaveType().Match(m[2]):
		p.octaveName, p.octaveType = name, string(m[2])
		return true
	}
	return false
}

var (
	octaveType    = lazy.Regexp(`(matrix|scalar|string|bool|range|cell|struct|handle)$`)
	octaveNumeric = lazy.Regexp(`(matrix|scalar|bool|range)$`)
)

// An octaveReader gives the lines of one variable at a time.
type octaveReader struct {
	*parser
	keys map[string]string
	text []byte // the next line of numbers, or nil
	then string // the name of the next variable
}

// advance reads to the next line of numbers, noting the keys on the way.
func (o *octaveReader) advance() {
	for o.text = nil; o.then == ""; {
		text, ok := o.Lines.Next()
		if !ok {
			return
		}
		if o.Line, o.Open = o.Lines.Number(), o.Lines.Open(); !scan.Ended(text) {
			o.text = text
			return
		}
		if m := octaveKey().FindSubmatch(text[:min(len(text), 200)]); m != nil && string(m[1]) == "name" {
			o.then = string(m[2])
		} else if m != nil {
			o.keys[string(m[1])] = string(m[2])
		}
	}
}

// octave reads the text that Octave saves by default.
func (p *parser) octave() error {
	if p.octaveType == "" {
		return errors.New(`a text file of Octave starts with the comments "# name:" and "# type:"`)
	}
	o := octaveReader{parser: p, keys: map[string]string{"type": p.octaveType}}
	for name := p.octaveName; name != ""; name, o.then, o.keys = o.then, "", map[string]string{} {
		o.advance()
		if kind := o.keys["type"]; octaveNumeric().Match([]byte(kind)) && !strings.Contains(kind, "null") {
			o.variable(name, kind)
		}
		if p.Offered > scan.MaxVariables {
			return scan.ErrManyVariables
		}
		for o.text != nil {
			o.advance()
		}
	}
	return p.Choose()
}

func (o *octaveReader) variable(name, kind string) {
	size := scan.Naturals([][]byte{[]byte(o.keys["rows"]), []byte(o.keys["columns"])})
	switch {
	case o.keys["ndims"] != "":
		size = scan.Naturals(scan.Words(o.text, 3))
		o.advance()
	case o.keys["rows"] == "" && !strings.HasSuffix(kind, "matrix"):
		size = []int64{1, 1}
	}
	switch {
	case len(size) != 2, strings.HasSuffix(kind, "range"), strings.Contains(kind, "permutation"):
		o.Offer(name, 2, 2, func() error {
			return fmt.Errorf("this %s is not supported: save full(A), in two dimensions", input.Quote(kind))
		})
	case strings.Contains(kind, "complex"):
		o.Offer(name, size[0], size[1], func() error { return errors.New(scan.NoComplex) })
	default:
		o.Offer(name, size[0], size[1], func() error { return o.values(kind) })
	}
}

func (o *octaveReader) values(kind string) error {
	rows, cols := int64(o.Rows), int64(o.Cols)
	n, place := rows*cols, func(k int64) (int64, int64) { return k / cols, k % cols }
	sparse := strings.Contains(kind, "sparse")
	var err error
	switch {
	case sparse:
		n, err = scan.Count([]byte(o.keys["nnz"]), "entries")
	case strings.Contains(kind, "diagonal"):
		n, place = min(rows, cols), func(k int64) (int64, int64) { return k, k }
	case o.keys["ndims"] != "":
		place = func(k int64) (int64, int64) { return k % rows, k / rows }
	}
	if err := cmp.Or(err, o.CheckEntries(n)); err != nil {
		return err
	}
	o.ZeroBased = false
	var k int64
	for ; o.text != nil; o.advance() {
		if sparse {
			if k++; k > n {
				return scan.TooMany(n)
			}
			if err := o.entry(o.text, layout{}); err != nil {
				return err
			}
			continue
		}
		for word, rest := scan.Word(o.text); word != nil; word, rest = scan.Word(rest) {
			if k++; k > n {
				return scan.TooMany(n)
			}
			if err := o.Value(word); err != nil {
				return err
			}
			if i, j := place(k - 1); !o.X.IsZero() {
				if err := o.Add(int(i), int(j)); err != nil {
					return err
				}
			}
		}
	}
	if k < n {
		return scan.TooFew(k, n)
	}
	return nil
}
