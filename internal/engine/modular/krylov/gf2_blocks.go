package krylov

import (
	"context"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/tall"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/packed"
	"wproof/internal/product/csr"
)

// A packedSequence is a block sequence over GF(2), with 64 columns in U and in V. It
// is held over the carrier of package tall, where V is one column. So it is saved and
// checked like any other.
type packedSequence[_ lazy] struct {
	blockSequence[uint64]
	unpacked *system[uint64] // B over GF(2)
	seed     uint64          // of the first candidates for u and v
	gen      *packed.Generator
}

// newPackedSequence returns the sequence for w's Γ.
func newPackedSequence[_ lazy](ctx context.Context, a operator.Operator[uint64], w *Witness[uint64]) *packedSequence[lazy] {
	f, n := a.Field(), operator.Rows(a)
	b := operator.Compose(seeded.NewGamma(f, n, w.Layers, w.GammaSeed), a)
	k := &packedSequence[lazy]{unpacked: systemOf(ctx, b), seed: 1 + candidates*w.GammaSeed}
	layout := tall.NewLayout(f)
	k.sys, k.shape = &system[uint64]{f: layout.Carrier, n: n}, shape{64, 1, 1}
	for _, factor := range k.unpacked.factors {
		k.sys.factors = append(k.sys.factors, layout.Lift(ctx, factor))
	}

	// The other columns of V are random. Those of U have a few random ones each,
	// which is enough to shorten the sequence, as the candidates keep its rank.
	v, ut := make([]uint64, n), csr.New[uint64](64, 9*n)
	stream := seeded.Stream("block", w.GammaSeed)
	for i := range v {
		v[i] = seeded.Uint64(stream) << candidates
	}
	for j := range uint64(candidates) {
		for i, bit := range seeded.Block(f, "V", k.seed+j, n, 1).Data {
			v[i] |= bit << j
		}
		for i, bit := range seeded.Block(f, "U", k.seed+j, n, 1).Data {
			ut.Put(i, bit)
		}
		ut.End()
	}
	for range 64 - candidates {
		picks := make([]int, 24)
		for i := range picks {
			picks[i] = int(seeded.Uint64(stream) % uint64(n))
		}
		slices.Sort(picks)
		for _, i := range slices.Compact(picks) {
			ut.Put(i, 1)
		}
		ut.End()
	}
	k.sys.project, k.first = csr.Matrix(ctx, k.sys.f, ut, n), func() gf.Block[uint64] { return blocks.Column(v) }
	k.keep = 16
	k.stride = max(cost.FewSteps, ceilDiv(n/64+2, k.keep))
	return k
}

// findPacked sets k.gen. If the degrees are so uneven that it would take three times
// the usual terms, it leaves a generator of lower rank, as another Γ is the better hope.
func (k *packedSequence[_]) findPacked(ctx context.Context) error {
	const margin = 4
	even := 2*ceilDiv(k.sys.n, 64) + margin
	// Each of the 128 rows of the order basis has two words for each term.
	s := schedule{usual: even + margin, most: 3 * even, margin: margin, termBytes: 128 * 2 * 8}
	_, err := k.findGenerator(ctx, s, func(terms []uint64) (_ poly.Profile, err error) {
		if k.gen, err = packed.NewGenerator(ctx, terms); err != nil {
			return poly.Profile{}, err
		}
		return k.gen.Profile, nil
	})
	return err
}

// evaluate returns Σ Bⁱ·V·c[i], where a word c[i] is a column of 64 bits. It is
// Horner's rule from all the checkpoints at once. The products V·c[i] are left
// unsummed until the end: an entry is the sum of the bits of its word.
func (k *packedSequence[_]) evaluate(ctx context.Context, phase string, c []uint64) ([]uint64, error) {
	last := len(k.checkpoints)
	steps := max(k.stride, len(c)-last*k.stride)
	meter := run.Phase(ctx, phase, int64(steps))
	defer meter.Done()
	sum := k.sys.engine(1, cost.FewSteps+1).chain(run.Threads(ctx)).(*packedChain)
	points := [][]uint64{sum.arranged(k.first())}
	for _, block := range k.checkpoints {
		points = append(points, sum.arranged(block))
	}
	err := hornerSteps(ctx, sum, steps, func(i int) {
		for j, block := range points {
			if at := j*k.stride + i; at < len(c) && (i < k.stride || j == last) {
				sum.addMasked(block, c[at])
			}
		}
		meter.Add(1)
	})
	y := make([]uint64, k.sys.n)
	sum.Store(blocks.Column(y))
	for i, word := range y {
		y[i] = uint64(bits.OnesCount64(word) & 1)
	}
	return y, err
}
