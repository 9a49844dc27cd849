package numeric

import (
	"context"
	"math"
	"time"

	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/quads"
)

// An Offer is a way to lift. Its plan holds the method and the nominal time.
type Offer struct {
	Name  string
	Bytes float64
	Plan
}

// Offers lists the ways to lift that fit in memory and take less than l.Allowed. It stops
// pricing a way once that is dearer than one in the list, so it tries an iteration for no
// longer than one step of the lifting could take.
func (l *Lifter) Offers(ctx context.Context) ([]Offer, error) {
	ideal := cost.Numeric{Order: float64(l.A.Rows()), Entries: float64(l.A.Nonzeros()), Limbs: 1, Symmetric: true, Bits: float64(l.Bound) / 2}
	if ideal.Total(ideal.Product(), iterationBits) > l.Allowed {
		return nil, nil
	}
	meter := run.Phase(ctx, "trying floating point", 0)
	defer meter.Done()
	if !l.prepare(ctx) {
		return nil, nil
	}
	var offers []Offer
	s, least := l.s, l.Allowed
	offer := func(p Plan, bytes float64) {
		if p.Cost < l.Allowed {
			offers, least = append(offers, Offer{p.Method.String(), bytes, p}), min(least, p.Cost)
		}
	}

	m, gain := l.model(math.Inf(1)), float64(min(directBits, s.digitBits))
	diagonal := s.positiveDiagonal()
	if diagonal != nil {
		m = l.model(sumOfLogs(diagonal))
	}
	direct := func(method Method, factor, solve, bytes float64) {
		if factor < cost.RiskedOnFactors*l.Allowed && l.fits(ctx, bytes) {
			offer(Plan{Method: method, Bits: int(m.Bits), Cost: factor + m.Total(solve, gain)}, bytes)
		}
	}
	factor, solve := m.DenseLU()
	direct(DenseLU, factor, solve, m.Bytes(16*m.Order*m.Order))
	if diagonal != nil && l.Order != nil {
		if f := s.fillOf(l.Order, m.MostFill(least, gain)); f != nil {
			factor, solve := m.Cholesky(f.Entries, f.updates())
			direct(Cholesky, factor, solve, m.Bytes(24*f.Entries))
		}
	}

	length := min(s.digitBits, iterationBits)
	for _, method := range []Method{ConjugateGradients, BiCGStab} {
		spare := (least - m.Total(0, float64(length))) / m.Solves(float64(length))
		if l.Order == nil { // the matrix may be singular, and then the proof is all that is left to do
			spare = min(spare, cost.RiskedOnTrial*l.Proof)
		}
		limit := int(min(spare/m.Iteration(), 4*m.Order+100))
		if limit < 2 {
			break
		}
		by := s.iterative(method, goal{length, limit})
		if by == nil {
			continue
		}
		if accuracy, products := l.probe(ctx, by); accuracy >= leastBits {
			m = l.model(by.logDet)
			ns := m.Total(float64(products)*m.Iteration(), float64(min(accuracy, length)))
			offer(Plan{Method: method, Products: products, Bits: int(m.Bits), Cost: ns}, m.Bytes(0))
			break
		} else if products >= limit && method == ConjugateGradients {
			break // the matrix looks definite, and no other iteration would do better
		}
	}
	if len(offers) > 0 {
		pace := s.timeProduct() / m.Product()
		for i := range offers {
			offers[i].Pace = pace
		}
	}
	return offers, ctx.Err()
}

func (s *system) iterative(method Method, g goal) *solver {
	if method == ConjugateGradients {
		return s.conjugateGradients(g)
	}
	return s.biCGStab(g)
}

// probe solves a system whose solution it knows. It returns the bits that were right, and
// the products that it took. No solver recovers a random solution if the matrix is singular.
func (l *Lifter) probe(ctx context.Context, by *solver) (accuracy, products int) {
	n := l.s.Count()
	want, got, b := randomBlock(seeded.Stream("probe", l.Seed), n), make(block, n), make(block, n)
	l.s.product(b, want, 0, n)
	products = by.start()(ctx, got, b)
	quads.AddScaled(got, got, lanes{-1, -1, -1, -1}, want)
	wrong := quads.Largest(got) / (1 << (projectionBits - 1))
	// The part of a random vector along a kernel vector may be only about 1/√n of it.
	if !(wrong < 1/(16*math.Sqrt(float64(n)))) {
		return 0, products
	}
	return -bitLen(max(wrong, 0x1p-53)), products
}

// timeProduct returns the nanoseconds of the fastest of a few products.
func (s *system) timeProduct() float64 {
	n, least := s.Count(), math.Inf(1)
	x, y := make(block, n), make(block, n)
	for i := range x {
		x[i][0] = 1 // untouched pages would all be one page of zeros
	}
	for range 3 {
		began := time.Now()
		s.limbs[0].product(y, x, 0, n)
		least = min(least, float64(time.Since(began)))
	}
	return least
}
