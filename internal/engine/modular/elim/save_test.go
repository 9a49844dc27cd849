package elim

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"wproof/internal/base/run"
	"wproof/internal/base/sparse"
	"wproof/internal/job/fault"
	"wproof/internal/job/phases"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

func smallParts(t *testing.T) {
	old := partBytes
	partBytes = 20000
	t.Cleanup(func() { partBytes = old })
}

// eachRoute runs fn on matrices that end in many fronts, in one, and in a core.
func eachRoute(t *testing.T, fn func(t *testing.T, a *sparse.Matrix[uint64], o Options)) {
	smallParts(t)
	f := field[uint64](t, p61)
	t.Run("fronts", func(t *testing.T) { fn(t, over(f, testmat.Grid(11)), Options{Mode: Full}) })
	t.Run("delays", func(t *testing.T) { fn(t, over(f, mesh(12, false)), Options{Mode: Full}) })
	t.Run("dense", func(t *testing.T) { fn(t, over(f, scattered(300, 300, 10)), Options{Mode: Full}) })
	t.Run("bits", func(t *testing.T) { fn(t, over(field[uint64](t, "2"), scattered(600, 600, 90)), Options{Mode: Full}) })
	t.Run("core", func(t *testing.T) { fn(t, over(f, scattered(400, 400, 30)), Options{Mode: Partial}) })
}

// watchPhases returns a context that adds the phases that it sees to a set.
func watchPhases(ctx context.Context, seen map[string]bool) context.Context {
	return phases.Watch(ctx, func(p phases.Progress) { seen[p.Phase+p.Notice] = true })
}

func TestResume(t *testing.T) {
	eachRoute(t, func(t *testing.T, a *sparse.Matrix[uint64], o Options) {
		want := mustFactor(t.Context(), t, a, o)
		var store resumetest.Store
		for runs := 0; ; runs++ {
			seen := map[string]bool{}
			x, err := Factor(watchPhases(store.Interrupted(t.Context(), 1), seen), a, o)
			if runs > 0 && seen["choosing pivots"] {
				t.Fatal("a resumed run searched again")
			}
			if err == nil {
				if verify(t, a, x); !samePivots(x, want) || o.Mode == Full && runs < 2 {
					t.Fatalf("other pivots after %d interruptions, or too few of those", runs)
				}
				break
			}
			if !errors.Is(err, context.Canceled) || runs > a.Rows {
				t.Fatalf("run %d: %v", runs, err)
			}
		}

		saves := len(store.Saves())
		verify(t, a, mustFactor(store.Context(t.Context()), t, a, o))
		if len(store.Saves()) != saves {
			t.Error("a finished elimination was saved again")
		}

		// Every unit that remains is needed, and the loss of any is made good. The
		// head sorts first and is lost last, as its loss leaves its parts behind unused.
		for i := len(store.Names()) - 1; i >= 0; i-- {
			name := store.Names()[i]
			store.Discard(name)
			seen := map[string]bool{}
			if x := mustFactor(watchPhases(store.Context(t.Context()), seen), t, a, o); !samePivots(x, want) || !seen["choosing pivots"] {
				t.Errorf("without %s: other pivots, or the unit was of no use", name)
			}
		}
	})
}

// The unit is a snapshot that an earlier release took in elements of two words.
// It holds single pivots, the entries that they left, and a panel.
func TestTwoWordsResumeInFour(t *testing.T) {
	unit, err := os.ReadFile("testdata/two-words.unit")
	if err != nil {
		t.Fatal(err)
	}
	var store resumetest.Store
	if err := store.Save("elimination-34d68046a6b9dba2/snapshot", unit, false); err != nil {
		t.Fatal(err)
	}
	a, seen := over(field[[4]uint64](t, "0x7fffffffffffffffffffffffffffffff"), scattered(30, 30, 3)), map[string]bool{}
	verify(t, a, mustFactor(watchPhases(store.Context(t.Context()), seen), t, a, Options{Mode: Full}))
	if seen["choosing pivots"] {
		t.Error("the snapshot was of no use")
	}
}

func TestShortEliminationIsSavedOnlyForACluster(t *testing.T) {
	eachRoute(t, func(t *testing.T, a *sparse.Matrix[uint64], o Options) {
		for _, tasks := range []int{0, 4} {
			var store resumetest.Store
			mustFactor(resume.WithWork(t.Context(), resume.Work{Store: &store, Every: time.Hour, Tasks: tasks}), t, a, o)
			saved := slices.ContainsFunc(store.Names(), func(name string) bool { return strings.HasSuffix(name, "/factors") })
			if saved != (tasks > 0) {
				t.Errorf("with %d tasks it saved %q", tasks, store.Names())
			}
		}
	})
}

func TestFaultIsCaught(t *testing.T) {
	for _, p := range []string{"2", p61} {
		a, o := over(field[uint64](t, p), testmat.Trefethen(200)), Options{Mode: Full}
		want := mustFactor(t.Context(), t, a, o)
		for _, faulty := range []int64{1, 3} {
			var store resumetest.Store
			var calls atomic.Int64
			seen := map[string]bool{}
			ctx := fault.WithHook(watchPhases(store.Context(t.Context()), seen), func(_ string, words []uint64) {
				if calls.Add(1) == faulty {
					words[len(words)/2] ^= 1
				}
			})
			if x := mustFactor(ctx, t, a, o); !samePivots(x, want) || !seen[errFault.Error()+"; redoing what was not saved"] {
				t.Errorf("modulo %s: other pivots, or no notice among %v", p, seen)
			}
		}

		var store resumetest.Store
		ctx := fault.WithHook(store.Context(t.Context()), func(_ string, words []uint64) { words[0] ^= 1 })
		if _, err := Factor(ctx, a, o); !errors.Is(err, errFault) || len(store.Saves()) > 0 {
			t.Errorf("modulo %s, with a fault at every step: %v, and saved %q", p, err, store.Saves())
		}
	}
}

// Several fronts are under way at each pause.
func TestResumeWithThreads(t *testing.T) {
	a, o := over(field[uint64](t, p61), testmat.Grid(70)), Options{Mode: Full}
	want := mustFactor(t.Context(), t, a, o)
	var store resumetest.Store
	for _, panels := range []int64{100, 300, 200} {
		var calls atomic.Int64
		ctx, cancel := context.WithCancel(run.WithThreads(t.Context(), 4))
		ctx = fault.WithHook(resume.WithWork(ctx, resume.Work{Store: &store, Every: time.Hour, Tasks: 1}), func(string, []uint64) {
			if calls.Add(1) == panels {
				cancel()
			}
		})
		if _, err := Factor(ctx, a, o); !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled after %d panels: %v", panels, err)
		}
		cancel()
	}
	seen := map[string]bool{}
	if x := mustFactor(watchPhases(store.Context(t.Context()), seen), t, a, o); !samePivots(x, want) || seen["choosing pivots"] {
		t.Error("other pivots, or it started again")
	}
}
