package formats

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/entries"
	"wproof/internal/files/expression"
	"wproof/internal/files/input"
)

// Expression is the format of a file that holds one expression. docs/structured.md describes it.
const Expression = "expression"

// maxNesting bounds the brackets that are open at once. Package expression prints
// at most two for each level of a tree.
const maxNesting = 2*rational.MaxDepth + 8

// expressionBanner reports whether a line is the banner of an expression. A misspelt
// one is refused, since it would otherwise pass for a comment.
func expressionBanner(line []byte) (bool, error) {
	text, _, _ := strings.Cut(strings.ToLower(string(line[:min(len(line), 256)])), "#")
	words := strings.Join(strings.Fields(text), " ")
	if words == expression.Banner || !strings.HasPrefix(strings.ReplaceAll(words, " ", ""), "%%wproof") {
		return words == expression.Banner, nil
	}
	return false, fmt.Errorf("the first line of an expression must be %q, with nothing else on it", expression.Banner)
}

// expressionResult applies the options Shift and Transpose to the expression that was read.
func (p *parser) expressionResult() (Result, error) {
	m, err := p.evaluated, error(nil)
	switch {
	case p.Shift != nil && m.Rows() != m.Cols():
		return Result{}, fmt.Errorf("--shift needs a square matrix, not %d x %d", m.Rows(), m.Cols())
	case !m.IsExpression():
		p.Graph, p.Boundary = "", 0 // they were for the files
		m, err = p.derive(m)
	default:
		if p.Shift != nil && p.Shift.Sign() != 0 {
			m, err = expression.Shift(m, p.Shift)
		}
		if err == nil && p.Transpose {
			m, err = expression.Transpose(m)
		}
	}
	p.report.Matrix, p.report.Notices = m, append(p.report.Notices, p.Notices...)
	return p.report, err
}

// An evaluator reads an expression by recursive descent, and builds it as it goes.
type evaluator struct {
	scanner
	nesting   int
	functions map[string]function
	opened    map[[2]string]*rational.Matrix // by name and format
}

// An operand is a number, a matrix, or text in quotation marks.
type operand struct {
	token  // where it starts
	number *big.Rat
	matrix *rational.Matrix
}

// expression reads the rest of the text as one expression.
func (p *parser) expression() (err error) {
	if p.Network { // an expression is the Laplacian itself, unless a Graph is given for its files
		p.Graph, p.Network = "", false
	}
	defer run.Catch(&err)
	e := &evaluator{scanner: scanner{parser: p, token: token{line: p.Line}, column: 1}, functions: functions(), opened: map[[2]string]*rational.Matrix{}}
	e.advance()
	whole := e.sum()
	if e.token.kind != endToken {
		e.fail(e.token, "expected +, -, * or the end of the expression, but found %v", e.token)
	}
	p.evaluated = e.matrixOf(whole)
	if (p.Graph != "" || p.Boundary > 0) && len(e.opened) == 0 {
		return errors.New("the matrix of a graph or a complex is taken from each file that an expression opens, and this one opens none")
	}
	return nil
}

func (e *evaluator) matrixOf(x operand) *rational.Matrix {
	if x.matrix == nil {
		e.fail(x.token, "expected a matrix or a list in brackets, but found a number")
	}
	return x.matrix
}

func (e *evaluator) numberOf(x operand) *big.Rat {
	if x.number == nil {
		e.fail(x.token, "expected a number, but found a matrix")
	}
	return x.number
}

// built returns a constructor's result, once it has passed the limits.
func (e *evaluator) built(at token, m *rational.Matrix, err error) operand {
	e.failIf(at, err)
	e.failIf(at, e.CheckSize(int64(m.Rows()), int64(m.Cols())))
	e.failIf(at, e.CheckEntries(int64(m.Nonzeros())))
	e.failIf(at, e.Ctx.Err())
	return operand{token: at, matrix: m}
}

// computed returns the result of arithmetic on numbers, unless it is longer than any that a file may spell.
func (e *evaluator) computed(at token, x *big.Rat) *big.Rat {
	if digits := max(x.Num().BitLen(), x.Denom().BitLen()) * 3 / 10; int64(digits)-e.Limits.Exponent > e.Limits.Digits {
		e.failIf(at, input.Exceeds("the number of digits in this result", e.Limits.Digits, "--max-digits"))
	}
	e.failIf(at, e.Ctx.Err())
	return x
}

// A link is an operand of a sum or a product, with the sign before it.
type link struct {
	sign token
	*rational.Matrix
}

