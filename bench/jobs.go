package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// A bench runs jobs, each once. It keeps the first error of a case, and does
// nothing more until that is cleared.
type bench struct {
	ctx                                   context.Context
	root, dir, generated, peers           string // folders
	wproof, purego, release, flint, spasm string // programs
	baseline                              string
	cached, tiny, avx512, decide          bool
	timeout, peerTimeout                  time.Duration
	log                                   io.Writer
	results                               map[job]result
	written                               map[string]bool // the files made in this run

	// The rest is about the current case.
	name       string
	lowerBound bool // a peer was stopped, so the true figure is larger
	err        error
}

// A problem is a claim about a matrix.
type problem struct {
	matrix         string // a generator's arguments, such as "chessboard 7 8 4"
	variant        string // what is done to it, if the matrix is changed
	file           string // instead of matrix
	claim, modulus string
	question       string // about a system, unless it is the whole solution
	shift          string // of a signature
}

// A job is a problem for a program.
type job struct {
	problem
	program  string // wproof itself if empty
	method   string // LinBox's
	scheme   string
	threads  int
	detached bool
}

// The programs other than wproof, as the report names them.
const (
	purego   = "wproof in plain Go"
	release  = "the first release"
	baseline = "the second release"
	linbox   = "LinBox"
	flint    = "FLINT"
	m4ri     = "M4RI"
	m4rie    = "M4RIE"
	spasm    = "SpaSM"
	pari     = "PARI"

	linboxSmith = "LinBox-Smith"
)

func (j job) isPeer() bool { return j.program != "" && j.program != purego }

// isRelease reports whether a program is an earlier wproof.
func isRelease(program string) bool { return program == release || program == baseline }

func (j job) who() string {
	if j.program == "" {
		return "wproof " + cmp.Or(j.scheme, "auto")
	}
	return strings.TrimSpace(j.program + " " + j.method)
}

type result struct {
	Seconds float64
	Stopped bool   // after Seconds, with no answer
	Answer  string // a number, or coefficients from degree 0
	Version string // of a peer that tells it
	Date    string

	cached        bool
	memory, bytes float64 // the peak, and the proof's size
	checkSeconds  float64
	rows          float64
}

func (r result) String() string {
	s := number(r.Seconds) + " s"
	if r.Stopped {
		s = "over " + s
	}
	if r.cached {
		s += " (cached, from " + r.Date + ")"
	}
	return s
}

func (b *bench) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// environment holds the peers to one thread, and Go programs to AVX2.
func (b *bench) environment() []string {
	env := []string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"}
	if !b.avx512 {
		env = append(env, "GODEBUG=cpu.avx512f=off")
	}
	return env
}

// An outcome is what one process did.
type outcome struct {
	seconds, memory float64
	stdout, stderr  []byte
}

var errTimeout = errors.New("out of time")

// execute runs a program, and gives the fastest of up to five runs that together
// take about two seconds.
func (b *bench) execute(limit time.Duration, program string, args ...string) (best outcome, err error) {
	if b.err != nil {
		return best, b.err
	}
	_, _ = fmt.Fprintln(b.log, " ", filepath.Base(program), strings.ReplaceAll(strings.Join(args, " "), b.dir+string(filepath.Separator), ""))
	for runs, total := 0, 0.0; runs == 0 || runs < 5 && total < 2 && !b.tiny; runs++ {
		ctx, cancel := context.WithTimeout(b.ctx, limit)
		cmd := exec.CommandContext(ctx, program, args...)
		cmd.Env = append(os.Environ(), b.environment()...)
		var stdout, stderr bytes.Buffer
		cmd.Stdout, cmd.Stderr = &stdout, &stderr
		forgetPeak()
		start := time.Now()
		err := cmd.Run()
		seconds, late := time.Since(start).Seconds(), ctx.Err() != nil
		cancel()
		switch {
		case err != nil && late && runs > 0:
			return best, nil
		case err != nil && late:
			return best, fmt.Errorf("%s: %w after %v", filepath.Base(program), errTimeout, limit)
		case err != nil:
			lines := strings.Split(strings.TrimSpace(stderr.String()), "\n")
			return best, fmt.Errorf("%s: %w: %s", filepath.Base(program), err, lines[len(lines)-1])
		case runs == 0 || seconds < best.seconds:
			best = outcome{seconds, peakMemory(cmd.ProcessState), stdout.Bytes(), stderr.Bytes()}
		}
		total += seconds
	}
	return best, nil
}

// do runs a job, unless it has run.
func (b *bench) do(j job) result {
	limit := b.timeout
	if j.isPeer() {
		limit = b.peerTimeout
	}
	r, err := b.within(limit, j)
	b.fail(err)
	return r
}

// within is do with a limit of time. Past it wproof fails, and a peer is
// reported as stopped. An answer must agree with every other about the matrix.
func (b *bench) within(limit time.Duration, j job) (r result, err error) {
	r, ok := b.results[j]
	switch {
	case ok && r.covers(limit):
	case j.isPeer():
		r, err = b.peer(limit, j, b.cached)
	default:
		r, err = b.prove(limit, j)
	}
	if err == nil {
		b.compare(j, r)
		b.results[j] = r
	}
	return r, err
}

// covers reports whether a new run within the limit would tell nothing more.
func (r result) covers(limit time.Duration) bool { return !r.Stopped || r.Seconds >= limit.Seconds() }

// prove times the whole of make, and takes the answer from check.
func (b *bench) prove(limit time.Duration, j job) (result, error) {
	program := b.program(j.program)
	proof, file := filepath.Join(b.dir, "last.proof"), b.path(j.problem)
	args := []string{"make", "--threads", strconv.Itoa(max(j.threads, 1)), "--claim", j.claim, "--scheme", cmp.Or(j.scheme, "auto"), "-o", proof}
	checkArgs := []string{"check", "--threads", "1", "--json", proof}
	if j.modulus != integers {
		args = append(args, j.fieldFlag(), j.modulus)
	}
	if j.shift != "" {
		args = append(args, "--shift", j.shift)
	}
	if j.claim == "solve" {
		args = append(args, b.systemFlags(j.problem)...)
	}
	if j.detached {
		args, checkArgs = append(args, "--detached"), append(checkArgs, file)
	}
	made, err := b.execute(limit, program, append(args, file)...)
	if err != nil {
		return result{}, err
	}
	checked, err := b.execute(b.timeout, program, checkArgs...)
	if err != nil {
		b.fail(err) // a bad proof is a failure, even where a refusal is not
		return result{}, err
	}
	var verdict struct {
		Value any
		Rows  float64
		Basis string `json:"basis_digest"`
	}
	if err := json.Unmarshal(checked.stdout, &verdict); err != nil {
		return result{}, err
	}
	return result{
		Seconds: made.seconds, Answer: answerOf(j.claim, verdict.Value, verdict.Basis),
		memory: made.memory, bytes: b.fileSize(proof), checkSeconds: checked.seconds, rows: verdict.Rows,
	}, nil
}

func (b *bench) fileSize(path string) float64 {
	info, err := os.Stat(path)
	if b.fail(err); err != nil {
		return 0
	}
	return float64(info.Size())
}

func (b *bench) digestSeconds(j job) float64 {
	o, err := b.execute(b.timeout, b.program(j.program), "digest", b.path(j.problem))
	b.fail(err)
	return o.seconds
}
