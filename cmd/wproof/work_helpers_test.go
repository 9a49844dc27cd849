//go:build unix

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"wproof/internal/base/rational"
	"wproof/internal/job/fault"
	"wproof/internal/job/phases"
	"wproof/matrix"
)

// A scenario is a failure that the command brings on itself, so that it comes in
// the right phase however busy the machine is. The test binary acts as wproof
// when it finds a scenario in its environment.
type scenario struct {
	Kill  string        // the phase in which to die by SIGKILL,
	After time.Duration // this long after it begins, or else as it ends

	Flip string // the site of fault.WithHook at which to flip a bit,
	Call int64  // in this call, counted from 1

	// Pause names a folder. Task 1 and a step each stop once, midway, until Slurm
	// ends them. They leave their job IDs there, as the links "task" and "step".
	Pause string
	Crash bool // every task of an array dies
}

const scenarioVariable = "WPROOF_TEST_SCENARIO"

func init() {
	var p scenario
	if json.Unmarshal([]byte(os.Getenv(scenarioVariable)), &p) != nil {
		return
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	status := exitStatus(dispatch(p.install(ctx), os.Args[1:]))
	stop()
	os.Exit(status)
}

// install returns a context whose progress reports and fault hook bring the scenario about.
func (p scenario) install(ctx context.Context) context.Context {
	die := func() {
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		select {}
	}
	task := os.Getenv("SLURM_ARRAY_TASK_ID")
	if p.Crash && task != "" {
		die()
	}
	began := map[string]time.Time{}
	var arm, pause sync.Once
	var calls atomic.Int64
	return fault.WithHook(phases.Watch(ctx, func(news phases.Progress) {
		if news.Phase == "" {
			return
		}
		if began[news.Phase].IsZero() {
			began[news.Phase] = time.Now()
		}
		ended := news.Total > 0 && news.Done == news.Total
		if news.Phase == p.Kill {
			if arm.Do(func() { time.AfterFunc(p.After, die) }); ended {
				die()
			}
		}
		if ended {
			fmt.Fprintf(os.Stderr, "phase %q %d\n", news.Phase, time.Since(began[news.Phase]))
			delete(began, news.Phase)
		}
	}), func(site string, words []uint64) {
		if site == p.Flip && calls.Add(1) == p.Call {
			words[len(words)/2] ^= 1 << 3
		}
		// The hook is called as the work goes on, so these moments are midway.
		if p.Pause != "" && (task == "1" && calls.Add(1) > 1 || task == "" && site == "generator") {
			link, job := "step", os.Getenv("SLURM_JOB_ID")
			if task != "" {
				link, job = "task", os.Getenv("SLURM_ARRAY_JOB_ID")+"_"+task
			}
			pause.Do(func() {
				if os.Symlink(job, filepath.Join(p.Pause, link)) == nil {
					<-ctx.Done()
				}
			})
		}
	})
}

// A workspace is a folder with a matrix in it, and the flags to prove something of it.
type workspace struct {
	t      testing.TB
	folder string
	flags  []string
	env    []string
}

func newWorkspace(t testing.TB, a *rational.Matrix, flags string) *workspace {
	b := &workspace{t: t, folder: t.TempDir(), flags: strings.Fields(flags)}
	var text bytes.Buffer
	if _, err := (*matrix.Matrix)(a).WriteTo(&text); err != nil {
		t.Fatal(err)
	}
	b.must(os.WriteFile(b.path("a.mtx"), text.Bytes(), 0o666))
	return b
}

func (b *workspace) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *workspace) path(name string) string { return filepath.Join(b.folder, name) }

// with returns the same workspace, in which commands follow the scenario p.
func (b *workspace) with(p scenario) *workspace {
	text, err := json.Marshal(p)
	b.must(err)
	c := *b
	c.env = append([]string{scenarioVariable + "=" + string(text)}, b.env...)
	return &c
}

// A process is a command with its output.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (b *workspace) start(name string, args ...string) *process {
	b.t.Helper()
	p := &process{Cmd: exec.CommandContext(b.t.Context(), name, args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = b.folder, append(os.Environ(), b.env...), &p.stdout, &p.stderr
	b.must(p.Start())
	return p
}

func (b *workspace) makeArgs(flags ...string) []string {
	return append(append([]string{"make", "a.mtx"}, b.flags...), flags...)
}

// make starts wproof make.
func (b *workspace) make(flags ...string) *process { return b.start("wproof", b.makeArgs(flags...)...) }

// ends waits for p, which must have the exit status and say each of the texts.
// The status of a killed process is -1.
func (b *workspace) ends(p *process, status int, texts ...string) *process {
	b.t.Helper()
	if p.ProcessState == nil {
		_ = p.Wait() // the status says more
	}
	if got := p.ProcessState.ExitCode(); got != status {
		b.t.Fatalf("%q ended with %d, not %d:\n%s", p.Args, got, status, &p.stderr)
	}
	for _, text := range texts {
		if !strings.Contains(p.stderr.String(), text) {
			b.t.Fatalf("%q did not say %q:\n%s", p.Args, text, &p.stderr)
		}
	}
	return p
}

// proof returns the bytes of an unbroken run without a work directory.
func (b *workspace) proof() []byte {
	b.t.Helper()
	return b.ends(b.make(), 0).stdout.Bytes()
}

// proves waits for p, which must write the proof.
func (b *workspace) proves(p *process, want []byte, texts ...string) *process {
	b.t.Helper()
	if !bytes.Equal(b.ends(p, 0, texts...).stdout.Bytes(), want) {
		b.t.Fatalf("%q wrote another proof:\n%s", p.Args, &p.stderr)
	}
	return p
}

// status returns what wproof status says of a directory, or nothing if it fails.
func (b *workspace) status(dir string) (s statusReport) {
	p := b.start("wproof", "status", "--json", dir)
	if p.Wait() == nil {
		b.must(json.Unmarshal(p.stdout.Bytes(), &s))
	}
	return s
}

func (b *workspace) await(what string, met func() bool) {
	b.t.Helper()
	for start := time.Now(); !met(); time.Sleep(min(50*time.Millisecond+time.Since(start)/4, 2*time.Second)) {
		if time.Since(start) > 2*time.Minute {
			b.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// files returns the contents of a directory's files, by their paths within it.
func (b *workspace) files(dir string) map[string]string {
	files := map[string]string{}
	root := b.path(dir)
	b.must(filepath.WalkDir(root, func(path string, e os.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files[path[len(root)+1:]] = string(data)
		return err
	}))
	return files
}

// unavailable skips a test that needs more than Go, unless CI demands it.
func unavailable(t *testing.T, why string) {
	t.Helper()
	if os.Getenv("WPROOF_TEST_SLURM") == "1" {
		t.Fatal(why)
	}
	t.Skip("skipped: " + why)
}
