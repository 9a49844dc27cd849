package formats

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/big"
	"path"
	"slices"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/expression"
	"wproof/internal/files/guess"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// arguments are those of one call.
type arguments struct {
	*evaluator
	list []operand
}

// A function is what a name stands for in an expression.
type function struct {
	usage       string
	least, most int // arguments
	build       func(arguments) (*rational.Matrix, error)
}

func ofOne(usage string, build func(*rational.Matrix) (*rational.Matrix, error)) function {
	return function{usage, 1, 1, func(a arguments) (*rational.Matrix, error) { return build(a.matrix(0)) }}
}

func ofTwo(usage string, build func(a, b *rational.Matrix) (*rational.Matrix, error)) function {
	return function{usage, 2, 2, func(a arguments) (*rational.Matrix, error) { return build(a.matrix(0), a.matrix(1)) }}
}

func functions() map[string]function {
	return map[string]function{
		"toeplitz": {"toeplitz(c, r)", 1, 2, func(a arguments) (*rational.Matrix, error) {
			return expression.Toeplitz(a.matrix(0), a.matrix(len(a.list)-1))
		}},
		"hankel": {"hankel(c, r)", 1, 2, func(a arguments) (*rational.Matrix, error) {
			if len(a.list) == 1 {
				return expression.Hankel(a.matrix(0), nil)
			}
			return expression.Hankel(a.matrix(0), a.matrix(1))
		}},
		"circulant": ofOne("circulant(c)", expression.Circulant),
		"sylvester": ofTwo("sylvester(f, g)", expression.Sylvester),
		"diag":      ofOne("diag(d)", expression.Diag),
		"transpose": ofOne("transpose(A)", expression.Transpose),
		"kron":      ofTwo("kron(A, B)", expression.Kron),
		"stack":     ofTwo("stack(A, B)", expression.Stack),
		"identity":  {"identity(n)", 1, 1, func(a arguments) (*rational.Matrix, error) { return expression.Identity(a.size(0)) }},
		"ones":      {"ones(m, n)", 2, 2, func(a arguments) (*rational.Matrix, error) { return expression.Ones(a.size(0), a.size(1)) }},
		"sparse":    {"sparse(m, n, [[row, column, value], ...])", 3, 3, arguments.sparse},
		"file":      {`file("NAME")`, 1, 2, arguments.file},
	}
}

// call reads a function's name and arguments.
func (e *evaluator) call() operand {
	name := e.token
	f, known := e.functions[name.text]
	if !known {
		e.fail(name, "%v is not a function: choose from %s", name, strings.Join(slices.Sorted(maps.Keys(e.functions)), ", "))
	}
	e.advance()
	open, a := e.token, arguments{evaluator: e}
	if !e.accept('(') {
		e.fail(open, "expected '(' as in %s, but found %v", f.usage, open)
	}
	e.commas(open, ')', func() {
		switch {
		case len(a.list) == f.most:
			e.fail(e.token, "there are too many arguments: write %s", f.usage)
		case name.text != "file":
			a.list = append(a.list, e.sum())
		case e.token.kind != stringToken:
			e.fail(e.token, "expected text in quotation marks, as in %s, but found %v", f.usage, e.token)
		default:
			a.list = append(a.list, operand{token: e.advance()})
		}
	})
	if len(a.list) < f.least {
		e.fail(name, "there are too few arguments: write %s", f.usage)
	}
	m, err := f.build(a)
	if err != nil && name.text != "file" {
		err = fmt.Errorf("%s: %w", name.text, err)
	}
	return e.built(name, m, err)
}

func (a arguments) matrix(i int) *rational.Matrix { return a.matrixOf(a.list[i]) }

func (a arguments) text(i int) string { return a.list[i].text[1 : len(a.list[i].text)-1] }

// size returns an argument that is a number of rows or columns.
func (a arguments) size(i int) int {
	x, at := a.numberOf(a.list[i]), a.list[i].token
	if !x.IsInt() || x.Sign() < 0 {
		a.fail(at, "a size must be a whole number that is not negative")
	}
	n := scan.Huge
	if x.Num().IsInt64() {
		n = min(n, x.Num().Int64())
	}
	if n > rational.MaxDimension {
		a.fail(at, "the size %s is %w of %d", scan.Amount(n), input.ErrLimit, rational.MaxDimension)
	}
	return int(n)
}

