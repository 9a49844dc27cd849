package main

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// A target is one row of the report.
type target struct {
	name, what string
	goal       goal
	unit       string
	measure    func(*bench) (figure float64, detail string)
}

// A goal bounds a figure from one side, or from neither.
type goal struct{ atLeast, atMost float64 }

func (g goal) text(unit string) string {
	switch {
	case g.atLeast > 0:
		return "≥ " + number(g.atLeast) + unit
	case g.atMost > 0:
		return "≤ " + number(g.atMost) + unit
	}
	return ""
}

func (g goal) verdict(figure float64) string {
	switch {
	case g == goal{}:
		return "reported"
	case figure >= g.atLeast && (g.atMost == 0 || figure <= g.atMost):
		return "met"
	}
	return "MISSED"
}

// beats compares with the fastest of some peers.
func beats(group string, j job, factor float64, peers ...job) target {
	var names []string
	for _, peer := range peers {
		names = append(names, peer.who())
	}
	what := fmt.Sprintf("%s over %s", strings.Join(names, " or "), j.who())
	return target{group + "/" + j.String(), what, goal{atLeast: factor}, "×", func(b *bench) (float64, string) {
		ours := b.do(j)
		peer, theirs := b.fastest(j, factor*ours.Seconds, peers...)
		detail := fmt.Sprintf("%s %v, %s %v, %s", peer, theirs, j.who(), ours, b.confirm(j))
		b.keep(bar{j.title(), peer, ours.Seconds, theirs.Seconds, theirs.Stopped})
		return theirs.Seconds / ours.Seconds, detail
	}}
}

// beatsAfterReading leaves the time of digest out of wproof's, as the peer's leaves out reading.
func beatsAfterReading(group string, j job, factor float64, peer job) target {
	t := beats(group, j, factor, peer)
	whole := t.measure
	t.what += ", less the time of digest"
	t.measure = func(b *bench) (float64, string) {
		ratio, detail := whole(b)
		ours, digest := b.do(j).Seconds, b.digestSeconds(j)
		return ratio * ours / (ours - digest), fmt.Sprintf("%s; digest %s s", detail, number(digest))
	}
	return t
}

// meanAgainst takes the geometric mean of a peer's times over wproof's.
func meanAgainst(name string, problems []problem, factor float64, peer job) target {
	return target{name, "the geometric mean of " + peer.who() + " over wproof", goal{atLeast: factor}, "×", func(b *bench) (float64, string) {
		product, details := 1.0, []string{}
		for _, p := range problems {
			ours := b.do(auto(p))
			_, theirs := b.fastest(auto(p), factor*ours.Seconds, peer)
			product *= theirs.Seconds / ours.Seconds
			details = append(details, fmt.Sprintf("%s: %v against %v", p.matrix, theirs, ours))
		}
		return math.Pow(product, 1/float64(len(problems))), strings.Join(details, ", ")
	}}
}

// fastest gives j's problem to some peers, and returns the best one's name and result.
// A peer that takes the given seconds is slow enough to decide the case. A later peer
// is stopped once it cannot be the best.
func (b *bench) fastest(j job, enough float64, peers ...job) (name string, best result) {
	limit := b.peerTimeout
	if b.decide { // five seconds more let the peer read the file
		limit = min(limit, time.Duration(math.Ceil(enough)+5)*time.Second)
	}
	for i, peer := range peers {
		peer.problem = j.problem
		if isRelease(peer.program) {
			peer.scheme = j.scheme
		}
		r, err := b.within(limit, peer)
		if b.fail(err); i == 0 || !r.Stopped && r.Seconds < best.Seconds {
			name, best = strings.TrimSpace(peer.who()+" "+r.Version), r
		}
		limit = min(limit, patience(best))
	}
	b.lowerBound = b.lowerBound || best.Stopped
	return name, best
}

func timed(group string, j job) target {
	return target{group + "/" + j.String(), "the time of " + j.who(), goal{}, " s", func(b *bench) (float64, string) {
		r := b.do(j)
		return r.Seconds, fmt.Sprintf("%.12s, %d digits, %s", r.Answer, len(r.Answer), b.confirm(j))
	}}
}

// patience is how long to wait for a run that matters only if it beats r.
func patience(r result) time.Duration { return time.Duration((r.Seconds + 0.5) * float64(time.Second)) }

func quotient(name, topName string, top job, bottomName string, bottom job, g goal) target {
	return target{name, fmt.Sprintf("%s over %s, on %s", topName, bottomName, top.matrix), g, "×", func(b *bench) (float64, string) {
		x, y := b.do(top), b.do(bottom)
		if y.Stopped {
			b.fail(fmt.Errorf("%s took %v", bottom.who(), y))
		}
		return x.Seconds / y.Seconds, fmt.Sprintf("%s %v, %s %v, %s", topName, x, bottomName, y, b.confirm(top))
	}}
}

func memory(name string, j job, megabytes float64) target {
	return target{name, fmt.Sprintf("the peak memory of %s on %v", j.who(), j.problem), goal{atMost: megabytes}, " MB", func(b *bench) (float64, string) {
		r := b.do(j)
		return r.memory / 1e6, fmt.Sprintf("%s %v", j.who(), r)
	}}
}

// againstSchemes compares auto with the best of the schemes that it chooses from.
func againstSchemes(prefix string, j job) target {
	return target{prefix + j.String(), "auto over the fastest scheme chosen by hand", goal{atMost: 1.3}, "×", func(b *bench) (float64, string) {
		ours := b.do(j)
		best, details := ours.Seconds, []string{"auto " + ours.String()}
		for _, scheme := range []string{"compact", "elimination", "hybrid"} {
			other := j
			other.scheme = scheme
			switch r, err := b.within(patience(ours), other); {
			case errors.Is(err, errTimeout):
				details = append(details, scheme+" slower")
			case err != nil && strings.Contains(err.Error(), "--memory"):
				details = append(details, scheme+" past the memory budget")
			default:
				b.fail(err)
				best, details = min(best, r.Seconds), append(details, scheme+" "+r.String())
			}
		}
		return ours.Seconds / best, strings.Join(details, ", ")
	}}
}

func checkAgainstDigest(name string, j job, factor float64) target {
	return target{name, fmt.Sprintf("check over digest, for %s on %v", j.who(), j.problem), goal{atMost: factor}, "×", func(b *bench) (float64, string) {
		check, digest := b.do(j).checkSeconds, b.digestSeconds(j)
		return check / digest, fmt.Sprintf("check %s s, digest %s s", number(check), number(digest))
	}}
}

func makeAgainstCheck(name string, j job) target {
	return target{name, "make over check", goal{atLeast: 100}, "×", func(b *bench) (float64, string) {
		r := b.do(j)
		return r.Seconds / r.checkSeconds, fmt.Sprintf("make %v, check %s s", r, number(r.checkSeconds))
	}}
}
