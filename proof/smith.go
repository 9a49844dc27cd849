package proof

import (
	"errors"
	"fmt"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/proof/internal/bundle"
)

// checkIntegers refuses a Smith form of anything but a list of integers.
func checkIntegers(s *bundle.Statement, a *rational.Matrix) error {
	if s.Claim != claim.Smith {
		return nil
	} else if a.IsExpression() {
		return errors.New("a Smith normal form needs the entries, and this matrix is an expression: wproof entries FILE writes them")
	}
	rows, cols := a.Pattern()
	for k := 0; k < len(rows) && !a.IsInteger(); k++ {
		if x := a.Rat(k); !x.IsInt() {
			return fmt.Errorf("a Smith normal form needs integers, but row %d, column %d holds the fraction %s", rows[k]+1, cols[k]+1, bundle.Quote(x.RatString()))
		}
	}
	return nil
}
