package matrix

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/big"
	"slices"
	"strings"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/files/formats"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
	"wproof/internal/option"
)

// A Format names a file format. The empty string and "auto" stand for whichever
// the content shows.
type Format string

// Formats lists the formats that Read knows.
func Formats() []Format {
	return []Format{
		scan.Market, scan.MarketPattern, scan.SMS, scan.Boeing,
		scan.Triplets, scan.Dense, scan.SparseRow, scan.Table,
		scan.Coo, scan.RowLists, scan.Digits, scan.Printed, scan.Octave, scan.Alist,
		scan.Edges, scan.Graph6, scan.Dimacs, scan.Npy, scan.Npz, scan.Mat, scan.Cado, formats.Expression,
		scan.MeatAxe, scan.Adjlist, scan.GraphML, scan.GML,
	}
}

// A Graph names one of the matrices of a graph.
type Graph string

// Graphs lists them. The reduced Laplacian lacks the last vertex, and its
// determinant counts the spanning trees.
func Graphs() []Graph { return []Graph{formats.Adjacency, formats.Laplacian, formats.ReducedLaplacian} }

// Limits bound what Read takes from a file. A zero field means its default.
type Limits struct {
	Dimension int64 // rows, and columns; never more than 2^31 - 1
	Entries   int64 // entries listed, zeros included
	Digits    int64 // digits of one entry, numerator or denominator
	Exponent  int64 // magnitude of an entry's decimal exponent; never more than 10^9
	Line      int64 // bytes in a line
	Bytes     int64 // bytes in the file, unpacked
}

// DefaultLimits returns the limits that apply unless others are set.
func DefaultLimits() Limits {
	return Limits{Dimension: 1e9, Entries: 1e9, Digits: 100_000, Exponent: 10_000, Line: 32 << 20, Bytes: 64 << 30}
}

// ReadOptions adjust Read. The zero value suits most files.
type ReadOptions struct {
	// Format is needed only for a file that could be in either of two.
	Format Format
	// ZeroBased says that the file counts rows and columns from 0.
	ZeroBased bool
	// Header and Index say that a table's first row and first column hold names.
	Header, Index bool
	// Variable chooses among the arrays of a MATLAB, Octave, NumPy or GAP file.
	Variable string
	// Graph, if set, takes the file as a graph, and picks its matrix. Directed
	// says that each edge goes one way.
	Graph    Graph
	Directed bool
	// Boundary, if positive, takes the file as the facets of a simplicial complex,
	// and gives the map from its faces of that dimension to those below them. The
	// first are the columns, and the second the rows, both in lexicographic order.
	// Dropping a face's vertex number i, counted from 0, gives the sign (-1)^i.
	Boundary int
	// Shift, if set, is subtracted from the diagonal. Transpose exchanges rows
	// and columns. Graph or Boundary applies first, then Shift, and then Transpose.
	Shift     *big.Rat
	Transpose bool
	// Name is the file's name, if it has one. It serves only to choose among
	// the matrices of an archive.
	Name   string
	Limits Limits
	// Notice, if set, is told in one line each what a user should know about a
	// file that was read: that repeated entries were summed, for example.
	Notice func(string)
	// Warning, if set, is told in Notice's place when the file may well mean
	// another matrix: a table whose first row could be headings, for example.
	Warning func(string)
	// Field, if set, is told the prime of a file that names its field. Without
	// it, that is a warning.
	Field func(prime *big.Int)
	// Vertices, if set, takes the file as a graph, and is given a function that finds the row of a
	// vertex by the file's name for it. The last vertex of a reduced Laplacian is one past the last
	// row. If Graph is empty the result is the Laplacian, and an expression or a matrix with a
	// negative entry is taken to be that already. An expression names no vertices.
	Vertices func(find func(name string) (row int, ok bool))
	// Origin, if set, is told of the graph or the complex of which the matrix is taken. It is not
	// told of those in the files that an expression opens.
	Origin func(Origin)
	// Extension, if it is an extension field, is where the entries lie. The matrix then holds their
	// numbers, as [ReduceElements] takes them. The file may also write them in a generator, as a^3 + 1
	// or Z(4)^2. A file that names an extension is refused unless this is that field.
	Extension gf.Field[uint64]
	// Files is where file("NAME") in an expression looks. If it is nil, or if the expression
	// is in an archive, no file is opened. Use the FS of an [os.Root], which unlike [os.DirFS]
	// follows no link out of its folder. Shift and Transpose apply to the whole expression,
	// and the other options to each file that it opens.
	Files fs.FS
}

var (
	// ErrLimit is wrapped by the error for a file that is past one of Limits.
	ErrLimit = input.ErrLimit
	// ErrProof is wrapped by the error for a proof given in place of a matrix.
	ErrProof = input.ErrProof
)

// A ReadError says why a file was refused. Its text is safe to print.
type ReadError struct {
	Line int // from 1; 0 if the cause is not in one line
	Err  error

	Column int // in an expression, the character of that line, from 1; otherwise 0
}

