package report

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/proof/verify"
)

// smithRank returns the rank that a Smith form states.
func smithRank(s *verify.Statement) (rank int) {
	for pair := range slices.Chunk(s.Value, 2) {
		rank += int(pair[1].Num().Int64())
	}
	return rank
}

// group writes a free part and the torsion of a Smith form, as in Z^2 + (Z/3)^56 + Z/6. Where the
// result would pass the limit, it leaves out the middles of long numbers, and then of the sum.
func group(s *verify.Statement, free, limit int) string {
	var summands []string
	if free == 1 {
		summands = append(summands, "Z")
	} else if free > 1 {
		summands = append(summands, fmt.Sprint("Z^", free))
	}
	whole, short := summands, slices.Clone(summands)
	for pair := range slices.Chunk(s.Value, 2) {
		order, count := pair[0].RatString(), pair[1].RatString()
		if order == "1" {
			continue
		}
		write := func(order string) string {
			if count == "1" {
				return "Z/" + order
			}
			return "(Z/" + order + ")^" + count
		}
		if whole = append(whole, write(order)); len(order) > 2*keep {
			order = fmt.Sprintf("%s...%s (%s)", order[:keep/2], order[len(order)-keep/2:], Plural(len(order), "digit"))
		}
		short = append(short, write(order))
	}
	const kept = 2 // summands at each end
	switch {
	case whole == nil:
		return "0"
	case len(strings.Join(whole, " + ")) <= limit:
		return strings.Join(whole, " + ")
	case len(strings.Join(short, " + ")) <= limit || len(short) <= 2*kept+1:
		return strings.Join(short, " + ")
	}
	return strings.Join(slices.Concat(short[:kept], []string{"..."}, short[len(short)-kept:]), " + ")
}

// cokernel writes the group whose generators are the smaller side of the matrix.
func cokernel(s *verify.Statement, limit int) string {
	return group(s, min(s.Rows, s.Cols)-smithRank(s), limit)
}

// smithFacts gives the rank, and says which cokernel the value is.
func smithFacts(s *verify.Statement) []Fact {
	rank := smithRank(s)
	byRows, byCols := fmt.Sprintf("Z^%d modulo the rows", s.Cols), fmt.Sprintf("Z^%d modulo the columns", s.Rows)
	text := "the value is " + byCols + ", or modulo the rows"
	if s.Rows != s.Cols {
		if s.Rows < s.Cols {
			byRows, byCols = byCols, byRows
		}
		text = fmt.Sprintf("the value is %s; %s has the same torsion, and free rank %d", byRows, byCols, max(s.Rows, s.Cols)-rank)
	}
	return []Fact{{"rank", Count(rank)}, {"cokernel", text}}
}

// A cyclic is so many copies of Z/order, where the order 0 stands for Z.
type cyclic struct {
	order *big.Int
	count int64
}
