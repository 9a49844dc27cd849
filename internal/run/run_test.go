package run_test

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"wproof/internal/run"
	"wproof/internal/run/runtest"
)

func TestParallelSharesThreads(t *testing.T) {
	ctx := run.WithThreads(t.Context(), 7)
	var calls atomic.Int64
	err := run.Parallel(ctx, 3, func(ctx context.Context, i int) error {
		calls.Add(1 << (8 * i))
		if n := run.Threads(ctx); n != 2 && n != 3 {
			t.Errorf("a third of 7 threads is %d", n)
		}
		return nil
	})
	if err != nil || calls.Load() != 0x010101 {
		t.Errorf("calls %#x, error %v", calls.Load(), err)
	}
}

func TestParallelReturnsTheCause(t *testing.T) {
	cause := errors.New("cause")
	err := run.Parallel(run.WithThreads(t.Context(), 2), 2, func(ctx context.Context, i int) error {
		if i == 1 {
			return cause
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, cause) {
		t.Errorf("got %v", err)
	}
}

func TestParallelCarriesPanics(t *testing.T) {
	defer func() {
		if p, ok := recover().(*run.Panic); !ok || p.Value != "boom" {
			t.Errorf("recovered %v", p)
		}
	}()
	_ = run.Parallel(run.WithThreads(t.Context(), 2), 2, func(context.Context, int) error { panic("boom") })
}

func TestPhasesOfOneNameAreSummed(t *testing.T) {
	var got []run.Progress
	ctx := run.WithProgress(t.Context(), func(p run.Progress) { got = append(got, p) })
	a, b := run.Phase(ctx, "x", 3), run.Phase(ctx, "x", 4)
	run.Phase(run.Silent(ctx), "hidden", 1).Done()
	a.Add(100)
	a.Done()
	b.Done()
	b.Done()
	want := []run.Progress{{Phase: "x", Total: 3}, {Phase: "x", Total: 7}, {Phase: "x", Done: 6, Total: 7}, {Phase: "x", Done: 7, Total: 7}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestSnapshotIsDueOnCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	saved := run.Unit(run.WithWork(ctx, run.Work{Store: new(runtest.Store), Every: time.Hour}), "a")
	if saved.Due() {
		t.Error("due at once")
	}
	cancel()
	if !saved.Due() || run.Unit(ctx, "a").Due() {
		t.Error("after cancellation, only a unit with a store is due")
	}
}

func TestPlaceFindsEarlierUnits(t *testing.T) {
	ctx := new(runtest.Store).Context(t.Context())
	first, second := run.Scope(ctx, "first"), run.Scope(ctx, "second")
	if err := run.Unit(first, "a").Save(nil); err != nil {
		t.Fatal(err)
	}
	_, astray := run.Unit(second, "a").Load()
	if _, found := run.Unit(run.At(second, run.Here(first)), "a").Load(); astray || !found {
		t.Errorf("in another scope: %v; back in its own: %v", astray, found)
	}
}

// squares spreads twice, and counts the units that it computes.
func squares(ctx context.Context, calls *atomic.Int64) (sum int, err error) {
	for _, name := range []string{"first", "second"} {
		parts, err := run.Spread(ctx, name, 5, func(_ context.Context, i int) ([]byte, error) {
			calls.Add(1)
			return []byte{byte(i * i)}, nil
		})
		if err != nil {
			return 0, err
		}
		for _, part := range parts {
			sum += int(part[0])
		}
	}
	return sum, nil
}

func TestSpreadResumes(t *testing.T) {
	var store runtest.Store
	var calls atomic.Int64
	ctx := run.WithThreads(t.Context(), 1)
	if _, err := squares(store.Interrupted(ctx, 7), &calls); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if sum, err := squares(store.Context(ctx), &calls); sum != 60 || err != nil || calls.Load() != 10 {
		t.Errorf("sum %d after %d calls, error %v", sum, calls.Load(), err)
	}
}

func TestSpreadOnACluster(t *testing.T) {
	var calls atomic.Int64
	var sum int
	spreads, err := new(runtest.Store).Cluster(t.Context(), 4, func(ctx context.Context) (err error) {
		sum, err = squares(ctx, &calls)
		return err
	})
	if sum != 60 || spreads != 2 || err != nil || calls.Load() != 10 {
		t.Errorf("sum %d after %d spreads and %d calls, error %v", sum, spreads, calls.Load(), err)
	}
}

func TestLargeResultsAreLoadedLast(t *testing.T) {
	const size = 33 << 20 // two are more than a job holds
	_, err := new(runtest.Store).Cluster(t.Context(), 2, func(ctx context.Context) error {
		parts, err := run.Spread(ctx, "large", 2, func(_ context.Context, i int) ([]byte, error) { return make([]byte, size+i), nil })
		if err == nil && (len(parts[0]) != size || len(parts[1]) != size+1) {
			t.Errorf("got %d and %d bytes", len(parts[0]), len(parts[1]))
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
