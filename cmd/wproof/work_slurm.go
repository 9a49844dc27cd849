package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/job/phases"
	display "wproof/internal/job/progress"
	"wproof/internal/job/resume"
	"wproof/internal/job/slurm"
	"wproof/internal/job/workdir"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

const (
	defaultTasks = 64
	jobCommand   = "slurm-job"
)

// slurmFlags returns --slurm, and then the flags that need it.
func slurmFlags() []cli.Flag {
	list := func(name, usage string) cli.Flag {
		return &cli.StringSliceFlag{Name: name, Usage: usage, KeepSpace: true}
	}
	return []cli.Flag{
		switchFlag("slurm", "with --work: run as Slurm job arrays, and wait for the proof"),
		list("sbatch", "give sbatch `OPTION` for every job, as in --sbatch=--time=12:00:00; may be repeated"),
		list("sbatch-join", "give sbatch `OPTION` for the jobs between the arrays only"),
		textFlag("tasks", "put at most `N` tasks in a job array (default: 64)"),
		switchFlag("no-wait", "submit the jobs and leave; the same command later writes the proof"),
		switchFlag("print-scripts", "print the jobs' scripts, and submit nothing"),
	}
}

func (r *request) slurmConfig(c *cli.Context) (slurm.Config, error) {
	v := &values{c: c}
	config := slurm.Config{
		Options: c.StringSlice("sbatch"), StepOptions: c.StringSlice("sbatch-join"),
		Tasks: cmp.Or(int(v.number("tasks", 1, 1<<20)), defaultTasks), Threads: r.options.Threads, Every: r.every,
	}
	for _, option := range slices.Concat(config.Options, config.StepOptions) {
		v.err = cmp.Or(v.err, slurm.CheckOption(option))
	}
	self, err := os.Executable()
	config.Command = []string{self, jobCommand}
	return config, cmp.Or(v.err, err)
}

// onSlurm has Slurm jobs compute the proof.
func (r *request) onSlurm(ctx context.Context, c *cli.Context) ([]byte, *proof.Statement, error) {
	config, err := r.slurmConfig(c)
	if err == nil && !c.Bool("print-scripts") {
		err = slurm.Available()
	}
	if err != nil {
		return nil, nil, err
	}
	dir, err := r.open(ctx, workdir.Watcher)
	if err != nil {
		return nil, nil, err
	}
	defer dir.Close()
	if !c.Bool("print-scripts") {
		if data, s, err := r.finished(ctx, dir); data != nil || err != nil {
			return data, s, err
		}
	}
	jobs, err := r.prepareJobs(ctx, dir, config)
	if err != nil {
		return nil, nil, err
	}
	if c.Bool("print-scripts") {
		_, err := os.Stdout.WriteString(jobs.Scripts())
		return nil, nil, err
	}
	if err := jobs.Start(ctx); err != nil || c.Bool("no-wait") {
		return nil, nil, err
	}
	if err := jobs.Wait(ctx, r.tell); ctx.Err() != nil {
		return nil, nil, fmt.Errorf("interrupted; the jobs go on, and the same command waits for them again; to stop them: %s", jobs.StopCommand())
	} else if err != nil {
		return nil, nil, err
	}
	data, s, err := r.finished(ctx, dir)
	if data == nil && err == nil {
		err = errors.New("the jobs' proof was damaged; the same command makes it again")
	}
	return data, s, err
}

// inputs maps the names of notes to the request's matrices.
func (r *request) inputs() map[string]**matrix.Matrix {
	return map[string]**matrix.Matrix{"matrix": &r.matrix, "left": &r.options.Left, "right": &r.options.Right}
}

// prepareJobs copies the request into dir, so that the jobs need nothing else.
func (r *request) prepareJobs(ctx context.Context, dir *workdir.Dir, config slurm.Config) (*slurm.Run, error) {
	for name, m := range r.inputs() {
		if *m == nil {
			continue
		}
		data := (*rational.Matrix)(*m).Encode()
		if saved, _ := dir.Note(name); !bytes.Equal(saved, data) {
			if err := dir.SetNote(name, data); err != nil {
				return nil, err
			}
		}
	}
	tasks, err := fixTasks(dir, config.Tasks)
	if err != nil {
		return nil, err
	}
	if tasks < config.Tasks {
		run.Notice(ctx, "the work in %s was cut for %s; a new directory may spread wider", r.path, report.Plural(max(tasks, 1), "task"))
	}
	return slurm.Prepare(dir, config)
}

// restore reads the request back from dir, where identity and prepareJobs put it.
func (r *request) restore(dir *workdir.Dir) error {
	id, err := workdir.ReadIdentity(dir.Path())
	if err != nil {
		return err
	}
	o := &r.options
	for name, into := range map[string]any{
		"claim": &o.Claim, "scheme": &o.Scheme, "security": &o.Security, "memory": &o.Memory, "detached": &o.Detached,
		"exponent": &o.Exponent, "terms": &o.Terms, "stride": &o.Stride, "levels": &o.Levels,
	} {
		_, _ = fmt.Sscan(id[name], into) // the comparison below catches any failure
	}
	o.Modulus, _ = parseInteger(id["mod"])
	o.Shift, _ = new(big.Rat).SetString(id["shift"])
	o.Field, _ = matrix.ParseField(id["field"])
	o.Block, _ = parseBlock(id["block"])
	for name, into := range r.inputs() {
		if id[name] == "" {
			continue
		}
		data, _ := dir.Note(name)
		m, err := rational.Decode(data)
		if err != nil {
			m, err = rational.DecodeExpression(data)
		}
		if err != nil {
			return fmt.Errorf("the copy of an input in %s is damaged; the same command restores it", dir.Path())
		}
		*into = (*matrix.Matrix)(m)
	}
	if r.matrix == nil || !maps.Equal(r.identity(), id) {
		return fmt.Errorf("this wproof does not understand the run in %s", dir.Path())
	}
	return nil
}

// runJob is what every Slurm job runs.
func runJob(c *cli.Context) error {
	d := display.New(os.Stderr, slurm.NoticePrefix, "")
	defer d.Stop()
	r := request{path: c.Args().First()}
	return slurm.Work(phases.Watch(c.Context, d.Report), r.path, func(ctx context.Context, dir *workdir.Dir, w resume.Work) ([]byte, error) {
		if err := r.restore(dir); err != nil {
			return nil, err
		}
		data, _, err := r.compute(ctx, dir, w)
		return data, err
	})
}

// refuseQueued keeps a local run out of a directory that has jobs in Slurm's queue.
// The locks cannot do that, because a job that has not started holds none.
func refuseQueued(ctx context.Context, path string) error {
	s, err := slurm.Survey(ctx, path)
	if err != nil {
		run.Notice(ctx, "make sure that the Slurm jobs of %s have ended, since %v", path, err)
	}
	if s != nil && len(s.Jobs) > 0 {
		return fmt.Errorf("%s %w: add --slurm to wait for its jobs, or stop them with %s", path, workdir.ErrBusy, s.StopCommand)
	}
	return nil
}
