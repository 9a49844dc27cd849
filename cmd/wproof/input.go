package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/big"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"wproof/gf"
	"wproof/internal/base/run"
	"wproof/internal/present/formula"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

// The choices of --format and of --graph.
var matrixFormats, graphMatrices = texts(matrix.Formats()), texts(matrix.Graphs())

func texts[T ~string](list []T) (names []string) {
	for _, name := range list {
		names = append(names, string(name))
	}
	return slices.Clip(names)
}

// matrixFlags belong to every command that reads a matrix file.
func matrixFlags() []cli.Flag {
	d := matrix.DefaultLimits()
	limit := func(name, what string, value int64) cli.Flag {
		return textFlag(name, fmt.Sprintf("allow %s (default: %s)", what, report.Count(value)))
	}
	return []cli.Flag{
		textFlag("format", "read the matrix as `FORMAT` (default: auto; wproof version lists them)"),
		textFlag("field", "the entries lie in the field `F`, as in 4, 2^8 or 2:x^8+x^4+x^3+x+1; check rejects a proof over another"),
		switchFlag("zero-based", "the matrix file counts rows and columns from 0"),
		switchFlag("header", "the table's first row holds headings"),
		switchFlag("index", "the table's first column holds the rows' names"),
		textFlag("variable", "read the array `NAME` of a MATLAB, Octave, NumPy or GAP file"),
		textFlag("graph", "take the file as a graph, and its `MATRIX`: "+strings.Join(graphMatrices, ", ")),
		switchFlag("directed", "each edge of the graph goes one way"),
		textFlag("boundary", "take the file as the facets of a complex, and the map from its `K`-faces to those below"),
		textFlag("shift", "take A - `S` I, for an integer or a fraction S; for a signature, count about S"),
		switchFlag("transpose", "take the transpose, after --graph, --boundary and --shift"),
		limit("max-dimension", "`N` rows or columns in a matrix file", d.Dimension),
		limit("max-entries", "`N` entries in a matrix file", d.Entries),
		limit("max-digits", "`N` digits in an entry", d.Digits),
		limit("max-exponent", "an exponent of `N` in an entry", d.Exponent),
		limit("max-line", "a line of `SIZE` bytes", d.Line),
		limit("max-bytes", "a matrix file that unpacks to `SIZE` bytes", d.Bytes),
	}
}

func readOptions(c *cli.Context) (matrix.ReadOptions, error) {
	v := &values{c: c}
	o := matrix.ReadOptions{
		Format:    matrix.Format(v.choice("format", append(matrixFormats, "auto"))),
		ZeroBased: c.Bool("zero-based"),
		Header:    c.Bool("header"),
		Index:     c.Bool("index"),
		Variable:  c.String("variable"),
		Graph:     matrix.Graph(v.choice("graph", graphMatrices)),
		Directed:  c.Bool("directed"),
		Boundary:  v.positive("boundary"),
		Shift:     read(v, "shift", formula.Rational),
		Transpose: c.Bool("transpose"),
		Extension: readGround(v).extension,
		Limits: matrix.Limits{
			Dimension: int64(v.positive("max-dimension")),
			Entries:   int64(v.positive("max-entries")),
			Digits:    int64(v.positive("max-digits")),
			Exponent:  int64(v.positive("max-exponent")),
			Line:      read(v, "max-line", parseSize),
			Bytes:     read(v, "max-bytes", parseSize),
		},
	}
	if c.Context.Value(signatureKey{}) != nil {
		o.Shift = nil
	}
	return o, v.err
}

type signatureKey struct{}

// shiftOfSignature returns --shift, or nil, as a part of the claim. From then on the
// command reads its matrix as it is, since that is what a signature's proof is about.
func shiftOfSignature(v *values) *big.Rat {
	v.c.Context = context.WithValue(v.c.Context, signatureKey{}, true)
	return read(v, "shift", formula.Rational)
}

