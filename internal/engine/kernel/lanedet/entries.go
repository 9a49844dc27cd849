package lanedet

import (
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/word"
	"wproof/internal/engine/kernel/floats"
)

const (
	// An entry below 2^shortBits goes into a front as it is, for all primes alike.
	shortBits = 47
	// A longer one is cut into limbs. A limb is up to twice a reduced residue, so a sum
	// of their products with such residues may have only half as many terms.
	limbBytes, limbTerms = 3, maxTerms / 2
	// longBatch is how many primes share one pass over the limbs.
	longBatch = 4 * lanes
)

// longEntries reduces long integers modulo many primes by one matrix product: that of
// their limbs with the powers of the base modulo each prime. Doliskani, Giorgi, Lebreton
// and Schost describe the method.
type longEntries struct {
	index  map[int]int // the row of each long entry of the matrix
	groups []limbGroup // the longest first
	limbs  int         // in all groups
}

// A limbGroup is a matrix with a row of limbs for each of some entries of like lengths.
type limbGroup struct {
	rows, cols int // the columns are a multiple of lanes
	limbs      []halfVec
}

// A group's sums stay in the second cache, and a block of its limbs in the first.
const groupRows, blockRows = 100 * floats.TileRows, 4 * floats.TileRows

// at returns where limb t of row i is. Each limbTerms columns are stored together.
func (g *limbGroup) at(i, t int) int {
	first := t - t%limbTerms
	return (first*g.rows + i*min(limbTerms, g.cols-first) + t - first) / lanes
}

// shortValue returns entry k if it is short.
func shortValue(a *rational.Matrix, k int) (float64, bool) {
	x, ok := a.Small(k)
	return float64(x), ok && -1<<shortBits < x && x < 1<<shortBits
}

// newLongEntries takes the long entries of an integer matrix.
func newLongEntries(a *rational.Matrix) *longEntries {
	type entry struct{ k, limbs int }
	var list []entry
	var x, den big.Int
	for k := range a.Nonzeros() {
		if _, ok := shortValue(a, k); !ok {
			a.Fraction(k, &x, &den)
			list = append(list, entry{k, (x.BitLen() + 8*limbBytes - 1) / (8 * limbBytes)})
		}
	}
	slices.SortStableFunc(list, func(x, y entry) int { return y.limbs - x.limbs })

	l := &longEntries{index: make(map[int]int, len(list))}
	for len(list) > 0 {
		rows, width := 1, list[0].limbs
		for rows < min(len(list), groupRows) && 2*list[rows].limbs >= width {
			rows++
		}
		width = (width + lanes - 1) / lanes * lanes
		group, bytes := limbGroup{rows, width, make([]halfVec, rows*width/lanes)}, make([]byte, limbBytes*width)
		for i, e := range list[:rows] {
			l.index[e.k] = len(l.index)
			a.Fraction(e.k, &x, &den)
			x.FillBytes(bytes)
			for t := range width {
				b := bytes[limbBytes*(width-1-t):]
				group.limbs[group.at(i, t)][t%lanes] = float32(x.Sign() * (int(b[0])<<16 | int(b[1])<<8 | int(b[2])))
			}
		}
		l.groups, l.limbs, list = append(l.groups, group), l.limbs+rows*width, list[rows:]
	}
	return l
}

// longest returns the most limbs in an entry.
func (l *longEntries) longest() int {
	if len(l.groups) == 0 {
		return 0
	}
	return l.groups[0].cols
}

// A reduction is the memory for reducing the long entries modulo one batch of primes.
type reduction struct {
	residues     [][]halfVec // of the entries, for each four primes
	powers, sums grid        // with a column for each four primes
	block        []vec
	packed       floats.Packed
}

func (l *longEntries) newReduction(batch int) reduction {
	width := batch / lanes
	r := reduction{residues: make([][]halfVec, width)}
	if l.limbs > 0 {
		r.powers, r.sums = grid{newVecs(l.longest() * width), width}, grid{newVecs(groupRows * width), width}
		r.block = newVecs(blockRows * limbTerms / lanes)
		for q := range r.residues {
			r.residues[q] = make([]halfVec, len(l.index))
		}
	}
	return r
}

// doubles returns the first rows and columns of doubles in g.
func (g grid) doubles(rows, cols int) floats.Matrix {
	return floats.Matrix{Rows: rows, Cols: cols, Stride: lanes * g.stride, Data: word.View[float64](g.data)}
}

// reduce sets r.residues[q] to the long entries modulo the primes of ms[q].
func (l *longEntries) reduce(r *reduction, ms []*moduli) {
	if l.limbs == 0 {
		return
	}
	for q, m := range ms {
		const base = 1 << (8 * limbBytes)
		step := vec{m.reduce(base, 0), m.reduce(base, 1), m.reduce(base, 2), m.reduce(base, 3)}
		r.powers.data[q] = vec{1, 1, 1, 1}
		for known := 1; known < l.longest(); known *= 2 {
			m.scale(r.powers.from(known, q), r.powers.from(0, q), &step, min(known, l.longest()-known))
			m.mul(&step, &step, &step)
		}
	}
	primes, done := lanes*len(ms), 0
	for _, g := range l.groups {
		clear(r.sums.data[:g.rows*r.sums.stride])
		for t := 0; t < g.cols; t += limbTerms {
			terms := min(limbTerms, g.cols-t)
			powers := r.powers.from(t, 0).doubles(terms, primes)
			r.packed.Reshape(terms, primes)
			for k := range terms {
				r.packed.SetRow(k, powers.Row(k), 1)
			}
			for i := 0; i < g.rows; i += blockRows {
				rows := min(blockRows, g.rows-i)
				widen(r.block, g.limbs[g.at(i, t):g.at(i+rows, t)])
				r.packed.MulAdd(r.sums.from(i, 0).doubles(rows, primes), grid{r.block, terms / lanes}.doubles(rows, terms))
				for q, m := range ms {
					m.column(r.sums.from(i, q), r.sums, nil, rows)
				}
			}
		}
		for q := range ms {
			narrow(r.residues[q][done:][:g.rows], r.sums.from(0, q))
		}
		done += g.rows
	}
}
