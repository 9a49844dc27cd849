package report

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/internal/base/claim"
	"wproof/internal/files/formats"
	"wproof/matrix"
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

// Meaning names the group that a Smith form gives when its matrix was read in that way. For
// any other statement or reading it is empty.
func Meaning(s *verify.Statement, o matrix.ReadOptions, limit int) string {
	if s.Claim != claim.Smith || o.Shift != nil && o.Shift.Sign() != 0 {
		return ""
	}
	switch torsion, free := group(s, 0, limit), s.Rows-smithRank(s); {
	case o.Boundary > 0:
		return fmt.Sprintf("The torsion of the homology group H_%d is %s.", o.Boundary-1, torsion)
	case o.Graph != formats.ReducedLaplacian:
		return ""
	case free > 0:
		return fmt.Sprintf("Some vertices do not lead to the one that was removed, so the sandpile group is infinite: it is %s.", cokernel(s, limit))
	default:
		return fmt.Sprintf("The sandpile group of the graph is %s.", torsion)
	}
}

// A cyclic is so many copies of Z/order, where the order 0 stands for Z.
type cyclic struct {
	order *big.Int
	count int64
}
