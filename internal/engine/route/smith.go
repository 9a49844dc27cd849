package route

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/smith"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/job/resume"
	"wproof/internal/product/coprime"
)

// How the record names the choices for a Smith form.
const (
	QuestionOfOrder = "how to bound the torsion"
	QuestionOfMinor = "how to hold a minor"
	QuestionOfTail  = "which part of the group needs generators"
)

// A Smith is a Smith normal form with its witness. Section 10.4 of the spec has the names.
type Smith struct {
	Rank int
	Core *ring.Core
	smith.Group

	// A nonsingular matrix has Det and Tail, and one minor of A if the tail is above 1.
	// Any other has only minors, which are of the core.
	Det    *Minor
	Tail   *big.Int
	Minors []*Minor

	// Images writes the minors of the core out modulo a prime. The first is a plain submatrix.
	Images func(context.Context, gf.Field[uint64]) ([]*sparse.Matrix[uint64], error)
}

// A Minor is a determinant. Its plan holds the order of pivots for its proof.
type Minor struct {
	smith.Minor
	Value *big.Int
	*Plan
}

// SolveImage replaces b by the solution of the system with an image of the minor.
func (m *Minor) SolveImage(ctx context.Context, image *sparse.Matrix[uint64], b gf.Block[uint64]) error {
	factors, err := finite.NewImages(m.Options).Factor(ctx, image, elim.Options{Mode: elim.Full})
	if factors == nil || len(factors.Rows) < b.Rows {
		return cmp.Or(err, smith.ErrUnlucky)
	}
	factors.Solve(b.Data, b.Data)
	return nil
}

// A smithPlan is the search for one Smith form.
type smithPlan struct {
	*smith.Finder
	plan *Plan
	out  *Smith
}

// Smith returns the Smith normal form. The error may be one that [finite.IsUnlucky] knows.
func (p *Plan) Smith(ctx context.Context) (*Smith, error) {
	a := p.Matrix
	digest := a.Digest()
	ctx, seed := p.Begin(ctx, "smith", digest[:])
	s := &smithPlan{Finder: smith.New(ctx, a, p.Options, seed), plan: p}
	s.out = &Smith{Core: s.Core, Tail: big.NewInt(1)}
	core := s.Whole()
	c := explain.Choice{
		Question: QuestionOfOrder, Candidates: []explain.Candidate{{Name: "by minors of the core"}}, Why: "the matrix is singular or not square",
		About: fmt.Sprintf("%d unit pivots leave a core of %d x %d", len(s.Core.Rows), len(core.Rows), len(core.Cols)),
	}
	find := s.byMinors
	if len(core.Rows) == 0 {
		c.Why = "the core is empty"
	} else if a.Rows() == a.Cols() {
		det, err := s.det(ctx, smith.Minor{}, a)
		if err != nil {
			return nil, err
		}
		if det.Value.Sign() != 0 {
			s.out.Det, find = det, s.byDeterminant
			c.Candidates[0].Name, c.Why = "by the determinant", "it is the order of the group"
		}
	}
	explain.Chose(ctx, c)
	parts, err := find(ctx)
	if err == nil {
		s.out.Group, err = s.Join(parts)
	}
	return s.out, err
}

// det returns the minor that is the determinant of a.
func (s *smithPlan) det(ctx context.Context, m smith.Minor, a *rational.Matrix) (*Minor, error) {
	plan, err := New(ctx, Question{Claim: claim.Det, Security: s.plan.Security, A: a}, s.plan.Options)
	if err != nil {
		return nil, err
	}
	value, err := plan.Det(ctx) // its units are named after the digest of a
	if err != nil {
		return nil, err
	}
	return &Minor{m, value.Num(), plan}, nil
}

// byDeterminant returns the parts of a nonsingular matrix's group that are not in its tail. The
// tail takes every prime that a cofactor lacks, which is nearly all of a typical determinant.
func (s *smithPlan) byDeterminant(ctx context.Context) ([]*smith.Part, error) {
	d, core := s.out.Det.Value, s.Whole()
	s.out.Rank = s.Core.A.Rows()
	_, rest := smith.SmallPrimes(d, cost.SmithTrialPrimes)
	hint := d
	if rest.BitLen() <= cost.SmithTailBits && (len(core.Rows) <= cost.SmithTailOrder || d.BitLen() == 1) {
		explain.Rule(ctx, QuestionOfTail, "all of it", "its primes are small, so generators cost less than a cofactor")
	} else {
		explain.Rule(ctx, QuestionOfTail, "that at the primes of a cofactor", "the rest is cyclic")
		sides, a := s.Cofactor()
		cofactor, err := s.det(ctx, sides, a)
		if err != nil {
			return nil, err
		}
		if s.out.Tail = coprime.Without(d, cofactor.Value); s.out.Tail.BitLen() > 1 {
			s.out.Minors = []*Minor{cofactor}
		}
		hint = cofactor.Value
	}
	parts, err := s.parts(resume.Scope(ctx, "all"), smith.Frame{Selection: core}, d.BitLen(), new(big.Int).Quo(d, s.out.Tail), hint)
	if err == nil && new(big.Int).Mul(smith.Order(parts), s.out.Tail).CmpAbs(d) != 0 {
		err = smith.ErrUnlucky
	}
	return parts, err
}

