package polyalg

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/testkit/polytest"
)

func TestSeparatedIsTheRankCondition(t *testing.T) { polytest.EachField(t, hankelRanks, hankelRanks) }
func TestKrylovSequences(t *testing.T)             { polytest.EachField(t, krylov, krylov) }

// hankel returns the rank of the block Hankel matrix of a by b terms.
func hankel[E gf.Elem](e polytest.Env[E], s poly.Matrix[E], a, b int) int {
	h := gf.NewBlock[E](a*s.Rows, b*s.Cols)
	for i := range h.Rows {
		for j := range h.Cols {
			h.Row(i)[j] = s.Coeff(i/s.Rows + j/s.Cols).Row(i % s.Rows)[j%s.Cols]
		}
	}
	rank, _ := e.Eliminate(h)
	return rank
}

// generate returns the generator of s, having checked what holds for any terms.
func generate[E gf.Elem](e polytest.Env[E], s poly.Matrix[E]) *BlockGen[E] {
	g := must(BlockGenerator(e.Context(), e.Field, s.Data, s.Rows, s.Cols))
	leading, sum := gf.NewBlock[E](s.Cols, s.Cols), 0
	for j, d := range g.Degrees {
		sum += d
		column := gf.NewBlock[E]((d+1)*s.Cols, 1)
		for k := range d + 1 {
			c := g.Coeff(k)
			for i := range s.Cols {
				column.Data[k*s.Cols+i] = c.Row(i)[j]
			}
		}
		copy(leading.Row(j), column.Data[d*s.Cols:])
		for i := range s.Len() - d {
			z := gf.NewBlock[E](s.Rows, 1)
			for k := range d + 1 {
				e.MulAdd(z, s.Coeff(i+k), gf.Block[E]{Rows: s.Cols, Cols: 1, Data: column.Data[k*s.Cols:][:s.Cols]})
			}
			e.Equal("relation", poly.Trim(z.Data), nil)
		}
	}
	if rank, _ := e.Eliminate(leading); rank != s.Cols || sum != g.Rank || !slices.IsSorted(g.Degrees) {
		e.Fatalf("leading rank %d, degrees %v, Rank %d", rank, g.Degrees, g.Rank)
	}
	return g
}

// rankCondition compares Separated and Rank with dense ranks, in both directions.
func rankCondition[E gf.Elem](e polytest.Env[E], s poly.Matrix[E]) bool {
	g, holds := generate(e, s), false
	for d := 0; d <= s.Len(); d++ {
		a := s.Len() - d
		rank := hankel(e, s, a, d)
		equal := rank == hankel(e, s, a+1, d) && rank == hankel(e, s, a, d+1)
		if equal && rank != g.Rank || !equal && g.Separated && d == slices.Max(g.Degrees) {
			e.Fatalf("%v: H(%d, %d) has rank %d; degrees %v, separated %v", s, a, d, rank, g.Degrees, g.Separated)
		}
		holds = holds || equal
	}
	if holds != g.Separated {
		e.Fatalf("%v: Separated is %v", s, g.Separated)
	}
	return holds
}

func hankelRanks[E gf.Elem](e polytest.Env[E]) {
	const rounds = 300
	separated := 0
	for range rounds {
		s1, s2 := 1+e.Rand.IntN(3), 1+e.Rand.IntN(3)
		if rankCondition(e, poly.Matrix[E]{Rows: s1, Cols: s2, Data: e.Hostile(e.Rand.IntN(10), s1*s2)}) {
			separated++
		}
	}
	if separated < rounds/10 || separated > rounds*9/10 {
		e.Errorf("%d of %d separated: the cases are one-sided", separated, rounds)
	}
	// Long enough to recurse, with unbalanced degrees.
	for range 8 {
		s1, s2 := 1+e.Rand.IntN(4), 1+e.Rand.IntN(4)
		s := poly.Matrix[E]{Rows: s1, Cols: s2, Data: e.Hostile(70+e.Rand.IntN(70), s1*s2)}
		g := generate(e, s)
		d := slices.Max(g.Degrees)
		a := s.Len() - d
		if holds := hankel(e, s, a, d) == g.Rank && hankel(e, s, a+1, d) == g.Rank; holds != g.Separated {
			e.Fatalf("%dx%d, degrees %v: Separated is %v", s1, s2, g.Degrees, g.Separated)
		}
	}
}

