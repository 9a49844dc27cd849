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
	ctx                      context.Context
	root, dir, peers, wproof string
	cached, tiny             bool
	timeout                  time.Duration
	log                      io.Writer
	results                  map[job]result
	err                      error
}

// A problem is a claim about a matrix: a file, or else a kind and size of gen's.
type problem struct {
	kind           string
	n              int
	file           string
	claim, modulus string // the modulus is 0 for the integers
}

// A job is a problem for wproof, or for LinBox if it has a method.
type job struct {
	problem
	method   string
	scheme   string
	threads  int
	detached bool
}

type result struct {
	Seconds float64
	Answer  string // a number, or coefficients from degree 0
	Date    string

	cached        bool
	memory, bytes float64 // the peak, and the proof's size
	checkSeconds  float64
	rows          float64
}

func (r result) String() string {
	if r.cached {
		return fmt.Sprintf("%s s (cached, from %s)", number(r.Seconds), r.Date)
	}
	return number(r.Seconds) + " s"
}

func (b *bench) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// size is the argument that gen is given.
func (b *bench) size(p problem) int {
	switch {
	case !b.tiny:
		return p.n
	case p.kind == "grid", p.kind == "hypercube":
		return 5
	}
	return 30 + p.n/2500
}

// path returns the problem's file, generated afresh once in each run.
func (b *bench) path(p problem) string {
	if p.file != "" || b.err != nil {
		return p.file
	}
	path := filepath.Join(b.dir, fmt.Sprintf("%s-%d.mtx", p.kind, b.size(p)))
	key := job{problem: problem{file: path}}
	if _, ok := b.results[key]; ok {
		return path
	}
	f, err := os.Create(path)
	if err == nil {
		cmd := exec.CommandContext(b.ctx, filepath.Join(b.dir, "gen"), p.kind, strconv.Itoa(b.size(p)))
		cmd.Stdout = f
		err = errors.Join(cmd.Run(), f.Close())
	}
	if b.fail(err); err == nil {
		b.results[key] = result{}
	}
	return path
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
		var stdout, stderr bytes.Buffer
		cmd.Stdout, cmd.Stderr = &stdout, &stderr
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

// do runs a job, unless it has run. Its answer must be that of every other job
// on the same problem.
func (b *bench) do(j job) result {
	r, err := b.within(b.timeout, j)
	b.fail(err)
	return r
}

func (b *bench) within(limit time.Duration, j job) (r result, err error) {
	r, ok := b.results[j]
	switch {
	case ok:
	case j.method != "":
		r, err = b.linbox(limit, j)
	default:
		r, err = b.prove(limit, j)
	}
	if err != nil {
		return r, err
	}
	for other, s := range b.results {
		if other.problem == j.problem && s.Answer != r.Answer {
			b.fail(fmt.Errorf("the answers differ: %.40s from %s, %.40s from %s", r.Answer, j.who(), s.Answer, other.who()))
		}
	}
	b.results[j] = r
	return r, nil
}

func (j job) who() string {
	if j.method != "" {
		return "LinBox " + j.method
	}
	return "wproof " + cmp.Or(j.scheme, "auto")
}

// prove times the whole of make, and takes the answer from check.
func (b *bench) prove(limit time.Duration, j job) (result, error) {
	proof, file := filepath.Join(b.dir, "last.proof"), b.path(j.problem)
	args := []string{"make", "--threads", strconv.Itoa(max(j.threads, 1)), "--claim", j.claim, "--scheme", cmp.Or(j.scheme, "auto"), "-o", proof}
	checkArgs := []string{"check", "--threads", "1", "--json", proof}
	if j.modulus != "0" {
		args = append(args, "--mod", j.modulus)
	}
	if j.detached {
		args, checkArgs = append(args, "--detached"), append(checkArgs, file)
	}
	made, err := b.execute(limit, b.wproof, append(args, file)...)
	if err != nil {
		return result{}, err
	}
	checked, err := b.execute(b.timeout, b.wproof, checkArgs...)
	if err != nil {
		b.fail(err) // a bad proof is a failure, even where a refusal is not
		return result{}, err
	}
	var verdict struct {
		Value any
		Rows  float64
	}
	if err := json.Unmarshal(checked.stdout, &verdict); err != nil {
		return result{}, err
	}
	return result{
		Seconds: made.seconds, Answer: strings.Trim(fmt.Sprint(verdict.Value), "[]"),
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

func (b *bench) digestSeconds(p problem) float64 {
	o, err := b.execute(b.timeout, b.wproof, "digest", b.path(p))
	b.fail(err)
	return o.seconds
}

// linbox takes the driver's own time, which leaves out reading the file.
func (b *bench) linbox(limit time.Duration, j job) (r result, err error) {
	name := fmt.Sprintf("linbox-%s-%s-%s-%s-%d.json", j.claim, j.method, j.modulus, j.kind, b.size(j.problem))
	saved := filepath.Join(b.dir, name)
	if data, err := os.ReadFile(saved); err == nil && b.cached && json.Unmarshal(data, &r) == nil {
		r.cached = true
		return r, nil
	}
	if b.peers == "" {
		dir := filepath.Join(b.dir, "peers")
		if err := b.prepare("sh", filepath.Join(b.root, "bench", "peers", "build"), dir); err != nil {
			return r, err
		}
		b.peers = dir
	}
	o, err := b.execute(limit, filepath.Join(b.peers, "linbox"), j.claim, j.method, j.modulus, b.path(j.problem))
	if err != nil {
		return r, err
	}
	r = result{Answer: strings.TrimSpace(string(o.stdout)), Date: time.Now().UTC().Format("2006-01-02 15:04")}
	_, timing, _ := strings.Cut(string(o.stderr), "seconds ")
	if _, err := fmt.Sscan(timing, &r.Seconds); err != nil {
		return r, fmt.Errorf("linbox gave no time: %w", err)
	}
	data, err := json.Marshal(r)
	if err != nil {
		return r, err
	}
	return r, os.WriteFile(saved, data, 0o644)
}
