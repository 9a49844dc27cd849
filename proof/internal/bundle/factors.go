package bundle

import (
	"errors"
	"math/big"
)

// checkFactors checks the value of a Smith form: each distinct invariant factor, and then its count.
func (s *Statement) checkFactors() error {
	left := big.NewInt(int64(min(s.Rows, s.Cols)))
	for i, x := range s.Numbers {
		switch {
		case len(s.Numbers)%2 != 0 || !x.IsInt() || x.Sign() <= 0:
			return errors.New("the invariant factors and their counts are not pairs of positive integers")
		case i%2 == 1 && left.Sub(left, x.Num()).Sign() < 0:
			return errors.New("there are more invariant factors than rows or columns")
		case i%2 == 0 && i > 0 && (x.Cmp(s.Numbers[i-2]) == 0 || new(big.Int).Rem(x.Num(), s.Numbers[i-2].Num()).Sign() != 0):
			return errors.New("an invariant factor is no proper divisor of the next")
		}
	}
	return nil
}
