package matrix_test

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"wproof/internal/option"
	"wproof/matrix"
)

// optionsOf reads options as the command's flags spell them, without the dashes.
func optionsOf(flags string) (o matrix.ReadOptions) {
	for flag := range strings.FieldsSeq(flags) {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "format":
			o.Format = matrix.Format(value)
		case "graph":
			o.Graph = matrix.Graph(value)
		case "variable":
			o.Variable = value
		case "boundary":
			o.Boundary, _ = strconv.Atoi(value)
		case "shift":
			o.Shift, _ = new(big.Rat).SetString(value)
		default:
			*map[string]*bool{
				"zero-based": &o.ZeroBased, "header": &o.Header, "index": &o.Index, "directed": &o.Directed, "transpose": &o.Transpose,
			}[name] = true
		}
	}
	return o
}

// A form is a file, and the matrix that it holds under some options. If there is a
// warning, it must hold these words; if not, there must be none.
type form struct{ text, flags, want, warning string }

func (f form) check(t *testing.T) {
	t.Helper()
	t.Run(f.flags+" "+f.text[:min(len(f.text), 60)], func(t *testing.T) {
		o, warnings := optionsOf(f.flags), ""
		o.Warning = func(text string) { warnings += option.AsFlags(text) + "\n" }
		expectMatrix(t, strings.NewReader(f.text), o, literal(t, f.want))
		if !strings.Contains(warnings, f.warning) || f.warning == "" && warnings != "" {
			t.Errorf("warnings %q, want %q", warnings, f.warning)
		}
	})
}

const wide = "2 -1 0; 7 0 30"

