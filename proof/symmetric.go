package proof

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"sort"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/engine/route"
	"wproof/internal/product/csr"
)

// checkSymmetry names the first pair of entries that keep a square matrix from having a signature.
func (o Options) checkSymmetry(a *rational.Matrix) error {
	const refusal = "a signature needs a symmetric matrix, but "
	if o.Claim != claim.Signature {
		return nil
	}
	if a.IsExpression() {
		if i, j, found := route.Asymmetry(context.Background(), a, cmp.Or(o.Memory, DefaultMemory)); found {
			return fmt.Errorf(refusal+"the entry in row %d, column %d differs from that in row %[2]d, column %[1]d", i+1, j+1)
		}
		return nil
	}
	if a.Rows() <= a.Nonzeros() && csr.SymmetricRational(a) { // which takes memory for every row
		return nil
	}

	rows, cols := a.Pattern()
	entry := func(i, j uint32) *big.Rat {
		if k, found := sort.Find(len(rows), func(k int) int { return cmp.Or(cmp.Compare(i, rows[k]), cmp.Compare(j, cols[k])) }); found {
			return a.Rat(k)
		}
		return new(big.Rat)
	}
	var first []uint32
	var hasLower, hasUpper bool
	for k, i := range rows {
		j := cols[k]
		hasLower, hasUpper = hasLower || i > j, hasUpper || i < j
		if pair := []uint32{min(i, j), max(i, j)}; (first == nil || slices.Compare(pair, first) < 0) && a.Rat(k).Cmp(entry(j, i)) != 0 {
			first = pair
		}
	}
	if first == nil {
		return nil
	}
	var hint string
	if hasLower != hasUpper {
		hint = fmt.Sprintf("; only the %s triangle is stored, so write out both, or mark a Matrix Market file as symmetric",
			map[bool]string{true: "lower", false: "upper"}[hasLower])
	}
	i, j := first[0], first[1]
	return fmt.Errorf(refusal+"row %d, column %d holds %s, and row %[2]d, column %[1]d holds %[4]s%s", i+1, j+1, brief(entry(i, j)), brief(entry(j, i)), hint)
}

// brief writes a number for a message, and leaves out the middle of a long one.
func brief(x *big.Rat) string {
	text := x.RatString()
	if len(text) > 100 {
		return text[:40] + "..." + text[len(text)-40:]
	}
	return text
}
