package charpoly

import (
	"context"
	"math"
	"math/big"
	"math/bits"

	"wproof/gf"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// walks finds the diagonal of the low powers of a matrix of small integers,
// exactly. An entry counts closed walks through a vertex. They are followed for
// half their length from both ends, so most of a large graph is never reached.
type walks struct {
	out, in *graph // the same for a symmetric matrix
	count   int    // the powers are those below this
}

// A graph is a matrix of integers, by rows.
type graph = csr.Lines[int32]

// newWalks returns nil if a half walk might overflow.
func newWalks[E gf.Elem](a *sparse.Matrix[E], count int, symmetric bool) *walks {
	w := &walks{out: newGraph(a, count/2), count: count}
	if w.in = w.out; !symmetric && w.out != nil {
		w.in = newGraph(a.T(), count/2)
	}
	if w.in == nil {
		return nil
	}
	return w
}

// newGraph returns a as integers, or nil unless the magnitudes in a row of its
// power of that many steps are sure to sum to less than 2^62. That sum is
// submultiplicative, so rows that sum to at most 2^(61/steps) will do, with a bit to
// spare for rounding. An inner product of two such rows is then below 2^124.
func newGraph[E gf.Elem](a *sparse.Matrix[E], steps int) *graph {
	f := a.F
	if f.Kind().IsExtension() {
		return nil
	}
	rows := csr.Of(a).Pattern
	g := new(csr.From(rows, make([]int32, 0, len(rows.Idx))))
	integers, limit := map[E]int32{}, math.Exp2(61/float64(max(steps, 1)))
	for i := range a.Rows {
		_, val := a.Row(i)
		var sum float64
		for _, x := range val {
			v, ok := integers[x]
			if !ok {
				switch plus, minus := f.Big(x), f.Big(f.Neg(x)); {
				case plus.Cmp(minus) <= 0 && plus.BitLen() < 32:
					v = int32(plus.Int64())
				case minus.BitLen() < 32:
					v = -int32(minus.Int64())
				default:
					return nil
				}
				integers[x] = v
			}
			g.Val, sum = append(g.Val, v), sum+math.Abs(float64(v))
		}
		if sum > limit {
			return nil
		}
	}
	return g
}

// cost returns the nominal nanoseconds of all the walks, judged by a few.
func (w *walks) cost() float64 {
	const samples = 16
	n, p := w.out.Count(), newPaths(w)
	for k := range samples {
		p.from(k*n/samples, func(_ int, x, y *vector) {})
	}
	return cost.ClosedWalks(n, p.edges/samples, w.count)
}

// A vector is dense, and lists the places that may be nonzero.
type vector struct {
	val    []int64
	places []uint32 // with room for one more than all
	listed []uint8
}

func newVector(n int) *vector {
	return &vector{make([]int64, n), make([]uint32, 0, n+1), make([]uint8, n)}
}

func (v *vector) clear() {
	for _, i := range v.places {
		v.val[i], v.listed[i] = 0, 0
	}
	v.places = v.places[:0]
}

// step sets v to x times g, and returns how many entries of g that took.
func (v *vector) step(x *vector, g *graph) (edges int) {
	v.clear()
	val, listed, places, size := v.val, v.listed[:len(v.val)], v.places[:cap(v.places)], 0
	for _, i := range x.places {
		c := x.val[i]
		idx, weights := g.Line(int(i))
		weights = weights[:len(idx)]
		for k, j := range idx {
			val[j] += c * int64(weights[k])
			places[size] = j // kept only if new, with no branch to mispredict
			size += int(1 - listed[j])
			listed[j] = 1
		}
		edges += len(idx)
	}
	v.places = places[:size]
	return edges
}

// dot returns the inner product of v and x, in two's complement.
func (v *vector) dot(x *vector) (hi int64, lo uint64) {
	if len(x.places) < len(v.places) {
		v, x = x, v
	}
	for _, i := range v.places {
		a, b := v.val[i], x.val[i]
		h, l := bits.Mul64(uint64(a), uint64(b))
		var carry uint64
		lo, carry = bits.Add64(lo, l, 0)
		hi += int64(h+carry) - a>>63&b - b>>63&a
	}
	return hi, lo
}

// paths is the memory for the walks through one vertex at a time.
type paths struct {
	*walks
	vectors [3]*vector
	edges   int // followed so far
}

func newPaths(w *walks) *paths {
	n := w.out.Count()
	return &paths{walks: w, vectors: [3]*vector{newVector(n), newVector(n), newVector(n)}}
}

// from calls meet, for 1 ≤ j < count, with two vectors whose inner product is
// entry (i, i) of the j-th power.
func (p *paths) from(i int, meet func(j int, x, y *vector)) {
	x, y, spare := p.vectors[0], p.vectors[1], p.vectors[2]
	for _, v := range []*vector{x, y} {
		v.clear()
		v.val[i], v.places = 1, append(v.places, uint32(i))
	}
	for j := 1; j < p.count; j++ {
		switch {
		case p.in == p.out && j%2 == 1:
			p.edges += y.step(x, p.out)
			meet(j, x, y)
			x, y = y, x
		case p.in == p.out:
			meet(j, x, x)
		case j%2 == 1:
			p.edges += spare.step(x, p.out)
			x, spare = spare, x
			meet(j, x, y)
		default:
			p.edges += spare.step(y, p.in)
			y, spare = spare, y
			meet(j, x, y)
		}
	}
}

// A walker sums walks into a field.
type walker[E gf.Elem] struct {
	*paths
	f gf.Field[E]
}

func newWalker[E gf.Elem](f gf.Field[E], w *walks) walker[E] { return walker[E]{newPaths(w), f} }

// add adds entries from..to-1 of the diagonal of the j-th power to sums[j], for j ≥ 1.
func (w walker[E]) add(ctx context.Context, sums []E, from, to int) error {
	var high, low big.Int
	exact := make([]big.Int, len(sums))
	for i := from; i < to && ctx.Err() == nil; i++ {
		w.from(i, func(j int, x, y *vector) {
			hi, lo := x.dot(y)
			high.Lsh(high.SetInt64(hi), 64)
			exact[j].Add(&exact[j], high.Add(&high, low.SetUint64(lo)))
		})
	}
	for j := range sums {
		sums[j] = w.f.Add(sums[j], w.f.FromBig(&exact[j]))
	}
	return ctx.Err()
}
