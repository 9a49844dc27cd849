package scan

import (
	"math/big"

	"wproof/internal/base/rational"
)

// A MachineType is a type in which another program holds numbers.
type MachineType struct {
	Kind byte // as NumPy names it: b, i, u or f
	Bits int
}

// Misfit returns the first entry of m that the type would change, or -1. A float is taken
// to hold any fraction, since a decimal is only its print.
func (t MachineType) Misfit(m *rational.Matrix) int {
	x := new(big.Int)
	for k := range m.Nonzeros() {
		if small, ok := m.Small(k); ok {
			x.SetInt64(small)
		} else if r := m.Rat(k); r.IsInt() {
			x.Set(r.Num())
		} else if t.Kind == 'f' {
			continue
		} else {
			return k
		}
		if !t.holds(x) {
			return k
		}
	}
	return -1
}

// holds judges an integer that is not zero, and may change it.
func (t MachineType) holds(x *big.Int) bool {
	switch t.Kind {
	case 'b':
		return x.Sign() > 0 && x.BitLen() == 1
	case 'u':
		return x.Sign() > 0 && x.BitLen() <= t.Bits
	case 'i':
		if x.Sign() < 0 {
			x.Not(x)
		}
		return x.BitLen() < t.Bits
	}
	mantissa, exponent := 53, 1024
	switch t.Bits {
	case 16:
		mantissa, exponent = 11, 16
	case 32:
		mantissa, exponent = 24, 128
	}
	return x.BitLen() <= exponent && x.BitLen()-int(x.TrailingZeroBits()) <= mantissa
}
