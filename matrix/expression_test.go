package matrix_test

import (
	"archive/tar"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/base/structured"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
)

const expressionBanner = "%%wproof expression\n"

func evaluate(text string, files fs.FS) (*matrix.Matrix, error) {
	return readFlagged(context.Background(), expressionBanner+text, matrix.ReadOptions{Files: files})
}

func mustEvaluate(t *testing.T, text string) *matrix.Matrix {
	t.Helper()
	m, err := evaluate(text, nil)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return m
}

// sure is for calls that cannot fail.
func sure[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// listed returns the entries of m as a matrix.
func listed(m *matrix.Matrix) *matrix.Matrix {
	b := matrix.NewBuilder(m.Rows(), m.Cols())
	for e := range m.All() {
		b.AddRat(e.Row, e.Col, e.Value)
	}
	return sure(b.Build())
}

// checkWrittenBack checks that the text and the encoding of m give m again.
func checkWrittenBack(t *testing.T, m *matrix.Matrix) {
	t.Helper()
	var text bytes.Buffer
	if n, err := m.WriteTo(&text); err != nil || n != int64(text.Len()) {
		t.Fatalf("wrote %d of %d bytes: %v", n, text.Len(), err)
	}
	again, err := matrix.Read(t.Context(), bytes.NewReader(text.Bytes()), matrix.ReadOptions{Limits: matrix.Limits{Dimension: rational.MaxDimension}})
	if err != nil || again.Digest() != m.Digest() {
		t.Fatalf("%.2000s reads back as another matrix: %v", text.String(), err)
	}
	if a := (*rational.Matrix)(m); a.IsExpression() {
		if decoded, err := rational.DecodeExpression(a.Encode()); err != nil || decoded.Digest() != a.Digest() {
			t.Fatalf("%s decodes as another matrix: %v", m.Expression(), err)
		}
	}
}

func TestExpressionsMeanWhatTheManualSays(t *testing.T) {
	for _, c := range []struct{ text, entries, shape string }{
		// The first three are the examples of SciPy's documentation.
		{"toeplitz([1, 2, 3], [1, 4, 5, 6])", "[[1,4,5,6],[2,1,4,5],[3,2,1,4]]", "toeplitz([3 values], [4 values])"},
		{"hankel([1, 2, 3, 4], [4, 7, 7, 8, 9])", "[[1,2,3,4,7],[2,3,4,7,7],[3,4,7,7,8],[4,7,7,8,9]]", "hankel([4 values], [5 values])"},
		{"circulant([1, 2, 3])", "[[1,3,2],[2,1,3],[3,2,1]]", "circulant([3 values])"},
		{"hankel([1, 17, 99])", "[[1,17,99],[17,99,0],[99,0,0]]", "hankel([3 values], [3 values])"},
		{"toeplitz([[1, 2, 3]])", "[[1,2,3],[2,1,2],[3,2,1]]", "toeplitz([3 values], [3 values])"},
		{"sylvester([1, 2, 3, 0], [4, 5])", "[[3,2,1],[5,4,0],[0,5,4]]", "sylvester([3 values], [2 values])"},
		{"sylvester([2], [3])", "sparse(0, 0, [])", ""},
		{"diag(ones(2, 1)/4)", "[[0.25, 0], [0, 25e-2]]", ""},
		{"kron([[1, 2]], [3, 4])", "[[3,6],[4,8]]", "kron([1 x 2 matrix], [2 x 1 matrix])"},
		{"ones(2, 2) - identity(2) # a comment\n - 2 * [[0, 1], [1, 0],]", "[[0,-1],[-1,0]]", "ones(2, 2) - identity(2) - 2*[2 x 2 matrix]"},
		{"-(1 + 1/2)*ones(1, 2)*2*-ones(2, 1)", "[6]", "3*ones(1, 2)*ones(2, 1)"},
		{"(identity(1) + [2])*transpose(stack([1], [2]))", "[[3, 6]]", "(identity(1) + [1 x 1 matrix])*transpose(stack([1 x 1 matrix], [1 x 1 matrix]))"},
		{"ones(2, 0)*ones(0, 1) + sparse(2, 1, [[2, 1, 5]])", "[0, 5]", "[2 x 1 matrix] + [2 x 1 matrix]"},
		{"identity(1)" + strings.Repeat(" + identity(1)", 999), "[1000]", "((identity(1) + "},
	} {
		m := mustEvaluate(t, c.text)
		if listed(m).Digest() != mustEvaluate(t, c.entries).Digest() {
			t.Errorf("%.80s is not %s", c.text, c.entries)
		}
		if shape := m.Expression(); !strings.HasPrefix(shape, c.shape) || shape != c.shape && len(shape) != 400 {
			t.Errorf("%.80s has the shape %s", c.text, shape)
		}
		checkWrittenBack(t, m)
	}
}

func TestConstructorsAgreeWithTheReader(t *testing.T) {
	c, r := matrix.List(1, 2), matrix.List(2, 3)
	identity, ones := sure(matrix.Identity(2)), sure(matrix.Ones(2, 2))
	for text, m := range map[string]*matrix.Matrix{
		"toeplitz([1, 2])":                   sure(matrix.Toeplitz(c, nil)),
		"hankel([1, 2])":                     sure(matrix.Hankel(c, nil)),
		"hankel([1, 2], [2, 3])":             sure(matrix.Hankel(c, r)),
		"circulant([1, 2])":                  sure(matrix.Circulant(c)),
		"sylvester([1, 2], [2, 3])":          sure(matrix.Sylvester(c, r)),
		"stack(diag([1, 2]), ones(2, 2))":    sure(matrix.Stack(sure(matrix.Diag(c)), ones)),
		"kron(identity(2), [1, 2])":          sure(matrix.Kron(identity, c)),
		"transpose([1, 2])*ones(2, 2)":       sure(matrix.Mul(sure(matrix.Transpose(c)), ones)),
		"ones(2, 2) + identity(2)":           sure(matrix.Add(ones, identity)),
		"ones(2, 2) - 2/3*identity(2)":       sure(matrix.Sub(ones, sure(matrix.Scale(big.NewRat(2, 3), identity)))),
		"[[1, 1], [1, 1]] - identity(1 + 1)": sure(matrix.Sub(listed(ones), identity)),
	} {
		if mustEvaluate(t, text).Digest() != m.Digest() {
			t.Errorf("%s is not %s", text, m.Expression())
		}
	}
	if _, err := matrix.Add(ones, nil); err == nil {
		t.Error("a nil operand is taken")
	}
	// Shared operands double the tree at each step.
	m, err := ones, error(nil)
	for range 40 {
		if m, err = matrix.Add(m, m); err != nil {
			break
		}
	}
	if err == nil || !strings.Contains(err.Error(), "65536 nodes") {
		t.Errorf("a tree of 2^40 nodes: %v", err)
	}
}

func TestBadExpressionsGetALineAndAColumn(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"", "line 1, column 1: expected a number, a list in brackets or a function, but found the end"},
		{"identity(2) +\n# é\n  ones(2, 3)", "line 2, column 13: cannot add or subtract a 2 x 2 matrix and a 2 x 3"},
		{"\n  ones(2, 3) * identity(2)", "line 3, column 14: cannot multiply a 2 x 3 matrix by a 2 x 2"},
		{"2*toeplitz([1, 2], [3, 4])", "line 2, column 3: toeplitz: the corners disagree: the first column starts with 1, but the first row starts with 3"},
		{"hankel([1, 2], [1, 4])", "line 2, column 1: hankel: the corners disagree: the first column ends with 2"},
		{"stack([1], [[1, 2]])", "line 2, column 1: stack: cannot stack"},
		{"circulant(ones(2, 2))", "column 1: circulant: the first column must be one row or one column"},
		{"circulant([])", "with at least one entry"},
		{"sylvester([0, 0], [1, 1])", "the first polynomial is zero"},
		{"[[1, 2],\n [3]]", "line 3, column 2: this row has length 1, but the first has length 2"},
		{"[[1], 2]", "column 7: expected another row"},
		{"[1, [2]]", "column 5: expected a number, but found a matrix"},
		{"[1 2]", `column 4: expected ']' to close the '[' in line 2, column 1, but found "2"`},
		{"(identity(2)", "column 13: expected ')'"},
		{"identity(2) identity(2)", "column 13: expected +, -, * or the end"},
		{"identity(2) + 1", "column 13: cannot add or subtract a number and a matrix"},
		{"identity(2)/0", "column 12: only a number other than 0"},
		{"1/identity(2)", "column 2: only a number other than 0"},
		{"6", "column 1: expected a matrix"},
		{"identity(-1)", "column 10: a size must be a whole number"},
		{"identity(1, 2)", "column 13: there are too many arguments"},
		{"ones(2)", "too few arguments: write ones(m, n)"},
		{"identity", "expected '(' as in identity(n)"},
		{"vandermonde([1])", `"vandermonde" is not a function`},
		{"[1x]", `column 2: "1x" is not a`},
		{"[\x1b]", `found "\x1b"`},
		{`file(a)`, "column 6: expected text in quotation marks"},
		{`file("é", "a)`, "column 11: this quotation mark is not closed"},
		{"sparse(2, 2, [[3, 1, 1]])", "entry 1 lies outside"},
		{"sparse(2, 2, [1, 1, 1])", "each entry must be"},

		{"identity(1e30)", "column 10: the size"},
		{"ones(2000000000, 1)", "--max-dimension"},
		{"kron(identity(100000), identity(100000))", "out of range"},
		{"diag(ones(1000000000, 1))", "too large to write out"},
		{"toeplitz(ones(1, 1000000000))", "too large to write out"},
		{"diag(ones(1, 1000000000)*ones(1000000000, 1))", "too large to write out"},
		{strings.Repeat("(", 1e6), "nested more than"},
		{strings.Repeat("[", 1e6), "nested more than"},
		{strings.Repeat("transpose(", 64) + "[1]" + strings.Repeat(")", 64), "line 2, column 1: transpose: the expression is nested more than 64 deep"},
		{strings.Repeat("ones(1,1)+", 1e5), "more than 65536 nodes"},
		{strings.Repeat("1e10000*", 100) + "[1]", "--max-digits"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := evaluate(c.text, nil)
		runtime.ReadMemStats(&after)
		if placed, ok := errors.AsType[*matrix.ReadError](err); !ok || placed.Column == 0 || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %s", c.text, err, c.want)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 100<<20 {
			t.Errorf("%.60q allocated %d MB", c.text, used>>20)
		}
	}
	if _, err := matrix.Read(t.Context(), strings.NewReader("%%wproof expr\n1 2\n3 4\n"), matrix.ReadOptions{}); err == nil {
		t.Error("a misspelt banner passes for a comment")
	}
}

