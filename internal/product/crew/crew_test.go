package crew

import (
	"runtime"
	"sync"
	"testing"
	"time"

	"wproof/internal/base/run"
)

func TestEveryJobRunsOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	c := New(4)
	for round := range 300 {
		if round%100 == 0 {
			time.Sleep(3 * linger) // the helpers end, and must be started again
		}
		counts := make([]int, round%23)
		c.Do(len(counts), func(i int) { counts[i]++ })
		for i, count := range counts {
			if count != 1 {
				t.Fatalf("job %d of %d ran %d times", i, len(counts), count)
			}
		}
	}
}

// These jobs can end only if they run at the same time, and they outlast the caller's polling.
func TestJobsRunTogether(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	var all sync.WaitGroup
	var ended [3]bool
	all.Add(3)
	New(3).Do(3, func(i int) {
		all.Done()
		all.Wait()
		time.Sleep(time.Duration(i) * 3 * linger)
		ended[i] = true
	})
	if ended != [3]bool{true, true, true} {
		t.Errorf("Do returned with %v", ended)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	defer func() {
		if p, ok := recover().(*run.Panic); !ok || p.Value != "boom" {
			t.Errorf("recovered %v", p)
		}
	}()
	New(2).Do(8, func(int) { panic("boom") })
}
