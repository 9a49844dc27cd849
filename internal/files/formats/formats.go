// Package formats reads matrix and graph files. It has the readers of the formats that
// have a definition, and leaves all other text to package guess. docs/inputs.md describes
// each format, and how they are told apart.
package formats

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/files/field"
	"wproof/internal/files/guess"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

var readers = map[string]func(*parser) error{
	scan.Market:        (*parser).market,
	scan.MarketPattern: (*parser).market,
	scan.SMS:           (*parser).sms,
	scan.Boeing:        (*parser).boeing,
	scan.Triplets:      (*parser).triplets,
	scan.Dense:         (*parser).dense,
	scan.SparseRow:     (*parser).sparseRow,
	scan.Octave:        (*parser).octave,
	scan.Alist:         (*parser).alist,
	scan.Graph6:        (*parser).graph6,
	scan.GraphML:       (*parser).graphML,
	scan.GML:           (*parser).gml,
	scan.MeatAxe:       (*parser).meatAxe,
	scan.Cado:          (*parser).cadoText,
	scan.Dimacs:        (*parser).dimacs,
}

// A Result is a matrix, and what its reader should be told about it.
type Result struct {
	Matrix   *rational.Matrix
	Notices  []string
	Warnings []string // that the file may well mean another matrix
	Prime    *big.Int // of the field that the file names, or nil

	Vertex func(label string) (place int, ok bool) // nil for an expression

	Structure Structure
}

// A Structure is the graph or the complex of which a matrix was taken. It is zero if there is none.
type Structure struct {
	Matrix   *rational.Matrix // a graph's adjacency matrix, or a row for each facet
	Graph    string           // the matrix that was taken of a graph
	Directed bool
	Label    func(place int) string
}

// A parser reads the formats that have a definition.
type parser struct {
	*scan.Parser
	guess     *guess.Reader
	banner    *banner
	separator byte // of triplets, if not white space

	octaveName, octaveType string // of the first variable, in Octave's text
	fieldCount             int    // in the structures of a MAT-file

	isExpression bool             // the text starts with the banner of one
	evaluated    *rational.Matrix // that expression, in place of entries
	report       Result           // what the reader should be told about the files that it opened
}

func newParser(ctx context.Context, o scan.Options) *parser {
	p := &scan.Parser{Options: o, Ctx: ctx}
	return &parser{Parser: p, guess: &guess.Reader{Parser: p}}
}

// Read unpacks and parses a file.
func Read(ctx context.Context, r io.Reader, o scan.Options) (Result, error) {
	parse := func(r *bufio.Reader) (Result, error) { return newParser(ctx, o).parse(r) }
	arrays := func(members []input.Member) (Result, error) {
		p := newParser(ctx, o)
		return p.binary(scan.Npz, func() error { return p.npz(members) })
	}
	reserve := func(bytes int) error { return run.Reserve(ctx, "holding the zip archive", float64(bytes)) }
	source := input.Source[Result]{Name: o.Name, MaxBytes: o.Limits.Bytes, Parse: parse, Arrays: arrays, Reserve: reserve}
	source.OnArchive = func() { o.Files = nil } // an expression in an archive has no folder
	return source.Read(ctx, r)
}

// unpacking returns a wrapper for the compressed parts of a file, which share one limit.
func (p *parser) unpacking() func(io.Reader) io.Reader {
	return input.Unpacking(p.Ctx, "compressed variable", p.Limits.Bytes)
}

func (p *parser) parse(r *bufio.Reader) (Result, error) {
	start, _ := r.Peek(128)
	switch {
	case bytes.HasPrefix(start, []byte(npyMagic)):
		return p.binary(scan.Npy, func() error { return p.npy(r) })
	case bytes.HasPrefix(start, []byte(recordsMark)):
		return p.binary(recordsFormat, func() error { return p.records(r) })
	case bytes.HasPrefix(start, []byte(matMagic)), p.Format == scan.Mat:
		return p.binary(scan.Mat, func() error { return p.mat(r) })
	case p.Format == scan.Cado && (len(start) == 0 || input.IsBinary(start)):
		return p.binary(scan.Cado, func() error { return p.cado(r) })
	case p.Format == scan.Npy || p.Format == scan.Npz:
		return Result{}, fmt.Errorf("this is no file of NumPy, but --format says %s", p.Format)
	}
	unknown := unknownBinary(start)
	result, err := p.text(r)
	if placed, ok := errors.AsType[*input.Error](err); ok && unknown != nil && !p.Marked && p.Lines.Err() == nil {
		placed.Line, placed.Err = 1, unknown
	}
	return result, err
}

