package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A printed matrix is rows of numbers in brackets. Around them may stand a prompt, an
// assignment, a constructor and its options. Only those that are known to leave the
// matrix as it is are taken: anything else there might compute another.

var (
	prompt     = lazy.Regexp(`^\s*(>>>?(\s|$)|[?>](\s|$)|sage:|julia>|gap>|(\(\d\d:\d\d\) )?gp ?>|octave(:\d+)?>|In ?\[\d+\]:=?|i\d+ :|\(%i\d+\))\s*`)
	assignment = lazy.Regexp(`^\s*(Out ?\[\d+\](//\w+)?\s*[:=]|\(%o\d+\)|return\b|((local|const|var|let) )?[\pL_][\w.\pL]*\s*(:=|=|<-|:))\s*`)
	printStart = lazy.Regexp(`^(\{\s*"|[\[{(]\s*([-+\x{2212}.\[\]{}(;]|\d|$|["']-?\d|(?i:true|false)\b|[\w.]+\()|[\x{23a1}\x{239b}]|\|[^|]*\|\s*$|<\s*[-<\d][^a-z]*$|[-\w.*/]+(\{[\w{}, ]*\})? ?(\(.*)?[\[{]\s*([-+\d\[{(]|$)|(?i:[\w.]*(array|matrix))\(\s*($|c\(|\())`)
	rLabel     = lazy.Regexp(`^\[(,\d+|\d+,)\]`)

	jsonKey     = lazy.Regexp(`^"[\w ]*"\s*:`)
	constructor = lazy.Regexp(`^(?:\w+\.)*(?i:(?:as)?array|(?:as|(?:im)?mutable(?:dense)?|fmp[zq]_|csr_|csc_|coo_)?mat(?:rix)?|tensor|map|sym|GF|MatrixForm)\s*(\(|\[|\{)`)
	juliaType   = lazy.Regexp(`^(U?Int\d*|BigInt|Float\d+|Bool|Any|Rational\{\w+\}|ZZ|QQ)\[`)
	ring        = lazy.Regexp(`^(?:ZZ|QQ|RR|RDF|SR|(?:Integers|IntegerRing|Rationals|RationalField)(?:\(\))?|(?:GF|FiniteField|GaloisField|Zmod|Integers|IntegerRing|IntegerModRing)\(([\d^ ]+)\))\s*,`)
	freeModules = lazy.Regexp(`^(?:ZZ|QQ)\^(\d+),\s*(?:ZZ|QQ)\^(\d+),`)
	dimension   = lazy.Regexp(`^(\d+)\s*,`)
	keyedEntry  = lazy.Regexp(`^\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*([=:])`)
	option      = lazy.Regexp(`^,\s*(?:(?:dtype|datatype|sparse|storage|immutable)\s*=\s*['"]?[\w.<]+['"]?(?:\[\d\])?|order\s*=\s*(?:\w+_order|([\d^]+))|shape\s*=\s*\[\]|(?:np\.)?(?:u?int|float)\d*|)`)
	fieldFactor = lazy.Regexp(`^\*\s*(?:Z\((2)\)|Z\((\d+)\)\^0|One\(\s*GF\(([\d^]+)\)\s*\)|Mod\(1,\s*(\d+)\))`)
	transposing = lazy.Regexp(`^(~|\.?'|\.T\b)`)
	closingText = lazy.Regexp(`^(//\s*MatrixForm|\\right[\])]|\\\])?[;:$\s]*(\d+\s+\d+\s+)?(o\d+ : Matrix.*)?$`)
	partition   = lazy.Regexp(`^\s*\[[-+]{3,}\]\s*$`)

	tallBrackets = strings.NewReplacer("⎡", "[", "⎢", "[", "⎣", "[", "⎤", "]", "⎥", "]", "⎦", "]", "⎛", "[", "⎜", "[", "⎝", "[", "⎞", "]", "⎟", "]", "⎠", "]")
)

// isPrint reports whether a line starts a printed matrix.
func isPrint(text []byte) bool {
	text = scan.SkipSpace(text)
	if len(text) > 400 {
		if text[0] == '|' {
			return bytes.Count(text, []byte("|")) == 2
		}
		text = text[:400]
	}
	if latexBegin().Match(text) {
		return true
	}
	text = text[len(prompt().Find(text)):]
	text = text[len(assignment().Find(text)):]
	return printStart().Match(text) && !rLabel().Match(text)
}

// A printReader walks the text of a printed matrix, across its lines.
type printReader struct {
	*Reader
	rest    []byte
	broke   bool // a line has ended since the last number or bracket
	err     error
	margin  int     // before the first bracket
	closers []byte  // of the constructors around the rows
	size    []int64 // what a constructor says
	i, j    int64   // the place of the next number
	width   int64   // of the first row, or -1 before its end
	count   int64

	commas, spaces bool // what has stood between numbers
}

