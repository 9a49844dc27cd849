package polyalg

import (
	"fmt"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/testkit/polytest"
)

func TestExpand(t *testing.T)        { polytest.EachField(t, expansions, expansions) }
func TestDetOfAnyTerms(t *testing.T) { polytest.EachField(t, determinants, determinants) }

// naive returns a b by the definition.
func naive[E gf.Elem](e polytest.Env[E], a, b poly.Matrix[E]) poly.Matrix[E] {
	z := poly.NewMatrix[E](a.Rows, b.Cols, a.Len()+b.Len())
	for i := range a.Len() {
		for j := range b.Len() {
			e.MulAdd(z.Coeff(i+j), a.Coeff(i), b.Coeff(j))
		}
	}
	return z
}

// expansions makes up a series, and has every method find it again.
func expansions[E gf.Elem](e polytest.Env[E]) {
	r := newRing(e.Field, 1)
	for _, c := range [][4]int{{1, 0, 0, 9}, {1, 3, 3, 1100}, {1, 70, 20, 300}, {2, 16, 16, 33}, {3, 33, 0, 64}, {9, 17, 40, 50}, {2, 50, 0, 7}} {
		s, d, past, n := c[0], c[1], c[2], c[3]
		g, want := poly.Matrix[E]{Rows: s, Cols: s, Data: e.Random((d + 1) * s * s)}, poly.Matrix[E]{Rows: 1, Cols: s, Data: e.Random((past + n) * s)}
		for rank := 0; rank < s; rank, _ = e.Eliminate(g.Coeff(0)) {
			copy(g.Data, e.Random(s*s))
		}
		x := series[E]{naive(e, want, g).Slice(past, past+n), want.Slice(0, past), g, n}
		check := func(method string, expand func(emit func(poly.Matrix[E]))) {
			var got []E
			expand(func(m poly.Matrix[E]) { got = append(got, m.Data...) })
			e.Equal(fmt.Sprint(method, c), got, want.Data[past*s:])
		}
		check("expand", func(emit func(poly.Matrix[E])) { expand(r, x, emit) })
		check("by terms", func(emit func(poly.Matrix[E])) { expandByTerms(r, x, emit) })
		for _, step := range []int{16, 64} {
			check("by stretches", func(emit func(poly.Matrix[E])) {
				expandByStretches(r, x, r.Plan(r.Size((d+step)*s), 2*step), step, emit)
			})
		}
	}
}

// cofactors returns the determinant of the last rows of a in some columns, by Laplace's rule.
func cofactors[E gf.Elem](e polytest.Env[E], a poly.Matrix[E], columns []int) []E {
	if len(columns) == 0 {
		return []E{e.One()}
	}
	var sum []E
	for at := len(columns) - 1; at >= 0; at-- {
		others := append(columns[:at:at], columns[at+1:]...)
		sum = poly.Sub(e.Field, e.Times(entry(a, a.Rows-len(columns), columns[at]), cofactors(e, a, others)), sum)
	}
	return sum
}

func determinants[E gf.Elem](e polytest.Env[E]) {
	for round := range 40 {
		s1, s2 := 1+e.Rand.IntN(6), 1+round%5
		terms := poly.Matrix[E]{Rows: s1, Cols: s2, Data: e.Hostile(e.Rand.IntN(14), s1*s2)}
		if round%3 == 0 { // a scalar sequence times I: far from cyclic
			terms = poly.NewMatrix[E](s2, s2, 12)
			for k, x := range e.Random(12) {
				for i := range s2 {
					terms.Coeff(k).Row(i)[i] = x
				}
			}
		}
		g, f := generate(e, terms), poly.Matrix[E]{Rows: s2, Cols: s2}
		for k := range g.Degree() + 1 {
			f.Data = append(f.Data, g.Coeff(k).Data...)
		}
		want := poly.Monic(e.Field, cofactors(e, f, []int{0, 1, 2, 3, 4}[:s2]))
		e.Equal("Det", g.Det(), want)
		e.Equal("Det0", []E{g.Det0()}, want[:1])
	}
}