func TestFileStaysInItsFolder(t *testing.T) {
	outer := t.TempDir()
	folder := filepath.Join(outer, "folder")
	const table = "1 2 3 4\n5 6 7 8\n"
	if err := errors.Join(
		os.MkdirAll(filepath.Join(folder, "below"), 0o755),
		os.WriteFile(filepath.Join(outer, "outside"), []byte(table), 0o644),
		os.WriteFile(filepath.Join(folder, "below", "a"), []byte(table), 0o644),
		os.WriteFile(filepath.Join(folder, "bad"), []byte(table+"9\n"), 0o644),
		os.WriteFile(filepath.Join(folder, "self"), []byte(expressionBanner+`file("self")`), 0o644),
	); err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(os.Symlink("../outside", filepath.Join(folder, "out")), os.Symlink("below/a", filepath.Join(folder, "in"))); err != nil {
		t.Skip(err)
	}
	root := sure(os.OpenRoot(folder))
	defer root.Close()
	want := mustEvaluate(t, "2*[[1, 2, 3, 4], [5, 6, 7, 8]]").Digest()
	for name, refusal := range map[string]string{
		"below/a": "", "./in": "", "below/../in": "",
		"../outside": "own folder", filepath.Join(outer, "outside"): "own folder", "out": "escapes",
		"below": "not an ordinary file", "none": `"none": `, "bad": `line 2, column 3: "bad": line 3`, "self": "another expression",
	} {
		m, err := evaluate(`2*file("`+name+`")`, root.FS())
		if refusal == "" && (err != nil || m.Digest() != want) || refusal != "" && (err == nil || !strings.Contains(err.Error(), refusal)) {
			t.Errorf("%s: got %v, want %q", name, err, refusal)
		}
	}

	text, files := expressionBanner+`file("a")`, fstest.MapFS{"a": {Data: []byte(table)}}
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	if err := errors.Join(w.AddFS(fstest.MapFS{"e.expr": {Data: []byte(text)}}), w.Close()); err != nil {
		t.Fatal(err)
	}
	_, inArchive := matrix.Read(t.Context(), &archive, matrix.ReadOptions{Files: files})
	_, withoutFiles := evaluate(`file("a")`, nil)
	for _, err := range []error{inArchive, withoutFiles} {
		if err == nil || !strings.Contains(err.Error(), "cannot open") {
			t.Errorf("got %v", err)
		}
	}
}

