// Command bench times wproof beside LinBox on the same files, compares their
// answers, and prints each ratio beside its target. See README.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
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
	b := &bench{results: map[job]result{}, log: os.Stderr}
	var (
		only     = flag.String("run", "", "run the cases whose name matches this `regexp`")
		skip     = flag.String("skip", "", "leave out the cases whose name matches this `regexp`")
		long     = flag.Bool("long", false, "also run the cases whose name starts with long/")
		list     = flag.Bool("list", false, "print the chosen cases, and run nothing")
		matrices = flag.String("matrices", "", "also compare auto with the other schemes on the files that match this `glob`")
	)
	flag.StringVar(&b.dir, "dir", filepath.Join(cache, "wproof-bench"), "keep programs, matrices and peer times in this `folder`")
	flag.StringVar(&b.peers, "peers", "", "use the drivers already built in this `folder`")
	flag.StringVar(&b.wproof, "wproof", "", "time this `program` instead of building one")
	flag.BoolVar(&b.cached, "cached", false, "reuse the peers' times from earlier runs, and label them")
	flag.BoolVar(&b.tiny, "tiny", false, "use tiny matrices, to test the harness; the figures mean nothing")
	flag.DurationVar(&b.timeout, "timeout", time.Hour, "give up on one run after this `time`")
	flag.Parse()
	if flag.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q; choose cases with -run", flag.Arg(0))
	}
	files, err := filepath.Glob(*matrices)
	if err != nil || *matrices != "" && files == nil {
		return fmt.Errorf("-matrices %q matches no file", *matrices)
	}
	chosen, err := choose(targets(files), *only, *skip, *long || *list)
	if err != nil {
		return err
	}
	if *list {
		for _, t := range chosen {
			fmt.Printf("%-36s %s\n", t.name, t.what)
		}
		return nil
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	b.ctx = ctx
	if err := b.build(); err != nil {
		return err
	}
	return b.report(os.Stdout, chosen)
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

// build makes wproof and the generator. The peers wait until they are needed.
func (b *bench) build() error {
	root, err := exec.CommandContext(b.ctx, "go", "list", "-m", "-f", "{{.Dir}}").Output()
	if err != nil {
		return fmt.Errorf("run this within the source tree: %w", err)
	}
	b.root = strings.TrimSpace(string(root))
	if b.dir, err = filepath.Abs(b.dir); err != nil {
		return err
	}
	if err := os.MkdirAll(b.dir, 0o755); err != nil {
		return err
	}
	args := []string{"build", "-C", b.root, "-o", b.dir + string(filepath.Separator), "./bench/gen"}
	if b.wproof == "" {
		b.wproof, args = filepath.Join(b.dir, "wproof"), append(args, "./cmd/wproof")
	}
	return b.prepare("go", args...)
}

func (b *bench) prepare(program string, args ...string) error {
	cmd := exec.CommandContext(b.ctx, program, args...)
	cmd.Stdout, cmd.Stderr = b.log, b.log
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	return nil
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
	_, _ = fmt.Fprintf(w, "%s, %d cores, %s.\n\n", cpuName(), runtime.NumCPU(), runtime.Version())
	_, _ = fmt.Fprint(w, "| case | measured | figure | target | verdict |\n|---|---|---|---|---|\n")
	failed := 0
	for _, t := range chosen {
		b.err = nil
		figure, detail := t.measure(b)
		if b.ctx.Err() != nil {
			return b.ctx.Err()
		}
		shown, verdict := number(figure)+t.unit, t.goal.verdict(figure)
		switch {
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
