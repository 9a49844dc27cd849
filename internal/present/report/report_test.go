package report

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"wproof/matrix"
	"wproof/proof/verify"
)

func zeros(t testing.TB, rows, cols int) *matrix.Matrix {
	m, err := matrix.NewBuilder(rows, cols).Build()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func statementOf(name string, modulus int64, numbers string) *verify.Statement {
	s := &verify.Statement{Claim: name}
	if modulus != 0 {
		s.Modulus = big.NewInt(modulus)
	}
	for _, text := range strings.Fields(numbers) {
		x, _ := new(big.Rat).SetString(text)
		s.Value = append(s.Value, x)
	}
	return s
}

func power(t testing.TB, rows, cols int, numbers string) *verify.Statement {
	s := statementOf("power", 7, numbers)
	s.Rows, s.Right = rows, zeros(t, rows, cols)
	return s
}

func sequence(t testing.TB, terms, rows, cols int, numbers string) *verify.Statement {
	s := statementOf("sequence", 7, numbers)
	s.Terms, s.Left, s.Right = terms, zeros(t, 3, rows), zeros(t, 3, cols)
	return s
}

func matches(t *testing.T, s *verify.Statement, text string) bool {
	t.Helper()
	e, err := Parse(s.Claim, text)
	if err != nil {
		t.Fatalf("Parse(%q): %v", text, err)
	}
	return e.Matches(s)
}

func TestValueAsTextAndJSON(t *testing.T) {
	for _, c := range []struct {
		s          *verify.Statement
		text, json string
	}{
		{statementOf("det", 0, "-3/4"), "-3/4", `"-3/4"`},
		{statementOf("rank", 2, "5"), "5", `"5"`},
		{statementOf("charpoly", 0, "1 -2 0 1"), "x^3 - 2*x + 1", `["1","-2","0","1"]`},
		{statementOf("charpoly", 0, "-1 -1 1/2 1"), "x^3 + 1/2*x^2 - x - 1", `["-1","-1","1/2","1"]`},
		{statementOf("minpoly", 5, "0 1"), "x", `["0","1"]`},
		{statementOf("minpoly", 0, "1"), "1", `["1"]`},
		{power(t, 3, 2, "1 2 3 4 5 6"), "[[1, 2], [3, 4], [5, 6]]", `[["1","2"],["3","4"],["5","6"]]`},
		{power(t, 0, 2, ""), "[]", `[]`},
		{sequence(t, 2, 1, 2, "1 2 3 4"), "[[[1, 2]], [[3, 4]]]", `[[["1","2"]],[["3","4"]]]`},
		{sequence(t, 0, 2, 2, ""), "[]", `[]`},
	} {
		var verdict struct{ Value json.RawMessage }
		var line strings.Builder
		if err := WriteValidJSON(&line, c.s, Source{}, 0); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(line.String()), &verdict); err != nil {
			t.Fatal(err)
		}
		if got := Value(c.s); got != c.text || string(verdict.Value) != c.json {
			t.Errorf("got %s and %s, want %s and %s", got, verdict.Value, c.text, c.json)
		}
		if !matches(t, c.s, c.text) || !matches(t, c.s, c.json) {
			t.Errorf("%s does not match its own value", c.text)
		}
	}
}

