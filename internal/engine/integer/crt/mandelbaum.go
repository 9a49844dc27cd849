package crt

import (
	"context"
	"fmt"
	"math/big"

	"wproof/internal/base/run"
	"wproof/internal/job/resume"
)

// Every round looks for up to fewFaults wrong residues of one integer. Past the
// bound it looks for as many as the primes can locate, up to maxFaults.
const (
	fewFaults = 8
	maxFaults = 64
)

// repair computes again the residues that keep a value from settling, if the
// other residues are by now enough to point them out. A prime that is at fault
// twice is dropped.
func (s *Solver) repair(ctx context.Context) error {
	for g := s.leader(); g != nil; g = s.leader() {
		v := g.unsettled(s.Margin)
		if v == nil {
			return nil
		}
		wrong := locate(v, &g.modulus, max(fewFaults, 1-s.Left()/2), s.Margin)
		if wrong == nil {
			return nil
		}
		for i := range s.residues {
			r := &s.residues[i]
			if g.holds(r.image) && NewReducer(r.prime).Residue(wrong) == 0 {
				if err := s.redo(ctx, r); err != nil {
					return err
				}
			}
		}
		s.regroup()
	}
	return nil
}

func (s *Solver) redo(ctx context.Context, r *residue) error {
	if r.redone {
		r.image = nil
		return nil
	}
	data, err := resume.Once(ctx, fmt.Sprintf("redo-%d", r.prime), func(ctx context.Context) ([]byte, error) {
		run.Notice(ctx, "the residue modulo %d contradicts the others, which points to faulty hardware; computing it again", r.prime)
		return s.compute(ctx, []uint64{r.prime}, nil)
	})
	if err != nil {
		return err
	}
	r.redone = true
	r.image, _, err = decode(data)
	return err
}

// locate returns the product of the primes at which v is wrong, if there are at
// most that many faults, or nil.
//
// If v differs from a short x only modulo the factor e of the modulus M, then
// e·v ≡ e·x, so v/M is within x/M of a fraction with denominator e. That is a
// convergent of v/M, and the leading bits find it. This is Mandelbaum's decoder
// for residue codes.
func locate(v, modulus *big.Int, faults, margin int) *big.Int {
	precision := 2*faults*PrimeBits + 64
	drop := uint(max(modulus.BitLen()-precision, 0))
	a, b := new(big.Int).Rsh(modulus, drop), new(big.Int).Abs(v)
	b.Rsh(b, drop)
	before, e := new(big.Int), big.NewInt(1)
	var q, t big.Int
	for b.Sign() != 0 && e.BitLen() <= faults*PrimeBits {
		q.QuoRem(a, b, a)
		a, b = b, a
		before, e = e, before.Add(before, t.Mul(&q, e))
		// A convergent is that good only if the next quotient is huge.
		if e.BitLen() > 1 && b.BitLen()+margin/2 < a.BitLen() && t.Rem(modulus, e).Sign() == 0 {
			return e
		}
	}
	return nil
}
