// Package prove is the prover. Its files mirror those of package check. Nobody
// needs to trust it: a fault here can only lose a proof.
//
// The claimed value opens the transcript, yet most of the work that finds it also
// serves its proof. So a certificate comes in two steps: a function computes the
// value, and returns it with a sender that later sends the messages.
package prove

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
	"wproof/proof/internal/write"
)

// Options are the prover's choices that the statement does not record.
type Options struct {
	Stride  int    // 0 for the best
	Memory  int64  // the budget in bytes
	Attempt int    // how many earlier values failed their proofs
	Seed    uint64 // from the digest and the attempt; 0 on the first attempt
}

// ErrWrongValue says that a value from a randomised method failed its own proof.
// The next Attempt should succeed.
var ErrWrongValue = errors.New("the computed value failed its proof")

// A sender sends the messages of a certificate, once.
type sender func()

// Prove completes s with its value, and with its scheme if that is empty. It
// returns the proof, yet to be finished, and how many products of the matrix
// with one column its sequence certificates took.
func Prove(ctx context.Context, s *bundle.Statement, a *rational.Matrix, o Options) (_ *write.Writer, columns int64, err error) {
	defer run.Catch(&err)
	d := &dialogue{ctx: ctx, s: s, Options: o}
	if a.IsExpression() {
		d.weigh(a)
	}
	part := protocol.Restrict(s, a)
	d.chooseScheme(part)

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
	d.out = write.New(s.Encode())
	if a.IsExpression() {
		d.out.Version = bundle.ExpressionVersion
	}
	send()
	return d.out, d.columns, nil
}

// chooseScheme resolves auto, and says how far eliminations go.
func (d *dialogue) chooseScheme(part protocol.Part) {
	s := d.s
	switch s.Scheme {
	case claim.Elimination:
		d.mode = elim.Full
	case claim.Hybrid:
		d.mode = elim.Partial
	case "":
		d.mode, d.auto = elim.Auto, true
		switch {
		case d.blackBox && s.Claim == claim.Rank:
			d.auto, s.Scheme = false, claim.Span
		case !d.blackBox && (s.Claim == claim.Det || s.Claim == claim.CharPoly):
			s.Scheme = claim.Hybrid
		case s.Claim == claim.Rank:
			d.mode = elim.Full // the scheme is settled once the matrix has been looked at
		case s.Claim == claim.Kernel:
			s.Scheme = claim.Span
		case s.Claim == claim.Power && s.Count > 16*uint64(part.A.Rows())+64:
			s.Scheme = claim.LogSingle // compact would send every term up to the exponent
		default:
			s.Scheme = claim.Compact
		}
	}
}

func overPrime[E gf.Elem](d *dialogue, part protocol.Part) (send sender) {
	s := d.s
	f := must(gf.New[E](s.Modulus))
	p, a := newProver(d, f), must(explicit.Reduce(d.ctx, f, cmp.Or(d.written, part.A), d.Memory))
	var value []E
	switch s.Claim {
	case claim.Det:
		value, send = make([]E, 1), func() {}
		if !part.Singular {
			value[0], send = p.det(a, d.auto)
		}
	case claim.Rank:
		var r int
		r, send = p.rank(a, true)
		s.Numbers = []*big.Rat{big.NewRat(int64(r), 1)}
		return send
	case claim.Kernel:
		return p.kernelBasis(part, a)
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