// readMatrix reads the matrix that a command is about.
func readMatrix(c *cli.Context, path string) (*matrix.Matrix, error) {
	from, err := copyMatrix(c, path, io.Discard, nil, nil)
	return from.Matrix, err
}

// copyMatrix is readMatrix, and also writes the file's bytes to w, since a pipe gives them only once.
// It tells the shorthand, which may be nil, the names of a graph's vertices. The entries lie in
// the extension of --field, or else in the given one, which may be nil.
func copyMatrix(c *cli.Context, path string, w io.Writer, h *shorthand, extension gf.Field[uint64]) (report.Source, error) {
	o, err := readOptions(c)
	if err != nil {
		return report.Source{}, err
	}
	o.Vertices, o.Extension = h.vertices(), cmp.Or(o.Extension, extension)
	return readSource(c, path, o, w)
}

// readSource reads a matrix, and keeps what a sentence may say of its file.
func readSource(c *cli.Context, path string, o matrix.ReadOptions, w io.Writer) (report.Source, error) {
	from := report.Source{File: sourceFile(path)}
	a, err := readMatrixAs(c, path, from.Watch(o), w)
	if err != nil {
		return report.Source{}, err // after an interrupt, the reader may still be running
	}
	from.Matrix = a
	return from, nil
}

// sourceFile returns the name by which a sentence calls a file. A pipe has none.
func sourceFile(path string) string {
	if path == "-" || strings.HasPrefix(path, "/dev/") {
		return ""
	}
	return path
}

// derives reports whether the options ask for another matrix than the file itself holds.
func derives(o matrix.ReadOptions) bool {
	return o.Graph != "" || o.Boundary > 0 || o.Shift != nil || o.Transpose
}

// needMatrixFile refuses the flags that change a matrix, where no file is given to which
// they could apply. Whoever gives them would believe the claim to be about that matrix.
func needMatrixFile(c *cli.Context) error {
	for _, name := range []string{"header", "index", "variable", "graph", "directed", "boundary", "shift", "transpose"} {
		if c.IsSet(name) && (name != "shift" || c.Context.Value(signatureKey{}) == nil) {
			return fmt.Errorf("--%s applies to a matrix file, so name one after the proof", name)
		}
	}
	return nil
}

// checkField refuses to make a proof over another field than a file names.
func checkField(c *cli.Context, prime *big.Int) error {
	if modulus := readGround(&values{c: c}).prime; prime == nil || modulus != nil && modulus.Cmp(prime) == 0 {
		return nil
	}
	return fmt.Errorf("the file says that its entries are modulo %v: use --mod %[1]v", prime)
}

// readVectors reads the file that a flag names, or returns nil without the flag.
func readVectors(c *cli.Context, flag string) (*matrix.Matrix, error) {
	o, err := readOptions(c)
	if err != nil || !c.IsSet(flag) {
		return nil, err
	}
	o = matrix.ReadOptions{
		Limits: o.Limits, Extension: o.Extension,
		Format: matrix.Format(c.String("vector-format")),
	}
	m, err := readMatrixAs(c, c.String(flag), o, io.Discard)
	if err == nil {
		m, err = asVectors(m)
	}
	if err != nil && c.Err() == nil {
		if err = fmt.Errorf("--%s: %w", flag, err); strings.Contains(worded(err.Error()), "--format") {
			err = fmt.Errorf("%w; for this file, that flag is --vector-format", err)
		}
	}
	return m, err
}

func vectorFormatFlag() cli.Flag {
	return textFlag("vector-format", "read the files of --left and --right as `FORMAT`")
}

