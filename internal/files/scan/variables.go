package scan

import (
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
)

// variables chooses among the named arrays of one file. A pipe cannot go back, so each
// that might be the one is read as it comes.
type variables struct {
	names   []string
	Offered int
	Best    variable
	tied    bool
	Inexact string // the first floating-point number that is not an integer
}

type variable struct {
	Name       string
	standing   int
	rows, cols int
	line       int
	entries    *entries.Builder
	inexact    string
	Err        error
}

// The standings of variables. The highest wins, if it is alone.
const (
	scalar = 1 + iota
	vector
	proper // of at least two rows and columns
	wanted
)

// maxNames is the length at which a message stops listing variables.
const maxNames = 300

// MaxVariables bounds the variables of a file, and the fields of its structures.
const MaxVariables = 10_000

// ErrManyVariables refuses a file past that bound.
var ErrManyVariables = fmt.Errorf("the file holds more than %d variables: save the matrix alone", MaxVariables)

// Offer calls read for a numeric variable of that size, unless another is a better choice.
func (p *Parser) Offer(name string, rows, cols int64, read func() error) {
	v := variable{Name: name, standing: scalar}
	switch {
	case name == p.Variable && name != "", p.Variable == "" && name == "Problem.A": // as in the SuiteSparse collection
		v.standing = wanted
	case p.Variable == "" && name == "facets" && p.Boundary > 0: // as in Lutz's library
		v.standing = wanted
	case min(rows, cols) > 1:
		v.standing = proper
	case max(rows, cols) > 1:
		v.standing = vector
	}
	if p.Offered++; len(p.names) == p.Offered-1 && len(strings.Join(p.names, ", ")) < maxNames {
		p.names = append(p.names, input.QuoteName(name))
	}
	if v.standing <= p.Best.standing || p.Variable != "" && v.standing != wanted {
		p.tied = p.tied || v.standing == p.Best.standing
		return
	}
	p.Inexact, p.Decimal = "", ""
	if v.Err = p.Begin(rows, cols); v.Err == nil {
		v.Err = read()
	}
	v.rows, v.cols, v.line, v.entries, v.inexact = p.Rows, p.Cols, p.Line, p.Entries, p.Inexact
	p.Best, p.tied = v, false
}

// Choose settles on the best variable.
func (p *Parser) Choose() error {
	v, names := p.Best, strings.Join(p.names, ", ")
	if more := p.Offered - len(p.names); more > 0 {
		names += fmt.Sprintf(" and %d more", more)
	}
	switch {
	case p.Offered == 0:
		return errors.New("the file holds no numeric array")
	case v.standing == 0:
		return fmt.Errorf("the file has no numeric variable %s, but has %s", input.QuoteName(p.Variable), names)
	case p.tied:
		return fmt.Errorf("the file holds several arrays (%s): choose one with --variable", names)
	case v.Err != nil && v.Name != "":
		p.Line = v.line
		return fmt.Errorf("the variable %s: %w", input.QuoteName(v.Name), v.Err)
	case v.Err != nil:
		return v.Err
	case p.Offered > 1 && p.Variable == "":
		p.Warn("of the file's variables (%s), %s is read; --variable chooses another", names, input.QuoteName(v.Name))
	}
	p.Rows, p.Cols, p.Entries, p.Inexact = v.rows, v.cols, v.entries, v.inexact
	return nil
}
