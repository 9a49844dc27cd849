package matrix_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"wproof/matrix"
)

// folders gives the matrix that every file in a folder of testdata holds.
var folders = map[string]string{
	"general":    "2 0 -1 0; 0 30 0 4; 5 0 0 0; 0 -7 0 12",
	"zero-based": "2 0 -1 0; 0 30 0 4; 5 0 0 0; 0 -7 0 12",
	"symmetric":  "4 -1 0; -1 0 7; 0 7 9",
	"skew":       "0 0 -2; 0 0 5; 2 -5 0",
	"pattern":    "1 1; 1 0",
	"decimal":    "9/20 -3/2000; 10000000000000000 1/10",
	"huge":       "1e310 15e-103 " + strings.Repeat("9", 400),
	"doubles":    "3602879701896397/36028797018963968 -5/2; 1180591620717411303424 0",
	"vector":     "1; 0; -2; 3",
	"empty":      "",
}

// literal builds a matrix from rows parted by semicolons, with math/big's parser.
func literal(t testing.TB, text string) *matrix.Matrix {
	t.Helper()
	rows := strings.FieldsFunc(text, func(c rune) bool { return c == ';' })
	cols := len(strings.Fields(strings.Split(text, ";")[0]))
	b := matrix.NewBuilder(len(rows), cols)
	for i, row := range rows {
		for j, word := range strings.Fields(row) {
			v, ok := new(big.Rat).SetString(word)
			if !ok {
				t.Fatalf("bad literal %q", word)
			}
			b.AddRat(i, j, v)
		}
	}
	m, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func written(t testing.TB, m *matrix.Matrix) string {
	t.Helper()
	var b strings.Builder
	if n, err := m.WriteTo(&b); err != nil || n != int64(b.Len()) {
		t.Fatalf("WriteTo = %d, %v, having written %d bytes", n, err, b.Len())
	}
	return b.String()
}

func readText(text string, o matrix.ReadOptions) (*matrix.Matrix, error) {
	return readFlagged(context.Background(), text, o)
}

func expectMatrix(t *testing.T, r io.Reader, o matrix.ReadOptions, want *matrix.Matrix) {
	t.Helper()
	got, err := matrix.Read(t.Context(), r, o)
	if err != nil {
		t.Fatal(err)
	}
	if got.Digest() != want.Digest() {
		t.Fatalf("read\n%.500s\nwant\n%.500s", written(t, got), written(t, want))
	}
}

func sampleFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func sampleNames(t testing.TB, folder string) (names []string) {
	t.Helper()
	files, err := os.ReadDir(filepath.Join("testdata", folder))
	if err != nil || len(files) == 0 {
		t.Fatalf("no samples in %s: %v", folder, err)
	}
	for _, f := range files {
		names = append(names, folder+"/"+f.Name())
	}
	return names
}

func TestEveryFormReadsAsItsCleanTwin(t *testing.T) {
	for folder, text := range folders {
		want := literal(t, text)
		for _, name := range sampleNames(t, folder) {
			t.Run(name, func(t *testing.T) {
				data, o := sampleFile(t, name), matrix.ReadOptions{Name: name, ZeroBased: folder == "zero-based"}
				expectMatrix(t, strings.NewReader(data), o, want)
				expectMatrix(t, iotest.OneByteReader(strings.NewReader(data)), o, want)
				expectMatrix(t, iotest.DataErrReader(strings.NewReader(data)), o, want)
			})
		}
		expectMatrix(t, strings.NewReader(written(t, want)), matrix.ReadOptions{}, want)
	}
}

func TestZeroBasedFilesNameTheFlag(t *testing.T) {
	for _, name := range sampleNames(t, "zero-based") {
		if _, err := readText(sampleFile(t, name), matrix.ReadOptions{}); err == nil || !strings.Contains(err.Error(), "--zero-based") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A file that is cut anywhere is refused or whole. Only a cut within the last
// number of a plain file, or between a table's rows, cannot be seen.
func TestCutFiles(t *testing.T) {
	want := literal(t, folders["general"]).Digest()
	for _, name := range strings.Fields(`packed.mtx.gz packed.mtx.bz2 packed.mtx.xz packed.mtx.zst blocks.mtx.xz
		two-streams.mtx.gz two-streams.mtx.xz suitesparse.tar.gz plain.sms integer.rb touching.rb fortran.rua scipy.rua
		clean.mtx triplets.txt linbox-dense.txt linbox-sparse-row.txt`) {
		data := sampleFile(t, "general/"+name)
		packed := !strings.HasSuffix(data, "\n")
		end := len(data)
		if name == "clean.mtx" || strings.HasSuffix(name, ".txt") {
			end -= 2
		}
		for n := range end {
			if !packed && !strings.HasPrefix(data, "%") && strings.Count(strings.TrimSpace(data[:n]), "\n") < 2 && data[0] == '4' {
				continue // so short a start can be a table
			}
			m, err := readText(data[:n], matrix.ReadOptions{})
			if err == nil && (m.Digest() != want || packed && strings.Trim(data[n:], "\x00") != "") {
				t.Errorf("%s: the first %d of %d bytes were read", name, n, len(data))
			}
		}
	}
}

func TestDamagedCompression(t *testing.T) {
	want := literal(t, folders["general"]).Digest()
	for _, name := range []string{"packed.mtx.gz", "packed.mtx.bz2", "packed.mtx.xz", "packed.mtx.zst", "suitesparse.tar.gz"} {
		data := []byte(sampleFile(t, "general/"+name))
		for k := range data {
			data[k] ^= 1
			if m, err := readText(string(data), matrix.ReadOptions{}); err == nil && m.Digest() != want {
				t.Errorf("%s: a flip in byte %d gives another matrix", name, k)
			}
			data[k] ^= 1
		}
	}
}

func TestTableOrSizeLine(t *testing.T) {
	for _, c := range []struct{ text, format, want string }{
		{"1 2 3\n4 5 6\n7 8 10\n", "", "1 2 3; 4 5 6; 7 8 10"},
		{"2 1 0\n1 2 1\n0 1 2\n", "", "2 1 0; 1 2 1; 0 1 2"},
		{"0 1 1\n1 0 1\n1 1 0\n", "", "0 1 1; 1 0 1; 1 1 0"},
		{"1 1 1\n1 0 1\n0 1 1\n1 1 0\n", "", "1 1 1; 1 0 1; 0 1 1; 1 1 0"},
		{"4,5,6\n1,2,3\n2,2,9\n", "", "4 5 6; 1 2 3; 2 2 9"},
		{"1 2\n3 4\n", "", "1 2; 3 4"},
		{"1,2,\n3,4,\n", "", "1 2; 3 4"},
		{"2.0 2.0\n1.0 2.0\n3.0 4.0\n", "", "2 2; 1 2; 3 4"},
		{"2 2\n1 2\n3 4\n", "", "1 2; 3 4"},
		{"2 2\n1 2\n3 4\n", "table", "2 2; 1 2; 3 4"},
		{"1 2\n3 4\n", "linbox-dense", "3 4"},
		{"7", "", "7"},
		{"2 2 2\n1 1 5\n2 2 7\n", "table", "2 2 2; 1 1 5; 2 2 7"},
		{"2 2 2\n1 1 5\n2 2 7\n", "triplets", "5 0; 0 7"},
		{"2,2,2\n1,1,5\n2,2,7\n", "triplets", "5 0; 0 7"},
		{"1,234;2\n3;4\n", "table", "1.234 2; 3 4"},
		{"1,234;2\n3;0,5\n", "auto", "1.234 2; 3 0.5"},
		{"% converted from matrix coordinate real general\n1 1 M\n1 1 4\n0 0 0\n", "", "4"},
		{"%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 2 2.5\n", "mtx-pattern", "0 1"},
	} {
		t.Run(c.text, func(t *testing.T) {
			expectMatrix(t, strings.NewReader(c.text), matrix.ReadOptions{Format: matrix.Format(c.format)}, literal(t, c.want))
		})
	}
}

func TestNotices(t *testing.T) {
	for name, want := range map[string]string{
		"general/clean.mtx":           "",
		"general/margins.csv":         "empty cells around the table are ignored, and not taken as zeros (the first is on line 1)",
		"general/no-last-newline.mtx": "the last line has no line end: if the file was cut off there, its last number is wrong",
		"general/savetxt.txt":         "",
		"general/repeated.mtx":        "entries at the same position were summed, first in row 2, column 2",
		"general/triplets.txt":        `read as triplets under "rows columns entries"; for a table of 3 columns, use --format table`,
		"general/single.npy":          "",
		"doubles/dense.npy":           "floating-point numbers are taken at their exact binary values, not as the decimals that they print as (the first is 0.1)",
		"decimal/points.mtx":          `decimals are taken exactly as written, not as floating point (the first is ".45" on line 3)`,
	} {
		var got []string
		_, err := readText(sampleFile(t, name), matrix.ReadOptions{Notice: func(s string) { got = append(got, s) }})
		if err != nil || strings.Join(got, "\n") != want {
			t.Errorf("%s: notices %q, error %v; want %q", name, got, err, want)
		}
	}
}

func randomNumber(r *rand.Rand, fractions bool) string {
	digits := func() string {
		b := make([]byte, 1+r.IntN([]int{3, 22, 22, 60, 5000}[r.IntN(41)/10]))
		for k := range b {
			b[k] = "00001234567895"[r.IntN(14)]
		}
		return string(b)
	}
	sign := []string{"", "-", "+"}[r.IntN(3)]
	switch kind := r.IntN(4); {
	case kind == 0:
		return sign + digits() + "." + digits()
	case kind == 1:
		return fmt.Sprintf("%s%s.%se%d", sign, digits(), digits(), r.IntN(2400)>>r.IntN(8)*(r.IntN(2)*2-1))
	case kind == 2 && fractions:
		return sign + "1" + digits() + "/1" + digits()
	}
	return sign + digits()
}

func TestNumbersAgreeWithMathBigAndSurviveWriting(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, fractions := range []bool{false, true} {
		words := make([]string, 6000)
		for k := range words {
			words[k] = randomNumber(r, fractions)
		}
		want := literal(t, strings.Join(words, ";"))
		expectMatrix(t, strings.NewReader(strings.Join(words, "\r\n")), matrix.ReadOptions{}, want)
		text := written(t, want)
		if strings.HasPrefix(text, "%%MatrixMarket") == fractions {
			t.Errorf("with fractions %v, the file starts %.40q", fractions, text)
		}
		expectMatrix(t, strings.NewReader(text), matrix.ReadOptions{}, want)
	}
}

func TestLongLines(t *testing.T) {
	row := strings.Repeat("3 0 -12 ", 50_000)
	expectMatrix(t, strings.NewReader(row+"\r\n"+row), matrix.ReadOptions{}, literal(t, row+";"+row))
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestFailuresPassThrough(t *testing.T) {
	if _, err := literal(t, "1").WriteTo(failingWriter{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("WriteTo: %v", err)
	}
	for _, name := range []string{"clean.mtx", "commas.csv", "utf16le.mtx", "packed.mtx.gz", "packed.mtx.xz", "packed.mtx.zst", "packed.mtx.bz2"} {
		r := io.MultiReader(strings.NewReader(sampleFile(t, "general/"+name)), iotest.ErrReader(os.ErrPermission))
		if _, err := matrix.Read(t.Context(), r, matrix.ReadOptions{}); !errors.Is(err, os.ErrPermission) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// endless repeats a text, and calls tick for every read.
type endless struct {
	text string
	tick func()
}

func (e endless) Read(p []byte) (int, error) {
	e.tick()
	return copy(p, bytes.Repeat([]byte(e.text), max(1, len(p)/len(e.text)))), nil
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := matrix.Read(ctx, endless{"1 2 3 4\n", cancel}, matrix.ReadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOptions(t *testing.T) {
	if _, err := readText("1", matrix.ReadOptions{Format: "xls"}); err == nil || !strings.Contains(err.Error(), "sms, hb") {
		t.Errorf("unknown format: %v", err)
	}
	if _, err := readText("1", matrix.ReadOptions{Limits: matrix.Limits{Line: -1}}); err == nil {
		t.Error("a negative limit was taken")
	}
	own := map[matrix.Format]string{
		"mtx": "clean.mtx", "sms": "plain.sms", "hb": "integer.rb", "triplets": "triplets.txt",
		"linbox-dense": "linbox-dense.txt", "sparse-row": "linbox-sparse-row.txt", "table": "spaces.txt",
	}
	for _, format := range matrix.Formats() {
		if format == "coo" || format == "row-lists" || format == "edges" || format == "digits" {
			continue // these take almost any lines of numbers
		}
		for actual, name := range own {
			_, err := readText(sampleFile(t, "general/"+name), matrix.ReadOptions{Format: format})
			if want := format == actual || format == "table" && actual == "triplets"; (err == nil) != want {
				t.Errorf("%s as %s: %v", name, format, err)
			}
		}
	}
}
