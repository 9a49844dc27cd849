package smith

import (
	"math/big"
	"slices"

	"wproof/internal/algebra/factor"
	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/files/entries"
	"wproof/internal/product/csr"
)

// A Minor is the matrix P·S·Q, for the core S.
type Minor struct{ P, Q *rational.Matrix }

// A term is a multiple of a row or a column.
type term struct {
	line   uint32
	weight *big.Int
}

// Minor returns one that is, modulo the base of each part, that part's selection, up to order and units.
// So it has no more of those primes than the torsion has. With no parts it is the frame.
//
// If stirred, it also takes in random lines, which rids it of most large primes that only the frame has.
func (f *Finder) Minor(frame Frame, parts []*Part, stirred bool) Minor {
	random, all := f.random(1), big.NewInt(1)
	for _, p := range parts {
		all.Mul(all, p.Base)
	}
	side := func(of func(Selection) []uint32) [][]term {
		lines := blend(of(frame.Selection), parts, of)
		for k := 0; stirred && len(lines) > 0 && k < cost.SmithStirred; k++ {
			at := random.IntN(len(lines))
			for _, line := range sample(random, of(frame.Spare), cost.SmithStirred) {
				lines[at] = append(lines[at], term{line, new(big.Int).Mul(all, big.NewInt(1+random.Int64N(cost.SmithStirredWeight)))})
			}
		}
		return lines
	}
	a := f.Core.A
	p, q := entries.NewBuilder(len(frame.Rows), a.Rows()), entries.NewBuilder(a.Cols(), len(frame.Cols))
	for i, terms := range side(func(s Selection) []uint32 { return s.Rows }) {
		for _, t := range terms {
			p.AddRat(i, int(t.line), new(big.Rat).SetInt(t.weight))
		}
	}
	for j, terms := range side(func(s Selection) []uint32 { return s.Cols }) {
		for _, t := range terms {
			q.AddRat(int(t.line), j, new(big.Rat).SetInt(t.weight))
		}
	}
	return Minor{built(p), built(q)}
}

// blend returns combinations of lines. Each part puts its lines in the places that they have in
// the frame, and its others in the places left. A line's weight in a place is the product of the
// bases that want another there, so it is 1 where all agree.
func blend(frame []uint32, parts []*Part, of func(Selection) []uint32) [][]term {
	choices := [][]uint32{frame}
	if len(parts) > 0 {
		choices = nil
	}
	for _, p := range parts {
		choice, absent, others := slices.Clone(frame), without(frame, of(p.Selection)), without(of(p.Selection), frame)
		for i, line := range choice {
			if len(absent) > 0 && line == absent[0] {
				choice[i], absent, others = others[0], absent[1:], others[1:]
			}
		}
		choices = append(choices, choice)
	}
	lines := make([][]term, len(frame))
	for i := range lines {
		for _, choice := range choices {
			if slices.ContainsFunc(lines[i], func(t term) bool { return t.line == choice[i] }) {
				continue
			}
			var against []*big.Int
			for t, p := range parts {
				if choices[t][i] != choice[i] {
					against = append(against, p.Base)
				}
			}
			lines[i] = append(lines[i], term{choice[i], factor.IntProduct(against)})
		}
	}
	return lines
}

// Bordered returns the sparse matrix that has the unit pivots of A, and whose core is the minor. Its
// determinant is that of the minor times the sign.
func (f *Finder) Bordered(m Minor) (_ *rational.Matrix, sign int) {
	s, a, t := f.Core, f.Core.A, len(f.Core.Rows)
	_, cols := a.Pattern()
	p, q, place := csr.PatternOf(m.P), csr.PatternOf(m.Q), make([]int, a.Cols())
	for k, j := range s.Cols {
		place[j] = k + 1
	}
	b := entries.NewBuilder(t+m.P.Rows(), t+m.P.Rows())
	add := func(i int, from uint32, weight *big.Rat) {
		for k := s.Start[from]; k < s.Start[from+1]; k++ {
			j := int(cols[k])
			if x, small := a.Small(k); small && weight == nil && place[j] > 0 {
				b.AddInt(i, place[j]-1, x)
				continue
			}
			entry := a.Rat(k)
			if weight != nil {
				entry.Mul(entry, weight)
			}
			if place[j] > 0 {
				b.AddRat(i, place[j]-1, entry)
			}
			for at, column := range q.At(j) {
				b.AddRat(i, t+int(column), new(big.Rat).Mul(entry, m.Q.Rat(q.Ptr[j]+at)))
			}
		}
	}
	sign = 1
	for k, i := range s.Rows {
		at, _ := slices.BinarySearch(cols[s.Start[i]:s.Start[i+1]], s.Cols[k])
		pivot, _ := a.Small(s.Start[i] + at)
		sign *= int(pivot)
		add(k, i, nil)
	}
	for i := range p.Count() {
		for at, from := range p.At(i) {
			add(t+i, from, m.P.Rat(p.Ptr[i]+at))
		}
	}
	return built(b), sign
}

// Cofactor returns P and Q that leave out a row and a column of the square matrix A, and P·A·Q.
// That is symmetric if A is, which makes its determinant quicker to find.
func (f *Finder) Cofactor() (Minor, *rational.Matrix) {
	a, random := f.Core.A, f.random(2)
	i, j := sample(random, f.all.Rows, 1)[0], sample(random, f.all.Cols, 1)[0]
	if csr.SymmetricRational(a) {
		j = i
	}
	n := a.Rows() - 1
	p, q, b := entries.NewBuilder(n, n+1), entries.NewBuilder(n+1, n), entries.NewBuilder(n, n)
	place := func(line, left uint32) int { return int(line) - int(min(line/(left+1), 1)) }
	for k := range uint32(n + 1) {
		if k != i {
			p.AddInt(place(k, i), int(k), 1)
		}
		if k != j {
			q.AddInt(int(k), place(k, j), 1)
		}
	}
	rows, cols := a.Pattern()
	for k := range rows {
		if rows[k] != i && cols[k] != j {
			addEntry(b, place(rows[k], i), place(cols[k], j), a, k)
		}
	}
	return Minor{built(p), built(q)}, built(b)
}