func (e *ReadError) Error() string {
	if e.Column > 0 {
		return fmt.Sprintf("line %d, column %d: %v", e.Line, e.Column, e.Err)
	}
	if e.Line == 0 {
		return e.Err.Error()
	}
	return fmt.Sprintf("line %d: %v", e.Line, e.Err)
}

func (e *ReadError) Unwrap() error { return e.Err }

// An advised error is a reader's, with the fields of ReadOptions in place of the command's flags.
type advised struct{ cause error }

func (e advised) Error() string { return option.AsFields(e.cause.Error()) }
func (e advised) Unwrap() error { return e.cause }

// advise leaves an error that names no flag as it is, so that a caller can still compare it.
func advise(err error) error {
	if e := (advised{err}); e.Error() != err.Error() {
		return e
	}
	return err
}

// Read reads one matrix, to the end of r. It knows the format, the compression
// and the character encoding by the content. Its error is a *ReadError, unless
// the options are invalid or ctx is done.
func Read(ctx context.Context, r io.Reader, o ReadOptions) (*Matrix, error) {
	options, err := o.resolve()
	if err != nil {
		return nil, err
	}
	result, err := formats.Read(ctx, r, options)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if placed := new(input.Error); errors.As(err, &placed) {
		if at, ok := errors.AsType[*formats.ColumnError](placed.Err); ok {
			return nil, &ReadError{Line: placed.Line, Column: at.Column, Err: advise(at.Err)}
		}
		return nil, &ReadError{Line: placed.Line, Err: advise(placed.Err)}
	}
	if err != nil {
		return nil, &ReadError{Err: advise(err)}
	}
	o.tell(result)
	return (*Matrix)(result.Matrix), nil
}

func (o ReadOptions) tell(result formats.Result) {
	if o.Vertices != nil && result.Vertex != nil {
		o.Vertices(result.Vertex)
	}
	if o.Origin != nil && result.Structure.Matrix != nil {
		o.Origin(originOf(result.Structure))
	}
	if result.Prime != nil && o.Field != nil {
		o.Field(result.Prime)
	} else if result.Prime != nil {
		result.Warnings = append(result.Warnings, fmt.Sprintf("the file says that its entries are modulo %v", result.Prime))
	}
	if o.Warning == nil {
		result.Notices, result.Warnings = append(result.Notices, result.Warnings...), nil
	}
	if o.Notice != nil {
		for _, text := range result.Notices {
			o.Notice(option.AsFields(text))
		}
	}
	for _, text := range result.Warnings {
		o.Warning(option.AsFields(text))
	}
}

// maxBoundary bounds the dimension of a face, and so the depth at which faces are listed.
const maxBoundary = 1000

func (o ReadOptions) resolve() (scan.Options, error) {
	if o.Format == "auto" {
		o.Format = ""
	}
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		return scan.Options{}, fmt.Errorf("unknown format %q: choose from auto, %s", o.Format,
			strings.ReplaceAll(strings.Trim(fmt.Sprint(Formats()), "[]"), " ", ", "))
	}
	if o.Graph != "" && !slices.Contains(Graphs(), o.Graph) {
		return scan.Options{}, fmt.Errorf("unknown matrix of a graph %q: choose from %v", o.Graph, Graphs())
	}
	if o.Boundary < 0 || o.Boundary > maxBoundary {
		return scan.Options{}, fmt.Errorf("ReadOptions.Boundary must be from 1 to %d", maxBoundary)
	}
	if o.Boundary > 0 && (o.Graph != "" || o.Format != "") {
		return scan.Options{}, errors.New("ReadOptions.Boundary reads a list of facets, so it goes with neither ReadOptions.Graph nor ReadOptions.Format")
	}
	network := o.Vertices != nil && o.Graph == "" && o.Boundary == 0
	if network {
		o.Graph = formats.Laplacian
	}
	if o.Extension != nil && !o.Extension.Kind().IsExtension() {
		o.Extension = nil
	}
	if o.Boundary > 0 && o.Extension != nil {
		return scan.Options{}, errors.New("the map of ReadOptions.Boundary has the same rank in an extension as in its prime field, so take it modulo the prime")
	}
	l, d := o.Limits, DefaultLimits()
	if min(l.Dimension, l.Entries, l.Digits, l.Exponent, l.Line, l.Bytes) < 0 {
		return scan.Options{}, errors.New("a limit cannot be negative")
	}
	limits := scan.Limits{
		Dimension: min(cmp.Or(l.Dimension, d.Dimension), rational.MaxDimension),
		Entries:   min(cmp.Or(l.Entries, d.Entries), 1e17),
		Digits:    cmp.Or(l.Digits, d.Digits),
		Exponent:  min(cmp.Or(l.Exponent, d.Exponent), 1e9),
		Line:      cmp.Or(l.Line, d.Line),
		Bytes:     cmp.Or(l.Bytes, d.Bytes),
	}
	return scan.Options{
		Format: string(o.Format), ZeroBased: o.ZeroBased, Header: o.Header, Index: o.Index, Variable: o.Variable,
		Graph: string(o.Graph), Network: network, Directed: o.Directed, Boundary: o.Boundary, Shift: o.Shift, Transpose: o.Transpose, Name: o.Name, Limits: limits,
		Extension: o.Extension, Files: o.Files,
	}, nil
}
