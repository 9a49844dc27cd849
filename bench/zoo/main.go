// Command zoo looks for cliffs: matrices on which the planner's choice is far slower than
// another route, or whose time grows faster than the job needs. See ../README.md.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/matrix"
)

// A job is a claim, with the smaller order at which it is tried, and the schemes that may beat auto.
type job struct {
	claim          string
	modular, exact int
	schemes        []string

	// The time for a sparse matrix with no structure grows as these powers of the order.
	modularPower, exactPower float64
}

var jobs = []job{
	{"det", 2000, 400, []string{"compact", "elimination", "hybrid"}, 2, 2},
	{"rank", 2000, 2000, []string{"elimination", "span"}, 2, 2},
	{"kernel", 300, 60, nil, 2, 3},
	{"minpoly", 200, 40, nil, 2, 3},
	{"charpoly", 200, 40, []string{"compact", "elimination"}, 2, 3},
}

const (
	slack       = 0.2 // seconds
	growthSlack = 2   // for caches and logarithms
)

type zoo struct {
	wproof, dir string
	limit       time.Duration
}

func main() {
	z := new(zoo)
	only := flag.String("run", "", `run the cases whose name, such as "rank tree mod 3", matches this `+"`regexp`")
	flag.StringVar(&z.wproof, "wproof", "", "time this `program` instead of building one")
	flag.DurationVar(&z.limit, "timeout", time.Minute, "give up a run after this `time`")
	flag.Parse()
	if err := z.run(*only); err != nil {
		fmt.Fprintln(os.Stderr, "zoo:", err)
		os.Exit(1)
	}
}

func (z *zoo) run(only string) error {
	chosen, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	if z.dir, err = os.MkdirTemp("", "wproof-zoo"); err != nil {
		return err
	}
	defer os.RemoveAll(z.dir)
	if z.wproof == "" {
		z.wproof = filepath.Join(z.dir, "wproof")
		if out, err := exec.Command("go", "build", "-o", z.wproof, "wproof/cmd/wproof").CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
	}
	cases, marked := 0, 0
	for _, j := range jobs {
		for _, f := range families {
			for _, modulus := range []string{"", "2", "3", "2^61-1"} {
				name := fmt.Sprint(j.claim, " ", f.name, " ", map[bool]string{true: "exact", false: "mod " + modulus}[modulus == ""])
				if !chosen.MatchString(name) || !f.square && j.claim != "rank" && j.claim != "kernel" {
					continue
				}
				line, marks, err := z.try(j, f, modulus)
				if err != nil {
					return fmt.Errorf("%s: %w", name, err)
				}
				cases, marked = cases+1, marked+min(len(marks), 1)
				fmt.Printf("%-34s %s %s\n", name, line, strings.Join(marks, " "))
			}
		}
	}
	fmt.Printf("%d of %d cases are marked\n", marked, cases)
	return nil
}

// try runs one case at both orders, and returns its times in words, and what is wrong with them.
func (z *zoo) try(j job, f family, modulus string) (line string, marks []string, err error) {
	n, power, args := j.exact, j.exactPower, []string{"--claim", j.claim}
	if modulus != "" {
		n, power, args = j.modular, j.modularPower, append(args, "--mod", modulus)
	}
	var times []float64
	for _, order := range []int{n, 10 * n} {
		a := f.of(order)
		auto, err := z.seconds(a, z.limit, args...)
		if err != nil {
			return "", nil, err
		}
		times, line = append(times, auto), line+fmt.Sprintf(" %6d: %6.2f s", order, auto)
		if route, best := z.quickerRoute(j, a, (min(auto, z.limit.Seconds())-slack)/2, args); route != "" {
			marks = append(marks, fmt.Sprintf("CLIFF at %d (%s: %.2f s)", order, route, best))
		}
	}
	if times[1] > growthSlack*math.Pow(10, power)*times[0]+slack {
		marks = append(marks, "STEEP")
	}
	return line, marks, nil
}

// quickerRoute returns the best forced route that takes under so many seconds, or "".
func (z *zoo) quickerRoute(j job, a *rational.Matrix, best float64, args []string) (route string, _ float64) {
	try := func(name string, a *rational.Matrix, args ...string) {
		if best <= 0 || a == nil {
			return
		}
		// A route that is refused is no rival.
		if s, err := z.seconds(a, time.Duration(best*float64(time.Second)), args...); err == nil && s < best {
			route, best = name, s
		}
	}
	for _, scheme := range j.schemes {
		try(scheme, a, slices.Concat(args, []string{"--scheme", scheme})...)
	}
	if a.IsExpression() && best > 0 {
		try("its entries", expression.WriteOut(a, 2e7), args...)
	}
	return route, best
}

// seconds returns the CPU time of make, which is infinite if that passes the limit. Other work
// on the machine slows a run by the clock, so the limit is one on its CPU time too.
func (z *zoo) seconds(a *rational.Matrix, limit time.Duration, args ...string) (float64, error) {
	var text, stderr bytes.Buffer
	if _, err := (*matrix.Matrix)(a).WriteTo(&text); err != nil {
		return 0, err
	}
	script := fmt.Sprintf(`ulimit -t %.0f && exec "$@"`, math.Ceil(limit.Seconds()))
	cmd := exec.Command("sh", slices.Concat([]string{"-c", script, "sh", z.wproof, "make", "-q", "--threads", "1"}, args, []string{"-"})...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.Env = &text, io.Discard, &stderr, append(os.Environ(), "GODEBUG=cpu.avx512f=off", "GOMAXPROCS=1")
	switch err := cmd.Run(); {
	case cmd.ProcessState != nil && !cmd.ProcessState.Exited():
		return math.Inf(1), nil
	case err != nil:
		return 0, fmt.Errorf("%w: %s", err, &stderr)
	}
	return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds(), nil
}