// sparse builds a matrix from triples, whose rows and columns count from 1.
func (a arguments) sparse() (*rational.Matrix, error) {
	sides, triples := [2]int{a.size(0), a.size(1)}, a.matrix(2)
	if triples.IsExpression() || triples.Rows() > 0 && triples.Cols() != 3 {
		return nil, errors.New("each entry must be [row, column, value]")
	}
	b, k := entries.NewBuilder(sides[0], sides[1]), 0
	rows, cols := triples.Pattern()
	for i := range triples.Rows() {
		var place [2]int64 // a row or column that stays 0 is out of range
		value := new(big.Rat)
		for ; k < len(rows) && int(rows[k]) == i; k++ {
			if cols[k] == 2 {
				value = triples.Rat(k)
			} else if index, ok := triples.Small(k); ok {
				place[cols[k]] = index
			}
		}
		if min(place[0], place[1]) < 1 || place[0] > int64(sides[0]) || place[1] > int64(sides[1]) {
			return nil, fmt.Errorf("entry %d lies outside a %d x %d matrix whose rows and columns count from 1", i+1, sides[0], sides[1])
		}
		b.AddRat(int(place[0]-1), int(place[1]-1), value)
	}
	return b.Build()
}

// file reads a matrix from the expression's folder. That file can open no other.
func (a arguments) file() (*rational.Matrix, error) {
	name, o := a.text(0), a.Options
	if len(a.list) == 2 {
		o.Format = a.text(1)
	} else if o.Format == Expression {
		o.Format = ""
	}
	o.Name, o.Files, o.Shift, o.Transpose = path.Clean(name), nil, nil, false
	switch key := [2]string{o.Name, o.Format}; {
	case !slices.Contains([]string{"", Expression, scan.Npy, scan.Npz, scan.Mat}, o.Format) && readers[o.Format] == nil && !guess.Reads(o.Format):
		return nil, fmt.Errorf("the format %s is unknown", input.Quote(o.Format))
	case o.Format != "" && o.Boundary > 0:
		return nil, errors.New("with --boundary every file is a list of facets, and takes no format")
	case a.Files == nil:
		return nil, fmt.Errorf("cannot open %s: only an expression that is itself read from a folder opens files, "+
			"and not one from a pipe, an archive or another expression", input.Quote(name))
	case !fs.ValidPath(o.Name):
		return nil, fmt.Errorf("cannot open %s: a file must be in or below the expression's own folder", input.Quote(name))
	case a.opened[key] == nil:
		result, err := a.open(o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", input.Quote(name), err)
		}
		for _, text := range result.Notices {
			a.report.Notices = append(a.report.Notices, input.Quote(name)+": "+text)
		}
		for _, text := range result.Warnings {
			a.report.Warnings = append(a.report.Warnings, input.Quote(name)+": "+text)
		}
		if a.report.Prime = cmp.Or(a.report.Prime, result.Prime); result.Prime != nil && result.Prime.Cmp(a.report.Prime) != 0 {
			return nil, fmt.Errorf("%s says that its entries are modulo %v, but an earlier file says %v", input.Quote(name), result.Prime, a.report.Prime)
		}
		a.opened[key] = result.Matrix
	}
	return a.opened[[2]string{o.Name, o.Format}], nil
}

func (a arguments) open(o scan.Options) (Result, error) {
	withoutPath := func(err error) error {
		if e, ok := errors.AsType[*fs.PathError](err); ok {
			return e.Err
		}
		return err
	}
	// Opening a named pipe would wait for its writer.
	if info, err := fs.Stat(a.Files, o.Name); err != nil {
		return Result{}, withoutPath(err)
	} else if !info.Mode().IsRegular() {
		return Result{}, errors.New("this is not an ordinary file")
	}
	f, err := a.Files.Open(o.Name)
	if err != nil {
		return Result{}, withoutPath(err)
	}
	defer f.Close()
	return Read(a.Ctx, f, o)
}
