// Package lanedet finds the determinant or the pivots of an integer matrix modulo several small
// primes at once, one in each lane of a vector of doubles.
//
// It is a multifrontal elimination whose pivots are fixed in advance, so the primes
// share every index and every branch. It keeps no factors, and does only half the
// work, as L D Lᵀ, if the matrix is symmetric. The price is that a pivot may vanish
// modulo a prime, about once in 2^24 pivots. That prime then gives no answer.
package lanedet

//go:generate go run -C ../../../_asm ./lanedet

import (
	"context"
	"slices"
	"sync"

	"wproof/internal/base/rational"
	"wproof/internal/engine/cost"
	"wproof/internal/product/csr"
)

// MaxOrder is the largest order of a matrix. One prime in seven is then of no use.
const MaxOrder = 1 << 21

// A Matrix is a square integer matrix, ready for its plans.
type Matrix struct {
	a         *rational.Matrix
	long      *longEntries
	symmetric bool
}

// New prepares a, whose order is at most MaxOrder.
func New(a *rational.Matrix) *Matrix {
	return &Matrix{a: a, long: newLongEntries(a), symmetric: csr.SymmetricRational(a)}
}

// Batch returns how many primes to take at a time.
func (m *Matrix) Batch() int {
	if m.long.limbs > m.a.Nonzeros() {
		return longBatch
	}
	return lanes
}

// A Plan is an elimination of a matrix with given pivots. It is safe for concurrent use.
type Plan struct {
	*Matrix
	*schedule
	mu   sync.Mutex
	idle []*workspace
}

// Plan returns the plan whose k-th pivot is in row rows[k] and column cols[k]. It is nil
// if a prime would take more than limit nominal nanoseconds.
func (m *Matrix) Plan(rows, cols []uint32, limit float64) *Plan {
	s := newSchedule(m.a, m.long, m.symmetric, rows, cols, lanes*limit)
	if s == nil {
		return nil
	}
	if p := (&Plan{Matrix: m, schedule: s}); p.Cost() <= limit {
		return p
	}
	return nil
}

// Cost returns the nominal nanoseconds of one prime in a full batch.
func (p *Plan) Cost() float64 {
	return (p.cost + cost.LaneEntries(p.a.Nonzeros(), len(p.long.index), p.long.limbs)) / lanes
}

// Bytes returns the memory of the plan, and what each call of Dets in progress adds.
func (p *Plan) Bytes() (shared, each float64) {
	const frontBytes, entryBytes, indexBytes, vecBytes = 104, 16, 40, 8 * lanes
	size := frontBytes*len(p.fronts) + entryBytes*p.a.Nonzeros() + indexBytes*len(p.long.index) + 4*p.long.limbs
	for v := range p.fronts {
		size += 4 * len(p.fronts[v].places)
	}
	return float64(size), vecBytes * float64(p.spaceSize+p.scaledSize+(len(p.long.index)/2+p.long.longest())*p.Batch()/lanes)
}

// A workspace is the memory of one call of Dets.
type workspace struct {
	elimination
	reduction
}

func (p *Plan) acquire() (w *workspace) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if n := len(p.idle); n > 0 {
		w, p.idle = p.idle[n-1], p.idle[:n-1]
		return w
	}
	return &workspace{
		elimination: elimination{schedule: p.schedule, space: newVecs(p.spaceSize), scaled: newVecs(p.scaledSize)},
		reduction:   p.long.newReduction(p.Batch()),
	}
}

func (p *Plan) release(w *workspace) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = append(p.idle, w)
}

// Dets returns the determinant modulo at most Batch primes of PrimeBits bits. A result
// of 0 says only that a pivot vanished: the determinant is then unknown.
func (p *Plan) Dets(ctx context.Context, primes []uint64) (dets []uint64, err error) {
	err = p.eliminate(ctx, primes, nil, func(e *elimination, lane int) {
		dets = append(dets, e.residue(float64(p.sign)*e.det[0][lane], lane))
	})
	return dets, err
}

// Pivots returns the pivots, in the order that the plan was given, modulo each of at most Batch
// primes. The list is nil for a prime at which a pivot vanished.
func (p *Plan) Pivots(ctx context.Context, primes []uint64) (lists [][]uint64, err error) {
	err = p.eliminate(ctx, primes, make([]vec, 0, len(p.order)), func(e *elimination, lane int) {
		var pivots []uint64
		if e.residue(e.det[0][lane], lane) != 0 {
			pivots = make([]uint64, len(p.order))
			for t, k := range p.order {
				pivots[k] = e.residue(e.taken[t][lane], lane)
			}
		}
		lists = append(lists, pivots)
	})
	return lists, err
}

// eliminate calls done for each prime in turn, with an elimination that has ended. That keeps its
// pivots in room, unless room is nil.
func (p *Plan) eliminate(ctx context.Context, primes []uint64, room []vec, done func(e *elimination, lane int)) error {
	w := p.acquire()
	defer p.release(w)
	var ms []*moduli
	for four := range slices.Chunk(primes, lanes) {
		ms = append(ms, newModuli(four))
	}
	p.long.reduce(&w.reduction, ms)
	for q, m := range ms {
		w.moduli, w.long, w.taken = m, w.residues[q], room
		if err := w.run(ctx); err != nil {
			return err
		}
		for lane := range min(lanes, len(primes)-q*lanes) {
			done(&w.elimination, lane)
		}
	}
	return nil
}
