package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/files/field"
	"wproof/internal/job/phases"
	display "wproof/internal/job/progress"
	"wproof/internal/job/resume"
	"wproof/internal/job/workdir"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

const defaultSaveEvery = 5 * time.Minute

func workFlags() []cli.Flag {
	return append([]cli.Flag{
		fileFlag("work", "keep progress in `DIR`; the same command resumes"),
		textFlag("save-every", "with --work: save every `DURATION`, as in 30s or 1h (default: 5m)"),
	}, slurmFlags()...)
}

// progress shows the phases and notices of a computation until stop is called.
func progress(c *cli.Context) (tell func(proof.Progress), stop func()) {
	if c.Bool("quiet") {
		return func(proof.Progress) {}, func() {}
	}
	d := display.New(os.Stderr, "wproof: ", "wproof: ")
	d.Report(phases.Progress{Phase: "working"}) // shown between the phases that have names
	return func(p proof.Progress) {
		p.Phase, p.Notice = report.Clean(p.Phase), worded(p.Notice)
		d.Report(phases.Progress(p))
	}, d.Stop
}

// A request is what one make command asks for. Its path is that of --work, if given.
type request struct {
	path    string
	every   time.Duration
	matrix  *matrix.Matrix
	options proof.Options
	tell    func(phases.Progress)
}

// prove makes the proof. It returns none if the work was left to Slurm.
func prove(c *cli.Context, a *matrix.Matrix, o proof.Options) ([]byte, *proof.Statement, error) {
	if err := checkWorkFlags(c); err != nil {
		return nil, nil, err
	}
	tell, stop := progress(c)
	defer stop()
	r := request{path: c.String("work"), every: defaultSaveEvery, matrix: a, options: o}
	r.tell = func(p phases.Progress) { tell(proof.Progress(p)) }
	ctx, showSteps := withExplanation(phases.Watch(c.Context, r.tell), c, tell)
	defer showSteps()
	if !c.IsSet("work") {
		return r.make(ctx, func(<-chan struct{}) {})
	}
	v := &values{c: c}
	if c.IsSet("save-every") {
		r.every = read(v, "save-every", parseInterval)
	}
	switch {
	case v.err != nil:
		return nil, nil, v.err
	case c.Bool("slurm"):
		return r.onSlurm(ctx, c)
	}
	return r.here(ctx)
}

func checkWorkFlags(c *cli.Context) error {
	switch {
	case c.IsSet("work") && c.String("work") == "":
		return errors.New("--work needs a directory's name")
	case c.IsSet("save-every") && !c.IsSet("work"):
		return errors.New("--save-every needs --work DIR")
	case c.Bool("slurm") && c.Bool("explain"):
		return errors.New("--explain does not go with --slurm, whose jobs make the choices: run without --slurm until they are printed")
	case c.Bool("slurm") && !c.IsSet("work"):
		return errors.New("--slurm needs --work DIR, on a file system that the nodes share")
	}
	for _, flag := range slurmFlags()[1:] {
		if name := flag.Names()[0]; c.IsSet(name) && !c.Bool("slurm") {
			return fmt.Errorf("--%s needs --slurm", name)
		}
	}
	return nil
}

func parseInterval(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("write a time with its unit, as in 30s, 5m or 1h")
	}
	return d, nil
}

// identity lists what the proof's bytes depend on, by the names of the flags.
func (r *request) identity() workdir.Identity {
	o := r.options
	id := workdir.Identity{
		"matrix":   report.Digest(r.matrix),
		"claim":    cmp.Or(o.Claim, claim.Det),
		"scheme":   cmp.Or(o.Scheme, "auto"),
		"security": strconv.Itoa(cmp.Or(o.Security, proof.DefaultSecurity)),
		"memory":   fmt.Sprint(cmp.Or(o.Memory, proof.DefaultMemory)),
	}
	for name, n := range map[string]uint64{"exponent": o.Exponent, "terms": uint64(o.Terms), "stride": uint64(o.Stride), "levels": uint64(o.Levels)} {
		if n != 0 {
			id[name] = fmt.Sprint(n)
		}
	}
	for name, m := range map[string]*matrix.Matrix{"left": o.Left, "right": o.Right} {
		if m != nil {
			id[name] = report.Digest(m)
		}
	}
	if o.Field != nil {
		id["field"] = field.Name(o.Field)
	}
	if o.Modulus != nil {
		id["mod"] = o.Modulus.String()
	}
	if o.Shift != nil && o.Shift.Sign() != 0 {
		id["shift"] = o.Shift.RatString()
	}
	if o.Block != [2]int{} {
		id["block"] = fmt.Sprintf("%dx%d", o.Block[0], o.Block[1])
	}
	if o.Detached {
		id["detached"] = "true"
	}
	return id
}

