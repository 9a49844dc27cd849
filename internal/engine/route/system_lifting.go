package route

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"wproof/gf"
	"wproof/internal/base/blocks"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/integer/linear"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/integer/padic"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/job/resume"
	"wproof/internal/product/csr"
)

// QuestionOfSolving is how the record names the choice of a way to an exact solution.
const QuestionOfSolving = "how to solve exactly"

// errNoLifting says that the matrix suits no lifting in floating point, and that its factors modulo a prime do not fit.
var errNoLifting = errors.New("no lifting suits the matrix")

// liftUnasked lifts in floating point before anything is known of the rank. That pays only if the
// first prime has left a core, and shows the rank only for a square matrix that is one block.
func (s *exactSystem) liftUnasked(ctx context.Context) ([]linear.Piece, error) {
	n := s.A.Rows()
	if s.A.IsExpression() || s.first.Minor().Complete || n != s.A.Cols() || n <= cost.BareissOrder || !s.first.Balanced(s.at.sides()) {
		return nil, errNoLifting
	}
	where, all := s.Split(blockform.Whole(n, n))
	if !all || len(where) != 1 {
		return nil, errNoLifting
	}
	b := s.Cut(where[0])
	if b == nil {
		return nil, errNoLifting
	}
	x, err := s.liftBlock(resume.Scope(ctx, "unasked"), b, &finite.Factors{}, false)
	if s.triedFloats = true; err != nil {
		return nil, err
	}
	return []linear.Piece{b.Piece(x)}, nil
}

// lift solves a system that has a solution, one connected block of a minor at a time. If the columns
// are independent and as many as the rows, that minor is the whole. Otherwise an elimination must find it.
func (s *exactSystem) lift(ctx context.Context, independent bool) (pieces []linear.Piece, err error) {
	if s.A.IsExpression() {
		return nil, errNoLifting
	}
	system, within := s.first, blockform.Whole(s.A.Rows(), s.A.Cols())
	if !system.Minor().Complete && (!independent || s.A.Rows() != s.A.Cols()) {
		full := s.plan
		full.Mode, full.Order, s.triedFloats = elim.Full, nil, false
		if system, err = finite.For[uint64](&full).System(resume.Scope(ctx, "full"), s.at.a); err != nil {
			return nil, err
		} else if !system.Minor().Complete {
			return nil, errNoLifting
		}
	}
	minor := system.Minor()
	if minor.Complete {
		within = blockform.Block{Rows: slices.Sorted(slices.Values(minor.Rows)), Cols: slices.Sorted(slices.Values(minor.Cols))}
	}
	where, _ := s.Split(within)
	for k, at := range where {
		b := s.Cut(at)
		if b == nil {
			continue
		}
		var x *lift.Fractions
		if b.Order <= cost.BareissOrder {
			x, err = b.Bareiss(ctx)
		} else if ctx := attempt.ForBlock(resume.Scope(ctx, fmt.Sprint("block-", k)), b.Order, len(within.Rows)); b.Order < len(within.Rows) {
			x, err = s.liftBlock(ctx, b, nil, true)
		} else {
			x, err = s.liftBlock(ctx, b, s.factorsOf(system, b, at), true)
		}
		if err != nil {
			return nil, err
		}
		pieces, s.held = append(pieces, b.Piece(x)), s.held+float64(len(x.Num)*len(x.Num[0]))*float64(x.Num.Bits())/8
	}
	return pieces, nil
}

// factorsOf returns a system's elimination as that of its whole minor, which is the block b.
func (s *exactSystem) factorsOf(system finite.System[uint64], b *linear.Block, at blockform.Block) *finite.Factors {
	minor, f := system.Minor(), s.at.f
	if !minor.Complete {
		return &finite.Factors{}
	}
	inverses := make([]uint64, b.Order)
	for t, scale := range b.RowScales {
		inverses[t] = f.Inv(f.FromBig(scale))
	}
	solve := func(y, r []uint64) {
		width := len(r) / b.Order
		sides := gf.NewBlock[uint64](s.A.Rows(), width)
		for t, i := range at.Rows {
			for j, x := range r[t*width:][:width] {
				sides.Data[int(i)*width+j] = f.Mul(x, inverses[t])
			}
		}
		blocks.Gather(blocks.View(y, b.Order, width), system.OnPivots(sides), at.Cols)
	}
	return &finite.Factors{Cols: csr.Gather(nil, csr.Places(at.Cols, s.A.Cols()), minor.Cols), Complete: true, Order: minor.Order, Solve: solve}
}

// A blockSolve plans the lifting of one block.
type blockSolve struct {
	*exactSystem
	b       *linear.Block
	a       *rational.Matrix
	bound   int
	factors *finite.Factors // modulo the first prime
}

// liftBlock returns a block's solution, and saves it. Without factors it eliminates the block itself. Unless
// the block is known to be nonsingular, it lifts only in floating point.
func (s *exactSystem) liftBlock(ctx context.Context, b *linear.Block, factors *finite.Factors, regular bool) (*lift.Fractions, error) {
	return resume.Gob[*lift.Fractions]().Once(ctx, "solution", func(ctx context.Context) (x *lift.Fractions, err error) {
		l := &blockSolve{exactSystem: s, b: b, bound: b.Hadamard(), factors: factors}
		if l.a, err = b.Matrix(); err != nil {
			return nil, err
		}
		if b.Num, b.Row, b.Col = nil, nil, nil; factors == nil {
			if err := l.factor(ctx, elim.Auto); err != nil {
				return nil, err
			}
		}
		if !s.triedFloats {
			if x, err = l.inFloats(resume.Scope(ctx, "floats")); !errors.Is(err, numeric.ErrUnsuited) && !errors.Is(err, lift.ErrStalled) {
				return x, err
			}
		}
		if !regular {
			return nil, errNoLifting
		}
		return l.byDixon(resume.Scope(ctx, "dixon"))
	})
}