// checkAgainstEntries compares every way of multiplying by m with the product by its entries.
func checkAgainstEntries[E gf.Elem](t *testing.T, f gf.Field[E], m *matrix.Matrix, written *rational.Matrix, width int) {
	t.Helper()
	ctx := t.Context()
	a, want := sure(structured.Reduce(ctx, f, (*rational.Matrix)(m))), operator.Operator[E](sure(sparse.Reduce(ctx, f, written)))
	pairs := [][2]operator.Operator[E]{{a, want}, {operator.Transpose(a), operator.Transpose(want)}, {sure(explicit.ByProducts(ctx, a)), want}}
	if m.Rows() == m.Cols() {
		pairs = append(pairs, [2]operator.Operator[E]{operator.Shift(a, f.FromInt(5)), operator.Shift(want, f.FromInt(5))})
	}
	for i, pair := range pairs {
		_, cols := pair[0].Shape()
		x := seeded.Block(f, "x", 1, cols, width)
		right, chained := operator.Apply(pair[1], x), x
		for _, factor := range explicit.Factors(ctx, pair[0]) {
			chained = operator.Apply(factor, chained)
		}
		dirty := seeded.Block(f, "dst", 1, right.Rows, width)
		if pair[0].Mul(dirty, x); !dirty.Equal(right) || !chained.Equal(right) {
			t.Fatalf("product %d with %s is wrong in the field of %v elements", i, m.Expression(), f.Order())
		}
	}
}

