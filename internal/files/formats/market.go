package formats

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A banner is the first line of a Matrix Market file.
type banner struct {
	layout
	array, integers bool
	paired          bool // the entries are "complex"
	symmetry        scan.Symmetry
	line            int
}

const bannerForm = `"%%MatrixMarket matrix coordinate|array integer|real|pattern general|symmetric|skew-symmetric"`

var (
	objectWords   = []string{"matrix", "vector"}
	arrayWords    = map[string]bool{"coordinate": false, "sparse": false, "array": true, "dense": true}
	integerWord   = lazy.Regexp(`^(integer|u?int(8|16|32|64)?|long|unsigned(-integer)?)$`)
	realWord      = lazy.Regexp(`^(real|double|single|float(32|64)?|rational)$`)
	symmetryWords = map[string]scan.Symmetry{
		"general": scan.General, "unsymmetric": scan.General, "asymmetric": scan.General, "nonsymmetric": scan.General,
		"symmetric": scan.Symmetric, "hermitian": scan.Symmetric,
		"skew-symmetric": scan.Skew, "skewsymmetric": scan.Skew, "skew": scan.Skew,
	}
)

// preamble reads up to the first line of data, and finds the banner if there is
// one. A banner taken for a comment would lose half of a symmetric matrix, so
// it counts wherever it stands, and a misspelt one is refused.
func (p *parser) preamble() error {
	for {
		text, ok := p.Lines.Next()
		p.Line = p.Lines.Number()
		if !ok {
			if p.banner != nil && p.banner.paired {
				return errors.New(scan.NoComplex)
			} else if p.banner != nil {
				return errors.New("the file ends before the line that gives the size: it may be cut off")
			}
			return errors.New("the file holds no matrix: it is empty, or has only comments")
		}
		if is, err := expressionBanner(text); p.banner == nil && (is || err != nil) {
			p.isExpression = is
			return err
		}
		words := bannerWords(text)
		if words == nil {
			if p.startsOctave(text) {
				return nil
			}
			text, err := p.guess.Preface(text)
			if err != nil {
				return err
			} else if text == nil {
				continue
			}
			p.Hold(p.Prepared(text))
			return nil
		}
		b, err := parseBanner(words)
		if err == nil && words[len(words)-1] == "hermitian" && p.Extension != nil {
			err = errors.New("over an extension field, hermitian is not symmetric: list the whole matrix, and declare it general")
		}
		if p.banner == nil {
			if err != nil {
				return err
			}
			b.line, p.banner, p.Marked = p.Line, &b, true
		} else if b.line = p.banner.line; err == nil && b != *p.banner && bytes.Contains(text, []byte("%%")) {
			return fmt.Errorf("this banner contradicts the one on line %d", b.line)
		}
	}
}

// bannerWords returns the words of a line that is meant as a banner, or nil.
func bannerWords(text []byte) []string {
	line := strings.ToLower(string(scan.SkipSpace(text[:min(len(text), 1024)])))
	marked := strings.HasPrefix(line, "%%matrixmarket")
	line = strings.NewReplacer("matrix market", "matrixmarket", "_", "-").Replace(line)
	words := strings.Fields(strings.TrimLeft(line, "%# \t"))
	if len(words) < 3 {
		if marked {
			return words
		}
		return nil
	}
	_, stored := arrayWords[words[2]]
	_, shaped := symmetryWords[words[len(words)-1]]
	named := words[0] == "matrixmarket"
	object := slices.Contains(objectWords, words[1])
	if marked || named && (object || stored) && (stored || shaped) || shaped && len(words) <= 5 && slices.Contains(words[:len(words)-2], "coordinate") {
		return words
	}
	return nil
}

var errSkewPattern = errors.New("a pattern cannot be skew-symmetric: it does not say which entries are negative")

func parseBanner(words []string) (b banner, err error) {
	if len(words) == 4 && words[1] == "vector" {
		words = append(words, "general")
	}
	if len(words) < 5 || words[0] != "matrixmarket" {
		return b, errors.New("the banner must have the form " + bannerForm)
	}
	unknown := func(what string, k int, known string) error {
		return fmt.Errorf("unknown %s %s in the banner: expected %s", what, input.Quote(words[k]), known)
	}
	if !slices.Contains(objectWords, words[1]) {
		return b, unknown("object", 1, "matrix")
	}
	var ok bool
	if b.array, ok = arrayWords[words[2]]; !ok {
		return b, unknown("storage", 2, "coordinate or array")
	}
	b.vector, b.pattern, b.integers = words[1] == "vector", words[3] == "pattern" || words[3] == "binary", integerWord().MatchString(words[3])
	switch {
	case words[3] == "complex" && !b.array && !b.vector:
		b.paired, b.integers = true, true
	case strings.Contains(words[3], "complex"):
		return b, errors.New(scan.NoComplex)
	case !b.pattern && !b.integers && !realWord().MatchString(words[3]):
		return b, unknown("entry type", 3, "integer, real or pattern")
	case b.pattern && b.array:
		return b, errors.New("an array must have values, so its banner cannot say pattern")
	}
	if b.symmetry, ok = symmetryWords[words[4]]; !ok {
		return b, unknown("symmetry", 4, "general, symmetric or skew-symmetric")
	}
	if b.pattern && b.symmetry == scan.Skew {
		return b, errSkewPattern
	}
	if len(words) > 5 && !scan.IsComment(words[5][0]) {
		return b, unknown("last word", 5, "nothing after the symmetry")
	}
	return b, nil
}

