package guess

import (
	"fmt"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// Any rectangle of numbers is a table, and so are many files that mean another matrix.
// The tests here look at a table that was read without --format.

const (
	edgeAdvice      = "for a graph, use --graph adjacency, laplacian or reduced-laplacian"
	cooAdvice       = `for lines "i j value", use --format ` + scan.Coo
	listAdvice      = "if each line lists the columns of a row's ones, use --format " + scan.RowLists + "; " + facetAdvice
	facetAdvice     = "for the facets of a simplicial complex, use --boundary K"
	neighbourAdvice = "if each line lists a vertex and its neighbours, use --format " + scan.Adjlist
)

// suspectRows is how many rows the tests look at.
const suspectRows = 1 << 18

// leading returns the first rows and columns of m, with -1 for what is not a whole number from 0.
func leading(m *rational.Matrix, width int) (rows [][]int64) {
	_, cols := m.Pattern()
	for first, end := range scan.RowsOf(m) {
		row := make([]int64, width)
		for k := first; k < end && int(cols[k]) < width; k++ {
			if v, ok := m.Small(k); ok && v > 0 {
				row[cols[k]] = v
			} else {
				row[cols[k]] = -1
			}
		}
		if rows = append(rows, row); len(rows)*width >= 2*suspectRows {
			break
		}
	}
	return rows
}

// indexPairs judges whether the first two columns of a tall table are indices. They are
// if their pairs hardly repeat while their values do, in an order or at a length that
// chance does not explain.
func indexPairs(m *rational.Matrix) (likely, possible bool) {
	if m.Cols() < 2 || m.Cols() > 3 || m.Rows() <= m.Cols() {
		return false, false
	}
	rows := leading(m, m.Cols())
	pairs, labels := map[[2]int64]bool{}, map[int64]uint8{}
	sorted, upper, loops := [2]bool{true, true}, true, 0
	var used [2]int
	var largest, largestValue int64
	strict, wholeValues := true, m.Cols() == 3
	for k, row := range rows {
		if min(row[0], row[1]) < 0 {
			return false, false
		}
		if wholeValues = wholeValues && row[2] >= 0; wholeValues {
			largestValue = max(largestValue, row[2])
		}
		row = row[:2]
		strict = strict && (k == 0 || slices.Compare(rows[k-1][:2], row) < 0)
		pairs[[2]int64(row)], upper, largest = true, upper && row[0] < row[1], max(largest, row[0], row[1])
		if row[0] == row[1] {
			loops++
		}
		for side, label := range row {
			sorted[side] = sorted[side] && (k == 0 || rows[k-1][side] <= label)
			if labels[label]>>side&1 == 0 {
				used[side]++
			}
			labels[label] |= 1 << side
		}
	}
	n, v := len(rows), len(labels)
	compact := largest <= 2*int64(v) || n < m.Rows() && largest <= 2*int64(m.Rows())
	recurring := v <= n+1 || n < m.Rows() && compact
	ordered := sorted[0] || sorted[1] || upper
	distinct := len(pairs) == n
	possible = v >= 3 && 2*len(pairs) > n && (recurring || largest <= int64(v) && n > 4 || strict && n >= 10)
	switch {
	case !possible || n < 5 || v < 4 || min(used[0], used[1]) < 2:
	case strict && n >= 10 && 2*used[0] <= n: // row by row, with several entries in each
		likely = true
	case !recurring || !compact && n < 50 || m.Cols() == 2 && loops > 0 && n < 20:
	case ordered:
		likely = 5*len(pairs) >= 4*n
	case n >= 200:
		likely = 10*len(pairs) >= 9*n
	case m.Cols() == 2:
		likely = distinct && n >= 10
	default: // a table of random numbers has the same range in all three columns
		alike := wholeValues && 4*largestValue >= 3*largest && 3*largestValue <= 4*largest
		likely = distinct && n >= 12 && !alike
	}
	return likely, possible
}

// counts reports whether numbers go up in steps of one.
func counts(numbers []int64) bool {
	for k, x := range numbers {
		if x < 0 || x != numbers[0]+int64(k) {
			return false
		}
	}
	return len(numbers) > 1
}

// listsColumns reports whether each row of m could be a set of indices.
func listsColumns(m *rational.Matrix) bool {
	if m.Cols() < 2 || m.Rows() < 4 || m.Cols() > suspectRows {
		return false
	}
	increasing := true
	var largest int64
	for _, row := range leading(m, m.Cols()) {
		increasing = increasing && slices.IsSorted(row)
		slices.Sort(row)
		largest = max(largest, row[len(row)-1])
		if row[0] < 0 || len(slices.Compact(row)) < len(row) {
			return false
		}
	}
	cells := int64(m.Rows()) * int64(m.Cols())
	return largest > int64(m.Cols()) && (increasing && cells > 16 && largest <= 100*cells || m.Rows() >= 2*m.Cols() && m.Rows() >= 8 && largest <= cells)
}

// facetName matches the names under which libraries of triangulations keep their facets.
var facetName = lazy.Regexp(`(?i)facets|simplices|^manifold_`)

// listsFacets reports whether the rows of m are the facets of a simplicial complex. They
// are if they are sets and are named so, or if they are distinct sets that meet in ridges
// far more often than chance or a band of consecutive numbers explains.
func (p *Reader) listsFacets(m *rational.Matrix) bool {
	named := facetName().MatchString(p.name)
	if m.Cols() < 2 || m.Cols() > 64 || !named && (m.Cols() < 3 || m.Rows() <= m.Cols()) {
		return false
	}
	// A set is known by a sum over its members, in which a collision only shifts the count.
	mixed := func(v int64) uint64 { x := uint64(v+1) * 0x9e3779b97f4a7c15; return (x ^ x>>29) * x }
	rows, increasing := leading(m, m.Cols()), true
	facets, ridges := map[uint64]bool{}, map[uint64]bool{}
	for _, row := range rows {
		increasing = increasing && slices.IsSorted(row)
		slices.Sort(row)
		if row[0] < 0 || len(slices.Compact(row)) < m.Cols() {
			return false
		}
		var sum uint64
		for _, v := range row {
			sum += mixed(v)
		}
		facets[sum] = true
		for _, v := range row {
			ridges[sum-mixed(v)] = true
		}
	}
	return named || len(facets) == len(rows) && (increasing || len(rows) >= 10) && 3*len(ridges) <= 2*len(rows)*m.Cols()
}

// suspect refuses a table that is more likely a list of edges or entries, and warns of
// other readings.
func (p *Reader) suspect(m *rational.Matrix, format string) error {
	rows, cols := m.Rows(), m.Cols()
	if rows == 0 || cols == 0 {
		return nil
	}
	likely, possible := indexPairs(m)
	advice := edgeAdvice + "; " + cooAdvice
	lists := listsColumns(m)
	switch {
	case format != scan.Npy && !p.namesIndices && p.listsFacets(m):
		return fmt.Errorf("this looks like a list of facets, and not a %d x %d matrix: for a boundary map, use --boundary K; for the rows as they stand, use --format %s", rows, cols, format)
	case format == scan.Table:
	case likely:
		p.Warn("read as a %d x %d matrix; if its rows are edges, use --graph; %s", rows, cols, facetAdvice)
		return nil
	case lists && format == scan.Printed:
		p.Warn("read as a %d x %d matrix; %s", rows, cols, facetAdvice)
		return nil
	default:
		return nil
	}
	if lists {
		advice += "; " + listAdvice
	}
	switch {
	case likely || p.namesIndices && cols > 1 && (cols <= 3 || cols == 4 && p.konect):
		return fmt.Errorf("this looks like a list of edges or entries, and not a %d x %d matrix: %s; for the table as it stands, use --format %s", rows, cols, advice, scan.Table)
	case possible:
		p.Warn("read as a %d x %d table: %s", rows, cols, advice)
	case lists:
		p.Warn("read as a %d x %d table: %s", rows, cols, listAdvice)
	}
	var top, left []int64
	for first, end := range scan.RowsOf(m) {
		if end-first >= cols-1 {
			top = leading(m, cols)[0]
		}
		break
	}
	for _, row := range leading(m, 1) {
		left = append(left, row[0])
	}
	if !p.Header && rows > 1 && counts(top) && (cols > 3 || top[0] == 0 && (cols > 2 || p.separator == ',') || rows == cols+1 && top[0] <= 1) {
		p.Warn("the first row counts from %d: if it holds the columns' numbers, use --header", top[0])
	}
	if !p.Index && cols > 1 && (counts(left) && (rows > 3 || left[0] == 0 && rows > 2 || cols == rows+1 && left[0] <= 1) || rows > 4 && counts(left[1:]) && left[1] <= 1) {
		p.Warn("the first column counts up to %d: if it holds the rows' numbers, use --index", left[len(left)-1])
	}
	if n := left[0]; cols == 1 && n > 2 && (n == int64(rows-1) || scan.Product(n, n) == int64(rows-1)) {
		p.Warn("the first number, %d, is taken as an entry; if it is a size, remove it", n)
	}
	return nil
}

// otherReadings returns advice for a file that was guessed to be a table, or to have a
// size line, and then failed. It must be called before the file is read.
func (p *Reader) otherReadings() string {
	short, whole, ragged, width := true, true, false, 0
	k := 0
	for ; p.Sampled(k) && len(p.Peek(k)) < 1<<16; k++ {
		cells, _ := edgeCells(nil, p.Peek(k))
		short = short && (len(cells) == 2 || len(cells) == 3 || k == 0)
		whole = whole && scan.Naturals(cells) != nil
		ragged, width = ragged || k > 0 && len(cells) != width, len(cells)
	}
	switch {
	case k < 2:
	case short && p.Graph != "":
		return "for a list of edges, use --format " + scan.Edges + "; " + neighbourAdvice
	case ragged && p.Graph != "":
		return neighbourAdvice
	case short && whole && ragged:
		return edgeAdvice + "; " + listAdvice
	case short:
		return edgeAdvice + "; " + cooAdvice
	case whole && ragged:
		return listAdvice + "; " + neighbourAdvice + " and --graph"
	case whole:
		return listAdvice
	}
	return ""
}