// continues reports whether a line ends in one backslash, with which GAP, Magma and
// Mathematica break a line anywhere.
func continues(text []byte) bool {
	return bytes.HasSuffix(text, []byte(`\`)) && !bytes.HasSuffix(text, []byte(`\\`))
}

// more skips white space and comments, and reports whether any text is left.
func (r *printReader) more() bool {
	for scan.Ended(r.rest) {
		text, ok := r.Next()
		if !ok || r.err != nil {
			r.rest = nil
			return false
		}
		if continues(text) {
			text = bytes.Clone(text)
		}
		for ok && continues(text) {
			var tail []byte
			tail, ok = r.Next()
			if text = append(text[:len(text)-1], tail...); int64(len(text)) > r.Limits.Line {
				r.err = input.Exceeds("the length in bytes of the joined lines", r.Limits.Line, "--max-line")
				return false
			}
		}
		// Maple centres its "A :=" beside a tall bracket, where the first line has spaces.
		if at := bytes.IndexByte(text, '['); r.count == 0 && at == len(text)-len(scan.SkipSpace(text)) {
			r.margin = at
		} else if at > 3 && at == r.margin && bytes.HasSuffix(text[:at], []byte(":= ")) {
			text = text[at:]
		}
		if bytes.IndexByte(text, 0xe2) >= 0 {
			text = []byte(tallBrackets.Replace(string(text)))
		}
		if r.rest, r.broke = text, true; r.width > 1 && len(text) > 2 && text[1] == '-' && !scan.IsDigit(text[2]) && partition().Match(text) {
			r.rest = nil // Sage's line between blocks
		}
	}
	r.rest = scan.SkipSpace(r.rest)
	return true
}

// skip takes what form matches, if it comes next.
func (r *printReader) skip(form lazy.Pattern) (m [][]byte) {
	if r.more() {
		if m = form().FindSubmatch(r.rest); m != nil {
			r.rest = r.rest[len(m[0]):]
		}
	}
	return m
}

// takes takes c, if it comes next.
func (r *printReader) takes(c byte) bool {
	if !r.more() || r.rest[0] != c {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

func (r *printReader) unexpected(want string) error {
	switch {
	case !r.more():
		return fmt.Errorf("the text ends where %s should be: it may be cut off", want)
	case isEllipsis(r.rest):
		return errElided
	}
	return fmt.Errorf("expected %s, found %s: give the matrix alone, as lists of numbers", want, input.Quote(r.rest))
}

func closerOf(c byte) byte {
	if k := strings.IndexByte("[{(|", c); k >= 0 {
		return "]})|"[k]
	}
	return 0
}

// printed reads a matrix as computer algebra systems and programming languages write it.
func (p *Reader) printed() error {
	p.titles()
	p.Entries = entries.NewBuilder(0, 0)
	r := printReader{Reader: p, width: -1}
	var err error
	if r.skip(latexBegin) != nil {
		err = r.latex()
	} else if err = r.opening(); err == nil {
		err = r.body()
	}
	if err == nil {
		err = r.closing()
	}
	return cmp.Or(r.err, err)
}

// opening reads up to the bracket of the rows.
func (r *printReader) opening() error {
	r.skip(prompt)
	r.skip(assignment)
	for range 3 {
		if r.more() && r.rest[0] == '{' && (jsonKey().Match(scan.SkipSpace(r.rest[1:])) || scan.Ended(r.rest[1:]) && r.heldKey()) {
			r.takes('{')
			r.skip(jsonKey)
			r.closers = append(r.closers, '}')
		}
		m := r.skip(constructor)
		if m == nil {
			break
		}
		if m[1][0] == '{' { // Macaulay2 needs no parentheses
			r.rest = append([]byte("{"), r.rest...)
			break
		}
		r.closers = append(r.closers, closerOf(m[1][0]))
		if m := r.skip(ring); m != nil && m[1] != nil {
			if err := r.InField(m[1]); err != nil {
				return err
			}
		}
		if m := r.skip(freeModules); m != nil {
			r.size = scan.Naturals(m[1:])
		}
		for len(r.size) < 2 {
			if m = r.skip(dimension); m == nil {
				break
			}
			r.size = append(r.size, scan.Naturals(m[1:])...)
		}
		r.takes('\\') // Magma's mark of a list of integers
	}
	if r.skip(juliaType) != nil {
		r.rest = append([]byte("["), r.rest...)
	}
	if !r.more() || closerOf(r.rest[0]) == 0 {
		return r.unexpected("the bracket that opens a matrix")
	}
	return nil
}

// heldKey reports whether the next line starts with the key of a JSON object.
func (r *printReader) heldKey() bool {
	r.rest = []byte("{") // peek may reuse the line
	return jsonKey().Match(scan.SkipSpace(r.Peek(0)))
}

// body reads the rows: a list of lists, one list with breaks, or lists under each other.
func (r *printReader) body() error {
	opener := r.rest[0]
	wrapped := r.rowsWrap()
	r.takes(opener)
	var err error
	switch {
	case !r.more():
		return r.unexpected("a row")
	case opener == '{' && keyedEntry().Match(r.rest[:min(len(r.rest), 100)]):
		return r.keyed()
	case opener != '|' && closerOf(r.rest[0]) != 0:
		err = r.nested(closerOf(opener))
	case len(r.size) > 0:
		return r.flat(closerOf(opener))
	default:
		err = r.stacked(opener, wrapped)
	}
	if len(r.size) == 2 {
		r.stated = r.size
	} else if len(r.size) == 1 {
		r.stated = []int64{r.size[0], r.size[0]}
	}
	return cmp.Or(err, r.Reach(r.i, max(r.width, 0)))
}

// rowsWrap reports whether the first bracket closes on a later line, and another follows.
// The line ends are then those of Magma's long rows, and not of MATLAB's rows.
func (r *printReader) rowsWrap() bool {
	if bytes.IndexByte(r.rest, ']') >= 0 || r.rest[0] != '[' {
		return false
	}
	r.rest = bytes.Clone(r.rest) // peek may reuse the line
	for k := 0; r.Sampled(k); k++ {
		if bytes.IndexByte(r.Peek(k), ']') >= 0 {
			return bytes.HasPrefix(scan.SkipSpace(r.Peek(k+1)), []byte("["))
		}
	}
	return false
}

func (r *printReader) nested(closer byte) error {
	for parted := true; !r.takes(closer); {
		if !r.more() || closerOf(r.rest[0]) == 0 || r.rest[0] == '|' {
			return r.unexpected("a row in brackets")
		}
		if !parted && !r.broke && r.commas {
			return errors.New("lists that stand side by side without a comma are columns in Julia, and rows elsewhere: write the commas")
		}
		inner := closerOf(r.rest[0])
		r.rest = r.rest[1:]
		if err := cmp.Or(r.list(inner, false, false, r.place), r.endRow()); err != nil {
			return err
		}
		r.broke = false
		parted = r.takes(',') || r.takes(';')
	}
	return nil
}

func (r *printReader) stacked(opener byte, wrapped bool) error {
	for first := true; ; first = false {
		before := r.i
		if err := r.list(closerOf(opener), first, first && !wrapped, r.place); err != nil {
			return err
		}
		whole := r.i > before
		if r.j > 0 { // a tall bracket has empty lines between its rows
			if err := r.endRow(); err != nil {
				return err
			}
		}
		r.broke = false
		if whole || !r.takes(',') && !r.broke || !r.takes(opener) {
			if opener == '(' && r.more() && (isEntry(r.rest) || bytes.HasPrefix(r.rest, []byte("->"))) {
				return errSparsePrint
			}
			if r.i == 1 && r.width > 3 && r.stated == nil {
				r.Warn("the list is taken as one row of %d entries", r.width)
			}
			return nil
		}
	}
}

// flat reads the entries row by row, in the size that the constructor gave. One number
// there counts the rows in Sage and the columns in Magma, so the matrix must be square.
func (r *printReader) flat(closer byte) error {
	rows, cols := r.size[0], r.size[len(r.size)-1]
	n := scan.Product(rows, cols)
	if err := cmp.Or(r.Begin(rows, cols), r.CheckEntries(n)); err != nil {
		return err
	}
	err := r.list(closer, false, false, func() error {
		if r.count > n {
			return scan.TooMany(n)
		}
		return r.Add(int((r.count-1)/cols), int((r.count-1)%cols))
	})
	if err == nil && r.count < n {
		err = fmt.Errorf("a %d x %d matrix has %d entries, but the list has %d", rows, cols, n, r.count)
	}
	return err
}

var errSparsePrint = errors.New(`this print of a sparse matrix does not give its size: save it as Matrix Market, or as lines "i j value" for --format ` + scan.Coo)

// keyed reads Maple's {(1, 1) = 5}, which counts from 1, or Sage's {(0, 0): 5}.
func (r *printReader) keyed() error {
	if len(r.size) == 0 {
		return errSparsePrint
	}
	if err := r.Begin(r.size[0], r.size[len(r.size)-1]); err != nil {
		return err
	}
	for !r.takes('}') {
		m := r.skip(keyedEntry)
		if m == nil {
			return r.unexpected("a position and its value")
		}
		base := bytes.Count(m[3], []byte("="))
		i, errRow := r.IndexIn(m[1], "row", r.Rows, base)
		j, errCol := r.IndexIn(m[2], "column", r.Cols, base)
		if err := cmp.Or(errRow, errCol, r.number()); err != nil {
			return err
		}
		if err := r.Add(i, j); err != nil {
			return err
		}
		r.takes(',')
	}
	return nil
}

// list reads up to closer, and calls put after each number. A semicolon, and the end
// of a line that has no comma there, end a row if they are allowed to.
func (r *printReader) list(closer byte, semicolons, lineEnds bool, put func() error) error {
	for started := false; ; {
		r.broke = false
		comma := started && r.takes(',')
		if closer != '|' {
			r.takes('|') // Sage's line between blocks
		}
		if r.takes(closer) {
			return nil
		}
		if semicolons && r.takes(';') || started && lineEnds && r.broke && !comma {
			if !started && r.i > 0 {
				return errors.New("a row is empty")
			}
			if started {
				if err := r.endRow(); err != nil {
					return err
				}
			}
			started = false
			continue
		}
		r.commas, r.spaces = r.commas || comma, r.spaces || started && !comma
		if err := r.number(); err != nil {
			return err
		}
		if r.commas && r.spaces {
			return errors.New("some entries are parted by commas and some only by spaces")
		}
		if err := put(); err != nil {
			return err
		}
		started = true
	}
}

// number reads one entry into p.X. It may hold a call, as Fraction(1, 2) does.
func (r *printReader) number() error {
	r.more()
	n, inCall := 0, false
	for ; n < len(r.rest); n++ {
		c := r.rest[n]
		if scan.IsDigit(c) {
			continue
		}
		if c == '(' && n > 0 && !inCall || c == ')' && inCall {
			inCall = !inCall
		} else if !inCall && (scan.IsSpace(c) || strings.IndexByte(",;[]{}()|", c) >= 0) {
			break
		}
	}
	if n == 0 {
		return r.unexpected("a number")
	}
	word := r.rest[:n]
	r.rest = r.rest[n:]
	return r.entry(word)
}

func (r *printReader) entry(word []byte) error {
	if digits := bytes.Trim(word, `"'`); len(digits) > 2 && digits[0] == '0' && len(bytes.Trim(digits, "0123456789")) == 0 {
		return fmt.Errorf("%s may be a number or a row of digits: write the entries apart, or the number without its zero", input.Quote(word))
	}
	r.count++
	return cmp.Or(r.CheckEntries(r.count), r.spelt(word))
}

func (r *printReader) place() error {
	if r.j++; r.width >= 0 && r.j > r.width {
		return nil // endRow refuses it
	}
	if err := r.Reach(r.i+1, r.j); err != nil {
		return err
	}
	return r.Add(int(r.i), int(r.j-1))
}

func (r *printReader) endRow() error {
	if r.width < 0 {
		r.width = r.j
	}
	if r.j != r.width {
		return fmt.Errorf("row %d has %d entries, but the first has %d", r.i+1, r.j, r.width)
	}
	r.i, r.j = r.i+1, 0
	return r.CheckSize(r.i, r.width)
}

// closing reads what follows the rows.
func (r *printReader) closing() error {
	for k := len(r.closers); ; k-- {
		if r.skip(transposing) != nil {
			r.flipped = !r.flipped
		}
		orders := r.skip(fieldFactor)
		if len(orders) > 0 {
			if err := r.InField(bytes.Join(orders[1:], nil)); err != nil {
				return err
			}
		}
		if k == 0 {
			break
		}
		for !r.takes(r.closers[k-1]) {
			m := r.skip(option)
			if m == nil {
				return r.unexpected(fmt.Sprintf("%q", r.closers[k-1]))
			}
			if m[1] != nil {
				if err := r.InField(m[1]); err != nil {
					return err
				}
			}
		}
	}
	var tail []byte
	line := 0
	for ; len(tail) < 1000 && r.more(); r.rest = nil {
		line = cmp.Or(line, r.Line)
		text := scan.Uncommented(r.rest[:min(len(r.rest), 1000)])
		tail = append(append(tail, text[len(prompt().Find(text)):]...), ' ')
	}
	if r.more() || !closingText().Match(tail) {
		if r.Line = line; isEllipsis(tail) {
			return errElided
		}
		return fmt.Errorf("%s follows the matrix: give one matrix alone, as lists of numbers", input.Quote(scan.TrimSpace(tail)))
	}
	return nil
}
