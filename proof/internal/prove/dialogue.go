package prove

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/finite"
	"wproof/internal/job/resume"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
	"wproof/proof/internal/write"
)

// A dialogue is one proof being written.
type dialogue struct {
	Options
	ctx context.Context
	s   *bundle.Statement
	out *write.Writer // nil until the value is known

	plan route.Plan

	steps   int
	columns int64
}

// A prover is a dialogue in one field.
type prover[E gf.Elem] struct {
	*dialogue
	protocol.Oracle[E]
	engine      finite.Planner[E]
	a           operator.Operator[E] // the matrix of the claim power
	annihilator []E                  // the minimal polynomial, once a huge power has needed it
}

func newProver[E gf.Elem](d *dialogue, f gf.Field[E]) *prover[E] {
	return &prover[E]{dialogue: d, Oracle: protocol.Oracle[E]{F: f, Security: d.s.Security, Source: d}, engine: finite.For[E](&d.plan.Plan)}
}

// Challenge derives the next challenge. The prover calls it even for one that it
// has no use for, since each is numbered.
func (d *dialogue) Challenge(label string) io.Reader { return d.out.Challenge(label) }

// step returns the context of the next costly computation. Every run takes the
// same steps, so their numbers name them in a work directory. A retry's have another
// prefix, since work directories may hold retries that were made with other seeds.
func (d *dialogue) step() context.Context {
	d.steps++
	if d.Number == 0 {
		return resume.Scope(d.ctx, fmt.Sprintf("try-0-step-%d", d.steps))
	}
	return resume.Scope(d.ctx, fmt.Sprintf("retry-%d-step-%d", d.Number, d.steps))
}

// projectionSeed returns the seed of the prover's k-th pair of projections, from 0.
// It is never 0, which stands for all ones.
func (d *dialogue) projectionSeed(k int) uint64 { return d.Seed>>1 + uint64(k) + 1 }

func (d *dialogue) word(label string, x uint64) {
	d.out.Send(label, binary.LittleEndian.AppendUint64(nil, x))
}

func (d *dialogue) number(label string, x int) { d.word(label, uint64(x)) }

func (d *dialogue) indices(label string, list []uint32) {
	message := make([]byte, 0, 4*len(list))
	for _, i := range list {
		message = binary.LittleEndian.AppendUint32(message, i)
	}
	d.out.Send(label, message)
}

func (p *prover[E]) pack(x []E) []byte {
	return p.F.Pack(make([]byte, 0, (len(x)*p.F.Bits()+7)/8), x)
}

func (p *prover[E]) send(label string, x []E) { p.out.Send(label, p.pack(x)) }

// reserve refuses a block of field elements that is past the budget.
func (p *prover[E]) reserve(what string, rows, cols float64, advice string) {
	if bytes := 8 * rows * cols * float64((p.F.Bits()+63)/64); bytes > float64(p.Memory) {
		stopIf(cost.Exceeds(what, bytes, float64(p.Memory)).Advise(advice))
	}
}

// stopIf carries an error up to Prove.
func stopIf(err error) {
	if finite.IsUnlucky(err) {
		err = fmt.Errorf("%w (%w)", ErrWrongValue, err) // other seeds will mend it
	}
	run.StopIf(err)
}

func must[T any](x T, err error) T {
	stopIf(err)
	return x
}

// expect stops with ErrWrongValue unless a value turned out right.
func expect(right bool) {
	if !right {
		stopIf(ErrWrongValue)
	}
}

// unsaved runs work whose every step would be too much to keep in a work directory.
func (d *dialogue) unsaved(work func()) {
	outer := d.ctx
	d.ctx = resume.Unsaved(outer)
	work()
	d.ctx = outer
}