// join combines the operands of a sum or a product from left to right, in groups if they are many.
func (e *evaluator) join(links []link, combine func(a, b *rational.Matrix) (*rational.Matrix, error)) *rational.Matrix {
	for len(links) > 1 {
		var groups []link
		for group := range slices.Chunk(links, expression.Chain) {
			total := group[0]
			for _, l := range group[1:] {
				m, err := combine(total.Matrix, l.Matrix)
				total.Matrix = e.built(l.sign, m, err).matrix
			}
			groups = append(groups, total)
		}
		links = groups
	}
	return links[0].Matrix
}

// linked appends an operand. It refuses a chain that cannot fit, before all of that is held.
func (e *evaluator) linked(links []link, sign token, m *rational.Matrix) []link {
	if 2*len(links) >= rational.MaxNodes {
		e.fail(sign, "the expression has more than %d nodes", rational.MaxNodes)
	}
	return append(links, link{sign, m})
}

// sum reads terms with + and - between them.
func (e *evaluator) sum() operand {
	total := e.product()
	var terms []link
	if total.matrix != nil {
		terms = append(terms, link{total.token, total.matrix})
	}
	for e.token.kind == '+' || e.token.kind == '-' {
		sign := e.token // product takes it as the sign of its first factor
		switch x := e.product(); {
		case (x.matrix == nil) != (total.matrix == nil):
			e.fail(sign, "cannot add or subtract a number and a matrix: multiply the number by identity(n) or ones(m, n)")
		case x.matrix == nil:
			total.number = e.computed(sign, x.number.Add(x.number, total.number))
		default:
			terms = e.linked(terms, sign, x.matrix)
		}
	}
	if terms != nil {
		total.matrix = e.join(terms, expression.Add)
	}
	return total
}

// product reads factors with * and / between them. Its signs and numbers make one scalar.
func (e *evaluator) product() operand {
	var factors []link
	result := operand{token: e.token}
	scale := func(at token, x *big.Rat) {
		if result.number != nil {
			x = e.computed(at, x.Mul(x, result.number))
		}
		result.number = x
	}
	for sign := (token{kind: '*'}); ; sign = e.advance() {
		for e.token.kind == '+' || e.token.kind == '-' {
			if t := e.advance(); t.kind == '-' {
				scale(t, big.NewRat(-1, 1))
			}
		}
		switch x := e.factor(); {
		case sign.kind == '/' && (x.number == nil || x.number.Sign() == 0):
			e.fail(sign, "only a number other than 0 can follow /")
		case sign.kind == '/':
			scale(sign, x.number.Inv(x.number))
		case x.number != nil:
			scale(x.token, x.number)
		default:
			factors = e.linked(factors, sign, x.matrix)
		}
		if e.token.kind != '*' && e.token.kind != '/' {
			break
		}
	}
	if factors == nil {
		return result
	}
	m, err := e.join(factors, expression.Mul), error(nil)
	if result.number != nil {
		m, err = expression.Scale(result.number, m)
	}
	return e.built(result.token, m, err)
}

// factor reads a number, a list, a call, or a sum in parentheses.
func (e *evaluator) factor() operand {
	if e.nesting++; e.nesting > maxNesting {
		e.fail(e.token, "the brackets are nested more than %d deep", maxNesting)
	}
	defer func() { e.nesting-- }()
	switch t := e.token; t.kind {
	case numberToken:
		e.failIf(t, e.Value([]byte(t.text)))
		e.advance()
		return operand{token: t, number: e.X.Rat()}
	case nameToken:
		return e.call()
	case '[':
		return e.brackets()
	case '(':
		e.advance()
		x := e.sum()
		e.close(t, ')')
		return operand{t, x.number, x.matrix}
	}
	e.fail(e.token, "expected a number, a list in brackets or a function, but found %v", e.token)
	return operand{}
}

// brackets reads a list of numbers as a column, or a list of such lists as rows.
func (e *evaluator) brackets() operand {
	open, b := e.advance(), entries.NewBuilder(0, 0)
	rows, cols, listed := 0, 0, int64(0)
	entry := func(j int) {
		x := e.sum()
		listed++
		e.failIf(x.token, errors.Join(e.X.SetRat(e.numberOf(x)), e.CheckEntries(listed)))
		cols, e.Entries = max(cols, j+1), b
		b.Grow(rows+1, cols)
		e.failIf(x.token, e.Add(rows, j))
	}
	nested := e.token.kind == '['
	e.commas(open, ']', func() {
		if start, length, first := e.token, 0, cols; !nested {
			entry(0)
		} else if !e.accept('[') {
			e.fail(start, "expected another row in brackets, but found %v", start)
		} else if e.commas(start, ']', func() { entry(length); length++ }); rows > 0 && length != first {
			e.fail(start, "this row has length %d, but the first has length %d", length, first)
		}
		rows++
		b.Grow(rows, cols)
	})
	m, err := b.Build()
	return e.built(open, m, err)
}