// unknownBinary returns why a file that starts so is no text, or nil if it may be. The zero
// bytes of UTF-16 and UTF-32 do not count, nor does a file with a byte-order mark.
func unknownBinary(start []byte) error {
	const cause = "this is a binary file, and not in a known format"
	switch {
	case len(start) < 8 || start[0]&start[1] >= 0xfe || !input.IsBinary(bytes.ReplaceAll(start, []byte{0}, nil)):
		return nil
	case start[2]|start[3]|start[7] == 0: // small numbers of 32 bits
		return fmt.Errorf("%s: for a matrix of CADO-NFS, use --format %s; for one of the MeatAxe, write it as text with zpr a.bin a.txt", cause, scan.Cado)
	}
	return errors.New(cause)
}

var errNoFacets = errors.New("--boundary needs a list of facets as text, but this file holds a matrix")

func (p *parser) binary(format string, read func() error) (Result, error) {
	if p.Reading = format; p.Format != "" && p.Format != format {
		return Result{}, fmt.Errorf("this file is in the format %s, but --format says %s", format, p.Format)
	}
	if p.Boundary > 0 {
		return Result{}, errNoFacets
	}
	if err := read(); err != nil {
		return Result{}, err
	}
	return p.result()
}

func (p *parser) text(r *bufio.Reader) (Result, error) {
	text, err := input.Text(r)
	if err != nil {
		return Result{}, err
	}
	p.Lines = input.NewLines(text, p.Limits.Line)
	err = p.read()
	switch {
	case p.Lines.Err() != nil: // a failure of the source looks to a format like the end of the text
		return Result{}, p.Lines.Err()
	case p.Stray != nil:
		return Result{}, p.Stray
	case err != nil:
		return Result{}, &input.Error{Line: max(p.Line, 1), Err: err}
	case p.evaluated != nil:
		return p.expressionResult()
	}
	return p.result()
}

func (p *parser) read() error {
	if err := p.preamble(); err != nil {
		return err
	}
	p.Reading = p.Format
	switch {
	case (p.isExpression || p.Reading == Expression) && p.Extension != nil:
		return field.ErrExpression
	case p.isExpression || p.Reading == Expression:
		return p.expression()
	case p.Boundary > 0 && (p.banner != nil || p.octaveType != ""):
		return errNoFacets
	case p.Boundary > 0:
		p.Reading = scan.Facets
	case p.Reading == "":
		var err error
		if p.Reading, err = p.detect(); err != nil {
			return p.advised(err)
		}
	case p.banner != nil && p.Reading != scan.Market && p.Reading != scan.MarketPattern:
		p.Line = p.banner.line
		return fmt.Errorf("this is a Matrix Market banner, but --format says %s", p.Reading)
	}
	var err error
	if read := readers[p.Reading]; read != nil {
		p.Strict = true
		err = read(p)
	} else {
		err = p.guess.Read()
	}
	switch p.Reading {
	case scan.SMS, scan.Boeing, scan.Table, scan.Digits, scan.Printed, scan.Alist, scan.Graph6, scan.GraphML, scan.GML: // these show such a cut, or often end so
	default:
		if p.Open {
			p.Notice("the last line has no line end: if the file was cut off there, its last number is wrong")
		}
	}
	return p.advised(err)
}

// detect names the format from the first lines. Most formats mark themselves.
func (p *parser) detect() (string, error) {
	if p.octaveType != "" {
		return scan.Octave, nil
	}
	switch first := p.Peek(0); {
	case p.banner != nil:
		return scan.Market, nil
	case xmlStart().Match(first):
		return scan.GraphML, nil
	case p.boeingHeader() > 0:
		return scan.Boeing, nil
	case lettered(first, smsLetters) != nil:
		return scan.SMS, nil
	case lettered(first, "Ss") != nil:
		return scan.SparseRow, nil
	case bytes.IndexByte(first, 0) >= 0:
		return "", errors.New("this is a binary file, and not in a known format")
	case p.isDimacs():
		return scan.Dimacs, nil
	case p.isGraph6():
		return scan.Graph6, nil
	case p.isGML():
		return scan.GML, nil
	case p.isMeatAxe():
		return scan.MeatAxe, nil
	case p.isAlist():
		return scan.Alist, nil
	}
	cado := p.fitsCado()
	format, err := p.guess.Detect()
	if cado {
		p.Advice = "for the text of CADO-NFS, use --format " + scan.Cado
		if format == scan.Dense && p.Peek(4) != nil {
			p.Warn("each row starts with the number of its other entries: %s", p.Advice)
		}
	}
	return format, err
}

// advised adds to an error what else the file could be.
func (p *parser) advised(err error) error {
	if err == nil {
		return nil
	}
	if advice := p.guess.ExportAdvice(err); advice != "" {
		return fmt.Errorf("%w (%s)", err, advice)
	}
	for _, hint := range []string{p.Doubt, p.Advice} {
		if hint != "" {
			err = fmt.Errorf("%w (%s)", err, hint)
		}
	}
	return err
}
