package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The variants of a matrix. The first two may be combined.
const (
	shuffled   = "shuffled"
	transposed = "transposed"
	plusOnes   = "plus-ones" // an expression that adds 1 to every entry
	bordered   = "bordered"  // a list of entries with the determinant of plusOnes
	widened    = "widened"   // with one more column, of ones
	writtenOut = "written-out"
)

// scriptKinds are the kinds of gen/jobs, each with the arguments that -tiny gives it.
var scriptKinds = map[string]string{
	"matching": "7 2", "chessboard": "4 5 2", "sieve": "200 10 1", "ldpc": "200 1",
	"deficient": "200 10 5 1", "dense": "12 8 1", "cube": "3",
	"sandpile": "4", "sums": "7 0 1 3", "relations": "30 5 1", "gram": "12 10 8 1", "johnson": "6 2", "lps": "5 13",
	"tree": "200 1", "apollonian": "200 1", "copies": "200 4 1",
}

func (p problem) kind() string {
	kind, _, _ := strings.Cut(p.matrix, " ")
	return kind
}

// argument returns a number that follows the kind, counted from 1.
func (p problem) argument(i int) int {
	n, _ := strconv.Atoi(strings.Fields(p.matrix)[i]) // the tables of cases hold only numbers there
	return n
}

// stem names the matrix in the names of files and cases.
func (p problem) stem() string {
	if p.file != "" {
		return filepath.Base(p.file)
	}
	return strings.Join(strings.Fields(p.matrix+" "+p.variant), "-")
}

// scaled returns the problem that is really run.
func (b *bench) scaled(p problem) problem {
	switch kind := p.kind(); {
	case !b.tiny || p.file != "":
	case scriptKinds[kind] != "":
		p.matrix = kind + " " + scriptKinds[kind]
	case kind == "grid", kind == "hypercube":
		p.matrix = kind + " 5"
	default:
		p.matrix = fmt.Sprint(kind, " ", 30+p.argument(1)/2500)
	}
	return p
}

func (b *bench) size(p problem) int { return b.scaled(p).argument(1) }

// path returns the problem's file.
func (b *bench) path(p problem) string {
	if p.file != "" {
		return p.file
	}
	name := b.scaled(p).stem() + ".mtx"
	if ready := filepath.Join(b.generated, name); b.generated != "" {
		if _, err := os.Stat(ready); err == nil {
			return ready
		}
	}
	return b.write(name, func(w io.Writer) error {
		switch {
		case p.kind() == "toeplitz":
			writeToeplitz(w, b.size(p), p.variant == writtenOut)
			return nil
		case p.variant != "":
			return writeVariant(w, b.path(p.as("")), p.variant, func(l *listing) string { return b.beside(p.as(""), l) })
		}
		program, args := "python3", strings.Fields(b.scaled(p).matrix)
		if scriptKinds[p.kind()] != "" {
			args = slices.Insert(args, 0, filepath.Join(b.root, "bench", "gen", "jobs"))
		} else {
			program = b.givenOrBuilt("", "gen", "./bench/gen")
		}
		cmd := exec.CommandContext(b.ctx, program, args...)
		cmd.Stdout, cmd.Stderr = w, b.log
		return cmd.Run()
	})
}

// beside copies a matrix into the bench's folder, where an expression may read it, and returns its name.
func (b *bench) beside(p problem, l *listing) string {
	return filepath.Base(b.write(b.scaled(p).stem()+"-operand.mtx", func(w io.Writer) error {
		l.writeMatrixMarket(w)
		return nil
	}))
}

// smsPath returns the problem's matrix in the format that SpaSM reads.
func (b *bench) smsPath(p problem) string {
	return b.write(b.scaled(p).stem()+".sms", func(w io.Writer) error {
		l, err := readListing(b.path(p))
		if err == nil {
			l.write(w, fmt.Sprintf("%d %d M\n", l.rows, l.cols), "0 0 0\n")
		}
		return err
	})
}

// write is once for a file of text. The writer keeps its first error, so content need not look.
func (b *bench) write(name string, content func(io.Writer) error) string {
	return b.once(name, func(path string) error {
		f, err := os.Create(path)
		if err != nil {
			return err
		}
		w := bufio.NewWriter(f)
		return errors.Join(content(w), w.Flush(), f.Close())
	})
}

const (
	matrixMarketHeader = "%%MatrixMarket matrix coordinate integer general\n"
	expressionHeader   = "%%wproof expression\n"
)

