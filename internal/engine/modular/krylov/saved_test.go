package krylov

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/run"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/job/fault"
	"wproof/internal/job/phases"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

// A program is a computation whose results must not depend on how it is run.
type program func(ctx context.Context) ([]any, error)

func responding(a *sparse.Matrix[uint64], start func(context.Context, operator.Operator[uint64], Options) (*Witness[uint64], error)) program {
	return func(ctx context.Context) ([]any, error) {
		w, err := start(ctx, a, Options{})
		if err != nil {
			return nil, err
		}
		if w.Kernel != nil {
			return public(w), nil
		}
		y, err := w.Respond(resume.Scope(ctx, "later"), append(seeded.Block(a.F, "m", 2, 20, 1).Data, 1))
		return append(public(w), y), err
	}
}

func programs() map[string]program {
	f, small := field[uint64](mersenne61), field[uint64]("101")
	a := reduce(f, testmat.Sparse(300, 4, 1))
	b, u, v := operator.Compose(seeded.NewGamma(f, 300, 2, 1), a), seeded.Block(f, "U", 1, 300, 2), seeded.Block(f, "V", 1, 300, 11)
	return map[string]program{
		"determinant": responding(a, Certify),
		"kernel":      responding(reduce(f, testmat.Singular(300, 9, 2)), Certify),
		"minimal":     responding(reduce(small, testmat.Grid(14)), Minimal),
		"visits": func(ctx context.Context) (seen []any, err error) {
			terms, end, err := Sequence(ctx, b, u, v, 200, 60, func(j int, w gf.Block[uint64]) error {
				seen = append(seen, j, w.Clone())
				return nil
			})
			if err != nil {
				return nil, err
			}
			sum, err := Combine(ctx, b, v, terms.Data[:30])
			if err != nil {
				return nil, err
			}
			thin, err := Combine(ctx, b, columns(v, 0, 3), terms.Data[:40])
			return append(seen, terms, end, sum, thin), err
		},
	}
}

func eachProgram(t *testing.T, test func(t *testing.T, p program, same func(how string, ctx context.Context))) {
	for name, p := range programs() {
		t.Run(name, func(t *testing.T) {
			want := must(p(t.Context()))
			test(t, p, func(how string, ctx context.Context) {
				t.Helper()
				if got, err := p(ctx); err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("%s: another result, error %v", how, err)
				}
			})
		})
	}
}

func TestResume(t *testing.T) {
	eachProgram(t, func(t *testing.T, p program, same func(string, context.Context)) {
		whole := &resumetest.Store{}
		same("saved", whole.Context(run.WithThreads(t.Context(), 1)))
		saves := len(whole.Saves())
		if same("replayed", whole.Context(t.Context())); len(whole.Saves()) != saves {
			t.Errorf("a finished run saved %v again", whole.Saves()[saves:])
		}

		// Stop at every save, and go on with other threads.
		store := &resumetest.Store{}
		for stops := 0; ; stops++ {
			_, err := p(store.Interrupted(run.WithThreads(t.Context(), 1+stops%3), 1))
			if err == nil {
				break
			}
			if !errors.Is(err, context.Canceled) || stops > saves {
				t.Fatalf("after %d stops: %v", stops, err)
			}
		}
		if same("resumed", store.Context(t.Context())); len(store.Saves()) > saves {
			t.Errorf("%d saves, where an unbroken run has %d", len(store.Saves()), saves)
		}
		for _, name := range whole.Names() {
			whole.Discard(name)
			same("without "+name, whole.Context(t.Context()))
		}
	})
}

func TestCluster(t *testing.T) {
	for _, name := range []string{"determinant", "kernel", "minimal"} {
		p, store := programs()[name], &resumetest.Store{}
		var got []any
		spreads, err := store.Cluster(t.Context(), 2, func(ctx context.Context) (err error) {
			got, err = p(ctx)
			return err
		})
		if err != nil || spreads == 0 || !reflect.DeepEqual(got, must(p(t.Context()))) {
			t.Errorf("%s: %d spreads, error %v", name, spreads, err)
		}
		if names := strings.Join(store.Names(), " ") + " "; !strings.Contains(names, "/1 ") {
			t.Errorf("%s: no second group of columns in %s", name, names)
		}
	}
}

func TestFaults(t *testing.T) {
	eachProgram(t, func(t *testing.T, _ program, same func(string, context.Context)) {
		for _, site := range []string{"chain", "terms", "probe"} {
			var clean int64
			// The first run only counts. The others flip one bit, early or late.
			for round := range 4 {
				var calls, notices atomic.Int64
				at := []int64{0, 1, (clean + 1) / 2, clean}[round]
				ctx := fault.WithHook((&resumetest.Store{}).Context(t.Context()), func(where string, words []uint64) {
					if where == site && calls.Add(1) == at {
						words[len(words)/2] ^= 1 << (21 * (round - 1))
					}
				})
				same(site, phases.Watch(ctx, func(p phases.Progress) {
					if p.Notice != "" {
						notices.Add(1)
					}
				}))
				if round == 0 {
					clean = calls.Load()
				} else if notices.Load() != 1 || site != "probe" && calls.Load() != clean+1 {
					t.Errorf("%s %d: %d notices, and %d stretches in place of %d", site, at, notices.Load(), calls.Load(), clean)
				}
			}
		}
	})
}

func TestFaultInGenerator(t *testing.T) {
	p, flips := programs()["determinant"], 0
	got, err := p(fault.WithHook(t.Context(), func(site string, words []uint64) {
		if site == "generator" {
			if flips++; flips == 1 {
				words[0] ^= 4
			}
		}
	}))
	if err != nil || flips != 2 || !reflect.DeepEqual(got, must(p(t.Context()))) {
		t.Errorf("%d generators, error %v", flips, err)
	}
}

func TestLastingFault(t *testing.T) {
	ctx := fault.WithHook((&resumetest.Store{}).Context(t.Context()), func(_ string, words []uint64) { words[0] ^= 1 })
	if _, err := programs()["visits"](ctx); !errors.Is(err, ErrFaulty) {
		t.Errorf("got %v", err)
	}
}
