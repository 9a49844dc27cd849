package finite

import (
	"context"

	"wproof/internal/base/claim"
	"wproof/internal/base/operator"
	"wproof/internal/base/poly"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/modular/explicit"
	"wproof/internal/engine/modular/krylov"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/released"
)

func (p *planner[E]) Det(step func() context.Context, a operator.Operator[E]) (*Det[E], error) {
	ctx := step()
	if p.Scheme == "" && !p.mayHold(ctx, p.pivotsBytes(a)) {
		explain.Rule(ctx, QuestionOfPivots, byWiedemann, "the certificate of any pivots would pass the memory budget")
		p.Scheme = claim.Compact
	}
	if p.Scheme == claim.Compact || claim.IsPaper(p.Scheme) {
		return p.certify(ctx, a)
	}
	x, err := p.eliminate(ctx, a, p.forProof())
	if err != nil {
		return nil, err
	}
	if p.Scheme == "" {
		p.Scheme = schemeOf(len(x.D), x.Core != nil)
	}
	f, left := a.Field(), operator.Rows(a)-len(x.D)
	switch {
	case left == 0:
		return &Det[E]{Value: x.Det(), Pivots: pivotsOf(a, x)}, nil
	case x.Core == nil: // what is left is zero
		return &Det[E]{Kernel: x.Lift(poly.Resized([]E{f.One()}, left))}, nil
	}
	det, err := p.certify(step(), x.Core)
	switch {
	case err != nil:
		return nil, err
	case det.Kernel != nil:
		return &Det[E]{Kernel: x.Lift(det.Kernel)}, nil
	case p.Scheme != claim.Compact:
		det.Value, det.Pivots = f.Mul(x.Det(), det.Value), pivotsOf(a, x)
	}
	return det, nil
}

// schemeOf returns the scheme with the shortest proof for so many pivots. The other two are
// special cases of hybrid.
func schemeOf(pivots int, hasCore bool) string {
	switch {
	case !hasCore:
		return claim.Elimination
	case pivots == 0:
		return claim.Compact
	}
	return claim.Hybrid
}

// certify finds a determinant and its witness by Wiedemann's method.
func (p *planner[E]) certify(ctx context.Context, a operator.Operator[E]) (*Det[E], error) {
	w, err := krylov.Certify(ctx, a, p.forDet(ctx, a))
	if err != nil {
		return nil, err
	} else if w.Kernel != nil {
		return &Det[E]{Kernel: w.Kernel}, nil
	}
	core, _ := divisorOf(w, nil)
	return &Det[E]{Value: w.Det, Core: core}, nil
}

// forDet returns the options of Wiedemann's method for a determinant. An elimination shows
// at once that a list of entries has a low rank. For a black box, the first few terms must.
func (p *planner[E]) forDet(ctx context.Context, a operator.Operator[E]) krylov.Options {
	_, entries := a.(*sparse.Matrix[E])
	o := p.Krylov()
	o.Early = !entries && !released.Run(ctx)
	return o
}

// bareDet returns a determinant with no witness. It repeats the order of an earlier
// elimination, if there is one and that suits.
func (p *planner[E]) bareDet(ctx context.Context, a operator.Operator[E], order *elim.Plan) (det E, err error) {
	m := explicit.Matrix(ctx, a)
	if m == nil {
		return krylov.Det(ctx, a, p.forDet(ctx, a))
	}
	x, err := factorMatrix(ctx, m, elim.Options{Memory: p.Memory, Plan: order, PivotsOnly: true})
	if err != nil {
		return det, err
	}
	return p.finishDet(ctx, x)
}

// finishDet returns the determinant of an eliminated matrix, by Wiedemann's method on the core.
func (p *planner[E]) finishDet(ctx context.Context, x *elim.Factors[E]) (E, error) {
	if x.Core == nil {
		return x.Det(), nil
	}
	core, err := krylov.Det(ctx, x.Core, p.Krylov())
	return x.Core.Field().Mul(x.Det(), core), err
}