func readMatrixAs(c *cli.Context, path string, o matrix.ReadOptions, w io.Writer) (*matrix.Matrix, error) {
	o.Name = path
	tell, stop := progress(c)
	defer stop()
	if path != "-" { // there the time goes to a typist or another program
		tell(proof.Progress{Phase: "reading " + path})
	}
	o.Notice = func(text string) { tell(proof.Progress{Notice: displayName(path) + ": " + text}) }
	if c.Bool("quiet") {
		o.Warning = func(text string) { fmt.Fprintln(os.Stderr, worded("wproof: "+displayName(path)+": "+text)) }
	}
	var prime *big.Int
	o.Field = func(p *big.Int) { prime = p }
	return readInput(c.Context, path, func(f *os.File) (*matrix.Matrix, error) {
		if folder := folderOf(f); folder != nil {
			defer folder.Close()
			o.Files = folder.FS()
		}
		m, err := matrix.Read(c.Context, io.TeeReader(f, w), o)
		if mismatch := checkField(c, prime); mismatch != nil && err == nil && c.Command.Name == "make" {
			return nil, mismatch
		} else if mismatch != nil {
			o.Notice(fmt.Sprintf("the file says that its entries are modulo %v", prime))
		}
		return m, err
	})
}

// readProof reads the proof that the first argument names, or standard input.
func readProof(c *cli.Context) ([]byte, error) {
	if proofPath(c) == "-" && term.IsTerminal(int(os.Stdin.Fd())) {
		return nil, fmt.Errorf("name a proof file, or pipe one in; usage: wproof %s %s", c.Command.Name, c.Command.ArgsUsage)
	}
	return readInput(c.Context, proofPath(c), func(f *os.File) ([]byte, error) { return readAll(c.Context, f) })
}

func proofPath(c *cli.Context) string {
	if c.NArg() == 0 {
		return "-"
	}
	return c.Args().First()
}

// oneStdin refuses to read standard input for two purposes.
func oneStdin(paths ...string) error {
	if i := slices.Index(paths, "-"); i >= 0 && slices.Contains(paths[i+1:], "-") {
		return errors.New("only one file can come from standard input")
	}
	return nil
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// about puts a file's name in front of an error, in place of the system's wording.
func about(name string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) {
		return err
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// readInput opens a file, or standard input for "-", and parses it.
func readInput[T any](ctx context.Context, path string, parse func(*os.File) (T, error)) (T, error) {
	value, err := interruptible(ctx, func() (value T, err error) {
		if path == "-" {
			return parse(os.Stdin)
		}
		f, err := os.Open(path)
		if err != nil {
			return value, err
		}
		defer f.Close()
		if info, err := f.Stat(); err == nil && info.Size() >= largeInput {
			preferHugePages()
		}
		return parse(f)
	})
	if path == "" {
		return value, errors.New("a file name is empty")
	}
	return value, about(displayName(path), err)
}

// interruptible returns when ctx ends, even if f is waiting on a pipe or terminal.
func interruptible[T any](ctx context.Context, f func() (T, error)) (T, error) {
	var value, zero T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = f()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return zero, ctx.Err()
	}
}

// readAll reads a file without ever holding it twice, since a proof may fill
// most of the memory.
func readAll(ctx context.Context, f *os.File) ([]byte, error) {
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		if err := run.Reserve(ctx, "reading the file", float64(info.Size())); err != nil {
			return nil, err
		}
		data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
		_, err := data.ReadFrom(f)
		return data.Bytes(), err
	}
	// A pipe's length is known only at its end. Gather chunks, and give them back
	// to the system as they move into a slice whose pages are not yet touched.
	const chunkSize, releaseEvery = 1 << 20, 32
	var chunks [][]byte
	total := 0
	for {
		chunk := make([]byte, chunkSize)
		n, err := io.ReadFull(f, chunk)
		chunks, total = append(chunks, chunk[:n]), total+n
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			break
		}
		if err = cmp.Or(err, run.Reserve(ctx, "reading this far", float64(total))); err != nil {
			return nil, err
		}
	}
	data := make([]byte, 0, total)
	for i := range chunks {
		data, chunks[i] = append(data, chunks[i]...), nil
		if (i+1)%releaseEvery == 0 {
			debug.FreeOSMemory()
		}
	}
	return data, nil
}