// prints are the ways in which programs and people write wide.
var prints = []string{
	"[[2, -1, 0], [7, 0, 30]]", "((2, -1, 0), (7, 0, 30))", "[2, -1, 0],\n[7, 0, 30]\n", `[["2", "-1", "0"], ["7", "0", "60/2"]]`,
	"{\n \"A\": [\n  [2, -1, 0],\n  [7, 0, 30]\n ]\n}\n",
	"A = [\n    [2, -1, 0],  # first\n    [7, 0, 30],\n]\n",
	">>> A\narray([[ 2, -1,  0],\n       [ 7,  0, 30]], dtype=int8)\n>>> ", ">>> A = np.array([[2, -1, 0], [7, 0, 30]])\n",
	"In [3]: A\nOut[3]: \narray([[ 2., -1.,  0.],\n       [ 7.,  0., 30.]])\n", "[[ 2 -1\n   0]\n [ 7  0\n  30]]",
	"[[np.int64(2), np.int64(-1), False], [Fraction(14, 2), 0, 30]]", "tensor([[2, -1, 0], [7, 0, 30]])",
	"Matrix([\n[2, -1,  0],\n[7,  0, 30]])", "⎡2  -1  0 ⎤\n⎢         ⎥\n⎣7  0   30⎦", "Matrix(2, 3, [2, -1, 0,\n 7, 0, 30])",
	"sage: A\n[ 2 -1  0]\n[ 7  0 30]\nsage: ", "[ 2|-1  0]\n[--+-----]\n[ 7| 0 30]", "A = matrix(ZZ, 2, 3, [2,-1,0,7,0,30], sparse=True)",
	"matrix(QQ, 2, 3, {(0, 0): 2, (0, 1): -1, (1, 0): 7, (1, 2): 30})", "matrix(ZZ, [[2, -1, 0], [7, 0, 30]])",
	"? A\n%1 = \n[2 -1  0]\n\n[7  0 30]\n\n", "%2 = [2, -1, 0; 7, 0, 30]", "[2, 7; -1, 0; 0, 30]~", "Mat([2,-1,0;7,0,30])",
	"A = [2 -1 0; 7 0 30];", "A = [ 2 -1 0\n      7 0 30 ];", "A = [\n2, -1, 0;\n7, 0, 30;\n];", "[2 7; -1 0; 0 30]'",
	">> A\n\nA =\n\n     2    -1     0\n     7     0    30\n\n>> ",
	"A =\n\n Columns 1 and 2:\n\n   2  -1\n   7   0\n\n Column 3:\n\n    0\n   30\n",
	"julia> A\n2×3 Matrix{Int64}:\n 2  -1   0\n 7   0  30\n", "Rational{Int64}[2//1 -1//1 0//1; 7//1 0//1 30//1]",
	"2×3 SparseMatrixCSC{Int64, Int64} with 4 stored entries:\n 2  -1   ⋅\n 7   ⋅  30\n",
	"> A;\n[ 2 -1\n   0]\n[ 7  0\n  30]\n", "A := Matrix(IntegerRing(), 2, 3, \\[ 2, -1, 0, 7, 0, 30 ]);",
	"A := Matrix(2, 3, [[2, -1, 0], [7, 0, 30]]):",
	"Matrix(2,3,{(1, 1) = 2, (1, 2) = -1, (2, 1) = 7, (2, 3) = 30},datatype = anything,storage = rectangular,order = Fortran_order,shape = [])",
	"(* Created with the Wolfram Language *)\n{{2, -1, 0}, \n {7, 0, 3.*^1}}", "Out[4]= {{2, -1, 0}, {7, 0, 30}}", "m = {{2,-1,0},{7,0,30}} // MatrixForm",
	"matrix {{2, -1, 0}, {7, 0, 30}}", "i2 : A\n\no2 = | 2 -1 0  |\n     | 7 0  30 |\n\n              2       3\no2 : Matrix ZZ  <--- ZZ\n",
	"gap> A;\n[ [ 2, -1, 0 ], \n  [ 7, 0, 3\\\n0 ] ]\n", "return [[2,-1,0],[7,0,30]];", "matrix([2,-1,0],[7,0,30])", "[[2 -1 0]\n[7 0 30]\n]\n",
	"2 3  2 -1 0 7 0 30",
	"     [,1] [,2] [,3]\n[1,]    2   -1    0\n[2,]    7    0   30\n", "     [,1] [,2]\n[1,]    2   -1\n[2,]    7    0\n     [,3]\n[1,]    0\n[2,]   30\n",
	"2 x 3 sparse Matrix of class \"dgCMatrix\"\n            \n[1,] 2 -1  .\n[2,] 7  . 30\n",
	"\"\",\"V1\",\"V2\",\"V3\"\n\"1\",2,-1,0\n\"2\",7,0,30\n", "\"V1\" \"V2\" \"V3\"\n\"1\" 2 -1 0\n\"2\" 7 0 30\n", "  V1 V2 V3\n1  2 -1  0\n2  7  0 30\n",
	"\"\";\"V1\";\"V2\";\"V3\"\n\"1\";2;-1;0\n\"2\";7,0;0;30\n",
	",0,1,2\n0,2,-1,0\n1,7,0,30\n", "   0  1   2\n0  2 -1   0\n1  7  0  30\n", "   0  1  \\\n0  2 -1   \n1  7  0   \n\n    2  \n0   0  \n1  30  \n\n[2 rows x 3 columns]",
	"a,b,c\n2,-1,0\n7,0,30\n", "name,a,b,c\nu,2,-1,0\nv,7,0,30\n", "u\t2\t-1\t0\nv\t7\t0\t30\n", "Results,,\n,,\na,b,c\n2,-1,0\n7,0,30\n",
	"Example 1\n=========\n2 -1 0\n7 0 30\n", "Here it is:\n\n```text\n2 -1 0\n7 0 30\n```\nThanks!\n", "```python\n[[2, -1, 0], [7, 0, 30]]\n```",
	"| a | b | c |\n|---|--:|---|\n| 2 | -1 | 0 |\n| 7 | 0 | 30 |\n", "|    |   0 |   1 |   2 |\n|---:|---:|---:|---:|\n|  0 | 2 | -1 | 0 |\n|  1 | 7 | 0 | 30 |\n",
	"\\begin{pmatrix}\n2 & -1 & 0 \\\\\n7 & 0 & \\frac{60}{2}\n\\end{pmatrix}\n", "\\left[\\begin{array}{rrr}2 & -1 & 0\\\\7 & 0 & 30\\\\\\end{array}\\right]",
	"# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 3\n 2 -1 0\n 7 0 30\n\n\n",
	"# name: A\n# type: int32 matrix\n# ndims: 2\n 2 3\n  2\n  7\n  -1\n  0\n  0\n  30\n",
	"# name: A\n# type: sparse matrix\n# nnz: 4\n# rows: 2\n# columns: 3\n1 1 2\n2 1 7\n1 2 -1\n2 3 30\n",
	"     [2  -1   0]\nA := [         ]\n     [7   0  30]\n", "map(ZZ^2,ZZ^3,{{2, -1, 0}, {7, 0, 30}})",
	"\"1\" 2 -1 0\n\"2\" 7 0 30\n", "sep=;\na;b;c\n2;-1;0\n7;0;30\n",
	"n = 3\n2 -1 0\n7 0 30\n", "   1  2  3\n1  2 -1  0\n2  7  0 30\n",
	"Matrix A\n2 3\n2 -1 0\n7 0 30\n", "2\n3\n2 -1 0\n7 0 30\n", "Matrix of size 2 3\n2 -1 0\n7 0 30\n", "# run 12\n2 -1 0 # row 1\n7 0 30\n",
	"array([[ 2, -1,  0],\n       [ 7,  0, 30]],\n      dtype=object)", "A = [2 -1 ...\n 0; ...\n 7 0 30];", "Int8[2 -1 0; 7 0 30]",
	"Mat([[2,-1,0],[7,0,30]]~)", "o2 = | 2 -1 0  |\n     | 7 0  30 |\n\no2 : Matrix ZZ^2 <-- ZZ^3\n",
	"2-element Vector{Vector{Int64}}:\n [2, -1, 0]\n [7, 0, 30]\n", "r1 2 -1 0\nr2 7 0 30\n",
	"2 x 3 sparse Matrix of class \"dgCMatrix\"\n         \n[1,] 2 -1\n[2,] 7  .\n       \n[1,]  .\n[2,] 30\n",
	"Print(\"order 2\\n\");\nn := 2;; A1:=\n[[2,-1,0],[7,0,30]];\nname := \"a; b\";\n",
	"integer matrix rows=2 cols=3\n2 -1 0 7\n0 30\n", "8 0 2 3\n2 -1 0\n7 0 30\n",
}

