package matrix_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/run"
	"wproof/matrix"
)

// Several threads give the matrix, the notices and the error that one gives.
func TestThreadsChangeNothing(t *testing.T) {
	const n = 70_000
	r := rand.New(rand.NewPCG(5, 6))
	lower := make([]string, n)
	for k := range lower {
		i := 1 + r.IntN(5000)
		lower[k] = fmt.Sprint(i, 1+r.IntN(i), r.Int64N(1<<r.IntN(63))-5)
	}
	outcome := func(text string, threads int, limits matrix.Limits) (said string) {
		o := matrix.ReadOptions{Limits: limits, Notice: func(s string) { said += s }}
		m, err := readFlagged(run.WithThreads(t.Context(), threads), text, o)
		if err != nil {
			return err.Error()
		}
		return fmt.Sprintf("%s %x", said, m.Digest())
	}
	for _, c := range []struct {
		line, want string // what replaces one line, and words of the outcome
		limits     matrix.Limits
	}{
		{line: "\n% note\r\n2 1 0.1", want: "decimals"},
		{line: "2 1 " + strings.Repeat("7", 50), want: "summed"},
		{line: "2 1 x", want: "not a number"},
		{line: "1 2 3", want: "line"},
		{line: "0 0 0", want: "--zero-based"},
		{line: "% one short", want: "summed"},
		{line: "2 1 1\n2 1 1", want: "entries"},
		{line: "2 1 1" + strings.Repeat(" ", 100), want: "--max-line", limits: matrix.Limits{Line: 100}},
		{line: "2 1 1", want: "--max-entries", limits: matrix.Limits{Entries: n - 100}},
		{line: "2 1 1", want: "--max-bytes", limits: matrix.Limits{Bytes: 1 << 20}},
	} {
		lines := slices.Clone(lower)
		lines[5000+r.IntN(n-5000)] = c.line
		body, both := strings.Join(lines, "\n"), ""
		for _, text := range []string{bannerOf("coordinate real symmetric") + fmt.Sprintln(5000, 5000, n) + body, "5000 5000 M\n" + body + "\n0 0 0\n"} {
			one := outcome(text, 1, c.limits)
			if several := outcome(text, 3, c.limits); several != one {
				t.Errorf("%.20q: one thread gives %s, but three give %s", c.line, one, several)
			}
			both += one
		}
		if !strings.Contains(both, c.want) {
			t.Errorf("%.20q: got %s, want %q", c.line, both, c.want)
		}
	}
}
