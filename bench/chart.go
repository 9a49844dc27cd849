package main

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// A bar is a case in the chart: wproof's seconds and those of the best peer.
type bar struct {
	Title, Peer  string
	Ours, Theirs float64
	Stopped      bool // the peer needs more than Theirs
}

// title names a problem for a reader.
func (p problem) title() string {
	field := "mod " + cmp.Or(map[string]string{p61: "2^61−1", p127: "2^127−1"}[p.modulus], p.modulus)
	if p.modulus == integers {
		field = "exact"
	}
	return fmt.Sprintf("%s of %s, %s", p.claim, strings.TrimSpace(cmp.Or(p.matrix, p.stem())+" "+p.variant), field)
}

func (b *bench) barPath(name string) string {
	return filepath.Join(b.dir, "chart-"+strings.ReplaceAll(name, "/", "-")+".json")
}

// keep saves the current case for a later chart. An earlier release is no peer there.
func (b *bench) keep(c bar) {
	if b.err == nil && !isRelease(c.Peer) {
		b.fail(save(b.barPath(b.name), c))
	}
}

func (b *bench) writeChart(path string, chosen []target) error {
	var bars []bar
	for _, t := range chosen {
		var c bar
		switch err := load(b.barPath(t.name), &c); {
		case err == nil:
			bars = append(bars, c)
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	if bars == nil {
		return fmt.Errorf("%s holds no comparison with a peer for these cases; run them first", b.dir)
	}
	return os.WriteFile(path, []byte(drawChart(bars)), 0o644)
}

// The chart brings its own background, so it is legible on any page, and follows the reader's theme.
const chartStyle = `<style>
text { font: 13px sans-serif; fill: #1f2328 }
.page { fill: #fff } .rule { stroke: #d0d7de } .ours { fill: #0969da } .theirs { fill: #8c959f }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 }
  .page { fill: #0d1117 } .rule { stroke: #30363d } .ours { fill: #4493f8 } .theirs { fill: #6e7681 }
}
</style>
`

// drawChart returns an SVG image with two bars for each case, on a logarithmic scale.
func drawChart(bars []bar) string {
	const (
		left, plot, right = 320, 400, 210 // the widths of the titles, the bars and their labels
		top, pitch, thick = 64, 40, 14
		caption           = "Seconds on one thread, on a logarithmic scale. Shorter is better. Only wproof also makes and checks a proof."
	)
	low, high := math.Inf(1), math.Inf(-1) // the powers of ten at the ends of the axis
	decades := func(seconds float64) float64 { return math.Log10(max(seconds, 1e-4)) }
	for _, c := range bars {
		low = min(low, math.Floor(decades(min(c.Ours, c.Theirs))-0.1))
		high = max(high, math.Ceil(decades(max(c.Ours, c.Theirs))))
	}
	length := func(seconds float64) float64 { return plot * (decades(seconds) - low) / (high - low) }

	var s strings.Builder
	width, height := left+plot+right, top+pitch*len(bars)+8
	fmt.Fprintf(&s, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img">`+"\n", width, height)
	fmt.Fprintf(&s, "<title>wproof beside the fastest other program</title>\n%s", chartStyle)
	fmt.Fprintf(&s, `<rect class="page" width="%d" height="%d" rx="6"/><text x="16" y="24">%s</text>`+"\n", width, height, caption)
	for e := low; e <= high; e++ {
		x := left + plot*(e-low)/(high-low)
		fmt.Fprintf(&s, `<path class="rule" d="M%.1f %dV%d"/><text x="%.1f" y="%d" text-anchor="middle">%g s</text>`+"\n", x, top-6, height-8, x, top-12, math.Pow10(int(e)))
	}
	for i, c := range bars {
		y := top + pitch*i
		fmt.Fprintf(&s, `<text x="%d" y="%d" text-anchor="end">%s</text>`+"\n", left-10, y+thick+5, html.EscapeString(c.Title))
		draw := func(class, who string, r result, y int) {
			fmt.Fprintf(&s, `<rect class="%s" x="%d" y="%d" width="%.1f" height="%d"/>`, class, left, y, length(r.Seconds), thick)
			fmt.Fprintf(&s, `<text x="%.1f" y="%d">%s, %v</text>`+"\n", left+length(r.Seconds)+6, y+thick-2, html.EscapeString(who), r)
		}
		draw("ours", "wproof", result{Seconds: c.Ours}, y)
		draw("theirs", c.Peer, result{Seconds: c.Theirs, Stopped: c.Stopped}, y+thick+2)
	}
	return s.String() + "</svg>\n"
}
