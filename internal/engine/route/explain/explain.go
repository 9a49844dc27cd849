// Package explain keeps the record of a run: each question that the planner faced, the
// candidates that it priced, the one that it took, and how long the steps then lasted.
// "make --explain" prints the record, and tests read it.
//
// Keeping a record never changes a choice.
package explain

import (
	"context"
	"math"
	"slices"
	"sync"
)

// A Candidate is one way to answer a question, with its estimates.
type Candidate struct {
	Name  string
	Time  float64 // in nominal nanoseconds on one thread; 0 if it was not priced
	Bytes float64 // beside the matrix; 0 if it was not priced
}

// Endless is the time of a candidate whose trial was given up.
var Endless = math.Inf(1)

// A Choice is a question with its candidates.
type Choice struct {
	Question   string // the same words whenever this kind of choice is made
	About      string // the size of what it is asked of
	Candidates []Candidate
	Taken      int    // the place of a candidate
	Why        string // the reason, unless the candidate is simply the quickest that fits
}

// Name returns the name of the candidate that was taken.
func (c Choice) Name() string { return c.Candidates[c.Taken].Name }

// Quickest returns the place of the first among the quickest candidates that fit in so many
// bytes, where 0 is no limit. If none fits, it returns that of the smallest.
func Quickest(budget int64, candidates ...Candidate) int {
	best, smallest := -1, 0
	for i, c := range candidates {
		if fits := budget <= 0 || c.Bytes <= float64(budget); fits && (best < 0 || c.Time < candidates[best].Time) {
			best = i
		}
		if c.Bytes < candidates[smallest].Bytes {
			smallest = i
		}
	}
	if best < 0 {
		return smallest
	}
	return best
}

// A Record holds the choices and the steps of a run. It is safe for concurrent use.
type Record struct {
	// OnChoice, if set, hears of each new choice as it is made.
	OnChoice func(Choice)

	mu      sync.Mutex
	choices []Choice
	steps   []*Step
	open    []*Step
}

type recordKey struct{}

// With makes r keep the choices and the steps below ctx.
func With(ctx context.Context, r *Record) context.Context {
	return r.watch(context.WithValue(ctx, recordKey{}, r))
}

// Chose adds a choice to the record of ctx, if it has one. A run may face one question for
// each of thousands of blocks or primes, so only the first with each outcome is kept.
func Chose(ctx context.Context, c Choice) {
	r, _ := ctx.Value(recordKey{}).(*Record)
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if slices.ContainsFunc(r.choices, func(old Choice) bool { return old.Question == c.Question && old.Name() == c.Name() }) {
		return
	}
	if r.choices = append(r.choices, c); r.OnChoice != nil {
		r.OnChoice(c)
	}
}

// Rule records a question that a rule settled, with no prices to compare.
func Rule(ctx context.Context, question, taken, why string) {
	Chose(ctx, Choice{Question: question, Candidates: []Candidate{{Name: taken}}, Why: why})
}

// Choices returns the choices so far, in order.
func (r *Record) Choices() []Choice {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.choices)
}

// Taken returns the names of the candidates that were taken for a question, in order.
func (r *Record) Taken(question string) (names []string) {
	for _, c := range r.Choices() {
		if c.Question == question {
			names = append(names, c.Name())
		}
	}
	return names
}
