package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A printed matrix is rows of numbers in brackets.

var (
	prompt     = lazy.Regexp(`^\s*(>>>?(\s|$)|[?>](\s|$)|sage:|julia>|gap>|(\(\d\d:\d\d\) )?gp ?>|octave(:\d+)?>|In ?\[\d+\]:=?|i\d+ :|\(%i\d+\))\s*`)
	assignment = lazy.Regexp(`^\s*(Out ?\[\d+\](//\w+)?\s*[:=]|\(%o\d+\)|return\b|((local|const|var|let) )?[\pL_][\w.#\pL]*\s*(:=|=|<-|:))\s*`)
	printStart = lazy.Regexp(`^(\{\s*"|[\[{(]\s*([-+\x{2212}.\[\]{}(;]|\d|$|["']-?\d|(?i:true|false)\b|[\w.]+\()|[\x{23a1}\x{239b}]|\|[^|]*\|\s*$|<\s*[-<\d][^a-z]*$|[-\w.*/]+(\{[\w{}, ]*\})? ?(\(.*)?[\[{]\s*([-+\d\[{(]|$)|(?i:[\w.]*(array|matrix))\(\s*($|c\(|\())`)
	rLabel     = lazy.Regexp(`^\[(,\d+|\d+,)\]`)

	modulo     = lazy.Regexp(`^\s*%\s*(\d+|[a-z])\s*[;)]*\s*$`)
	keyedEntry = lazy.Regexp(`^\(\s*(\d+)\s*,\s*(\d+)\s*\)\s*([=:])`)
	partition  = lazy.Regexp(`^\s*\[[-+]{3,}\]\s*$`)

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
	rest   []byte
	last   byte // of what was last taken, or 0 after a number
	broke  bool // a line has ended since the last number or bracket
	err    error
	margin int // before the first bracket
	literal
}

// A literal is what has been read of one matrix.
type literal struct {
	closers []byte             // of the constructors around the rows
	size    []int64            // what a constructor says
	types   []scan.MachineType // to which it converts the entries
	i, j    int64              // the place of the next number
	width   int64              // of the first row, or -1 before its end
	count   int64

	commas, spaces bool  // what has stood between numbers
	lists          bool  // the rows are lists within a list
	continued      bool  // MATLAB's three dots have joined two lines
	lineCount      int64 // the numbers on each line that has ended in a comma, or -1 if they differ
	lineStart      int64 // the numbers up to the last such comma
}

// continues reports whether a line ends in one backslash, with which GAP, Magma and
// Mathematica break a line anywhere.
func continues(text []byte) bool {
	return bytes.HasSuffix(text, []byte(`\`)) && !bytes.HasSuffix(text, []byte(`\\`))
}

// more skips white space and comments, and reports whether any text is left.
func (r *printReader) more() bool {
	for scan.Ended(r.rest) {
		if len(r.rest) > 0 && (r.last == ']' || r.last == ')') && modulo().Match(r.rest) {
			r.err = fmt.Errorf("%s could be a comment, or Python's remainder: give the matrix alone", input.Quote(scan.TrimSpace(r.rest)))
		}
		r.Skip(r.Line, r.rest)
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
			r.Skip(r.Line, text[:at])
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
			r.rest, r.last = r.rest[len(m[0]):], 0
		}
	}
	return m
}

// label is skip for a prompt or a name, which may hold a number that is no data.
func (r *printReader) label(form lazy.Pattern) []byte {
	m := r.skip(form)
	if m == nil {
		return nil
	}
	r.Skip(r.Line, m[0])
	return m[0]
}

// takes takes c, if it comes next.
func (r *printReader) takes(c byte) bool {
	if !r.more() || r.rest[0] != c {
		return false
	}
	r.rest, r.last = r.rest[1:], c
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
		r.lists = true
		err = r.nested(closerOf(opener))
	case len(r.size) > 0:
		return r.flat(closerOf(opener))
	default:
		err = r.stacked(opener, wrapped)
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
			return r.judgeRow(opener)
		}
	}
}

// judgeRow looks at a matrix that has turned out to be one row.
func (r *printReader) judgeRow(opener byte) error {
	switch n := r.lineCount; {
	case r.i != 1:
	case r.continued && r.width == 6: // as NumPy leaves three entries at each end
		return errElided
	case opener == '[' && n > 1 && r.width%n == 0 && r.width > n && len(r.closers) == 0 && r.Format == "":
		return fmt.Errorf("lines that end in a comma are rows in MATLAB, and one list elsewhere: end each row with a semicolon, or for one row, use --format %s", scan.Printed)
	case r.width > 3 && r.stated == nil:
		r.Warn("the list is taken as one row of %d entries", r.width)
	}
	return nil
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
		if lineEnds {
			r.lineEnd(comma)
		}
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

// lineEnd looks at the end of a line within MATLAB's brackets. Three dots there join the next
// line to it, and a comma does not.
func (r *printReader) lineEnd(comma bool) {
	if !r.broke && bytes.HasPrefix(scan.SkipSpace(r.rest), []byte("...")) && scan.Ended(scan.SkipSpace(r.rest)[3:]) {
		r.rest, r.continued, r.lineCount = scan.SkipSpace(r.rest)[3:], true, -1
		r.more()
		r.broke = false
	} else if comma && scan.Ended(r.rest) {
		if r.lineCount = cmp.Or(r.lineCount, r.j); r.j != r.lineStart+r.lineCount {
			r.lineCount = -1
		}
		r.lineStart = r.j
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
	r.rest, r.last = r.rest[n:], 0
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
		if r.lists {
			r.Advice = facetAdvice
		}
		return fmt.Errorf("row %d has %d entries, but the first has %d", r.i+1, r.j, r.width)
	}
	r.i, r.j = r.i+1, 0
	return r.CheckSize(r.i, r.width)
}