func TestPrints(t *testing.T) {
	for _, text := range prints {
		form{text: text, want: wide}.check(t)
		form{text: strings.ReplaceAll(text, "\n", "\r\n"), flags: "transpose", want: "2 7; -1 0; 0 30"}.check(t)
	}
}

const (
	// The paw is a triangle on the first three vertices, with the last hanging from the third.
	paw = "0 1 1 0; 1 0 1 0; 1 1 0 1; 0 0 1 0"
	// The edges 12, 13, 23, 24 and 34, in the boundaries of 123 and 234.
	twoTriangles = "1 0; -1 0; 1 1; 0 -1; 0 1"
	pawEdges     = "1 2\n2 3\n1 3\n3 4\n"
	twoOctaves   = "# name: n\n# type: scalar\n2\n\n# name: D\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n4\n5\n"
	hamming      = "7 3\n3 4\n1 1 1 2 2 2 3\n4 4 4\n1 0 0\n2 0 0\n3 0 0\n1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 4 5 7\n2 4 6 7\n3 5 6 7\n"
)

// graphML returns an undirected graph whose edges have the default weight 3.
func graphML(body string) string {
	return `<?xml version="1.0"?><graphml><key id="w" for="edge" attr.name="weight"><default>3</default></key>` +
		`<graph edgedefault="undirected">` + body + `</graph></graphml>`
}

