package field

import (
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/poly"
)

// These are from Frank Lübeck's tables, as GAP prints them.
func TestConwayAgreesWithThePublishedPolynomials(t *testing.T) {
	for order, want := range map[string]string{
		"4": "2:x^2+x+1", "8": "2:x^3+x+1", "GF(16)": "2:x^4+x+1", "64": "2:x^6+x^4+x^3+x+1", "2^8": "2:x^8+x^4+x^3+x^2+1",
		"4^5": "2:x^10+x^6+x^5+x^3+x^2+x+1", "2**12": "2:x^12+x^7+x^6+x^5+x^3+x+1", "2^16": "2:x^16+x^5+x^3+x^2+1",
		"2^18": "2:x^18+x^12+x^10+x+1", "2^20": "2:x^20+x^10+x^9+x^7+x^6+x^5+x^4+x+1", "2^61": "2:x^61+x^5+x^2+x+1",
		"9": "3:x^2+2*x+2", "81": "3:x^4+2*x^3+2", "3^6": "3:x^6+2*x^4+x^2+2*x+2", "GF(3,10)": "3:x^10+2*x^6+2*x^5+2*x^4+x+2",
		"3^12": "3:x^12+x^6+x^5+x^4+x^2+2", "25": "5:x^2+4*x+2", "5^6": "5:x^6+x^4+4*x^3+x^2+2", "7^4": "7:x^4+5*x^2+4*x+3",
		"11^6": "11:x^6+3*x^4+4*x^3+6*x^2+7*x+2", "251^4": "251:x^4+3*x^2+200*x+6", "65521^2": "65521:x^2+65518*x+17",
	} {
		if f, err := Parse(order); err != nil || Name(f) != want {
			t.Errorf("%s: got %s, %v, want %s", order, Name(f), err, want)
		}
		if f, err := Parse(want); err != nil || Name(f) != want {
			t.Errorf("%s reads as %s, %v", want, Name(f), err)
		}
	}
}

func TestWhatIsNoFieldIsRefused(t *testing.T) {
	for text, reason := range map[string]string{
		"6": "power of a prime", "1": "power of a prime", "0": "power of a prime", "2^0": "power of a prime", "": "write a field", "-4": "write a field",
		"2^65": "at most 64", "2^60": "name an irreducible one of degree 60", "3^33": "at most 32", "2:x^999999999999+1": "at most 64", "4:x^2+x+1": "that is 2",
		"2:": "not a sum", "2:x^2+x+": "not a sum", "2:x^2 x": "not a sum", "2:x^2+y+1": "one variable", "2:1": "positive degree", "3:2*x^2+1": "leading coefficient",
		"2:x^2+1": "the factor x + 1", "2:x^4+x^2+1": "the factor x^2 + x + 1", "2:x^5+x^4+1": "the factor x^2 + x + 1", "5:x^3+x^2": "the factor x",
		"2:x^6+x^5+x^4+x^3+x^2+x+1": "the factor x^3 + x", "3:x^4+1": "the factor x^2 + ",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%q: got %v, want %q", text, err, reason)
		}
	}
}

func TestPrimeFactors(t *testing.T) {
	for n, want := range map[uint64][]uint64{
		1<<64 - 1: {3, 5, 17, 257, 641, 65537, 6700417}, 1<<59 - 1: {179951, 3203431780337}, 1<<62 - 1: {3, 715827883, 2147483647},
		4: {2}, 9: {3}, 25 * 49 * 8: {2, 5, 7}, 65521 * 65521: {65521},
	} {
		if got := primeFactors(n); !slices.Equal(got, want) {
			t.Errorf("%d: got %v", n, got)
		}
	}
	for n := uint64(1); n < 5000; n++ {
		rest := n
		for _, p := range primeFactors(n) {
			for rest%p == 0 {
				rest /= p
			}
		}
		if rest != 1 {
			t.Errorf("%d: the factor %d is missing", n, rest)
		}
	}
}

func TestRootsInALargerField(t *testing.T) {
	for small, large := range map[string]string{"4": "2^16", "2:x^8+x^4+x^3+x+1": "2:x^64+x^4+x^3+x+1", "3:x^2+1": "3^10", "125": "5^6"} {
		from, _ := Parse(small)
		to, _ := Parse(large)
		if m := Polynomial(from); poly.Eval(to, m, Root(to, m)) != 0 {
			t.Errorf("no root of %s in %s", small, large)
		}
	}
}

func TestNumbersHaveTheirDigitsInBaseP(t *testing.T) {
	f, _ := Parse("125")
	code := NewElements(f)
	for text, want := range map[string]uint64{"a": 5, "3*a^2 + 4*a + 1": 96, "-a": 20, "a^3": 12, "7": 2, "Z(5)": 2, "Z(5^3)^31": 2, "0*Z(5)": 0} {
		e, err := code.Read(text)
		if back, ok := code.Element(new(big.Rat).SetUint64(want)); err != nil || code.Number(e) != want || !ok || back != e {
			t.Errorf("%s has the number %d, and not %d: %v", text, code.Number(e), want, err)
		}
	}
}