// A listing is a generated matrix, with rows and columns counted from 1.
type listing struct {
	rows, cols int
	entries    []entry
}

type entry struct {
	row, col int
	value    string
}

// readListing reads only what the generators write.
func readListing(path string) (*listing, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var all []entry // the line of sizes is shaped like an entry
	for line := range strings.Lines(string(data)) {
		if strings.HasPrefix(line, "%") {
			continue
		}
		words := append(strings.Fields(line), "", "", "")
		row, errRow := strconv.Atoi(words[0])
		col, errCol := strconv.Atoi(words[1])
		if errRow != nil || errCol != nil || all != nil && (min(row, col) < 1 || row > all[0].row || col > all[0].col) {
			return nil, fmt.Errorf("%s has the line %q", path, line)
		}
		all = append(all, entry{row, col, words[2]})
	}
	if all == nil {
		return nil, fmt.Errorf("%s is empty", path)
	}
	return &listing{all[0].row, all[0].col, all[1:]}, nil
}

func (l *listing) write(w io.Writer, head, tail string) {
	slices.SortFunc(l.entries, func(a, b entry) int { return cmp.Or(a.row-b.row, a.col-b.col) })
	_, _ = io.WriteString(w, head)
	for _, e := range l.entries {
		_, _ = fmt.Fprintln(w, e.row, e.col, e.value)
	}
	_, _ = io.WriteString(w, tail)
}

func (l *listing) writeMatrixMarket(w io.Writer) {
	l.write(w, matrixMarketHeader+fmt.Sprintln(l.rows, l.cols, len(l.entries)), "")
}

// writeVariant changes the matrix in a file. An expression gets the name of its operand from beside.
func writeVariant(w io.Writer, path, variant string, beside func(*listing) string) error {
	l, err := readListing(path)
	if err != nil {
		return err
	}
	for change := range strings.FieldsSeq(variant) {
		if order, found := strings.CutPrefix(change, overField); found {
			l.fillFromField(order)
		}
		switch change {
		case plusOnes:
			_, err := fmt.Fprintf(w, "%sfile(%q) + ones(%d, %d)\n", expressionHeader, beside(l), l.rows, l.cols)
			return err
		case shuffled:
			random := rand.New(rand.NewPCG(1, 1))
			rows, cols := random.Perm(l.rows), random.Perm(l.cols)
			for k, e := range l.entries {
				l.entries[k] = entry{rows[e.row-1] + 1, cols[e.col-1] + 1, e.value}
			}
		case transposed:
			l.rows, l.cols = l.cols, l.rows
			for k, e := range l.entries {
				l.entries[k] = entry{e.col, e.row, e.value}
			}
		case widened:
			l.cols++
			l.fillLastColumn()
		case bordered: // the Schur complement of the last entry is the matrix plus ones
			l.rows, l.cols = l.rows+1, l.cols+1
			for i := 1; i < l.rows; i++ {
				l.entries = append(l.entries, entry{i, l.cols, "1"}, entry{l.rows, i, "-1"})
			}
			l.entries = append(l.entries, entry{l.rows, l.cols, "1"})
		}
	}
	l.writeMatrixMarket(w)
	return nil
}

// randomToeplitz returns the first column and row of a matrix, uniform below 2^61 - 1.
func randomToeplitz(n int) (column, row []uint64) {
	random := rand.New(rand.NewPCG(1, 1))
	for range n {
		column, row = append(column, random.Uint64N(1<<61-1)), append(row, random.Uint64N(1<<61-1))
	}
	row[0] = column[0]
	return column, row
}

func writeToeplitz(w io.Writer, n int, everyEntry bool) {
	column, row := randomToeplitz(n)
	if !everyEntry {
		list := func(x []uint64) string { return strings.ReplaceAll(fmt.Sprint(x), " ", ", ") }
		_, _ = fmt.Fprintf(w, "%stoeplitz(%s, %s)\n", expressionHeader, list(column), list(row))
		return
	}
	_, _ = io.WriteString(w, matrixMarketHeader+fmt.Sprintln(n, n, n*n))
	for i := range n {
		for j := range n {
			if j <= i {
				_, _ = fmt.Fprintln(w, i+1, j+1, column[i-j])
			} else {
				_, _ = fmt.Fprintln(w, i+1, j+1, row[j-i])
			}
		}
	}
}
