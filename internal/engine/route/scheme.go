package route

import (
	"context"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/engine/route/explain"
	"wproof/internal/job/resume"
)

// QuestionOfScheme is how the record names the choice of a scheme.
const QuestionOfScheme = "which scheme to use"

// chooseScheme returns the scheme, and how far eliminations go under it. The scheme is empty
// where it must wait for a trial of elimination, which package finite makes, or for the route to a signature.
func (p *Plan) chooseScheme(ctx context.Context) (string, elim.Mode) {
	scheme, why := p.q.Scheme, "it was asked for"
	if scheme == "" {
		scheme, why = p.autoScheme()
	}
	if scheme != "" {
		explain.Rule(ctx, QuestionOfScheme, scheme, why)
	}
	switch {
	case p.q.Scheme == claim.Hybrid:
		return scheme, elim.Partial
	case p.q.Scheme == claim.Elimination || p.q.Claim == claim.Rank:
		return scheme, elim.Full
	}
	return scheme, elim.Auto
}

func (p *Plan) autoScheme() (scheme, why string) {
	q, blackBox := p.q, p.Matrix.IsExpression()
	switch {
	case q.Claim == claim.Signature:
		return "", ""
	case q.Claim == claim.Kernel:
		return claim.Span, "a kernel has no other"
	case q.Claim == claim.Smith:
		return claim.Hybrid, "a Smith form has no other"
	case q.Claim == claim.Solve:
		return claim.Span, "a system has no other"
	case q.Claim == claim.Rank && blackBox:
		return claim.Span, "it needs only products"
	case q.Claim == claim.Power && isHuge(q.Exponent, q.A.Rows(), cost.CompactExponent):
		return claim.LogSingle, "compact would send every term up to the exponent"
	case q.Claim == claim.Rank || q.Claim == claim.Det && !blackBox && q.Modulus != nil && !q.Singular && q.A.Rows() > 0:
		return "", ""
	case (q.Claim == claim.Det || q.Claim == claim.CharPoly) && !blackBox:
		return claim.Hybrid, "it takes as many pivots as pay"
	}
	return claim.Compact, "its proof is the shortest of those that need only products"
}

// isHuge reports whether an exponent is well over so many times the order of the matrix.
func isHuge(exponent uint64, order int, times uint64) bool { return exponent > times*uint64(order)+64 }

// ByMinPoly reports whether a power of a matrix is quicker to find by reducing its exponent
// modulo the minimal polynomial than by taking every step.
func (p *Plan) ByMinPoly(exponent uint64, order int) bool {
	return p.q.Claim == claim.Power && isHuge(exponent, order, cost.SteppedExponent)
}

// ByPoints reports whether a characteristic polynomial is to be proved by determinants at
// points. The shorter way shows that it is the minimal polynomial too, if it is known to be.
func (p *Plan) ByPoints(ctx context.Context, order int, isMinimal bool) bool {
	const question, atPoints = "how to prove the characteristic polynomial", "by determinants at points"
	switch {
	case order == 0:
		return false
	case !isMinimal:
		explain.Rule(ctx, question, atPoints, "it has a repeated factor")
	case p.Scheme == claim.Elimination:
		explain.Rule(ctx, question, atPoints, "the scheme proves only determinants")
	default:
		explain.Rule(ctx, question, "as the minimal polynomial", "the two are equal")
		return false
	}
	return true
}

// PointsModulus returns the modulus of the extension of GF(prime) in which to take those points,
// or nil for the matrix's own field. That is own if it is an extension, and otherwise own is nil.
func PointsModulus(prime *big.Int, own gf.Field[uint64], order int) []uint64 {
	switch {
	case !prime.IsUint64():
		return nil
	case own != nil:
		return extension.Above(own, order)
	}
	return extension.Choose(prime.Uint64(), order)
}

// AtOnce returns how many certificates about matrices of one size to prepare at a time. In a
// work directory that is one, as the units of each are named by the steps that came before it.
func (p *Plan) AtOnce(ctx context.Context, size cost.Size) int {
	var factors float64
	switch {
	case resume.Saving(ctx):
		return 1
	case p.Order != nil:
		factors = p.Order.Entries()
	case p.Scheme == claim.Elimination || p.Scheme == claim.Hybrid:
		return 1 // only an order tells what an elimination will hold, and the first makes one
	}
	tasks, each := p.Options.AtOnce(ctx, 0, size.CertificateBytes(factors)), 2*size.CertificateBytes(factors)
	for tasks > 1 && run.Reserve(ctx, "certificates", float64(tasks)*each) != nil { // half is left to the collector
		tasks--
	}
	return max(tasks, 1)
}
