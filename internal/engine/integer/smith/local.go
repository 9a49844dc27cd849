package smith

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"

	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
	"wproof/internal/product/coprime"
)

// A Part is the torsion at the primes of one base.
type Part struct {
	Base   *big.Int
	Powers []int  // it is the sum of cyclic groups whose orders are these powers of the base; they ascend
	X, Y   []byte // the encodings of its generators, which are rows
	// Selection has a minor in which the primes of the base have no higher powers than in the torsion.
	Selection

	Split *big.Int // a proper divisor of the base, in place of all the rest
}

func (p *Part) power(k int) *big.Int { return new(big.Int).Exp(p.Base, big.NewInt(int64(k)), nil) }

// Order returns the order of the sum of some parts.
func Order(parts []*Part) *big.Int {
	order := big.NewInt(1)
	for _, p := range parts {
		total := 0
		for _, k := range p.Powers {
			total += k
		}
		order.Mul(order, p.power(total))
	}
	return order
}

// Parts returns the torsion at the primes of some coprime bases. The minor of the frame has so many
// bits. Each base is a unit of work.
func (f *Finder) Parts(ctx context.Context, frame Frame, bits int, bases []*big.Int) (parts []*Part, err error) {
	for round := 0; len(bases) > 0 && err == nil; round++ {
		var split []*big.Int
		meter := run.Phase(ctx, "finding the torsion at each prime", int64(len(bases)))
		err = resume.Gob[*Part]().Spread(resume.Counting(ctx, meter, 1), fmt.Sprint("bases-", round), len(bases), func(ctx context.Context, i int) (*Part, error) {
			defer meter.Add(1)
			if len(bases) > 1 {
				ctx = run.Silent(ctx)
			}
			return f.part(ctx, frame, bits, bases[i])
		}, func(_ int, p *Part) {
			if p.Split == nil {
				parts = append(parts, p)
			} else {
				split = append(split, coprime.Bases(p.Split, p.Base)...)
			}
		})
		meter.Done()
		bases = split
	}
	return parts, err
}

// A search looks for one part of one block.
type search struct {
	*Finder
	base          *big.Int
	rank          int // of the block
	block, window Selection
	random        *rand.Rand
}

// part returns the torsion at one base, block by block.
func (f *Finder) part(ctx context.Context, frame Frame, bits int, base *big.Int) (*Part, error) {
	frames, spares, random := f.blocks.cut(frame.Selection), f.blocks.cut(frame.Spare), f.random(base.Uint64())
	var summands []summand
	for b, block := range f.blocks.cut(f.all) {
		s := &search{Finder: f, base: base, rank: len(frames[b].Rows), block: block, window: frames[b], random: random}
		more := func(all, taken, spare []uint32) []uint32 {
			if len(all) <= cost.SmithWholeWindow {
				return without(all, taken)
			}
			return sample(random, spare, s.rank/cost.SmithSpareShare+cost.SmithSpare)
		}
		s.window.add(Selection{more(block.Rows, s.window.Rows, spares[b].Rows), more(block.Cols, s.window.Cols, spares[b].Cols)})
		found, err := s.run(ctx, bits)
		if err != nil || found.Split != nil {
			return found.Part, err
		}
		summands = append(summands, found)
	}
	return f.directSum(base, summands), nil
}

// run doubles the precision until that is twice the highest power in the part.
func (s *search) run(ctx context.Context, bits int) (p summand, err error) {
	base := s.base
	precision, modulus := 2, new(big.Int).Mul(base, base)
	for next := new(big.Int); next.Mul(modulus, base).BitLen() <= cost.SmithQuickBits; precision++ {
		modulus.Set(next)
	}
	for {
		if modulus.BitLen() <= ring.WordBits {
			p, err = searchIn(ctx, s, ring.Words(modulus.Uint64()), modulus, precision/2, 8)
		} else {
			p, err = searchIn(ctx, s, ring.Long{Modulus: modulus}, modulus, precision/2, cost.SmithLongBytes(modulus.BitLen()))
		}
		if p.Part != nil || err != nil {
			return p, err
		} else if precision/2*(base.BitLen()-1) > bits {
			return p, ErrUnlucky
		}
		precision *= 2
		modulus.Mul(modulus, modulus)
	}
}

