package prove

import (
	"context"
	"errors"
	"math"
	"math/big"

	"wproof/gf"
	"wproof/internal/base/element"
	"wproof/internal/base/operator"
	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// ErrUndefined says that the claim solve has no value for the given U.
var ErrUndefined = finite.ErrUndefined

// sides returns U and V in the field. U has no columns if the statement has none.
func (p *prover[E]) sides(part protocol.Part) (u, v gf.Block[E]) {
	if p.s.Left != nil {
		u = must(protocol.Vectors(p.F, part, p.s.Left))
	}
	return u, must(protocol.Vectors(p.F, protocol.Part{Indices: part.Rows}, p.s.Right))
}

// reserveSides refuses a system whose blocks would not fit, with elements of so many bits.
func (d *dialogue) reserveSides(part protocol.Part, bits int) {
	sides, each := float64(part.A.Rows()+part.A.Cols()+1), 8*math.Ceil(float64(bits)/64)
	what, bytes := "the whole solution (Options.Left asks for only a few of its numbers)", (sides*(cost.KernelCopies*each)+float64(part.A.Cols())*cost.BasisEntryBytes)*float64(d.s.Right.Cols())
	if u := d.s.Left; u != nil {
		k, l := float64(d.s.Right.Cols()), float64(u.Cols())
		what, bytes = "the solutions for so many vectors", sides*(k+l)*cost.KernelCopies*each+k*l*cost.BasisEntryBytes
	}
	stopIf(d.Reserve(d.ctx, what, bytes))
}

// solve puts the value of a system into the statement.
func (p *prover[E]) solve(part protocol.Part, a operator.Operator[E]) sender {
	p.reserveSides(part, p.F.Bits())
	ctx := p.step()
	system := must(p.engine.System(ctx, a))
	u, v := p.sides(part)
	x := must(system.Solve(ctx, u, v))
	if x.Y != nil {
		p.s.SetSolution(nil)
		return p.system(x, nil)
	}
	value, places, rows := x.X, part.Indices, p.s.Cols
	var kernel []E
	unique := false
	if p.s.Left != nil {
		value, places, rows = protocol.Dot(p.F, u, x.X), sparse.Others[uint32](nil, u.Cols), u.Cols
	} else if !protocol.PlainlyDependent(p.s, part) {
		kernel = must(system.Dependence(ctx))
		unique = kernel == nil
	}
	var residue big.Rat
	b := entries.NewBuilder(rows, v.Cols)
	for k, e := range value.Data {
		b.AddRat(int(places[k/v.Cols]), k%v.Cols, residue.SetInt(element.NumberOf(p.F, e)))
	}
	p.s.SetSolution(&bundle.Solution{Numerators: must(b.Build()), Denominator: big.NewInt(1), Unique: unique})
	return func() {
		if unique {
			p.span(system.Independence(p.ctx), p.s.Cols > 0, false)
		}
		p.system(x, kernel)()
	}
}

// system returns the sender of the messages that the statement's value calls for.
func (p *prover[E]) system(x *finite.Solution[E], kernel []E) sender {
	return func() {
		switch {
		case p.s.Solution == nil:
			p.send("y", x.Y)
		case p.s.Left == nil:
			p.send("kernel", kernel)
		default:
			p.send("X", x.X.Data)
			p.send("Z", x.Z.Data)
		}
	}
}

// exactSolve is solve over the rationals.
func (d *dialogue) exactSolve(ctx context.Context, part protocol.Part) sender {
	d.reserveSides(part, 64)
	s := d.s
	restrict := func(m *rational.Matrix, rows []uint32) *rational.Matrix {
		if m == nil {
			return nil
		}
		return m.Select(rows, sparse.Others[uint32](nil, m.Cols()))
	}
	x := must(d.plan.Solve(ctx, restrict(s.Left, part.Indices), restrict(s.Right, part.Rows)))
	plain := protocol.PlainlyDependent(s, part)
	if x == nil {
		s.SetSolution(nil)
	} else {
		if s.Left == nil {
			x.Numerators = spread(x.Numerators, part.Indices, s.Cols)
		}
		s.SetSolution(&bundle.Solution{Numerators: x.Numerators, Denominator: x.Denominator, Unique: x.Independence != nil && !plain})
	}
	return func() {
		if s.Solution != nil && s.Solution.Unique {
			d.word("prime", x.Field.Char().Uint64())
			newProver(d, x.Field).span(x.Independence, s.Cols > 0, false)
		}
		d.word("nonce", d.Seed)
		if s.Solution != nil && s.Left == nil && (s.Solution.Unique || plain) {
			d.Challenge("primes") // the checker needs nothing more
			return
		}
		d.atChallengePrimesTogether(part, func(p *prover[uint64], at image) sender { return p.knownSystem(part, at.A) })
	}
}

// knownSystem finds the messages of an exact claim at a challenge prime.
func (p *prover[E]) knownSystem(part protocol.Part, a operator.Operator[E]) sender {
	ctx := p.step()
	system := must(p.engine.System(ctx, a))
	if p.s.Solution != nil && p.s.Left == nil {
		kernel := must(system.Dependence(ctx))
		expect(kernel != nil)
		return p.system(nil, kernel)
	}
	u, v := p.sides(part)
	if p.s.Solution == nil {
		u = gf.Block[E]{}
	}
	x, err := system.Solve(ctx, u, v)
	expect(!errors.Is(err, ErrUndefined))
	expect((must(x, err).Y != nil) == (p.s.Solution == nil))
	return p.system(x, nil)
}

// spread returns a matrix of so many rows, with those of m at the given places.
func spread(m *rational.Matrix, places []uint32, height int) *rational.Matrix {
	if len(places) == height {
		return m
	}
	var x entries.Number
	b := entries.NewBuilder(height, m.Cols())
	rows, cols := m.Pattern()
	for k, i := range rows {
		x.SetEntry(m, k)
		b.Add(int(places[i]), int(cols[k]), &x)
	}
	return must(b.Build())
}
