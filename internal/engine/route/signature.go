package route

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/algebra/factor"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/polynomial"
	"wproof/internal/engine/integer/signature"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/job/resume"
	"wproof/internal/product/bounded"
)

// QuestionOfSignature is how the record names the choice of the way to a signature.
const QuestionOfSignature = "how to count the eigenvalues"

// A Signature is the counts, with the exact numbers of M = σI - A that give them.
type Signature struct {
	signature.Counts

	// Under the scheme elimination they are pivots, each a numerator and a denominator. At
	// repeats them modulo a prime, and returns nil if they do not suit it. Under the others At is nil.
	Rows, Cols []uint32
	Pivots     [][2]*big.Int
	At         func(context.Context, gf.Field[uint64]) (*finite.Pivots[uint64], error)

	// Or they are the factors of the characteristic polynomial.
	Factors []factor.Power[*big.Int]
	field   finite.Images
}

// Product returns the characteristic polynomial of M in the field of the image a, given the residues
// of all the factors' coefficients.
func (s *Signature) Product(ctx context.Context, a operator.Operator[uint64], residues []uint64) ([]uint64, error) {
	f, powers := a.Field(), make([]factor.Power[uint64], len(s.Factors))
	for k, g := range s.Factors {
		monic := make([]uint64, len(g.Base))
		f.Scale(monic, residues[:len(monic)], f.Inv(residues[len(monic)-1]))
		powers[k], residues = factor.Power[uint64]{Base: monic, Exponent: g.Exponent}, residues[len(monic):]
	}
	return s.field.Product(ctx, a, nil, powers)
}

// Signature counts the eigenvalues of a symmetric matrix, and settles the scheme.
func (p *Plan) Signature(ctx context.Context) (*Signature, error) {
	if p.Scheme != "" && p.Scheme != claim.Elimination {
		return p.signatureByFactors(ctx)
	}
	a := p.forLifting(ctx)
	if a.IsExpression() && p.Scheme == claim.Elimination {
		if a = p.writeOut(ctx, QuestionOfForm+" for its pivots", math.Inf(1), math.Inf(1)); a.IsExpression() {
			entries := float64(a.Rows()) * float64(a.Rows())
			return nil, cost.Exceeds("writing the matrix out", cost.WrittenBytes*entries, float64(p.Memory)).Advise("use Options.Scheme auto")
		}
	}
	if a.IsExpression() {
		explain.Rule(ctx, QuestionOfSignature, byFactors, "it needs only products")
		return p.signatureByFactors(ctx)
	}
	m, err := signature.New(a, p.q.Shift)
	if err != nil {
		return nil, err
	}
	order, err := p.orderOfPivots(ctx, m)
	switch {
	case err != nil:
		return nil, err
	case order == nil:
		return p.signatureByFactors(ctx)
	}
	return p.signatureByPivots(ctx, m, order)
}

const byFactors = "by the characteristic polynomial"

// orderOfPivots returns the best order, or nil if the characteristic polynomial is the better way.
// The price of that falls with the degree of the minimal polynomial. One prime finds the degree, and
// is a trial that is made only if the pivots cost more than the shortest spectrum would.
func (p *Plan) orderOfPivots(ctx context.Context, m *signature.Matrix) ([]uint32, error) {
	defer run.Phase(ctx, "planning the signature", 0).Done()
	n, nonzeros, bits := m.Pattern.Count(), len(m.Pattern.Idx), m.Bits()
	wiedemann := cost.Wiedemann(crt.TypicalField(), n, nonzeros, false) + cost.Prime(n, nonzeros, int(bits))
	rival := func(degree int) float64 {
		if p.Scheme == claim.Elimination {
			return explain.Endless
		}
		return cost.SignatureByFactors(wiedemann, n, degree, (bits/float64(max(n, 1))+1)*float64(degree))
	}
	c := explain.Choice{
		Question: QuestionOfSignature, About: fmt.Sprintf("order %d, with minors of up to %.0f bits", n, bits),
		Candidates: []explain.Candidate{{Name: byFactors, Time: rival(n)}},
	}
	orders, err := p.offerOrders(ctx, m, &c)
	if err != nil {
		return nil, err
	}
	if c.Taken = explain.Quickest(p.Memory, c.Candidates...); c.Taken > 0 && c.Candidates[c.Taken].Time > rival(0) {
		degree, err := p.spectrumLength(ctx)
		if err != nil {
			return nil, err
		}
		c.Candidates[0].Time = rival(degree)
		c.Taken = explain.Quickest(p.Memory, c.Candidates...)
	}
	if c.Taken == 0 && p.Scheme == claim.Elimination {
		need := cost.ExactEntryBytes * float64(n) * float64(n) / 2
		if len(orders) > 1 {
			need = c.Candidates[1+explain.Quickest(1, c.Candidates[1:]...)].Bytes
		}
		return nil, cost.Exceeds("the exact elimination", need, float64(p.Memory)).Advise("use Options.Scheme auto")
	}
	explain.Chose(ctx, c)
	return orders[c.Taken], nil
}

