package guess

import (
	"bytes"
	"cmp"
	"fmt"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// A print is one value, or several assignments as in a file of GAP. Nothing is evaluated,
// so a statement that could change a value is refused.

var (
	namedAssignment = lazy.Regexp(`^\s*(?:(?:local|const|var|let) )?([\pL_][\w.#\pL]*)\s*(:=|=|<-)`)
	harmlessCall    = lazy.Regexp(`^\s*(Print|LoadPackage|print|disp)\s*\(`)
	plainValue      = lazy.Regexp(`^(-?[\d./]+|true|false|"([^"\\]|\\.)*"|\[\s*"\pL.*)\s*([;#%]|$)`)
	assignedList    = lazy.Regexp(`:=\s*(\[|$)`)
	terminator      = lazy.Regexp(`^(//\s*MatrixForm|\\right[\])]|\\\]|[;:$]+)`)

	gapFooter = lazy.Regexp(`^modulo (\d+)$`)
	// Macaulay2 names the modules below a matrix. It may raise their ranks to the line above,
	// and write ZZ/p as a fraction on three lines.
	m2Footer   = lazy.Regexp(`^(?:(?:ZZ )?(\d+) (?:ZZ )?(\d+) )?(o\d+) : Matrix(?: (.*?)(?:\^(\d+))? <-+ (.*?)(?:\^(\d+))?)?$`)
	m2Fraction = lazy.Regexp(`\(-+\) <-+ \(-+\) (\d+) (\d+)$`)
)

// nameOf returns the name to which text assigns, or "".
func nameOf(text []byte) string {
	if m := namedAssignment().FindSubmatch(text); m != nil {
		return string(m[1])
	}
	return ""
}

// isScript reports whether the next line is a statement of GAP, in a file that assigns a list.
func (p *Reader) isScript() bool {
	first := p.Peek(0)
	first = first[:min(len(first), 400)]
	if bytes.IndexByte(first, '(') < 0 && !bytes.Contains(first, []byte(":=")) {
		return false
	}
	if m := namedAssignment().FindSubmatch(first); !harmlessCall().Match(first) && (m == nil || string(m[2]) != ":=" || scan.Ended(first[len(m[0]):])) {
		return false
	}
	for k := 0; p.Sampled(k); k++ {
		if assignedList().Match(p.Peek(k)[:min(len(p.Peek(k)), 400)]) {
			return true
		}
	}
	return false
}

// A value is the matrix that a statement holds, or why it holds none.
type value struct {
	name            string
	matrix          *rational.Matrix
	remarks         scan.Remarks
	start           []byte // of its text
	startLine, line int
	err             error
}

// printed reads a matrix as computer algebra systems and programming languages write it.
func (p *Reader) printed() error {
	p.titles()
	r := &printReader{Reader: p}
	err := r.statements(r.matrix)
	return cmp.Or(r.err, err)
}

// statements reads every value with read, and settles on one.
func (r *printReader) statements(read func() (*rational.Matrix, error)) error {
	var first, chosen *value
	before, assigned := r.Remarks, map[string]bool{}
	for name := r.name; r.err == nil; name = "" {
		for r.label(terminator) != nil || r.label(prompt) != nil {
		}
		if r.more() && harmlessCall().Match(r.rest) {
			r.pass(false)
			continue
		}
		if first != nil && (!r.more() || !namedAssignment().Match(r.rest)) {
			break
		}
		target := r.label(assignment)
		gap := bytes.Contains(target, []byte(":=")) || bytes.Contains(r.above, []byte(":="))
		if name = cmp.Or(nameOf(target), name); assigned[name] {
			return fmt.Errorf("%s is assigned twice, and nothing is evaluated: save its last value alone", input.QuoteName(name))
		} else if len(assigned) == scan.MaxVariables {
			return scan.ErrManyVariables
		}
		if assigned[name] = true; name != "" && r.more() && plainValue().Match(r.rest) {
			r.pass(false)
			continue
		}
		r.literal, r.Remarks, r.root, r.name = literal{width: -1}, before, 0, name
		r.Rows, r.Cols, r.Entries = 0, 0, entries.NewBuilder(0, 0)
		r.more()
		v := &value{start: bytes.Clone(r.rest[:min(len(r.rest), 100)]), startLine: r.Line}
		v.matrix, v.err = read()
		v.name, v.remarks, v.line = r.name, r.Remarks, r.Line
		rows, cols := 2, 2 // what cannot be read may be the matrix that is meant
		switch {
		case v.err == nil:
			rows, cols = v.matrix.Rows(), v.matrix.Cols()
		case !gap || r.Ctx.Err() != nil: // only in GAP is it known where the statement ends
			return v.err
		default:
			r.pass(true)
		}
		first = cmp.Or(first, v)
		r.Offer(name, int64(rows), int64(cols), func() error {
			chosen, v = v, chosen
			return chosen.err
		})
		if v != nil { // it is not chosen, or is no longer
			r.Skip(v.startLine, v.start)
		}
	}
	if first == nil {
		return r.err
	}
	return r.settle(first, chosen, before)
}

// settle reads what follows the last statement, and makes the chosen value the file's matrix.
func (r *printReader) settle(first, chosen *value, before scan.Remarks) error {
	if first.err != nil && (r.Offered == 1 || r.more()) {
		r.Line = first.line
		return first.err
	}
	if r.Remarks = before; chosen != nil {
		r.Remarks, r.Built, r.name = chosen.remarks, chosen.matrix, chosen.name
	}
	if err := r.footer(); err != nil {
		return err
	}
	r.start, r.Advice = nil, "" // the text was understood
	return r.Choose()
}

// pass skips a statement up to its semicolon. Unless it is known to have one, the end of a
// line outside all brackets will do.
func (r *printReader) pass(toSemicolon bool) {
	for depth := 0; r.more(); r.rest = nil {
		r.Skip(r.Line, r.rest)
		quoted := false
		for k := 0; k < len(r.rest) && (quoted || r.rest[k] != '#'); k++ {
			switch c := r.rest[k]; {
			case c == '\\':
				k++
			case c == '"' || quoted:
				quoted = quoted != (c == '"')
			case c == ';' && (depth <= 0 || toSemicolon):
				r.rest, r.last = r.rest[k:], 0
				return
			case c == '(' || c == '[':
				depth++
			case c == ')' || c == ']':
				depth--
			}
		}
		if depth <= 0 && !toSemicolon {
			r.rest = nil
			return
		}
	}
}

// footer reads the rest of the text, in which GAP and Macaulay2 name the matrix's ring.
func (r *printReader) footer() error {
	var words [][]byte
	line := 0
	for ; len(words) < 100 && r.more(); r.rest = nil {
		line = cmp.Or(line, r.Line)
		if r.label(prompt) == nil || !scan.Ended(r.rest) {
			words = append(words, scan.Words(bytes.Clone(r.rest[:min(len(r.rest), 1000)]), 100)...)
		}
	}
	tail := bytes.Join(words, []byte(" "))
	if len(tail) == 0 {
		return nil
	}
	r.Line = line
	if m := gapFooter().FindSubmatch(tail); m != nil {
		return r.InRing(m[1])
	}
	m := m2Footer().FindSubmatch(m2Fraction().ReplaceAll(tail, []byte("(ZZ/$1) <- (ZZ/$2)")))
	switch {
	case isEllipsis(tail):
		return errElided
	case m == nil || bytes.ContainsAny(m[4], "|=") || bytes.ContainsAny(m[6], "|=") || r.more():
		return fmt.Errorf("%s follows the matrix: give one matrix alone, as lists of numbers", input.Quote(tail))
	case m[1] != nil:
		r.stated = scan.Naturals(m[1:3])
	case m[5] != nil:
		r.stated = scan.Naturals([][]byte{m[5], m[7]})
	}
	r.Skip(line+min(len(m[1]), 1), m[3])
	if m[4] == nil {
		return nil
	}
	return r.overRings(m[4], m[6])
}