func TestMatches(t *testing.T) {
	cubic := statementOf("charpoly", 0, "1 -2 0 1")
	for _, c := range []struct {
		s    *verify.Statement
		text string
		want bool
	}{
		{statementOf("det", 0, "101"), "0101", true},
		{statementOf("det", 0, "65"), "0101", false},
		{statementOf("det", 0, "1/2"), " +2/4\r\n", true},
		{statementOf("det", 0, "6"), "-6", false},
		{statementOf("det", 7, "6"), "-1", true},
		{statementOf("det", 7, "4"), "1/2", true},
		{statementOf("det", 7, "0"), "1/7", false},
		{statementOf("rank", 2, "5"), "3", false},
		{cubic, "1 - 2*x + x**3", true},
		{cubic, "x^3 - x - x + 1 + 0*x^9", true},
		{cubic, "x^3 - 2*x", false},
		{cubic, "-2*x + 1", false},
		{cubic, "x^2000000000 + x^3 - 2*x + 1", false},
		{cubic, "[]", false},
		{statementOf("minpoly", 5, "4 0 1"), "x^2 - 1", true},
		{power(t, 2, 2, "1 2 3 4"), "[[1,2,3,4]]", false},
		{power(t, 2, 2, "1 2 0 0"), "[[1,2]]", false},
		{power(t, 2, 2, "1 2 3 4"), "[[1,3],[2,4]]", false},
		{sequence(t, 1, 1, 1, "0"), "[]", false},
	} {
		if got := matches(t, c.s, c.text); got != c.want {
			t.Errorf("%q matches the %s %s: %v, want %v", c.text, Subject(c.s), Value(c.s), got, c.want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for claim, texts := range map[string][]string{
		"det":      {"", " ", "1 2", "1.5", "1e3", "0x10", "1_0", "1/0", "--1", "x", "[1]", "12...34 (9 digits)", `"1`},
		"minpoly":  {"", "x^", "x2x y", "x +", "x^-1", "x + y", "x^99999999999", "x*", "[1,", "[[1]]"},
		"power":    {"1", "[1]", "[[1],[2,3]]", "[[],[1]]", "[[1],[]]", "[[1]", "[[1],]", "[[1]] 2"},
		"sequence": {"[[1]]", "[[],[[1]]]", strings.Repeat("[", 1e6)},
	} {
		for _, text := range texts {
			if _, err := Parse(claim, text); err == nil {
				t.Errorf("%.20q was taken as a %s", text, claim)
			}
		}
	}
}

func TestPolynomialsReadBackAndDiffer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		s := statementOf("charpoly", 0, "")
		for range random.IntN(8) {
			s.Value = append(s.Value, big.NewRat(random.Int64N(5)-2, random.Int64N(2)+1))
		}
		s.Value = append(s.Value, big.NewRat(1, 1))
		text := Value(s)
		if !matches(t, s, text) {
			t.Fatalf("%s does not match itself", text)
		}
		c := s.Value[random.IntN(len(s.Value))]
		c.Add(c, big.NewRat(1, 1))
		if matches(t, s, text) {
			t.Fatalf("%s matches %s", text, Value(s))
		}
	}
}

func TestShort(t *testing.T) {
	ones, e99 := strings.Repeat("1", 1520), "1"+strings.Repeat("0", 99)
	for want, s := range map[string]*verify.Statement{
		"-" + ones[:29] + "..." + ones[:30] + " (1,520 digits)": statementOf("det", 0, "-"+ones),

		"1000000000...0000000000/7 (100 digits over 1 digit, about 1.42857 × 10^98)":                 statementOf("det", 0, e99+"/7"),
		"-2/1111111111...1111111111 (1 digit over 1,520 digits, about -1.80000 × 10^-1519)":          statementOf("det", 0, "-2/"+ones),
		"9999999999...9999999999/1000000000...0000000000 (99 digits over 100 digits, about 1.00000)": statementOf("det", 0, strings.Repeat("9", 99)+"/"+e99),

		"x^96 + x^95 + x^94 + x^93 + ... + x^4 + x^3 + x^2 + x + 1 (degree 96)": statementOf("minpoly", 0, strings.Repeat("1 ", 97)),
		"x^3 - 5*x^2 - ... + 12 (degree 3)":                                     statementOf("minpoly", 0, "12 -"+e99+" -5 1"),
		"x + ... (degree 1)":                                                    statementOf("minpoly", 0, e99+" 1"),

		"[[1234567], [1234567], ..., [1234567], [1234567]] (50 numbers)": power(t, 50, 1, strings.Repeat("1234567 ", 50)),
		"[[...]] (2 numbers)": power(t, 2, 1, e99+" "+e99),
	} {
		if got := Short(s, 100); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestClean(t *testing.T) {
	got := Clean("é \\ \x1b[2J\r\n\u202e\u009b\xff\x7f")
	if want := `é \ \x1b[2J\r\n\u202e\u009b\xff\x7f`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPatternMarksExactlyTheNonzeros(t *testing.T) {
	b := matrix.NewBuilder(2400, 1200)
	b.AddInt(0, 1199, 1)
	b.AddInt(2399, 0, 1)
	b.AddInt(2398, 1, 1)
	a, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	picture := pattern(a)
	light, dark := picture.ColorIndexAt(119, 0), picture.ColorIndexAt(0, 239)
	if size := picture.Rect.Max; size.X != 120 || size.Y != 240 || light == 0 || dark <= light {
		t.Errorf("size %v, shades %d and %d", size, light, dark)
	}
	if marked := len(picture.Pix) - strings.Count(string(picture.Pix), "\x00"); marked != 2 {
		t.Errorf("%d pixels are marked, want 2", marked)
	}
	if size := pattern(zeros(t, 0, 0)).Rect.Max; size.X != 1 || size.Y != 1 {
		t.Errorf("an empty matrix has a picture of %v", size)
	}
}