func (l *blockSolve) factor(ctx context.Context, mode elim.Mode) error {
	image, err := sparse.Reduce(ctx, l.at.f, l.a)
	if err == nil {
		l.factors, err = finite.NewImages(l.plan.Options).Factor(ctx, image, elim.Options{Mode: mode, Memory: l.plan.Memory})
	}
	if err == nil && l.factors == nil {
		return errNoLifting
	}
	return err
}

// dixon prices Dixon's lifting of one column's denominator. Factors that are not at hand are taken to be dense.
func (l *blockSolve) dixon() (steps int, c explain.Candidate) {
	n, entries := l.a.Rows(), float64(l.a.Rows())*float64(l.a.Rows())
	if l.factors.Complete {
		entries = l.factors.Order.Entries()
	}
	steps = padic.Steps(l.a, l.bound, crt.PrimeBits)
	time := cost.Lifting(n, l.a.Nonzeros(), l.bound, steps, entries, l.factors.Complete)
	return steps, explain.Candidate{Name: "Dixon's lifting", Time: time, Bytes: cost.PrimeBytes(0, l.a.Nonzeros(), entries)}
}

// inFloats returns numeric.ErrUnsuited unless a lifting in floating point beats Dixon's.
func (l *blockSolve) inFloats(ctx context.Context) (*lift.Fractions, error) {
	_, rival := l.dixon()
	if !l.plan.Fits(rival.Bytes) {
		rival = explain.Candidate{Name: "by primes", Time: cost.PrimesOverDixon * rival.Time}
	}
	floats, dixon := 1.0, float64(len(l.b.V))
	if l.U == nil {
		floats, dixon = cost.WholeSolution(len(l.b.V))
	}
	rival.Time *= dixon
	lifter := &numeric.Lifter{A: l.a, Bound: l.bound, Seed: l.seed, Options: l.plan.Options, Allowed: rival.Time / floats, Bit: rival.Time}
	if order := l.first.Minor().Order; order != nil {
		lifter.Proof = cost.PrimesOfAProof * order.Cost() * float64(l.a.Rows()) / float64(l.A.Rows())
	}
	if l.factors.Complete {
		lifter.Order = l.factors.Cols
	}
	// The plan depends on rounding, and the saved digits depend on the plan.
	plan, err := resume.Gob[numeric.Plan]().Once(ctx, "plan", func(ctx context.Context) (numeric.Plan, error) {
		offers, err := lifter.Offers(ctx)
		c := explain.Choice{Question: QuestionOfSolving, About: fmt.Sprintf("a block of order %d", l.a.Rows()), Candidates: []explain.Candidate{rival}}
		for _, o := range offers {
			c.Candidates = append(c.Candidates, explain.Candidate{Name: o.Name, Time: floats * o.Cost, Bytes: o.Bytes})
		}
		c.Taken = explain.Quickest(0, c.Candidates...)
		if explain.Chose(ctx, c); c.Taken == 0 {
			return numeric.Plan{}, err
		}
		return offers[c.Taken-1].Plan, err
	})
	if err != nil {
		return nil, err
	} else if plan.Method == numeric.None {
		return nil, numeric.ErrUnsuited
	}
	solver, err := lifter.Solver(ctx, plan)
	if err != nil {
		return nil, err
	}
	return l.solve(ctx, solver)
}

func (l *blockSolve) byDixon(ctx context.Context) (*lift.Fractions, error) {
	if !l.factors.Complete {
		if err := l.factor(ctx, elim.Full); err != nil {
			return nil, err
		}
	}
	if len(l.factors.Cols) < l.a.Rows() {
		return nil, errNoLifting
	}
	steps, price := l.dixon()
	columns := cost.LiftingColumns(price.Time/float64(steps), run.Threads(ctx))
	lifter := padic.Lifter{Prime: l.at.f.Char().Uint64(), Solve: l.factors.Solve, Bound: l.bound, Columns: columns, Seed: l.seed}
	return l.solve(ctx, lifter.Matrix(l.a))
}

// solve lifts, unless the solution would not fit. Only a bound on its length is known, so before it
// refuses, it looks whether the solution is far shorter than that.
func (l *blockSolve) solve(ctx context.Context, solver *lift.Solver) (*lift.Fractions, error) {
	numbers := float64(l.a.Rows()) * float64(len(l.b.V))
	if refusal := l.reserve(ctx, "up to", numbers, l.bound+l.b.V.Bits()); refusal != nil {
		bits := cost.ShortSolution
		for bits > 0 && l.reserve(ctx, "", numbers, bits) != nil {
			bits /= 2
		}
		if bits == 0 {
			return nil, refusal
		} else if short, err := solver.IsShort(ctx, l.b.V, bits); err != nil {
			return nil, err
		} else if !short {
			return nil, refusal
		}
	}
	return solver.Solve(ctx, l.b.U, l.b.V)
}