func TestEveryShortSequence(t *testing.T) {
	for _, c := range [][4]int{{2, 1, 1, 9}, {2, 2, 1, 5}, {2, 1, 2, 5}, {2, 2, 2, 3}, {3, 1, 1, 6}, {3, 2, 1, 3}, {3, 1, 2, 3}, {3, 2, 2, 2}} {
		p := uint64(c[0])
		e, s := polytest.New(t, polytest.Word(p)), poly.NewMatrix[uint64](c[1], c[2], c[3])
		for carry := uint64(0); carry == 0; {
			rankCondition(e, s)
			carry = 1
			for i, x := range s.Data {
				s.Data[i], carry = (x+carry)%p, (x+carry)/p
			}
		}
	}
}

// companion returns a matrix of companion blocks, hidden by a similarity, and
// its characteristic polynomial.
func companion[E gf.Elem](e polytest.Env[E], factors ...[]E) (gf.Block[E], []E) {
	chi := []E{e.One()}
	for _, h := range factors {
		chi = e.Times(chi, h)
	}
	n, at := len(chi)-1, 0
	b := gf.NewBlock[E](n, n)
	for _, h := range factors {
		d := len(h) - 1
		for i := range d {
			if i > 0 {
				b.Row(at + i)[at+i-1] = e.One()
			}
			b.Row(at + i)[at+d-1] = e.Neg(h[i])
		}
		at += d
	}
	for range 4 * n {
		if i, j, c := e.Rand.IntN(n), e.Rand.IntN(n), e.Random(1)[0]; i != j {
			e.Axpy(b.Row(i), b.Row(j), c)
			for k := range n {
				b.Row(k)[j] = e.Sub(b.Row(k)[j], e.Mul(c, b.Row(k)[i]))
			}
		}
	}
	return b, chi
}

func krylov[E gf.Elem](e polytest.Env[E]) {
	for round, shape := range [][2]int{{1, 1}, {4, 2}, {2, 4}, {3, 5}, {8, 8}, {16, 8}, {5, 3}, {2, 2}} {
		common := e.Monic(7)
		factors := [][]E{e.Monic(75)}
		switch round % 4 {
		case 1: // derogatory
			factors = [][]E{e.Times(common, e.Monic(40)), common}
		case 2: // singular
			factors = [][]E{append(make([]E, 9), e.Monic(30)...), append(make([]E, 2), e.One())}
		}
		b, chi := companion(e, factors...)
		for try := 0; !certify(e, b, chi, shape[0], shape[1], round >= 6); try++ {
			if try == 60 {
				e.Fatalf("%v: never reached full rank", shape)
			}
		}
	}
}

