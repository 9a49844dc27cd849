package route

import (
	"context"
	"sync"
	"time"

	"wproof/internal/engine/cost"
	"wproof/internal/engine/integer/announce"
	"wproof/internal/job/resume"
)

// An estimate is the work that a determinant has ahead of it. Times are in nominal nanoseconds.
type estimate struct {
	bits            int     // of the value
	prime           float64 // one large prime
	lifting, primes float64 // in all, without the primes of the proof
}

// A forecast announces a long run. If a prime is quick, and is computed in this process,
// it waits until one has been timed.
type forecast struct {
	mu      sync.Mutex
	waiting *estimate
	pace    float64 // the real time of the latest work over the nominal one
}

// set replaces the estimate.
func (f *forecast) set(e estimate) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.waiting = &e
}

// expect is set for a route that begins with primes. It announces it at once if they are slow.
func (f *forecast) expect(ctx context.Context, e estimate) {
	if f.set(e); e.prime > cost.QuickPrime || resume.Tasks(ctx) > 0 {
		f.tell(ctx, 1)
	}
}

// timed hears that a prime of that nominal cost, which began at that time, has ended.
func (f *forecast) timed(ctx context.Context, began time.Time, nominal float64) {
	if ctx.Err() == nil {
		f.tell(ctx, float64(time.Since(began))/nominal)
	}
}

// tell announces the estimate unless that has been done, given the real time of some of
// the work over the nominal one.
func (f *forecast) tell(ctx context.Context, pace float64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if e := f.waiting; e != nil {
		announce.Total(ctx, "determinant", e.bits, pace*e.prime, pace*(e.lifting+e.primes+cost.PrimesOfAProof*e.prime))
	}
	f.waiting, f.pace = nil, pace
}