func (p *parser) market() error {
	b := p.banner
	text, _ := p.Next()
	if b == nil {
		return errors.New("a Matrix Market file must start with a banner, " + bannerForm)
	}
	if p.Format == scan.MarketPattern && !b.pattern {
		p.Line = b.line
		return fmt.Errorf("--format %s needs a banner that says pattern", scan.MarketPattern)
	}
	if b.paired && !p.guess.NamesField {
		p.Line = b.line
		return errors.New(scan.NoComplex)
	}
	p.Symmetry, p.Integers = b.symmetry, b.integers
	form := []string{"rows", "columns", "entries"}
	if b.array {
		form = form[:2]
	}
	if b.vector {
		form = slices.Delete(form, 1, 2)
	}
	size := scan.Words(text, 4)
	if len(size) != len(form) {
		return fmt.Errorf("expected the size line %q, found %s", strings.Join(form, " "), input.Quote(text))
	}
	if b.vector {
		size = slices.Insert(size, 1, []byte("1"))
	}
	if err := p.Start(size[0], size[1]); err != nil {
		return err
	}
	if b.array {
		return p.array()
	}
	n, err := p.Declared(size[2])
	if err != nil {
		return err
	}
	if b.paired {
		return p.pairs(n)
	}
	return p.coordinates(n, b.layout)
}

// A walk visits the positions of an array, column by column.
type walk struct {
	i, j, rows int
	triangular bool
	below      int // how far under the diagonal a triangle's columns start
}

func (w *walk) step() {
	if w.i++; w.i == w.rows {
		if w.i, w.j = 0, w.j+1; w.triangular {
			w.i = w.j + w.below
		}
	}
}

// array reads values column by column, one to a line. Several to a line are
// refused: whoever writes them so usually means rows.
func (p *parser) array() error {
	w := walk{rows: p.Rows, triangular: p.Symmetry != scan.General}
	n := int64(p.Rows) * int64(p.Cols)
	var padded *paddedSkew
	switch p.Symmetry {
	case scan.Symmetric:
		n = (n + int64(p.Rows)) / 2
	case scan.Skew:
		n = (n - int64(p.Rows)) / 2
		padded = &paddedSkew{w, entries.NewBuilder(p.Rows, p.Cols)}
		w.i, w.below = 1, 1
	}
	if err := p.CheckEntries(n); err != nil {
		return err
	}
	var k int64
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		word, rest := scan.Word(text)
		if err := p.Value(word); err != nil {
			return err
		}
		if !scan.Ended(rest) {
			return fmt.Errorf("%s follows the value: an array has one value to a line, column by column", input.Quote(scan.TrimSpace(rest)))
		}
		if padded != nil && !padded.add(&p.X) {
			padded = nil
		}
		switch k++; {
		case k <= n:
			if err := p.Put(w.i, w.j); err != nil {
				return err
			}
			w.step()
		case padded == nil && p.Symmetry != scan.General:
			return fmt.Errorf("%w: a %v array lists only its lower triangle, and a skew-symmetric one has no nonzero diagonal", scan.TooMany(n), p.Symmetry)
		case padded == nil:
			return scan.TooMany(n)
		}
	}
	switch {
	case k < n:
		return scan.TooFew(k, n)
	case k > n && k < n+int64(p.Rows):
		return scan.TooMany(n)
	case k > n:
		p.Entries = padded.entries
	}
	return nil
}

// A paddedSkew is the other reading of a skew-symmetric array: with its zero
// diagonal, as some writers list it. Only the number of values tells which.
type paddedSkew struct {
	walk
	entries *entries.Builder
}

// add reports whether this reading is still possible.
func (s *paddedSkew) add(x *entries.Number) bool {
	if s.j >= s.rows || s.i == s.j && !x.IsZero() {
		return false
	}
	s.entries.Add(s.i, s.j, x)
	x.Negate()
	s.entries.Add(s.j, s.i, x)
	x.Negate()
	s.step()
	return true
}