// searchIn widens the window until its generators are those of the whole block. It returns
// no part if the window has a higher power of the base than that.
func searchIn[T any](ctx context.Context, s *search, r ring.Ring[T], modulus *big.Int, power int, bytes float64) (summand, error) {
	image := sync.OnceValue(func() *ring.Image[T] { return ring.Reduce(s.Core, r) }) // a window that is the whole block needs none
	for {
		dense, err := writeOut(ctx, s.Finder, r, s.window, bytes)
		if err != nil {
			return summand{}, err
		}
		e, err := eliminate(ctx, r, s.base, modulus, dense, s.window, s.rank, power)
		switch {
		case err != nil:
			return summand{}, err
		case e.split != nil:
			return summand{Part: &Part{Base: s.base, Split: e.split}}, nil
		case len(e.pivots) < s.rank:
			return summand{}, nil
		}
		units, _ := slices.BinarySearch(e.levels, 1)
		p := &Part{Base: s.base, Powers: e.levels[units:], Selection: e.selection()}
		x, y := generators(ctx, e, p, p.Cols, s.Core.A.Cols(), false), generators(ctx, e, p, p.Rows, s.Core.A.Rows(), true)
		rows := faults(s.random, r, p, x, without(s.block.Rows, s.window.Rows), func(x []T, w int) []T { return image().Times(x, w) })
		cols := faults(s.random, r, p, y, without(s.block.Cols, s.window.Cols), func(y []T, w int) []T { return image().TimesT(y, w) })
		if len(rows)+len(cols) == 0 {
			return summand{p, x, y}, ctx.Err()
		}
		s.window.add(Selection{rows, cols})
	}
}

// runs yields the start and the length of runs of equal powers, none longer than the most.
func runs(powers []int, most int) func(func(int, int) bool) {
	return func(yield func(int, int) bool) {
		for from, w := 0, 0; from < len(powers); from += w {
			end, _ := slices.BinarySearch(powers, powers[from]+1)
			if w = min(end-from, most); !yield(from, w) {
				return
			}
		}
	}
}

// generators returns the last columns of U⁻¹, or on the left the last rows of L⁻¹, as rows of
// length n. The entry for each pivot goes to its place.
func generators[T any](ctx context.Context, e *elimination[T], p *Part, places []uint32, n int, left bool) *rational.Matrix {
	b, units := entries.NewBuilder(len(p.Powers), n), len(e.pivots)-len(p.Powers)
	for from, w := range runs(p.Powers, cost.SmithGenerators) {
		if ctx.Err() != nil {
			break
		}
		z, m := e.inverse(units+from, w, left), p.power(p.Powers[from])
		for k := range z {
			if word, ok := any(&z[k]).(*uint64); !ok {
				addResidue(b, from+k%w, int(places[k/w]), integer(&z[k]), m)
			} else if x := *word % m.Uint64(); x != 0 {
				b.AddInt(from+k%w, int(places[k/w]), int64(x))
			}
		}
	}
	return built(b)
}

// addResidue adds an entry x modulo m.
func addResidue(b *entries.Builder, i, j int, x, m *big.Int) {
	if x = new(big.Int).Mod(x, m); !x.IsInt64() {
		b.AddRat(i, j, new(big.Rat).SetInt(x))
	} else if x.Sign() != 0 {
		b.AddInt(i, j, x.Int64())
	}
}

// built returns the matrix of a builder that has been given only integers in range, and so cannot fail.
func built(b *entries.Builder) *rational.Matrix {
	m, err := b.Build()
	if err != nil {
		panic("smith: " + err.Error())
	}
	return m
}

// faults returns a few of the given lines for each generator whose product with them is no multiple of its order.
func faults[T any](random *rand.Rand, r ring.Ring[T], p *Part, vectors *rational.Matrix, lines []uint32, times func([]T, int) []T) (found []uint32) {
	lines = sample(random, lines, len(lines))
	for from, w := range runs(p.Powers, blockWidth[T]()) {
		if len(lines) == 0 {
			break
		}
		product, m, seen := times(ring.Columns(r, vectors, from, w), w), p.power(p.Powers[from]), make([]int, w)
		lines = slices.DeleteFunc(lines, func(i uint32) bool {
			t := r.Indivisible(product[int(i)*w:][:w], m)
			if t < 0 || seen[t] == cost.SmithFaults {
				return false
			}
			seen[t], found = seen[t]+1, append(found, i)
			return true
		})
	}
	return found
}
