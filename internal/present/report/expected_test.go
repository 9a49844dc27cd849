package report

import (
	"math/big"
	"strings"
	"testing"

	"wproof/proof/verify"
)

func claimOf(name string, modulus int64, values string) *verify.Statement {
	s := &verify.Statement{Claim: name}
	if modulus != 0 {
		s.Modulus = big.NewInt(modulus)
	}
	for word := range strings.FieldsSeq(values) {
		x, _ := new(big.Rat).SetString(word)
		s.Value = append(s.Value, x)
	}
	return s
}

func TestFormulas(t *testing.T) {
	binomials := ""
	for k := range int64(301) {
		binomials += " " + new(big.Int).Binomial(300, k).String()
	}
	for _, c := range []struct {
		claim   string
		modulus int64
		values  string
		texts   []string
	}{
		{"det", 0, "2000", []string{"2^4*5^3", "2**4 * 5**3", `2^{4} \cdot 5^{3}`, "2⁴·5³", "2^4 5^3", "2,000", "2^11 - 48", "20\\\n00", "(-10)^3*(-2)"}},
		{"det", 0, "-16/27", []string{"-2^4/3^3", "-2^4*3^-3", "−(2/3)^3*2", "-2^4*3^(-3)"}},
		{"det", 0, new(big.Int).Exp(big.NewInt(428), big.NewInt(214), nil).String(), []string{"428^214"}},
		{"det", 7, "2", []string{"3^2", "(14/7)", "2^2147483647"}},
		{"rank", 7, "8", []string{"2^3"}},
		{"charpoly", 0, "6 -5 -2 1", []string{"(x-3)*(x-1)*(x+2)", "(t - 3)(t - 1)(t + 2)", "6 - 5 x - 2 x^2 + x^3", "λ³ − 2λ² − 5λ + 6", `\lambda^3-2\lambda^2-5\lambda+6`, "$.1^3 - 2*$.1^2 - 5*$.1 + 6"}},
		{"minpoly", 0, "0 1/2 1", []string{"x^2 + x/2", "x (x + 1/2)", "x^2 + 1/2*x", "x^2 + 1/2 x"}},
		{"charpoly", 0, binomials, []string{"(x+1)^300", "(x^2+2x+1)^100*(1+x)^100"}},
		{"charpoly", 5, "1 0 0 0 0 1", []string{"(x+1)^5", "(x-4)^5"}},
	} {
		s := claimOf(c.claim, c.modulus, c.values)
		other := claimOf(c.claim, c.modulus, c.values)
		other.Value[0].Add(other.Value[0], big.NewRat(1, 1))
		for _, text := range c.texts {
			e, err := Parse(c.claim, text)
			if err != nil || !e.Matches(s) || e.Matches(other) || e.Opposite(s) {
				t.Errorf("%q: error %v, or a wrong comparison", text, err)
			}
		}
	}
}

func TestFormulasThatDiffer(t *testing.T) {
	s := claimOf("charpoly", 0, "-1 1")
	if e, err := Parse("charpoly", "1 - x"); err != nil || e.Matches(s) || !e.Opposite(s) {
		t.Errorf("the sign is not seen: %v", err)
	}
	for _, text := range []string{"(x-1)^2000000000", "x - 1 + 1/(2-2)", "x - 1 + x^2000000000", "x - 1 + 3^2000000000"} {
		if e, err := Parse("charpoly", text); err != nil || e.Matches(s) {
			t.Errorf("%q: error %v, or a match", text, err)
		}
	}
	if e, err := Parse("rank", "2^0"); err != nil || e.Matches(claimOf("rank", 7, "8")) {
		t.Errorf("a rank is compared modulo the prime: %v", err)
	}
	for _, text := range []string{"x*y", "1/x", "x^-1", "1 234", "x^2 3", "(x", "2^3^2", "x/0", "(x^2000000000)^2000000000", strings.Repeat("(", 1e6)} {
		if _, err := Parse("charpoly", text); err == nil {
			t.Errorf("%.20q was taken", text)
		}
	}
}

func FuzzFormula(f *testing.F) {
	f.Add("(x-3)*(x-1)^5 + 2^-4 x/3")
	f.Fuzz(func(t *testing.T, text string) {
		e, err := Parse("charpoly", text)
		if err == nil && e.Matches(claimOf("charpoly", 0, "1 1")) && e.Matches(claimOf("charpoly", 0, "2 1")) {
			t.Errorf("%q equals two polynomials", text)
		}
	})
}
