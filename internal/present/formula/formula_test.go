package formula

import (
	"errors"
	"math/big"
	"strings"
	"testing"
)

func TestRational(t *testing.T) {
	for text, want := range map[string]string{
		"3": "3", "-1/2": "-1/2", "0.25": "1/4", "-.5": "-1/2", "010.50": "21/2", "2^3/5": "8/5", "2^61-1": "2305843009213693951",
		"−1/3": "-1/3", "1/+2": "1/2", "10^-2": "1/100", "(1+2)/(3-7)": "-3/4", "(2/3)^-2": "9/4", "1^2000000000": "1", " 7\n": "7",
		"": "", "x": "", "1/0": "", "1/(2-2)": "", "(1-1)^-1": "", "1e-3": "", "1,000": "", "1 1/2": "", "1.": "", "1.2.3": "", "2^0.5": "", "0x10": "",
	} {
		got := ""
		if x, err := Rational(text); err == nil {
			got = x.RatString()
		}
		if got != want {
			t.Errorf("Rational(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestOnlyWhatIsSpelledOutMayBeLong(t *testing.T) {
	long := strings.Repeat("7", 50_000)
	if x, err := Rational("-1/" + long); err != nil || x.Denom().String() != long {
		t.Errorf("a long denominator is not read: %v", err)
	}
	for _, text := range []string{"9^999999999", "(2^60000)^60000", "2^-99999", strings.Repeat("2^60000*", 1000) + "1"} {
		if _, err := Integer(text); !errors.Is(err, ErrTooLarge) {
			t.Errorf("%.20q gave the error %v", text, err)
		}
	}
}

func TestVariables(t *testing.T) {
	xLessOne := []*big.Rat{big.NewRat(-1, 1), big.NewRat(1, 1)}
	for _, text := range []string{"x - 1", "T-1", "λ − 1", `\lambda - 1`, "lambda - 1", "x_1-1", "$.1 - 1", "e - 1", "x1^2 - x1^2 + x1 - 1", "lam¹ - 1"} {
		if f, err := Polynomial(text); err != nil || !f.Equals(xLessOne, nil) {
			t.Errorf("%q is not x - 1: %v", text, err)
		}
	}
	for _, text := range []string{"x2 - 1", "x10 - 1", "λ2 - 1", "xx - 1", "two - 1", "x_{1} - 1", `\sqrt{1} - 1`, "sin(1) - 1", "1e-1", "(x2 - 1)^1", "x^2 - x2"} {
		if _, err := Polynomial(text); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
}

func TestListsHoldNoSums(t *testing.T) {
	for _, text := range []string{"[1 -2]", "[1 2]", "[2^3]"} {
		if _, _, err := List(text, 1); err == nil {
			t.Errorf("%q was taken", text)
		}
	}
}
