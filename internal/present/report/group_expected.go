package report

import (
	"errors"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"wproof/internal/files/lazy"
	"wproof/internal/present/formula"
	"wproof/internal/product/coprime"
	"wproof/proof/verify"
)

// An expectedGroup is a Smith form that a user wrote down, as a group or by its invariant factors.
type expectedGroup struct {
	summands []cyclic
	listed   bool // it is a list of factors, in which the ones and the zeros may be left out
}

var (
	// plainGroup spells the signs of print and of LaTeX in ASCII.
	plainGroup = strings.NewReplacer(`\mathbb{Z}`, "Z", `\mathbb Z`, "Z", `\Z`, "Z", "ℤ", "Z", `\oplus`, "+", "⊕", "+", `\times`, "+", "×", "+",
		" x ", "+", "{", "(", "}", ")", "$", "")
	summandForm = lazy.Regexp(`^(?:\((.*)\)|([^^]*))(?:\^\(?(\d+)\)?)?$`)
	cyclicForm  = lazy.Regexp(`^(?:Z/(.+?)Z?|[ZC]_?([\d(].*))$`)

	errGroup = errors.New("write a group as in Z^2 + (Z/3)^56 + Z/6, or invariant factors as in [1, 3, 6] or [[1, 40], [3, 56]]")
)

func parseGroup(text string) (*expectedGroup, error) {
	if !strings.ContainsAny(text, "ZCℤ") && text != "0" && text != "" {
		return parseFactors(text)
	}
	e, depth, from := &expectedGroup{}, 0, 0
	text = strings.Join(strings.Fields(plainGroup.Replace(text)), "") + "+"
	for i, c := range text {
		if depth += strings.Count(string(c), "(") - strings.Count(string(c), ")"); c != '+' || depth > 0 {
			continue
		}
		x, ok := parseSummand(text[from:i])
		if !ok {
			return nil, errGroup
		}
		e.summands, from = append(e.summands, x), i+1
	}
	if from < len(text) {
		return nil, errGroup
	}
	return e, nil
}

// parseSummand reads Z, Z/n, Z/nZ, Z_n or Cn, perhaps to a power. Z/3^2 is Z/9, and Z_3^2 is (Z/3)^2.
func parseSummand(text string) (cyclic, bool) {
	x, inner := cyclic{new(big.Int), 1}, text
	if parts := summandForm().FindStringSubmatch(text); parts != nil && !strings.HasPrefix(text, "Z/") {
		if inner = parts[1] + parts[2]; parts[3] != "" {
			var err error
			if x.count, err = strconv.ParseInt(parts[3], 10, 32); err != nil {
				return x, false
			}
		}
	}
	if inner == "0" {
		x.count = 0
	}
	if inner == "Z" || inner == "0" {
		return x, true
	}
	parts := cyclicForm().FindStringSubmatch(inner)
	if parts == nil {
		return x, false
	}
	var err error
	x.order, err = formula.Integer(parts[1] + parts[2])
	return x, err == nil && x.order.Sign() >= 0
}

// parseFactors reads a list of factors, or of pairs of a factor and its count.
func parseFactors(text string) (*expectedGroup, error) {
	if !strings.HasPrefix(text, "[") {
		text = "[" + text + "]"
	}
	step := 1
	numbers, _, err := formula.List(text, 1)
	if err != nil {
		var shape []int
		if numbers, shape, err = formula.List(text, 2); err != nil || !slices.Equal(shape[1:], []int{2}) {
			return nil, errGroup
		}
		step = 2
	}
	e := &expectedGroup{listed: true}
	for item := range slices.Chunk(numbers, step) {
		count := big.NewRat(1, 1)
		if step == 2 {
			count = item[1]
		}
		if !item[0].IsInt() || item[0].Sign() < 0 || !count.IsInt() || count.Sign() < 0 || count.Num().BitLen() > 31 {
			return nil, errGroup
		}
		e.summands = append(e.summands, cyclic{item[0].Num(), count.Num().Int64()})
	}
	return e, nil
}

// matches reports whether e is the Smith form of s. A group may be the cokernel on either side.
func (e *expectedGroup) matches(s *verify.Statement) bool {
	var free, nonzero, ones int64
	var torsion []cyclic // those of s count against those of e
	for _, x := range e.summands {
		switch x.order.BitLen() {
		case 0:
			free += x.count
			continue
		case 1:
			ones += x.count
		default:
			torsion = append(torsion, x)
		}
		nonzero += x.count
	}
	for pair := range slices.Chunk(s.Value, 2) {
		torsion = append(torsion, cyclic{pair[0].Num(), -pair[1].Num().Int64()})
	}
	rank := int64(smithRank(s))
	if e.listed && ones > 0 && nonzero != rank {
		return false
	}
	return (e.listed && free == 0 || free == int64(s.Rows)-rank || free == int64(s.Cols)-rank) && cancels(torsion)
}

// cancels reports whether the summands with positive counts make the same group as those with
// negative ones. It splits each into powers of coprime numbers, so that nothing is factored.
func cancels(summands []cyclic) bool {
	var orders []*big.Int
	for _, x := range summands {
		orders = append(orders, x.order)
	}
	for _, base := range coprime.Bases(orders...) {
		counts := map[int]int64{}
		for _, x := range summands {
			if _, power := coprime.Remove(x.order, base); power > 0 {
				counts[power] += x.count
			}
		}
		for _, count := range counts {
			if count != 0 {
				return false
			}
		}
	}
	return true
}