// certify checks every method against the matrix b itself, if random projections
// reach full rank. With lopsided set, one column of V is zero.
func certify[E gf.Elem](e polytest.Env[E], b gf.Block[E], chi []E, s1, s2 int, lopsided bool) bool {
	n := b.Rows
	ut, space := e.Block(s1, n), []gf.Block[E]{e.Block(n, s2)}
	length := (n+s1-1)/s1 + (n+s2-1)/s2 + 4
	if lopsided {
		length += n
		for i := range n {
			clear(space[0].Row(i)[:1])
		}
	}
	all := poly.Matrix[E]{Rows: s1, Cols: s2}
	for i := range 300 {
		all.Data = append(all.Data, e.Product(ut, space[i]).Data...)
		space = append(space, e.Product(b, space[i]))
	}
	g := generate(e, all.Slice(0, length))
	if !g.Separated || g.Rank != n {
		return false
	}
	e.Equal("Det", g.Det(), chi)
	e.Equal("Det0", []E{g.Det0()}, chi[:1])

	u, v := e.Block(1, s1), e.Block(s2, 1)
	var want []E
	for i := range all.Len() {
		want = append(want, e.Product(e.Product(u, all.Coeff(i)), v).Data...)
	}
	for _, count := range []int{0, 1, 5, len(want)} {
		e.Equal("Extend", g.Extend(u.Data, v.Data, count), want[:count])
	}

	m := e.Monic(3)
	for !poly.Irreducible(e.Field, m) {
		m = e.Monic(3)
	}
	c, ok := g.Response(m, v.Data, packed.Respond)
	if ok != (len(Mod(e.Field, chi, m)) > 0) {
		e.Fatalf("Response: ok is %v", ok)
	}
	if ok {
		y, sum := gf.NewBlock[E](n, 1), make([]E, n)
		for i := range len(c) / s2 {
			e.MulAdd(y, space[i], gf.Block[E]{Rows: s2, Cols: 1, Data: c[i*s2:][:s2]})
		}
		for _, x := range m {
			e.Axpy(sum, y.Data, x)
			y = e.Product(b, y)
		}
		e.Equal("Response", sum, e.Product(space[0], v).Data)
	}
	return true
}

// Cancelling between any two looks at the context gives an error, never a wrong generator.
func TestCancelledMidway(t *testing.T) {
	e := polytest.New(t, polytest.Word(1<<61-1))
	terms := e.Random(300 * 4 * 4)
	want := must(BlockGenerator(t.Context(), e.Field, terms, 4, 4))
	for looks := int64(0); ; looks++ {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(looks)
		if got, err := BlockGenerator(ctx, e.Field, terms, 4, 4); !errors.Is(err, context.Canceled) {
			e.Equal("generator", must(got, err).G.Data, want.G.Data)
			return
		}
	}
}

// countdown is cancelled once Err has been called so many times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// At this size the products run on several threads, and reuse their memory.
func TestThreadsAreUnseen(t *testing.T) {
	e := polytest.New(t, polytest.Word(1<<61-1))
	terms := e.Random(1000 * 8 * 8)
	one := must(BlockGenerator(run.WithThreads(t.Context(), 1), e.Field, terms, 8, 8))
	many := must(BlockGenerator(run.WithThreads(t.Context(), 3), e.Field, terms, 8, 8))
	e.Equal("generator", many.G.Data, one.G.Data)
	u, v, h := e.Random(8), e.Random(8), one.Det()
	s := many.Extend(u, v, 2*len(h))
	e.Equal("Extend", s, one.Extend(u, v, len(s)))
	// The sequence goes on from the given terms by the recurrence of Det.
	for i := 0; i < len(h); i += 97 {
		e.Equal("recurrence", poly.Trim([]uint64{e.Dot(h, s[i:i+len(h)])}), nil)
	}
}

func TestBadArguments(t *testing.T) {
	f := polytest.Word(7)
	for _, c := range [][3]int{{4, 0, 1}, {4, 2, -2}, {5, 2, 2}, {0, 1 << 30, 1 << 30}} {
		if _, err := BlockGenerator(t.Context(), f, make([]uint64, c[0]), c[1], c[2]); err == nil {
			t.Errorf("%v: no error", c)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := BlockGenerator(ctx, f, make([]uint64, 4), 1, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	g := must(BlockGenerator(t.Context(), f, nil, 1, 2))
	one, two := []uint64{1}, []uint64{1, 1}
	if g.Extend(two, two, 1) != nil || g.Extend(one, two, -1) != nil || !slices.Equal(g.Extend(one, two, 2), []uint64{0, 0}) {
		t.Error("Extend of no terms")
	}
	if _, ok := g.Response(one, two, packed.Respond); ok || !slices.Equal(g.Det(), one) || len(poly.Trim(g.Coeff(-1).Data)) > 0 {
		t.Error("generator of no terms")
	}
}
