package main

import (
	"math/big"
	"slices"
)

var kinds = map[string]func(n int, r *splitMix) []row{
	"sparse3":   func(n int, r *splitMix) []row { return scattered(n, r, 3, r.small) },
	"sparse10":  func(n int, r *splitMix) []row { return scattered(n, r, 10, r.small) },
	"wide3":     func(n int, r *splitMix) []row { return scattered(n, r, 3, r.wide) },
	"unit10":    unimodular,
	"trefethen": trefethen,
	"grid":      grid,
	"expander":  expander,
	"hypercube": hypercube,
}

type entry struct {
	col   int
	value int64
}

type row []entry

func (r row) find(j int) int { return slices.IndexFunc(r, func(e entry) bool { return e.col == j }) }

func (r *row) add(j int, v int64) {
	if k := r.find(j); k >= 0 {
		(*r)[k].value += v
		return
	}
	*r = append(*r, entry{j, v})
}

// splitMix is the SplitMix64 generator of Steele, Lea and Flood.
type splitMix uint64

func (s *splitMix) next() uint64 {
	*s += 0x9E3779B97F4A7C15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

// uniform draws from 0..n-1, by rejection.
func (s *splitMix) uniform(n uint64) uint64 {
	for {
		if z := s.next(); z <= ^(-n % n) {
			return z % n
		}
	}
}

func (s *splitMix) below(n int) int { return int(s.uniform(uint64(n))) }

func (s *splitMix) permutation(n int) []int {
	p := make([]int, n)
	for i := range p {
		p[i] = i
	}
	for i := n - 1; i > 0; i-- {
		j := s.below(i + 1)
		p[i], p[j] = p[j], p[i]
	}
	return p
}

func (s *splitMix) small() int64 {
	v := int64(s.below(18)) - 9
	if v >= 0 {
		v++
	}
	return v
}

func (s *splitMix) wide() int64 { return 1 + int64(s.uniform(1<<61-1)) }

func scattered(n int, r *splitMix, perRow int, value func() int64) []row {
	rows := make([]row, n)
	for i, first := range r.permutation(n) {
		rows[i].add(first, value())
		for len(rows[i]) < min(perRow, n) {
			if j := r.below(n); rows[i].find(j) < 0 {
				rows[i].add(j, value())
			}
		}
	}
	return rows
}

// unimodular multiplies two sparse unit triangular matrices, and shuffles the
// rows and columns of the product.
func unimodular(n int, r *splitMix) []row {
	sign := func() int64 { return int64(2*r.below(2) - 1) }
	upper := make([]row, n)
	for i := range upper {
		upper[i].add(i, 1)
		for range min(2+r.below(3)/2, n-1-i) {
			upper[i].add(i+1+r.below(n-1-i), sign())
		}
	}
	rows, rowAt, colAt := make([]row, n), r.permutation(n), r.permutation(n)
	for i := range n {
		lower := row{{i, 1}}
		for range min(2, i) {
			lower.add(r.below(i), sign())
		}
		var product row
		for _, l := range lower {
			for _, u := range upper[l.col] {
				product.add(colAt[u.col], l.value*u.value)
			}
		}
		rows[rowAt[i]] = slices.DeleteFunc(product, func(e entry) bool { return e.value == 0 })
	}
	return rows
}

func trefethen(n int, _ *splitMix) []row {
	rows := make([]row, n)
	p := int64(1)
	for i := range rows {
		for p++; !big.NewInt(p).ProbablyPrime(0); {
			p++
		}
		rows[i].add(i, p)
		for step := 1; i+step < n; step *= 2 {
			rows[i].add(i+step, 1)
			rows[i+step].add(i, 1)
		}
	}
	return rows
}

// A laplacian lacks the row and column of its graph's last vertex.
type laplacian []row

func (l laplacian) join(a, b int) {
	for _, ends := range [][2]int{{a, b}, {b, a}} {
		if u, v := ends[0], ends[1]; u < len(l) {
			if l[u].add(u, 1); v < len(l) {
				l[u].add(v, -1)
			}
		}
	}
}

func grid(n int, _ *splitMix) []row {
	l := make(laplacian, n*n-1)
	for v := range n * n {
		if v%n != n-1 {
			l.join(v, v+1)
		}
		if v+n < n*n {
			l.join(v, v+n)
		}
	}
	return l
}

func expander(n int, r *splitMix) []row {
	l := make(laplacian, n)
	for range 2 {
		cycle := r.permutation(n + 1)
		for i, v := range cycle {
			l.join(cycle[(i+n)%(n+1)], v)
		}
	}
	return l
}

func hypercube(n int, _ *splitMix) []row {
	rows := make([]row, 1<<n)
	for v := range rows {
		for b := range n {
			rows[v].add(v^1<<b, 1)
		}
	}
	return rows
}
