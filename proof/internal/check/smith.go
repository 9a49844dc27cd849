package check

import (
	"math"
	"math/big"
	"slices"
	"sort"

	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// A minor claims that det(P·M·Q) = d, where M is the matrix or its core.
type minor struct {
	p, q *rational.Matrix
	d    *big.Int
}

// A smith is the dialogue about a Smith form. Section 10.4.
//
// Generators show that the claimed group G is a direct summand of the torsion T. The order of T
// divides every minor of full rank, so minors whose gcd is |G| leave no room for more. A nonsingular
// matrix gives the order exactly, and then a cyclic tail of G needs no generator.
type smith struct {
	*dialogue
	a       *rational.Matrix
	counted bundle.Statement // its numbers go on with those of the messages whose heights count
}

// smithForm checks all that needs no challenge. It returns the statement by which the challenge
// primes are drawn, and what to check at each.
func smithForm(d *dialogue, a *rational.Matrix) (*bundle.Statement, func(*checker[uint64], protocol.Image[uint64])) {
	require(!a.IsExpression() && a.IsInteger(), "a Smith form is about a list of integers")
	s, r, order := &smith{d, a, *d.s}, 0, big.NewInt(1)
	for pair := range slices.Chunk(d.s.Numbers, 2) {
		factor, count := pair[0].Num(), int(pair[1].Num().Int64())
		// This is for the product, and for its share of the divisions and gcds below.
		d.spend(math.Pow(float64(order.BitLen())+product(2, factor.BitLen()-1, count), 2) / 1024)
		r, order = r+count, order.Mul(order, new(big.Int).Exp(factor, pair[1].Num(), nil))
	}
	require(r <= min(a.Rows(), a.Cols()), "the rank is above the number of rows or columns that are not empty")
	t := d.number("units", 0, r)
	core := ring.NewCore(a, d.indices("rows", t, a.Rows()), d.indices("cols", t, a.Cols()))
	require(core != nil, "the pivots are not a triangle with 1 or -1 on its diagonal")

	var minors []minor
	var det *big.Int
	tail, gcd := big.NewInt(1), new(big.Int)
	for range d.number("minors", 0, 8) {
		minors = append(minors, s.minor(r-t))
		gcd.GCD(nil, nil, gcd, minors[len(minors)-1].d)
	}
	if minors == nil {
		require(a.Rows() == r && a.Cols() == r, "a matrix that is singular or not square needs minors")
		det, tail = s.integer("d", true), s.integer("tail", false)
		gcd.Abs(det)
	}
	require(gcd.Cmp(order) == 0, "the minors do not give the order of the claimed group")
	if !isOne(tail) {
		require(r > 0 && tail.Sign() > 0 && new(big.Int).Rem(d.s.Numbers[len(d.s.Numbers)-2].Num(), tail).Sign() == 0,
			"the tail does not divide the last invariant factor")
		require(isOne(gcd.GCD(nil, nil, tail, order.Quo(order, tail))), "the tail shares a prime with the rest of the group")
		minors = append(minors, s.minor(r-1))
		require(isOne(gcd.GCD(nil, nil, tail, minors[0].d)), "the minor does not show that the tail is cyclic")
	}
	s.generators(core, protocol.Orders(d.s, tail))

	return &s.counted, func(c *checker[uint64], image protocol.Image[uint64]) {
		m := image.A
		if det != nil {
			c.det(m, c.F.FromBig(det))
		} else {
			c.keepImage(a)
			m = core.Over(c.F)
		}
		for _, x := range minors {
			_, p := reduce[uint64](d, c.F.Char(), x.p)
			_, q := reduce[uint64](d, c.F.Char(), x.q)
			c.det(operator.Compose(p.A, operator.Compose(m, q.A)), c.F.FromBig(x.d))
		}
		c.span(m, r-t, false, r < min(a.Rows(), a.Cols()))
	}
}

func isOne(x *big.Int) bool { return x.IsInt64() && x.Int64() == 1 }

// integers receives a matrix of integers. If it is fixed, its heights count.
func (s *smith) integers(label string, rows, cols int, fixed bool) *rational.Matrix {
	message := s.receive(label, s.number("size", 0, min(1<<40, math.MaxInt)))
	s.keep(product(8, len(message)))
	m, err := rational.Decode(message)
	require(err == nil && m.Rows() == rows && m.Cols() == cols && m.IsInteger(), "the message %q is no matrix of %d x %d integers", label, rows, cols)
	for k := 0; fixed && k < m.Nonzeros(); k++ {
		s.keep(200)
		s.counted.Numbers = append(s.counted.Numbers, m.Rat(k))
	}
	return m
}

// integer receives a nonzero integer, and charges for a few gcds with it.
func (s *smith) integer(label string, fixed bool) *big.Int {
	m := s.integers(label, 1, 1, fixed)
	require(m.Nonzeros() == 1, "the number %q is zero", label)
	s.spend(math.Pow(float64(m.Weight()), 2) / 256)
	return m.Rat(0).Num()
}

// minor receives a minor of some order.
func (s *smith) minor(order int) minor {
	return minor{s.integers("P", order, s.a.Rows(), true), s.integers("Q", s.a.Cols(), order, true), s.integer("d", true)}
}

// generators checks that the torsion has a direct summand with cyclic factors of these orders.
// It takes a few generators of one order m at a time, and computes modulo m².
func (s *smith) generators(core *ring.Core, orders []*big.Int) {
	a, k := s.a, len(orders)
	x, y := s.integers("X", k, a.Cols(), false), s.integers("Y", k, a.Rows(), false)
	// An entry counts once, and once more for each of its words. A row of a block is reduced too.
	terms := product(2, a.Nonzeros()) + float64(x.Nonzeros()+y.Nonzeros()) + float64(2*a.Weight()+x.Weight()+y.Weight())/64
	rows := 2 * (a.Rows() + a.Cols())
	for from, w := 0, 0; from < k; from += w {
		m, end := orders[from], sort.Search(k, func(i int) bool { return orders[i].Cmp(orders[from]) > 0 })
		if words := m.BitLen()/32 + 1; 2*m.BitLen() > ring.WordBits {
			w = 1
			s.afford(product(rows, 64+32*words) + 64*terms)
			s.spend((terms + product(rows, words)) * (300 + product(4, words)))
			pairs(ring.Reduce(core, ring.Long{Modulus: new(big.Int).Mul(m, m)}), x, y, orders[:end], from, w)
			continue
		}
		w = min(end-from, 16) // the words in a row of a block
		s.afford(product(8, rows, w) + 8*terms)
		s.spend((terms + float64(rows)) * (35 + product(8, w)))
		if square := m.Uint64() * m.Uint64(); square < ring.ByteLimit {
			w = min(end-from, 8*w)
			pairs(ring.Reduce(core, ring.Bytes(square)), x, y, orders[:end], from, w)
		} else {
			pairs(ring.Reduce(core, ring.Words(square)), x, y, orders[:end], from, w)
		}
	}
}

// pairs checks w generators, from the given one on. Theirs is the last of the orders.
func pairs[T any](core *ring.Image[T], x, y *rational.Matrix, orders []*big.Int, from, w int) {
	r, m := core.Ring, orders[from]
	sx := core.Times(ring.Columns(r, x, from, w), w)
	require(r.Indivisible(sx, m) < 0, "a generator x does not solve Sx = 0 modulo its order")
	require(r.Indivisible(core.TimesT(ring.Columns(r, y, from, w), w), m) < 0, "a generator y does not solve yS = 0 modulo its order")

	rows, cols := y.Pattern()
	k, entry := 0, new(T)
	for i, order := range orders {
		sum := make([]T, w)
		if from <= i && i < from+w {
			sum[i-from] = r.From(new(big.Int).Neg(m))
		}
		for ; k < len(rows) && int(rows[k]) == i; k++ {
			*entry = r.Entry(y, k)
			r.AddMul(sum, sx[int(cols[k])*w:][:w], entry)
		}
		require(r.Indivisible(sum, new(big.Int).Mul(order, m)) < 0, "the generators x and y are not dual")
	}
}
