// Command bench times wproof beside other programs on the same files, compares their
// answers, and prints each ratio beside its target. See README.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() error {
	cache, _ := os.UserCacheDir() // without one, the default is a relative path
	b := &bench{results: map[job]result{}, written: map[string]bool{}, log: os.Stderr}
	var (
		only     = flag.String("run", "", "run the cases whose name matches this `regexp`")
		skip     = flag.String("skip", "", "leave out the cases whose name matches this `regexp`")
		long     = flag.Bool("long", false, "also run the cases whose name starts with long/")
		list     = flag.Bool("list", false, "print the chosen cases, and run nothing")
		matrices = flag.String("matrices", "", "also compare auto with the other schemes on the files that match this `glob`")
		ranks    = flag.String("ranks", "", "also compare exact ranks with the release's on the files that match this `glob`")
		chart    = flag.String("chart", "", "draw the kept results of the chosen cases in this SVG `file`, and run nothing")
	)
	flag.StringVar(&b.dir, "dir", filepath.Join(cache, "wproof-bench"), "keep programs, matrices and peer times in this `folder`")
	flag.StringVar(&b.peers, "peers", "", "use the drivers already built in this `folder`")
	flag.StringVar(&b.wproof, "wproof", "", "time this `program` instead of building one")
	flag.StringVar(&b.purego, "purego", "", "use this `program` instead of building one with -tags purego")
	flag.StringVar(&b.release, "release", firstRelease, "compare with this `program`, or with a build of this git revision")
	flag.StringVar(&b.baseline, "baseline", secondRelease, "the same, for the cases that compare with the second release")
	flag.StringVar(&b.flint, "flint", "", "use this `program`, built from peers/flint.c, as FLINT")
	flag.StringVar(&b.spasm, "spasm", "", "use this `program` as SpaSM's rank tool")
	flag.StringVar(&b.generated, "generated", "", "take matrices from this `folder` where it has them")
	flag.BoolVar(&b.avx512, "avx512", false, "let wproof and the release use AVX-512")
	flag.BoolVar(&b.decide, "decide", false, "stop a peer once it is slow enough to decide its case")
	flag.DurationVar(&b.peerTimeout, "peer-timeout", time.Hour, "stop a peer after this `time`, and count it as taking longer")
	flag.BoolVar(&b.cached, "cached", false, "reuse the peers' times from earlier runs, and label them")
	flag.BoolVar(&b.tiny, "tiny", false, "use tiny matrices, to test the harness; the figures mean nothing")
	flag.DurationVar(&b.timeout, "timeout", time.Hour, "fail a run of wproof after this `time`")
	flag.Parse()
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; choose cases with -run", flag.Arg(0))
	}
	squares, errSquares := glob(*matrices)
	anyShape, errAnyShape := glob(*ranks)
	chosen, err := choose(targets(squares, anyShape), *only, *skip, *long || *list || *chart != "")
	if err := errors.Join(errSquares, errAnyShape, err); err != nil {
		return err
	}
	if b.tiny {
		b.dir = filepath.Join(b.dir, "tiny")
	}
	if *chart != "" {
		return b.writeChart(*chart, chosen)
	}
	if *list {
		for _, t := range chosen {
			fmt.Printf("%-52s %s\n", t.name, t.what)
		}
		return nil
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	b.ctx = ctx
	if err := b.start(); err != nil {
		return err
	}
	return b.report(os.Stdout, chosen)
}

func glob(pattern string) ([]string, error) {
	files, err := filepath.Glob(pattern)
	if err != nil || pattern != "" && files == nil {
		return nil, fmt.Errorf("%q matches no file", pattern)
	}
	return files, nil
}

func choose(all []target, only, skip string, long bool) (chosen []target, err error) {
	in, errIn := regexp.Compile(only)
	out, errOut := regexp.Compile(skip)
	if err := errors.Join(errIn, errOut); err != nil {
		return nil, err
	}
	for _, t := range all {
		if in.MatchString(t.name) && (skip == "" || !out.MatchString(t.name)) && (long || !strings.HasPrefix(t.name, "long/")) {
			chosen = append(chosen, t)
		}
	}
	if chosen == nil {
		return nil, errors.New("no case is chosen; see -list, and -long")
	}
	return chosen, nil
}

func cpuName() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // elsewhere, the architecture must do
	if m := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); m != nil {
		return string(m[1])
	}
	return runtime.GOARCH
}

// report prints a Markdown table, row by row. A missed target is no error; a
// wrong answer or a failed run is.
func (b *bench) report(w io.Writer, chosen []target) error {
	_, _ = fmt.Fprintf(w, "%s, %d cores, %s%s.\n\n", cpuName(), runtime.NumCPU(), runtime.Version(), map[bool]string{false: ", wproof without AVX-512"}[b.avx512])
	_, _ = fmt.Fprint(w, "| case | measured | figure | target | verdict |\n|---|---|---|---|---|\n")
	failed := 0
	for _, t := range chosen {
		b.err, b.name, b.lowerBound = nil, t.name, false
		figure, detail := t.measure(b)
		if b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		shown, verdict := number(figure)+t.unit, t.goal.verdict(figure)
		if b.lowerBound {
			shown, verdict = "over "+shown, strings.Replace(verdict, "MISSED", "undecided", 1)
		}
		switch {
		case errors.Is(b.err, errNoPeer):
			shown, detail, verdict = "", b.err.Error(), "not run"
		case b.err != nil:
			failed++
			shown, detail, verdict = "", b.err.Error(), "FAILED"
		case b.tiny:
			verdict = "tiny size"
		}
		_, _ = fmt.Fprintf(w, "| %s | %s | %s | %s | %s |\n", t.name, detail, shown, t.goal.text(t.unit), verdict)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d cases failed", failed, len(chosen))
	}
	return nil
}

// number keeps three digits, and never writes an exponent for a large one.
func number(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}
