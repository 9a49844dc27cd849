// Package prove is the prover. Its files mirror those of package check. Nobody
// needs to trust it: a fault here can only lose a proof. It chooses no method: it asks
// the planner, package route, for a witness, and sends that.
//
// The claimed value opens the transcript, yet most of the work that finds it also
// serves its proof. So a certificate comes in two steps: a function computes the
// value, and returns it with a sender that later sends the messages.
package prove

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/route"
	"wproof/internal/product/bounded"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
	"wproof/proof/internal/write"
)

// Options are the prover's choices that the statement does not record.
type Options struct {
	attempt.Options
	Stride int // 0 for the best
}

// ErrWrongValue says that a value from a randomised method failed its own proof.
// The next attempt should succeed.
var ErrWrongValue = errors.New("the computed value failed its proof")

// A sender sends the messages of a certificate, once.
type sender func()

// Prove completes s with its value, and with its scheme if that is empty. It
// returns the proof, yet to be finished, and how many products of the matrix
// with one column its sequence certificates took.
func Prove(ctx context.Context, s *bundle.Statement, a *rational.Matrix, o Options) (_ *write.Writer, columns int64, err error) {
	defer run.Catch(&err)
	plan, part := planFor(ctx, s, a, o)
	d := &dialogue{ctx: ctx, s: s, Options: o, plan: *plan}

	var send sender
	switch p := s.Modulus; {
	case p == nil:
		send = overRationals(d, part)
	case p.BitLen() <= 64:
		send = overPrime[uint64](d, part)
	case p.BitLen() <= 256:
		send = overPrime[[4]uint64](d, part)
	default:
		send = overPrime[[16]uint64](d, part)
	}
	s.Scheme = d.plan.Scheme
	d.out = write.New(s.Encode())
	d.out.Version = write.VersionOf(s, a)
	defer run.Phase(ctx, "proving", 0).Done()
	send()
	return d.out, d.columns, nil
}

// planFor returns the plan of a proof, and the part of the matrix that it is about.
func planFor(ctx context.Context, s *bundle.Statement, a *rational.Matrix, o Options) (*route.Plan, protocol.Part) {
	q := route.Question{Claim: s.Claim, Scheme: s.Scheme, Modulus: s.Modulus, Exponent: s.Count, Shift: &s.Shift, Security: s.Security, A: a}
	if a.IsExpression() { // its part is the whole, which may be too large to list until the planner has weighed it
		plan := must(route.New(ctx, q, o.Options))
		return plan, protocol.Restrict(s, a)
	}
	part := protocol.Restrict(s, a)
	q.A, q.Singular = part.A, part.Singular
	return must(route.New(ctx, q, o.Options)), part
}

func overPrime[E gf.Elem](d *dialogue, part protocol.Part) (send sender) {
	s := d.s
	f := must(protocol.Field[E](s, s.Modulus))
	p := newProver(d, f)
	a := p.image()
	var value []E
	switch s.Claim {
	case claim.Det:
		value, send = make([]E, 1), func() {}
		if !part.Singular {
			value[0], send = p.det(a)
		}
	case claim.Rank:
		var r int
		r, send = p.rank(a, true)
		s.Numbers = []*big.Rat{big.NewRat(int64(r), 1)}
		return send
	case claim.Kernel:
		return p.kernelBasis(part, a)
	case claim.Solve:
		return p.solve(part, a)
	case claim.MinPoly:
		value, send = p.minPoly(a)
	case claim.CharPoly:
		value, send = p.charPoly(a)
		value = slices.Concat(make([]E, s.Rows-operator.Rows(a)), value)
	case claim.Power:
		return p.claimPower(part, a)
	case claim.Sequence:
		return p.claimSequence(part, a)
	}
	s.Numbers = protocol.Numbers(f, value)
	return send
}

// image returns the planner's matrix in the statement's field.
func (p *prover[E]) image() operator.Operator[E] {
	if p.s.Field != nil {
		return must(protocol.Reduce(p.ctx, p.F, p.plan.Matrix, nil)).A
	}
	return must(bounded.Reduce(p.ctx, p.F, p.plan.Matrix, p.Memory))
}
