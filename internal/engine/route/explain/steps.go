package explain

import (
	"context"
	"slices"
	"time"

	"wproof/internal/job/phases"
)

// A Step is all the phases of one name, with the time for which they ran.
type Step struct {
	Name  string
	Depth int // how many other steps were running when it first began
	Count int
	Time  time.Duration

	began time.Time
}

// watch makes r time the phases below ctx.
func (r *Record) watch(ctx context.Context) context.Context {
	return phases.Watch(ctx, func(p phases.Progress) {
		if p.Phase != "" {
			r.hear(p.Phase, p.Total > 0 && p.Done == p.Total)
		}
	})
}

func (r *Record) hear(name string, ended bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	named := func(s *Step) bool { return s.Name == name }
	if !slices.ContainsFunc(r.steps, named) {
		r.steps = append(r.steps, &Step{Name: name, Depth: len(r.open)})
	}
	s := r.steps[slices.IndexFunc(r.steps, named)]
	if !slices.Contains(r.open, s) {
		s.began, r.open = time.Now(), append(r.open, s)
	}
	if ended {
		s.Count, s.Time, r.open = s.Count+1, s.Time+time.Since(s.began), slices.DeleteFunc(r.open, named)
	}
}

// Steps returns the steps so far, in the order in which they first began.
func (r *Record) Steps() (steps []Step) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, s := range r.steps {
		steps = append(steps, *s)
	}
	return steps
}