// offerOrders adds to c the orders that may beat its first candidate. It returns an order for each candidate.
func (p *Plan) offerOrders(ctx context.Context, m *signature.Matrix, c *explain.Choice) ([][]uint32, error) {
	n, orders := m.Pattern.Count(), [][]uint32{nil}
	entries, products := math.Inf(1), c.Candidates[0].Time/(cost.ExactProduct*cost.PrimesOfAProof)
	if p.Memory > 0 {
		entries = float64(max(p.Memory, cost.LeastBudget)) / cost.ExactEntryBytes
	}
	offer := func(name string, order []uint32) {
		if ns, bytes, ok := m.Price(order, entries, products); ok {
			orders, c.Candidates = append(orders, order), append(c.Candidates, explain.Candidate{Name: "by exact pivots" + name, Time: ns, Bytes: bytes})
		}
	}
	if float64(n)*float64(n) <= cost.DenseShare*float64(len(m.Pattern.Idx)) {
		offer("", append([]uint32{}, sparse.Others[uint32](nil, n)...))
		return orders, nil
	}
	for _, dissected := range []bool{false, true} {
		order, err := elim.DiagonalOrder(ctx, &m.Pattern, dissected, 2*entries, 2*products) // it counts both triangles
		switch {
		case err != nil:
			return nil, err
		case order != nil && dissected:
			offer(", in a nested dissection", order)
		case order != nil:
			offer(", in a minimum degree order", order)
		}
	}
	return orders, nil
}

// spectrumLength returns the number of distinct eigenvalues, as one prime sees it.
func (p *Plan) spectrumLength(ctx context.Context) (int, error) {
	a, err := imageOf(ctx, p.Matrix, p.Options)
	if err != nil {
		return 0, err
	}
	h, err := finite.NewImages(p.Options).MinPoly(resume.Scope(ctx, fmt.Sprintf("spectrum-%d", p.Number)), a)
	return len(h) - 1, err
}

// imageOf returns a modulo a prime that comes from its digest.
func imageOf(ctx context.Context, a *rational.Matrix, o attempt.Options) (operator.Operator[uint64], error) {
	digest := a.Digest()
	_, seed := o.Begin(ctx, "", digest[:])
	for primes, try := crt.NewPrimes(seed), 0; ; try++ {
		image, err := bounded.Reduce(ctx, crt.Field(primes.Range(try, 1)[0]), a, o.Memory)
		if _, useless := errors.AsType[*sparse.DenominatorError](err); !useless {
			return image, err
		}
	}
}

func (p *Plan) signatureByPivots(ctx context.Context, m *signature.Matrix, order []uint32) (*Signature, error) {
	p.Scheme = claim.Elimination
	ctx, pivots, err := m.Search(ctx, order, p.Options)
	if err != nil {
		return nil, err
	}
	for _, tier := range pivots.Tiers() {
		ways, err := tier.Recoveries()
		if err != nil {
			return nil, err
		}
		c := explain.Choice{Question: QuestionOfPrimes, About: "the minors that give the pivots"}
		for _, way := range ways {
			c.Candidates = append(c.Candidates, explain.Candidate{Name: way.Name, Time: way.Time, Bytes: way.Bytes})
		}
		c.Taken = explain.Quickest(p.Memory, c.Candidates...)
		explain.Chose(ctx, c)
		announce.Signature(ctx, ways[c.Taken].Time)
		if err := ways[c.Taken].Solve(ctx); err != nil {
			return nil, err
		}
	}
	s, n := &Signature{Rows: pivots.Rows, Cols: pivots.Cols}, len(order)
	s.Pivots, s.Counts = pivots.Values()
	s.At = func(ctx context.Context, f gf.Field[uint64]) (*finite.Pivots[uint64], error) {
		e, err := pivots.At(ctx, f.Char().Uint64())
		if e == nil {
			return nil, err
		}
		return &finite.Pivots[uint64]{Height: n, Width: n, Rows: e.Rows, Cols: e.Cols, Sweep: e.Sweep}, nil
	}
	return s, nil
}

func (p *Plan) signatureByFactors(ctx context.Context) (s *Signature, err error) {
	if p.Scheme == "" && p.Matrix.IsExpression() {
		p.Scheme = claim.Compact
	} else if p.Scheme == "" {
		p.Scheme = claim.Hybrid
	}
	s = &Signature{field: finite.NewImages(p.Options)}
	powers, err := polynomial.Powers(ctx, p.Matrix, s.field, p.Options)
	if err == nil {
		s.Factors, s.Counts, err = signature.Factors(ctx, powers, p.q.Shift)
	}
	return s, err
}

// Asymmetry returns the first place, by row and then column, at which a square expression differs
// from its transpose. It looks modulo one prime, and finds none if the expression is too large for the budget.
func Asymmetry(ctx context.Context, a *rational.Matrix, memory int64) (row, col int, found bool) {
	image, err := imageOf(ctx, a, attempt.Options{Memory: memory})
	if err != nil {
		return 0, 0, false
	}
	firstDifference := func(x gf.Block[uint64]) int {
		y, z := gf.NewBlock[uint64](x.Rows, 1), gf.NewBlock[uint64](x.Rows, 1)
		image.Mul(y, x)
		image.MulT(z, x)
		image.Field().SubVec(y.Data, y.Data, z.Data)
		return slices.IndexFunc(y.Data, func(e uint64) bool { return e != 0 })
	}
	digest := a.Digest()
	x := seeded.Block(image.Field(), "symmetry", binary.LittleEndian.Uint64(digest[:])|1, a.Rows(), 1)
	if row = firstDifference(x); row < 0 {
		return 0, 0, false
	}
	clear(x.Data)
	x.Data[row] = 1
	return row, firstDifference(x), true
}
