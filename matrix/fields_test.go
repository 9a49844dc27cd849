package matrix_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/gf"
	"wproof/internal/option"
	"wproof/matrix"
)

// readOver returns the rows of a text's matrix over a field, parted by semicolons, or else the error.
func readOver(t *testing.T, field, text string, o matrix.ReadOptions) string {
	t.Helper()
	if field != "" {
		var err error
		if o.Extension, err = matrix.ParseField(field); err != nil {
			t.Fatal(err)
		}
	}
	o.Field = func(*big.Int) {}
	m, err := matrix.Read(t.Context(), strings.NewReader(text), o)
	if err != nil {
		return "refused: " + option.AsFlags(err.Error())
	}
	cells := slices.Repeat([]string{"0"}, m.Rows()*m.Cols())
	for e := range m.All() {
		cells[e.Row*m.Cols()+e.Col] = e.Value.RatString()
	}
	var rows []string
	for row := range slices.Chunk(cells, m.Cols()) {
		rows = append(rows, strings.Join(row, " "))
	}
	return strings.Join(rows, "; ")
}

const overField = "%%MatrixMarket matrix coordinate integer general\n"

// The prints are those of GAP 4 and PARI, and the headers those that QDistRnd writes.
func TestElementsOfExtensions(t *testing.T) {
	for _, c := range [][3]string{
		{"4", "1 2 3 0\n0 3 2 1\n", "1 2 3 0; 0 3 2 1"},
		{"16", overField + "2 2 3\n1 1 a^3 + 1\n2 1 a^4\n2 2 1\n", "9 0; 3 1"},
		{"9", "a,a + 1,2\n2*a + 2,0,a^2\n-a,a - 1,1\n", "3 4 2; 8 0 4; 6 5 1"},
		{"4", "w w^2\n1 w\nw w\n", "2 3; 1 2; 2 2"},
		{"4", "a 1 0\na+1 0 1\n", "2 1 0; 3 0 1"},
		{"9", "[a, 2*a + 1; 2, 0]\n", "3 7; 2 0"},
		{"9", "[a 2*a + 1]\n\n[2       0]\n", "3 7; 2 0"},
		{"4", "matrix(GF(4), [[z2, 1], [z2 + 1, 0]])\n", "2 1; 3 0"},
		{"4", "GF([[1, 2], [3, 1]], order=2^2)\n", "1 2; 3 1"},
		{"4", "[ [ Z(2^2), Z(2)^0, 0*Z(2) ], [ Z(2^2)^2, Z(2^2), Z(2)^0 ], \n  [ 0*Z(2), Z(2^2)^2, Z(2^2)^2 ] ]\n", "2 1 0; 3 2 1; 0 3 3"},
		{"4", "m := [[Z(4), Z(4)^2], [Z(4)^0, 0*Z(4)]];\n", "2 3; 1 0"},
		{"4", "z = Z(4)\n z^1   1   .\n z^2 z^1   1\n   . z^2 z^2\n", "2 1 0; 3 2 1; 0 3 3"},
		{"16", "[ [ Z(2^4)^7, Z(2^2) ], [ Z(2)^0, Z(2^4)^3 ] ]\n", "11 6; 1 8"},
		{"16", "z = Z(16)\n  z^7  z^5\n    1  z^3\n", "11 6; 1 8"},
		{"9", "[ [ Z(3^2)^7, Z(3) ], [ Z(3)^0, Z(3^2)^3 ] ]\n", "5 2; 1 7"},
		{"9", "z = Z(9)\n z^7   2\n   1 z^3\n", "5 2; 1 7"},
		{"2^20", "[ [ Z(2)^0+Z(2,20)^4+Z(2,20)^1\\\n3+Z(2,20)^14, Z(2,20) ] ]\n", fmt.Sprint(1+1<<4+1<<13+1<<14, " 2")},
		{"9", "matrix field=9 rows=2 cols=2\n18\n50\n", "1 8; 5 0"},
		{"2^8", "     6   256     1     2\n255 17\n", "255 17"},
		{"8", overField + "% Field: GF(2^3)\n1 4 4\n1 1 0\n1 2 3\n1 3 -1\n1 4 13\n", "1 3 0 5"},
		{"2:x^3+x^2+1", overField + "% Field: GF(2^3) PrimitiveP(x): x^3+x^2+1 Format: PowerInt\n1 1 1\n1 1 3\n", "5"},
		{"9", overField + "% Field: GF(3^2) PrimitiveP(x): x^2-x-1 Format: VectorInt\n1 2 2\n1 1 7\n1 2 -1\n", "7 2"},
		{"9", overField + "% Field: GF(9) Format: AdditiveInt\n1 2 2\n1 1 7\n1 2 -1\n", "1 2"},
		{"4", "%%MatrixMarket matrix coordinate complex general\n% Field: GF(4)\n1 2 2\n1 1 0 -1\n1 2 2 1\n", "1 0 3 2"},
		{"", "%%MatrixMarket matrix coordinate complex general\n% Field: GF(7)\n1 2 1\n1 2 3 -1\n", "0 0 3 -1"},

		// Sums and signs are those of the field.
		{"4", overField + "1 2 5\n1 1 1\n1 1 1\n1 2 3\n1 2 2\n1 2 3\n", "0 2"},
		{"9", "%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 5\n", "0 7; 5 0"},
		{"2:x^64+x^4+x^3+x+1", overField + "1 1 2\n1 1 18446744073709551615\n1 1 1\n", "18446744073709551614"},
	} {
		if got := readOver(t, c[0], c[1], matrix.ReadOptions{}); got != c[2] {
			t.Errorf("%q over %s: got %q, want %q", c[1], c[0], got, c[2])
		}
	}
	if got := readOver(t, "9", "3 1\n0 4\n", matrix.ReadOptions{Format: "table", Shift: big.NewRat(5, 1), Transpose: true}); got != "1 0; 1 2" {
		t.Errorf("shifted: %s", got)
	}
	if got := readOver(t, "4", "p q\nq r\n", matrix.ReadOptions{Graph: "laplacian"}); got != "1 1 0; 1 0 1; 0 1 1" {
		t.Errorf("a Laplacian: %s", got)
	}
}

func TestWhatIsNotOverTheFieldIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"4", overField + "2 2 2\n1 1 3\n2 2 4\n", `line 4: the entry "4" is outside the field`},
		{"9", "1,2\n-1,0\n", `line 2: column 1: the entry "-1" is outside`},
		{"9", "1,2\n1/2,0\n", "line 2"},
		{"4", "a,1\n1,w\n", "line 2: the generator has two names"},
		{"4", "1,1\n1,NaN\n", "line 2"},
		{"16", "[[z2, 1], [0, 1]]\n", "another degree"},
		{"8", "[[Z(4), Z(2)^0], [Z(4), Z(4)]]\n", "no element of GF(8)"},
		{"2:x^3+x^2+1", "[[Z(8), Z(2)^0], [Z(8), Z(8)]]\n", "Conway's"},
		{"", "[[Z(4), Z(2)^0], [Z(4), Z(4)]]\n", "use --field 4"},
		{"", overField + "1 1 1\n1 1 a+1\n", "give --field"},
		{"4", "matrix(GF(4), [[1, 2], [3, 1]])\n", "may be a multiple of 1"},
		{"4", "[[1, 2], [3, 1]] * One(GF(4))\n", "may be a multiple of 1"},
		{"4", "a,2\n1,0\n", "may be a multiple of 1"},
		{"4", "matrix(Zmod(4), [[1, 0], [0, 1]])\n", "no field"},
		{"4", "matrix field=2 rows=1 cols=2\n11\n", "use --mod 2"},
		{"4", "matrix field=9 rows=1 cols=2\n11\n", "use --field 9"},
		{"3:x^2+1", "matrix field=9 rows=1 cols=2\n18\n", "use --field '3:x^2+2*x+2'"},
		{"8", overField + "% Field: GF(8) PrimitiveP(x): x^3+x^2+1\n1 1 0\n", "use --field '2:x^3+x^2+1'"},
		{"4", overField + "% Field: GF(8) PrimitiveP(x): x^2+x+1\n1 1 0\n", "the degree 3"},
		{"4", overField + "% Field: GF(4) Format: Other\n1 1 0\n", "PowerInt"},
		{"4", "%%MatrixMarket matrix coordinate integer hermitian\n2 2 1\n2 1 2\n", "hermitian"},
		{"4", "%%wproof expression\nidentity(2)\n", "list of entries"},
	} {
		if got := readOver(t, c[0], c[1], matrix.ReadOptions{}); !strings.HasPrefix(got, "refused") || !strings.Contains(got, c[2]) {
			t.Errorf("%q over %s: got %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

func TestProductsWithElements(t *testing.T) {
	f, _ := gf.NewExtension(3, []uint64{1, 0, 1})
	b := matrix.NewBuilder(1, 1)
	b.AddInt(0, 0, 5) // x + 2, which gf holds as 1<<2 | 2
	m, _ := b.Build()
	x, y := gf.Block[uint64]{Rows: 1, Cols: 1, Data: []uint64{1 << 2}}, gf.NewBlock[uint64](1, 1)
	if a, err := matrix.ReduceElements(t.Context(), f, m); err != nil || a.Mul(y, x) != nil || y.Data[0] != 2<<2|2 {
		t.Errorf("(x + 2)·x is %b, and not 2x − 1: %v", y.Data, err)
	}
	if a, err := matrix.Reduce(t.Context(), f, m); err != nil || a.Mul(y, x) != nil || y.Data[0] != 2<<2 {
		t.Errorf("5·x is %b, and not 2x: %v", y.Data, err)
	}
}