var forms = []form{
	{"0101\n1100\n", "", "0 1 0 1; 1 1 0 0", ""},
	{"2 4\n0101\n1100\n", "", "0 1 0 1; 1 1 0 0", ""},
	{"1101\n1100\n", "", "1 1 0 1; 1 1 0 0", "--format table"},
	{"1101\n1100\n", "format=table", "1101; 1100", ""},
	{"012\n120\n201\n", "", "0 1 2; 1 2 0; 2 0 1", "--format table"},
	{"123\n231\n312\n", "", "123; 231; 312", "--format digits"},
	{"123\n231\n312\n", "format=digits", "1 2 3; 2 3 1; 3 1 2", ""},
	{"010 110\n100 001\n", "", "0 1 0 1 1 0; 1 0 0 0 0 1", "--format table"},
	{"1..1\n.11.\n", "", "1 0 0 1; 0 1 1 0", ""},
	{" 1 . 1\n . 1 1\n", "", "1 0 1; 0 1 1", ""},
	{"++\n+-\n", "", "1 1; 1 -1", ""},
	{"Conference matrix\n0 + +\n+ 0 -\n+ - 0\n", "", "0 1 1; 1 0 -1; 1 -1 0", ""},
	{"matrix field=3 rows=2 cols=3\n012\n201\n", "", "0 1 2; 2 0 1", "modulo 3"},
	{"matrix field=2 rows=2 cols=5\n010\n11\n100\n01\n", "", "0 1 0 1 1; 1 0 0 0 1", "modulo 2"},
	{"matrix field=17 rows=1 cols=3\n 16  0\n  9\n", "", "16 0 9", "modulo 17"},
	{" 1     5     2     3\n410\n042\n", "", "4 1 0; 0 4 2", "modulo 5"},
	{" 3    13     1     4\n  9  5 12 10\n", "", "9 5 12 10", "modulo 13"},
	{"6 13 1 4\n9 5 12 10\n", "", "9 5 12 10", "--format table"},
	{"6 13 1 4\n9 5 12 13\n", "", "6 13 1 4; 9 5 12 13", "--format meataxe"},
	{"1 2 3 4\n0 1 1 0\n1 0 0 1\n1 1 0 0\n", "", "1 2 3 4; 0 1 1 0; 1 0 0 1; 1 1 0 0", "--header"},
	{"2 3 2 3\n3\n1\n", "", "0 0 1; 1 0 0", "modulo 3"},
	{"12 1 3 1\n2\n3\n1\n", "", "0 1 0; 0 0 1; 1 0 0", ""},
	{"3 4\n2 0 3\n0\n1 1\n", "format=cado", "1 0 0 1; 0 0 0 0; 0 1 0 0", "modulo 2"},
	{"2 3\n2 0:-1 2:5\n1 1:2\n", "format=cado", "-1 0 5; 0 2 0", ""},
	{"julia> B = GF(7)[4 0; 1 5]", "", "4 0; 1 5", "modulo 7"},
	{"map((ZZ/101)^1,(ZZ/101)^2,{{7, -5}})", "", "7 -5", "modulo 101"},
	{"o3 = | 47 -1 |\n\n              ZZ 1        ZZ 2\no3 : Matrix (---)  <--- (---)\n             101         101\n", "", "47 -1", "modulo 101"},
	{"o3 = | 47 -1 |\n\n              1       2\no3 : Matrix kk  <--- kk\n", "", "47 -1", "--mod"},
	{"Generator matrix over GF(3)\n1 2\n0 1\n", "", "1 2; 0 1", "modulo 3"},
	{"sage: A = random_matrix(GF(5), 2); A\n[1 2]\n[3 4]\n", "", "1 2; 3 4", "modulo 5"},
	{"# Field: GF(5)\n1 2\n3 4\n", "", "1 2; 3 4", "modulo 5"},
	{"A := [[1,2],[3,4]];\nB := [[Z(3)]];\nC := A^2;\n", "variable=A", "1 2; 3 4", ""},
	{"A = [[1, 2], [3, 4]]\nb = [5, 6]\n", "", "1 2; 3 4", "--variable"},
	{"v =\n\n   5   6   5\n", "", "5 6 5", ""},
	{"2-element Vector{Int64}:\n 8\n 7\n", "", "8; 7", ""},
	{"array([1, 2,\n       3, 4])", "", "1 2 3 4", "one row"},
	{"A =\n\n   7.0000e+00   4.1235e+06\n   1 2\n", "", "7 4123500; 1 2", "rounded"},
	{"7 4.1235e+06\n1 2\n", "format=table", "7 4123500; 1 2", ""},
	{"7,1e+06\n1,2\n", "", "7 1000000; 1 2", "rounded"},
	{"7 4.123500000000000000e+06\n1 2.5\n", "", "7 4123500; 1 2.5", ""},
	{"\"1,5\",\"2,5\"\n3,4\n", "", "1.5 2.5; 3 4", ""},
	{"0,1\n3,2\n", "", "0 1; 3 2", "--header"},
	{"% sym positive\n% 2 4 4\n1 2 1 1082389702\n2 3 5 1082056846\n", "graph=adjacency", "0 1 0 0; 1 0 5 0; 0 5 0 0; 0 0 0 0", ""},
	{"% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "graph=adjacency", "0 1 0; 1 0 1; 0 1 0", "cut off"},
	{"1 2 3\n2 3\n", "format=adjlist", "0 1 1; 1 0 1; 1 1 0", ""},
	{"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value 3 ] edge [ source 2 target 1 ] ]", "graph=adjacency", "0 2; 2 0", `"value" is ignored`},
	{graphML(`<node id="a"/><node id="b"/><edge source="a" target="b"/><edge source="b" target="b"><data key="w">5</data></edge>`), "graph=adjacency", "0 3; 3 5", ""},
	{"10\n25\n300\n", "", "10; 25; 300", ""},
	{"0.0\n1.0\n0.5\n", "", "0; 1; 0.5", ""},
	{"-0\n-0\n", "", "0; 0", ""},
	{"2\n5 6\n7 8\n", "", "5 6; 7 8", ""},
	{"TRUE,FALSE\nFALSE,TRUE\n", "", "1 0; 0 1", ""},
	{"[ [ Z(7)^0, 0*Z(7) ], [ Z(7), Z(7)^2 ] ]", "", "1 0; 3 2", "modulo 7"},
	{"[[1,0],[1,1]] * Z(2)", "", "1 0; 1 1", "modulo 2"},
	{"[Mod(1, 5), Mod(4, 5); Mod(0, 5), Mod(2, 5)]", "", "1 4; 0 2", "modulo 5"},
	{"sage: A = matrix([[1, 2], [3, 4]]); 2*A\n[2 4]\n[6 8]\n", "", "2 4; 6 8", "from the output"},
	{"%%MatrixMarket matrix coordinate integer general\n% Field: GF(7)\n1 1 1\n1 1 3\n", "", "3", "modulo 7"},
	{twoOctaves, "", "4 0; 0 5", "--variable"},
	{twoOctaves, "variable=n", "2", ""},
	{hamming, "", "1 0 0 1 1 0 1; 0 1 0 1 0 1 1; 0 0 1 0 1 1 1", ""},
	{strings.ReplaceAll(hamming, " 0", ""), "", "1 0 0 1 1 0 1; 0 1 0 1 0 1 1; 0 0 1 0 1 1 1", ""},

	{"1,2,3,4\n5,0,0,6\n", "", "1 2 3 4; 5 0 0 6", "--header"},
	{"1,2,3,4\n5,0,0,6\n", "header", "5 0 0 6", ""},
	{"1,2,3,4\n5,0,0,6\n", "format=table", "1 2 3 4; 5 0 0 6", ""},
	{"a,0,1,2\nb,1,0,1\nc,2,1,0\n", "", "0 1 2; 1 0 1; 2 1 0", "--header"},
	{"id,0,1\n0,5,6\n1,7,8\n", "", "5 6; 7 8", ""},
	{"0,9,-1\n1,8,0\n", "", "0 9 -1; 1 8 0", "--index"},
	{"0,9,-1\n1,8,0\n", "index", "9 -1; 8 0", ""},
	{"Test matrix\n1 -2 3\n2 5 6\n3 8 9\n", "", "1 -2 3; 2 5 6; 3 8 9", ""},
	{"5 1\n0 7\n\n2 -1\n3 3\n", "", "5 1; 0 7; 2 -1; 3 3", "2 square blocks"},
	{"1 2 5 6\n1 3 4 6\n2 3 4 5\n1 2 3 6\n2 4 5 6\n", "", "1 2 5 6; 1 3 4 6; 2 3 4 5; 1 2 3 6; 2 4 5 6", "--format row-lists"},
	{"0 2\n1\n", "format=row-lists zero-based", "1 0 1; 0 1 0", ""},
	{"i,j,x\n1,1,2\n2,3,1/2\n", "format=coo", "2 0 0; 0 0 1/2", ""},
	{"1 1\n2 4\n3 9\n5 25\n6 36\n", "", "1 1; 2 4; 3 9; 5 25; 6 36", ""},
	{"1 0 0\n0 1 0\n0 0 1\n1 1 0\n1 0 1\n0 1 1\n", "", "1 0 0; 0 1 0; 0 0 1; 1 1 0; 1 0 1; 0 1 1", ""},
	{pawEdges, "", "1 2; 2 3; 1 3; 3 4", "--graph"},

	{"1 2 3\n2 3 4\n", "boundary=2", twoTriangles, ""},
	{"3,1,2\n,,\n4,3,2\n2,3\n", "boundary=2", twoTriangles, ""},
	{"## two triangles\n\nfacets:=[ [ 1 .. 3 ], # the first\n  [ 2, 3, 4 ] ];\n", "boundary=2", twoTriangles, ""},
	{"dim := 2;\nedges := [[1,2],[3,4]];\nfacets := [[1,2,3],[2,3,4]];\n", "boundary=2", twoTriangles, "--variable"},
	{"manifold_lex_d2_n4_#1=[[1,2,3],\n  [2,3,4]]\n\nother=[[1,2],[3,4]]\n", "boundary=2 variable=manifold_lex_d2_n4_#1", twoTriangles, ""},
	{"{0 1 2}\n{1 2 3}\n", "boundary=2", twoTriangles, ""},
	{"K = SimplicialComplex([(0, 1, 2), (1, 2, 3)])", "boundary=2", twoTriangles, ""},
	{"4 2\n1 2 3\n2 3 4\n", "boundary=2 header", twoTriangles, ""},
	{"2\n1 2 3\n2 3 4\n", "boundary=2", twoTriangles, "--header"},
	{"1 2 3\n9\n", "boundary=1", "-1 -1 0; 1 0 -1; 0 1 1; 0 0 0", ""},

	{pawEdges, "graph=adjacency", paw, ""},
	{pawEdges, "graph=laplacian", "2 -1 -1 0; -1 2 -1 0; -1 -1 3 -1; 0 0 -1 1", ""},
	{pawEdges + "2 2\n", "graph=reduced-laplacian", "2 -1 -1; -1 2 -1; -1 -1 3", ""},
	{pawEdges, "graph=laplacian directed shift=1/2 transpose", "3/2 0 0 0; -1 1/2 0 0; -1 -1 1/2 0; 0 0 -1 -1/2", ""},
	{"3 2\n0 1\n2 1\n2 0\n", "graph=adjacency", paw, ""},
	{"# a paw\nann bo\nbo cy\nann cy\ncy di # the tail\n", "graph=adjacency", paw, ""},
	{"Source,Target\nAnn A,Bo B\nBo B,\"Cy, C\"\nAnn A,\"Cy, C\"\n\"Cy, C\",Di\n", "graph=adjacency", paw, ""},
	{"\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 1 3\n\"4\" 3 4\n", "graph=adjacency", paw, ""},
	{",source,target\n0,0,1\n1,1,2\n2,0,2\n3,2,3\n", "graph=adjacency", paw, ""},
	{"[(0, 1), (1, 2), (0, 2), (2, 3)]", "graph=adjacency", paw, ""},
	{"10 20\n20 30\n10 30\n30 45\n", "graph=adjacency", paw, "4 numbers that appear"},
	{"4 4\n" + pawEdges, "graph=adjacency header", paw, ""},
	{"4 4 4\n" + pawEdges, "graph=adjacency", paw, ""},
	{"3\n1 2\n", "graph=adjacency", "0 1 0; 1 0 0; 0 0 0", ""},
	{"4 2\n1 2 5\n2 3 -1\n", "graph=adjacency", "0 5 0 0; 5 0 -1 0; 0 -1 0 0; 0 0 0 0", ""},
	{pawEdges + "2 1\n3 2\n3 1\n4 3\n", "graph=adjacency", paw, "both directions"},
	{"a b\nb a\na b\nb b\n", "graph=adjacency", "0 3; 3 1", "multigraph"},
	{"0 1 {'weight': 2.5}\n1 2 {}\n", "graph=adjacency", "0 2.5 0; 2.5 0 1; 0 1 0", ""},
	{"sep=,\nMy graph,\n,\nfrom,to\nann,bo\n,\nbo,Ann\n", "graph=adjacency", "0 1 0; 1 0 1; 0 1 0", `"Ann" and "ann"`},
	{"a -> b\nb -> c\n", "graph=adjacency", "0 1 0; 0 0 1; 0 0 0", ""},
	{"# Directed graph\n1\t2\n2\t3\n3\t4\n", "graph=reduced-laplacian", "1 -1 0; -1 2 -1; 0 -1 2", "--directed"},
	{"0 1 1\n1 0 1\n1 1 0\n", "graph=reduced-laplacian", "2 -1; -1 2", ""},
	{"0 1 5\n1 2 3\n0 2 4\n", "graph=adjacency", "0 5 4; 5 0 3; 4 3 0", "--format table"},
	{"0110\n1010\n1101\n0010\n", "graph=reduced-laplacian", "2 -1 -1; -1 2 -1; -1 -1 3", ""},
	{"c a paw\np edge 4 4\ne 1 2\ne 2 3\nc\ne 1 3\ne 3 4\n", "", paw, ""},
	{"p sp 2 1\na 1 2 7\n", "graph=laplacian", "7 -7; 0 0", ""},
	// These three are the examples in McKay's description of the formats.
	{"DQc\n", "", "0 0 1 0 1; 0 0 0 1 0; 1 0 0 0 0; 0 1 0 0 1; 1 0 0 1 0", ""},
	{">>sparse6<<:Fa@x^\n", "", "0 1 1 0 0 0 0; 1 0 1 0 0 0 0; 1 1 0 0 0 0 0; 0 0 0 0 0 0 0; 0 0 0 0 0 0 0; 0 0 0 0 0 0 1; 0 0 0 0 0 1 0", ""},
	{"&DI?AO?\n", "", "0 0 1 0 1; 0 0 0 0 0; 0 0 0 0 0; 0 1 0 0 1; 0 0 0 0 0", ""},
	{"\x02\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00", "format=cado", "1 0 1; 0 0 0; 0 1 0", "modulo 2"},
}

func TestForms(t *testing.T) {
	for _, f := range forms {
		f.check(t)
	}
}

// misleading are files that could pass for another matrix, and words of their refusals.
var misleading = []struct{ text, flags, cause string }{
	{pawEdges + "4 5\n", "", "--graph"},
	{"# FromNodeId\tToNodeId\n7\t900\n", "", "--graph"},
	{"ann bo\nbo cy\ncy ann\n", "", "--graph"},
	{"1 1 5\n1 3 -2\n2 2 7\n3 1 1\n4 4 1/2\n", "", "--format coo"},
	{"row,col,value\n1,1,5\n2,2,7\n", "", "--format coo"},
	{"1 2 5\n3\n2 4 6 7\n", "", "--format row-lists"},
	{"\x01\x00\x00\x00\x05\x00\x00\x00", "", "--format cado"},
	{"\x02\x00\x00\x00\x05\x00\x00\x00\x05\x00\x00\x00", "format=cado", "twice"},
	{"1 7 2\n1 50 1\n2 9 1\n2 81 3\n3 4 1\n3 66 1\n4 12 5\n4 99 1\n5 30 1\n5 41 2\n", "", "--format coo"},
	{"[0101]\n[1100]\n", "", "row of digits"},
	{"a,b,c\n1,2,\n3,4,\n", "", "column 3 is empty"},
	{"weight,from,to\n1,2,3\n", "graph=adjacency format=edges", "last column"},
	{"0101\n110\n", "", "3 symbols"},
	{"matrix field=2 rows=1 cols=6\n0101\n0\n", "", "5 of the 6"},
	{"3\n1 2 3\n4 5 6\n", "", "size as 3 x 3"},
	{"3×2 Matrix{Int64}:\n 1 2\n 3 4\n", "", "size as 3 x 2"},
	{"2 2  1 2 3", "", "after 3 of the 4"},
	{"[[1 0 ... 0]\n [0 1 ... 0]]", "", "leaves out"},
	{"[[1, 0],\n ...,\n [0, 1]]", "", "leaves out"},
	{"9×9 Matrix{Int64}:\n 1 … 0\n ⋮ ⋱ ⋮\n", "", "leaves out"},
	{"[[1, 2], [3]]", "", "row 2 has 1"},
	{"[[1, 2], [3, 4]", "", "cut off"},
	{"[[1, 2}, [3, 4]]", "", "expected a number"},
	{"[[1,, 2], [3, 4]]", "", "expected a number"},
	{"[[1 500, 2], [3, 4, 5]]", "", "only by spaces"},
	{"[[[1]], [[2]]]", "", "expected a number"},
	{"[[1, 2] [3, 4]]", "", "Julia"},
	{"[1 - 2; 3 4]", "", "not a number"},
	{"[1; 2;; 3; 4]", "", "empty"},
	{"[[1, 2], [3, 4]]\n[[5, 6], [7, 8]]", "", "follows the matrix"},
	{"[1 2; 3 4]\n[5 6; 7 8]", "", "follows the matrix"},
	{"[1 2; 3 4] / 2", "", "follows the matrix"},
	{"2*[1 2; 3 4]", "", "expected the bracket"},
	{"-[1 2; 3 4]", "", "expected the bracket"},
	{"Transpose[{{1, 2}, {3, 4}}]", "", "expected the bracket"},
	{"diag([1, 2, 3])", "", "expected the bracket"},
	{"matrix(c(1, 2, 3, 4), nrow = 2)", "", "expected the bracket"},
	{"Matrix([[1, 2], [0, 3]], shape = symmetric)", "", "expected ')'"},
	{"matrix(ZZ, 2, [1, 2, 3, 4, 5, 6])", "", "more entries"},
	{"matrix(GF(4), [[1, 2], [3, 1]])", "", "use --field 4"},
	{"{(0, 0): 1, (1, 1): 2}", "", "does not give its size"},
	{"sage: A = matrix([[1, 2], [3, 4]])\nsage: A.det()\n-2\n", "", "table"},
	{"A =\n\n   1.0e+03 *\n\n   1.5 2\n   3 4\n", "", "not a number"},
	{"A =\n 1 2\n 3 4\nB =\n 5 6\n 7 8\n", "", "not a number"},
	{"A = 1 2\n    3 4\n    5 6\n", "", "not a number"},
	{"Row one: 1 2 3\n4 5 6\n7 8 9\n", "", "not a number"},
	{"NaN NaN\n1 2\n3 4\n", "", "no exact value"},
	{" Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 5\n", "", "has 1 rows"},
	{"```\n1 2\n3 4\n```\n```\n5 6\n```\n", "", "code fence"},
	{"%%MatrixMarket matrix coordinate integer general\n% Field: GF(2^3)\n1 1 0\n", "", "use --field 8"},
	{"t\n 5 1 1 1 2\nRUA 2 2 2 0\n(8I2) (8I2) (4E5.1) (1E5.1)\nF 1 0\n 1 2 3\n 1 2\n       2.0\n  7.0\n  9.0\n", "", "blank"},
	{"t\n 5 1 1 1 2\nRUA 2 2 2 0\n(8I2) (8I2) (4E5.1) (1E5.1)\nF 1 0\n 1 2 3\n 1 2\n  2.0\n  7.0\n  9.0\n", "", "blank"},
	{strings.Replace(hamming, "3 5 6 7", "3 4 6 7", 1), "", "different matrices"},
	{twoOctaves + twoOctaves, "", "--variable"},
	{twoOctaves, "variable=x", `but has "n", "D"`},
	{"DQc\nDQc\n", "", "more than one graph"},
	{">>graph6<<DQ\n", "", "cut off"},
	{"p edge 3 3\ne 1 2\n", "", "cut off"},
	{"5 4\n" + pawEdges, "graph=adjacency", "--format edges or --header"},
	{"0: 1 2\n1: 0 2\n2: 0 1\n", "graph=adjacency", "neighbours"},
	{"e 1 2\ne 2 3\ne 3 1\n", "graph=adjacency", "p edge"},
	{"e 1 2\ne 2 3\ne 3 1\n", "", "--graph"},
	{"1,.\n2,3\n", "", "not a number"},
	{"0 1 2\n1 2\n2 3\n", "graph=adjacency", "weight"},
	{"0 1 {'color': 3}\n", "graph=adjacency", "more than a weight"},
	{"% bip unweighted\n1 1\n1 2\n2 1\n", "graph=adjacency", "bipartite"},
	{"0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "graph=laplacian", "--directed"},
	{"np.array([[0, 1], [3, 1]], dtype=bool)", "", "would change"},
	{"np.array([[0, 1], [128, 1]], dtype=np.int8)", "", "would change"},
	{"np.array([[0, 1], [-1, 1]], np.uint64)", "", "would change"},
	{"np.array([[0, 1.5], [1, 1]], dtype=int)", "", "would change"},
	{"Float32[16777217 0; 0 1]", "", "would change"},
	{"np.array([[1, 2]], dtype='m8')", "", "not known"},
	{"np.array([[1, 2], [3, 4]]) % 2", "", "remainder"},
	{"Matrix([[1, 2], [3, 4]], storage = triangular[upper])", "", "output of Maple"},
	{"Matrix(2, 2, {(1, 1) = 1, (1, 1) = 2})", "", "twice"},
	{"[[1, 2], [3, 4]]\n5 7\n", "", "follows the matrix"},
	{"A = [1, 2,\n     3, 4];", "", "rows in MATLAB"},
	{"[1 2 3 ...\n 7 8 9]", "", "leaves out"},
	{"A = 2 *\n[[1, 2], [3, 4]]", "", "not a number"},
	{"x = 7\n0\n0\n", "", "not a number"},
	{"Matrix of size 3 3\n1 2 -3\n3 4 5\n", "", "size as 3 x 3"},
	{" Columns 1 through 3\n 1 2\n 3 4\n", "", "should end at column 3"},
	{"     [,1]\n[1,]    1\n[3,]    2\n", "", "R calls it"},
	{"     [,1]\n[1,]    1\n     [,3]\n[1,]    2\n", "", "1 columns came before"},
	{"A := [[1,2],[3,4]];\nA[1][1] := 5;\n", "variable=A", "follows the matrix"},
	{"A := [[1,2],[3,4]];\nA := TransposedMat(A);\n", "variable=A", "assigned twice"},
	{"A := [[1,2],[3,4]];\nB := A^2;\n", "", "--variable"},
	{"n := 2; A := [[1,2],[3,4]];\nB := [[5,6],[7,8]];\n", "", "--variable"},
	{"facets := [[1,2,3],[2,3,4]];", "", "--boundary"},
	{"1 2 3 4\n1 2 3 5\n1 2 4 5\n1 3 4 5\n2 3 4 5\n", "", "--boundary"},
	{"[[1,2,3],[3,4]]", "", "--boundary"},
	{"matrix field=9 rows=1 cols=2\n18\n", "", "use --field 9"},
	{"matrix field=3 rows=1 cols=2\n13\n", "", "no element"},
	{"12 1 2 2\n2\n1\n1\n2\n", "", "2 permutations"},
	{"3 4\n2 0 3\n0\n1 1\n", "", "--format cado"},
	{"2 4\n2 0 3\n2 1\n", "format=cado", "declares 2"},
	{"% sym positive\n1 2 1 1082389702\n2 3 5 1082056846\n", "", "--graph"},
	{"source;target;weight\nA;B;2\nB;C;1.500\n", "graph=adjacency", "thousands"},
	{"#\n# GMT Thu Dec 24 21:29:32 2026\n# \n0 1 2\n1 2\n", "graph=adjacency", "cut off"},
	{"graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "graph=adjacency", "does not list 1"},
	{"graph [ node [ id 1 ] node [ id 1 ] ]", "graph=adjacency", "twice"},
	{"graph [ node [ id 1 ]", "graph=adjacency", "cut off"},
	{"graph [ node [ id 1 ] ] graph [ ]", "graph=adjacency", "more than one"},
	{graphML(`<node id="a"/><edge source="a" target="a" directed="true"/>`), "graph=adjacency", "mixed"},
	{graphML(`<node id="a"/><hyperedge/>`), "graph=adjacency", "hyperedge"},
	{graphML(`<node id="a"><graph/></node>`), "graph=adjacency", "plain graph"},
	{graphML(`<node id="a"/>`), "graph=adjacency directed", "undirected"},
	{graphML(`<node id="a"/>`)[:150], "graph=adjacency", "cut off"},
	{"[[1,2,3],[2,2,4]]", "boundary=1", "facet 2 has the vertex 2 twice"},
	{"[[1,2,3],[2,-3,4]]", "boundary=1", "whole number"},
	{"[[1,2,3],[2,3.5,4]]", "boundary=1", "whole number"},
	{"1 2 3\n2 x 4\n", "boundary=1", "whole number"},
	{"facets:=[[1,2,3],[2,3", "boundary=1", "cut off"},
	{"facets:=[[1,2,3]];\nAdd(facets, [3,4]);\n", "boundary=1", "follows"},
	{realBanner + "3 4 1\n1 2 3\n", "boundary=1", "holds a matrix"},
	{"[[1..60]]", "boundary=29", "118264581564861424 faces of dimension 29"},
	{"[[1..999999999]]", "boundary=5", "10^18 or more faces"},
	{"[[1..40000]]", "boundary=1", "--max-entries"},
	{"1 2 3 4\n", "shift=1", "square"},
	{"1 2 3 4\n", "directed", "needs --graph"},
	{"1 1 M\n0 0 0\n", "header", "apply to tables"},
}

func TestMisleadingFiles(t *testing.T) {
	for _, c := range misleading {
		if m, err := readText(c.text, optionsOf(c.flags)); err == nil {
			t.Errorf("%q was read as\n%s", c.text, written(t, m))
		} else if !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want %q", c.text, err, c.cause)
		}
	}
}

// Unsorted entries show no order, so their number must give them away.
func TestShuffledEntriesAreNoTable(t *testing.T) {
	var text strings.Builder
	for k := range 300 {
		fmt.Fprintln(&text, k*37%101+1, k*53%97+1, k%7-3)
	}
	if _, err := readText(text.String(), matrix.ReadOptions{}); err == nil || !strings.Contains(err.Error(), "--format coo") {
		t.Errorf("got %v", err)
	}
}
