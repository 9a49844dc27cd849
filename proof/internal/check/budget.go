package check

import (
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"

	"wproof/internal/base/run"
)

// What a proof may cost, from the size of the files in hand. Section 12. A step
// is a nanosecond on a slow core: prices.go says how many each operation takes.
const (
	freeSteps    = 4e9
	stepsPerByte = 50e3

	freeMemory    = 150e6 // bytes, for all that is held at one time
	memoryPerByte = 600
	// A large file may take more for each further byte. Over GF(2), three bytes of
	// a matrix can stand for a row of 129 words in each of several blocks.
	largeFile          = 1 << 20
	memoryPerLargeByte = 2400

	maxGarbage = 48e6 // bytes that may wait for the collector, beyond the limit

	callSteps = 500 // for the calls and allocations around an operation, however small it is
)

// A Limit says that checking a proof would cost more than its size allows.
type Limit string

func (l Limit) Error() string { return string(l) }

// Usage is what a check cost.
type Usage struct {
	Products int64   // of the matrix with a block
	Columns  int64   // the sum of those blocks' widths
	Steps    float64 // charged in all
	Limit    float64 // the steps that Options.MaxWork 1 allows
	Memory   float64 // the most bytes that were charged at one time
	Work     float64 // the least Options.MaxWork that allows it
}

// A budget counts in floating point, so that no declared size can overflow it.
//
// The equations seldom meet it, because draw, block, apply and dot charge for
// themselves. Other work calls spend first, unless it takes well under a
// microsecond for each byte of a message. Other memory calls keep first.
type budget struct {
	memory, maxWork float64
	held            float64 // bytes
	garbage         float64 // at most: the bytes afforded since the last collection
	rounds          []round // from the outermost
	used            Usage
}

// newBudget returns the limits for files of that size in bytes.
func newBudget(size, maxWork float64) budget {
	memory := freeMemory + memoryPerByte*min(size, largeFile) + memoryPerLargeByte*max(size-largeFile, 0)
	return budget{used: Usage{Limit: freeSteps + stepsPerByte*size}, memory: memory, maxWork: maxWork}
}

// need stops the check if a share of the usual limit is more than the reader allows.
// The message asks for likely, the share that the whole check is expected to take.
func (b *budget) need(what string, share, likely float64) {
	b.used.Work = max(b.used.Work, share)
	if share > b.maxWork {
		stopIf(Limit(fmt.Sprintf("checking this proof takes more %s than its size warrants: it needs CheckOptions.MaxWork %.0f or more",
			what, math.Ceil(likely))))
	}
}

// foresee stops the check unless it can afford that many more steps.
func (d *dialogue) foresee(steps float64) {
	stopIf(d.ctx.Err())
	total := d.used.Steps + steps
	likely := total
	for _, r := range slices.Backward(d.rounds) {
		likely = r.start + max(likely-r.start, r.before)*float64(r.left)
	}
	d.need("time", total/d.used.Limit, likely/d.used.Limit)
}

// A round is one pass of a loop whose passes cost about the same.
type round struct {
	start, before float64 // the steps spent when it began, and in the pass before it
	left          int     // the passes to come, this one included
}

// inRounds yields the items of a loop of count passes. It refuses nothing. It only lets a refusal
// name the limit for the whole loop, so that the reader need not raise it again and again.
func inRounds[T any](d *dialogue, count int, items iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		depth, r := len(d.rounds), round{left: count}
		items(func(item T) bool {
			r.start = d.used.Steps
			d.rounds = append(d.rounds[:depth], r)
			more := yield(item)
			r.before, r.left = d.used.Steps-r.start, r.left-1
			return more
		})
		d.rounds = d.rounds[:depth]
	}
}

// spend comes before that many steps.
//
//go:noinline // for a quicker build
func (d *dialogue) spend(steps float64) {
	d.foresee(steps + callSteps)
	d.used.Steps += steps + callSteps
}

// afford comes before that many bytes are used for a moment, beside those held.
func (d *dialogue) afford(bytes float64) {
	total := d.held + bytes
	d.used.Memory = max(d.used.Memory, total)
	d.need("memory", total/d.memory, total/d.memory)
	if total >= 1<<48 {
		stopIf(Limit("the proof declares a block that no machine can hold"))
	}
	stopIf(run.Reserve(d.ctx, "checking this proof", total))
	// The collector may lag several blocks behind, and near the limit there is no room for that.
	if d.garbage += bytes; d.garbage > maxGarbage && total+d.garbage > d.memory*d.maxWork {
		runtime.GC()
		d.garbage = 0
	}
}

// keep comes before that many bytes are held, until a release.
//
//go:noinline // for a quicker build
func (d *dialogue) keep(bytes float64) {
	d.afford(bytes)
	d.held += bytes
}

// release lets go of all that was kept since so much was held. A certificate that
// a proof can repeat begins with "defer c.release(c.held)".
func (d *dialogue) release(held float64) { d.held = held }

// product multiplies sizes without overflow.
//
//go:noinline // for a quicker build
func product(sizes ...int) float64 {
	p := 1.0
	for _, size := range sizes {
		p *= float64(size)
	}
	return p
}
