package bundle

import (
	"fmt"
	"math/big"
	"strings"

	"wproof/gf"
)

// MaxDigits bounds each number of a claim, because parsing one and testing a
// fraction for lowest terms take more than linear time.
const MaxDigits = 2_000_000

// workFor returns the least maxWork that allows a number of that length.
func workFor(number string) int64 { return int64(len(number)-1)/MaxDigits + 1 }

// parseNumber accepts only nonzero numbers like "-12" or "-12/5": lowest terms, no other spelling.
func parseNumber(s string, maxWork int64) (*big.Rat, error) {
	if workFor(s) > maxWork {
		return nil, fmt.Errorf("%w: the claim has a number of %d digits, and CheckOptions.MaxWork %d allows it",
			ErrLimit, len(s), workFor(s))
	}
	top, bottom, isFraction := strings.Cut(s, "/")
	digits, negative := strings.CutPrefix(top, "-")
	num, den := positive(digits), big.NewInt(1)
	if isFraction {
		den = positive(bottom)
	}
	if num == nil || den == nil || bottom == "1" {
		return nil, fmt.Errorf("the claim's number %s is not in the one spelling that the format allows", Quote(s))
	}
	if negative {
		num.Neg(num)
	}
	x := new(big.Rat).SetFrac(num, den)
	if x.Denom().Cmp(den) != 0 {
		return nil, fmt.Errorf("the claim's fraction %s is not in lowest terms", Quote(s))
	}
	return x, nil
}

// positive parses decimal digits with no leading zero, or returns nil.
func positive(s string) *big.Int {
	if s == "" || s[0] == '0' || strings.Trim(s, "0123456789") != "" {
		return nil
	}
	x, _ := new(big.Int).SetString(s, 10)
	return x
}

// parseModulus returns nil for an exact claim. Whether the number is prime is tested when its field
// is made.
func parseModulus(s string) (*big.Int, error) {
	if s == "" {
		return nil, nil
	}
	p := positive(s[:min(len(s), gf.MaxBits)]) // enough digits to be too large
	if p == nil {
		return nil, fmt.Errorf("the modulus %s is not a positive decimal number", Quote(s))
	}
	if p.BitLen() > gf.MaxBits {
		return nil, fmt.Errorf("%w: the modulus has more than %d bits", ErrLimit, gf.MaxBits)
	}
	return p, nil
}

// parseField returns the extension that a polynomial defines, or nil if there is no polynomial. Section 2.4.
func parseField(p *big.Int, polynomial []uint64) (gf.Field[uint64], error) {
	if polynomial == nil {
		return nil, nil
	}
	if p == nil || !p.IsUint64() || len(polynomial) < 3 {
		return nil, fmt.Errorf("the polynomial of a field needs a prime of one word and at least 3 coefficients, and it has %d", len(polynomial))
	}
	return gf.NewExtension(p.Uint64(), polynomial)
}

// Order returns the number of elements of the statement's field, or nil for an exact claim.
func (s *Statement) Order() *big.Int {
	if s.Field != nil {
		return s.Field.Order()
	}
	return s.Modulus
}
