package explain

import (
	"fmt"
	"strings"
	"time"

	"wproof/internal/engine/cost"
)

// Lines returns the question, a line for each candidate, and the reason if there is one.
// An arrow marks the candidate that was taken.
func (c Choice) Lines() []string {
	lines := []string{c.Question}
	if c.About != "" {
		lines[0] += " (" + c.About + ")"
	}
	for i, candidate := range c.Candidates {
		mark, estimate, memory := "", "", ""
		if i == c.Taken {
			mark = "->"
		}
		if candidate.Time == Endless {
			estimate = "given up"
		} else if candidate.Time > 0 {
			estimate = seconds(candidate.Time / 1e9)
		}
		if candidate.Bytes > 0 {
			memory = cost.InBytes(candidate.Bytes)
		}
		lines = append(lines, strings.TrimRight(fmt.Sprintf("  %2s %-52s %10s %9s", mark, candidate.Name, estimate, memory), " "))
	}
	if c.Why != "" {
		lines = append(lines, "     because "+c.Why)
	}
	return lines
}

// StepLines returns a line for each step, indented below those within which it first ran.
func (r *Record) StepLines(total time.Duration) []string {
	lines := []string{"the time that each step took"}
	for _, s := range r.Steps() {
		name := strings.Repeat("  ", s.Depth) + s.Name
		if s.Count > 1 {
			name += fmt.Sprintf(" (%d times)", s.Count)
		}
		lines = append(lines, fmt.Sprintf("     %-52s %10s", name, seconds(s.Time.Seconds())))
	}
	return append(lines, fmt.Sprintf("     %-52s %10s", "in all", seconds(total.Seconds())))
}

func seconds(s float64) string {
	switch {
	case s < 0.0005:
		return "<1 ms"
	case s < 1:
		return fmt.Sprintf("%.0f ms", 1000*s)
	case s < 100:
		return fmt.Sprintf("%.1f s", s)
	case s < 6000:
		return fmt.Sprintf("%.1f min", s/60)
	}
	return fmt.Sprintf("%.1f h", s/3600)
}
