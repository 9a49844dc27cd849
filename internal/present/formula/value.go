package formula

import "math/big"

// maxComputedBits bounds a power that is multiplied out exactly. A sum or a product may have
// as many bits again as its text can spell.
const maxComputedBits = 1 << 16

// value reads a formula with no variable, and multiplies it out.
func (p *parser) value(text string) (*big.Rat, error) {
	f, err := p.formula(text)
	if err != nil {
		return nil, err
	}
	return f.value(maxComputedBits + 8*int64(len(text)))
}

// value computes a constant formula, unless a step has more than so many bits.
func (f *Formula) value(bits int64) (*big.Rat, error) {
	if f.op == 0 {
		return f.number, nil
	}
	result := new(big.Rat)
	for i, term := range f.terms {
		x, err := term.value(bits)
		switch {
		case err != nil:
			return nil, err
		case f.op == '^':
			return raise(x, f.exponent)
		case f.op == '+' || i == 0:
			result.Add(result, x)
		default:
			result.Mul(result, x)
		}
		if height(result) > bits {
			return nil, ErrTooLarge
		}
	}
	return result, nil
}

func raise(x *big.Rat, exponent int64) (*big.Rat, error) {
	num, den := x.Num(), x.Denom()
	if exponent < 0 {
		num, den, exponent = den, num, -exponent
	}
	switch {
	case den.Sign() == 0:
		return nil, errZeroDenominator
	case exponent > 1 && (height(x)-2)*exponent > maxComputedBits:
		return nil, ErrTooLarge
	}
	e := big.NewInt(exponent)
	return new(big.Rat).SetFrac(new(big.Int).Exp(num, e, nil), new(big.Int).Exp(den, e, nil)), nil
}
