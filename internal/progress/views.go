package progress

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Errors of writing are dropped throughout: a closed terminal or a full log
// must not end a run of days.

const (
	minLogGap = 10 * time.Second
	maxLogGap = 15 * time.Minute
)

// A logView writes plain lines, ever more rarely while one phase lasts, and as
// the run grows old.
type logView struct {
	out          io.Writer
	prefix       string
	name         string // of the phase in the last line
	first, wrote time.Time
	gap          time.Duration
}

func (v *logView) show(now time.Time, p *phase) {
	if p == nil {
		return
	}
	if v.first.IsZero() {
		v.first = now
	}
	least := min(max(minLogGap, now.Sub(v.first)/50), maxLogGap)
	switch since := now.Sub(v.wrote); {
	case p.name != v.name && since >= least:
		v.gap = least
	case p.name == v.name && since >= v.gap:
		v.gap = min(2*v.gap, maxLogGap)
	default:
		return
	}
	v.name, v.wrote = p.name, now
	_, _ = fmt.Fprintf(v.out, "%s%s: %s%s\n", v.prefix, p.name, p.amount(), p.timing(now))
}

func (v *logView) clear() {}

// amount words how far the phase has come, for the front of a list.
func (p *phase) amount() string {
	switch {
	case p.total > 0:
		return Percent(p.last.done, p.total) + ", "
	case p.last.done > 0:
		return fmt.Sprintf("%d done, ", p.last.done)
	}
	return ""
}

const (
	barWidth = 20
	barSteps = 1000
	barRoom  = barWidth + 12 // with the percentage and the bar's ends
)

// A barView keeps one line of a terminal up to date.
type barView struct {
	out   io.Writer
	width func() int
	bar   *progressbar.ProgressBar
	of    *phase
}

func (v *barView) show(now time.Time, p *phase) {
	if p != v.of {
		v.clear()
	}
	if p == nil {
		return
	}
	text := p.name + ": " + p.timing(now)
	steps, done := int64(barSteps), int64(0)
	if p.total > 0 {
		done = min(int64(barSteps*float64(p.last.done)/float64(p.total)), barSteps-1)
	} else {
		steps, text = -1, p.name+": "+p.amount()+p.timing(now) // a spinner
	}
	// A line that wraps could not be drawn over.
	if runes, width := []rune(text), v.width(); width > 0 && len(runes) > width-barRoom {
		text = string(runes[:max(width-barRoom, 0)])
	}
	if v.bar == nil {
		// The library's own estimate would count resumed work as speed.
		v.of, v.bar = p, progressbar.NewOptions64(steps,
			progressbar.OptionSetWriter(v.out),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetDescription(text))
	}
	_ = v.bar.Set64(done)
	v.bar.Describe(text)
}

func (v *barView) clear() {
	if v.bar != nil {
		_ = v.bar.Clear()
	}
	v.bar, v.of = nil, nil
}