// byMinors returns the parts of any matrix's group, and takes up to three minors. The first is
// a plain choice of rows and columns. The second is right at the common primes, and stirred, so that
// the two share hardly any other but those of the group. The third is right at what they do share.
func (s *smithPlan) byMinors(ctx context.Context) ([]*smith.Part, error) {
	frame, err := resume.Gob[smith.Frame]().Once(ctx, "frame", s.Frame)
	if err != nil {
		return nil, err
	}
	s.out.Rank = len(s.Core.Rows) + len(frame.Rows)
	gcd, err := s.addMinor(ctx, s.Minor(frame, nil, false))
	if err != nil {
		return nil, err
	}
	bits := gcd.BitLen()
	bases, rest := smith.SmallPrimes(gcd, cost.SmithCommonPrimes)
	common, err := s.Parts(resume.Scope(ctx, "common"), frame, bits, bases)
	if err != nil {
		return nil, err
	}
	order, stir := smith.Order(common), rest.BitLen() > 1 && len(frame.Spare.Rows)+len(frame.Spare.Cols) > 0
	if stir || new(big.Int).Mul(order, rest).Cmp(gcd) != 0 {
		stirred := common
		if gcd.Bit(0) == 1 { // the frame is right at 2, and a minor that is right somewhere is not zero
			stirred = append(slices.Clip(common), &smith.Part{Base: big.NewInt(2), Selection: frame.Selection})
		}
		if gcd, err = s.addMinor(ctx, s.Minor(frame, stirred, stir)); err != nil {
			return nil, err
		}
	}
	rare, err := s.parts(resume.Scope(ctx, "rare"), frame, bits, new(big.Int).GCD(nil, nil, rest, gcd), rest)
	if err == nil && order.Mul(order, smith.Order(rare)).Cmp(gcd) != 0 {
		gcd, err = s.addMinor(ctx, s.Minor(frame, rare, false))
	}
	if err == nil && order.Cmp(gcd) != 0 {
		err = smith.ErrUnlucky
	}
	var minors []smith.Minor
	for _, m := range s.out.Minors {
		minors = append(minors, m.Minor)
	}
	s.out.Images = s.Images(minors)
	return append(common, rare...), err
}

// addMinor takes a minor of the core, and returns the gcd of all so far.
func (s *smithPlan) addMinor(ctx context.Context, sides smith.Minor) (*big.Int, error) {
	a, sign, err := s.holdMinor(ctx, sides)
	if err != nil {
		return nil, err
	}
	m, err := s.det(ctx, sides, a)
	if err != nil {
		return nil, err
	} else if m.Value.Sign() == 0 {
		return nil, smith.ErrUnlucky
	}
	m.Value.Mul(m.Value, big.NewInt(int64(sign)))
	m.Order, m.Matrix = nil, nil // they are those of another form of the minor
	s.out.Minors = append(s.out.Minors, m)
	gcd := new(big.Int)
	for _, m := range s.out.Minors {
		gcd.GCD(nil, nil, gcd, m.Value)
	}
	return gcd, nil
}

// holdMinor returns a matrix whose determinant, times the sign, is a minor of the core.
func (s *smithPlan) holdMinor(ctx context.Context, sides smith.Minor) (a *rational.Matrix, sign int, err error) {
	if len(s.Core.Rows) > cost.SmithWrittenShare*sides.P.Rows() && s.plan.Number == 0 {
		if a, err = s.Written(ctx, sides); a != nil || err != nil {
			explain.Rule(ctx, QuestionOfMinor, "written out", "it is small beside the unit pivots, and its entries are short")
			return a, 1, err
		}
	}
	explain.Rule(ctx, QuestionOfMinor, "beside the unit pivots", "that keeps it sparse, and its entries short")
	a, sign = s.Bordered(sides)
	return a, sign, nil
}