func (r *request) open(ctx context.Context, role workdir.Role) (*workdir.Dir, error) {
	return workdir.Open(ctx, r.path, workdir.Options{Role: role, Identity: r.identity(), Every: r.every})
}

// here computes the proof in this process.
func (r *request) here(ctx context.Context) ([]byte, *proof.Statement, error) {
	if err := refuseQueued(ctx, r.path); err != nil {
		return nil, nil, err
	}
	dir, err := r.open(ctx, workdir.Local)
	if err != nil {
		return nil, nil, err
	}
	defer dir.Close()
	if data, s, err := r.finished(ctx, dir); data != nil || err != nil {
		return data, s, err
	}
	if n := dir.Found().Units; n > 0 {
		run.Notice(ctx, "resuming from %s in %s", report.Plural(n, "saved unit"), r.path)
	}
	data, s, err := r.compute(ctx, dir, resume.Work{Store: dir, Every: r.every})
	if err == nil {
		// The proof is in hand, so a disk that has filled up no longer matters.
		if err := dir.SetNote(workdir.ProofNote, data); err != nil {
			run.Notice(ctx, "%v", err)
		}
		return data, s, nil
	}
	if failure := dir.Close(); failure != nil {
		err = failure
	}
	switch _, unsaved := errors.AsType[*os.PathError](err); {
	case errors.Is(err, context.Canceled):
		err = fmt.Errorf("interrupted; the work is saved in %s, and the same command resumes it", r.path)
	case unsaved:
		err = fmt.Errorf("%w; what was saved before is intact, and the same command resumes it", err)
	default:
		_ = dir.Abandon() // the first error says more
	}
	return nil, nil, err
}

// compute runs the prover on an open directory, for a command or for a job.
func (r *request) compute(ctx context.Context, dir *workdir.Dir, w resume.Work) ([]byte, *proof.Statement, error) {
	var err error
	if w.Tasks, err = fixTasks(dir, 0); err != nil {
		return nil, nil, err
	}
	w.Inherited = !dir.JSON(routesNote, new(int))
	observe := func(p phases.Progress) {
		if ctx.Err() == nil { // a phase that is cut short ends too, but is not done
			dir.Observe(p)
		}
	}
	return r.make(phases.Watch(resume.WithWork(ctx, w), observe), func(done <-chan struct{}) { dir.Drain(done, gracePeriod()) })
}

// gracePeriod returns how long a run may take, after a signal, to reach and check
// a state that it can save. A larger state takes longer.
func gracePeriod() time.Duration {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return 3*time.Second + time.Duration(m.HeapAlloc)*5*time.Nanosecond
}

// make calls proof.Make. Some arithmetic takes minutes to notice a signal, so after
// one, make calls wait and then returns whether or not proof.Make has ended.
func (r *request) make(ctx context.Context, wait func(done <-chan struct{})) ([]byte, *proof.Statement, error) {
	var data []byte
	var s *proof.Statement
	var err error
	done := make(chan struct{})
	go func() {
		data, s, err = proof.Make(ctx, r.matrix, r.options)
		close(done)
	}()
	select {
	case <-done:
	case <-ctx.Done():
		wait(done)
	}
	select {
	case <-done:
		return data, s, err
	default:
		return nil, nil, ctx.Err()
	}
}

// The first command notes by which edition of the planner's choices a directory's units
// are made. Release 0.1 wrote no such note.
const routesNote, routesEdition = "routes", 2

// fixTasks returns the number of tasks among which the directory's work is divided.
// The first command decides, since another division could not use the saved units.
func fixTasks(dir *workdir.Dir, wanted int) (int, error) {
	if dir.JSON("tasks", &wanted) {
		return wanted, nil
	}
	if err := dir.SetJSON(routesNote, routesEdition); err != nil {
		return 0, err
	}
	return wanted, dir.SetJSON("tasks", wanted)
}

// finished returns the directory's proof, if it has one that checks.
func (r *request) finished(ctx context.Context, dir *workdir.Dir) ([]byte, *proof.Statement, error) {
	data, ok := dir.Note(workdir.ProofNote)
	if !ok {
		return nil, nil, nil
	}
	o := r.options
	s, err := proof.Check(ctx, data, proof.CheckOptions{Matrix: r.matrix, MinSecurity: o.Security, MaxWork: math.MaxInt32, Threads: o.Threads})
	if _, rejected := errors.AsType[*proof.RejectedError](err); rejected {
		run.Notice(ctx, "the proof saved in %s does not check, and will be made again: %v", r.path, err)
		return nil, nil, dir.RemoveNote(workdir.ProofNote)
	}
	if err != nil {
		return nil, nil, err
	}
	return data, s, nil
}