func TestRandomExpressionsAgainstTheirEntries(t *testing.T) {
	mersenne := func(e uint) *big.Int { return new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), e), big.NewInt(1)) }
	words := []gf.Field[uint64]{
		sure(gf.New[uint64](big.NewInt(2))), sure(gf.New[uint64](big.NewInt(3))), sure(gf.New[uint64](mersenne(61))),
		sure(gf.NewExtension(2, []uint64{1, 1, 0, 1, 1, 0, 0, 0, 1})), sure(gf.NewExtension(3, []uint64{1, 2, 0, 1})),
	}
	wide, widest := sure(gf.New[[2]uint64](mersenne(127))), sure(gf.New[[16]uint64](mersenne(521)))
	for seed := range uint64(250) {
		r := rand.New(rand.NewPCG(seed, 0))
		rows, cols, levels := 1+r.IntN(12), 1+r.IntN(12), r.IntN(5)
		if seed%25 < 2 {
			rows, cols, levels = 30+r.IntN(200), 30+r.IntN(200), 0 // several blocks of a transform
		}
		if seed%2 == 0 {
			cols = rows
		}
		formula := testmat.RandomFormula(rows, cols, levels, seed%3 == 0, seed)
		m, written := mustEvaluate(t, formula.Text), formula.Written()
		if listed(m).Digest() != written.Digest() {
			t.Fatalf("All is wrong for %s", formula.Text)
		}
		checkWrittenBack(t, m)
		for _, f := range words {
			checkAgainstEntries(t, f, m, written, r.IntN(4))
		}
		if seed%5 == 0 {
			checkAgainstEntries(t, wide, m, written, 2)
			checkAgainstEntries(t, widest, m, written, 1)
		}
	}
}

// The largest residues fill the transforms' primes, and so many columns take several batches.
func TestALongCirculantProduct(t *testing.T) {
	const n, width = 40_000, 7
	f := sure(gf.New[uint64](big.NewInt(1<<61 - 1)))
	a := sure(matrix.Reduce(t.Context(), f, mustEvaluate(t, fmt.Sprintf("circulant(-ones(%d, 1))", n))))
	x, y := gf.NewBlock[uint64](n, width), gf.NewBlock[uint64](n, width)
	for k := range x.Data {
		x.Data[k] = f.FromInt(int64(-1 - k%width))
	}
	if err := a.MulT(y, x); err != nil {
		t.Fatal(err)
	}
	for k, got := range y.Data {
		if got != uint64(n*(1+k%width)) {
			t.Fatalf("element %d is %d", k, got)
		}
	}
}

// Whatever is read must be written back as itself, and its products must be those of its entries.
func FuzzExpression(f *testing.F) {
	for seed := range uint64(12) {
		f.Add(testmat.RandomFormula(4, 4, 3, true, seed).Text)
	}
	f.Add(`sparse(99, 2, [[7, 2, 1e3]]) / 3 * -file('a')`)
	field := sure(gf.New[uint64](big.NewInt(1<<61 - 1)))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := matrix.Read(t.Context(), strings.NewReader(expressionBanner+text), matrix.ReadOptions{
			Files: fstest.MapFS{"a": {Data: []byte("1 2\n3 4\n")}}, Limits: matrix.Limits{Dimension: 200, Digits: 18, Exponent: 3},
		})
		if err != nil {
			if strings.ContainsAny(err.Error(), "\x1b\r\n") {
				t.Fatalf("%q is not safe to print", err)
			}
			return
		}
		checkWrittenBack(t, m)
		if m.Expression() != "" {
			checkAgainstEntries(t, field, m, (*rational.Matrix)(listed(m)), 2)
		}
	})
}
