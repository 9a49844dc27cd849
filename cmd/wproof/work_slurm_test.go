//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"wproof/internal/base/rational"
	"wproof/internal/testkit/testmat"
)

// inCluster reports whether the test runs beside a private cluster. If not, it
// starts one and runs the test again there.
func inCluster(t *testing.T, cpusPerNode string) bool {
	if testing.Short() {
		t.Skip("skipped under -short")
	}
	if os.Getenv("WPROOF_TEST_INSIDE") != "" {
		return true
	}
	t.Parallel()
	cmd := exec.Command("../../internal/job/slurm/private-slurm", os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.parallel=16", "-test.timeout=8m")
	cmd.Env = append(os.Environ(), "WPROOF_TEST_INSIDE=1", "MAX_ARRAY_SIZE=3", "NODE_CPUS="+cpusPerNode)
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() == 77 {
		unavailable(t, fmt.Sprintf("no Slurm to test against: %s%v", out, err))
	}
	if t.Logf("%s", out); err != nil {
		t.Fatal(err)
	}
	return false
}

// TestSlurmNodeFailure kills one of two nodes in the middle of an array, and then
// has Slurm requeue a running step.
func TestSlurmNodeFailure(t *testing.T) {
	if !inCluster(t, "2") { // so that the three tasks need both nodes
		return
	}
	b := newWorkspace(t, testmat.Sparse(600, 4, 1), fieldFlags)
	p := b.with(scenario{Pause: b.folder}).slurm()
	task := b.paused("task")
	b.run("kill-node", b.run("squeue", "-h", "--jobs="+task, "--format=%N"))
	step := b.paused("step")
	b.run("scontrol", "requeue", step)
	b.proves(p, b.proof())
	logs := b.files("w/logs")
	if strings.Count(logs[task+".log"], "task 1: ") != 2 || strings.Count(logs[step+".log"], "step: ") != 2 {
		t.Errorf("Slurm did not start %s and %s twice:\n%s", task, step, b.logs("w"))
	}
	// There is a step before the array, one after it, and one successor of that.
	if all := b.run("squeue", "-h", "--states=all", "--format=%F %K"); strings.Count(all, "N/A") != 3 {
		t.Errorf("the chain forked:\n%s", all)
	}
}

func TestSlurm(t *testing.T) {
	if !inCluster(t, "64") {
		return
	}
	for name, test := range map[string]func(*testing.T){
		"columns": func(t *testing.T) {
			slurmCancelledTask(newWorkspace(t, testmat.Sparse(600, 4, 1), fieldFlags), true)
		},
		"primes":        func(t *testing.T) { slurmCancelledTask(newWorkspace(t, testmat.Wide(60, 4, 20, 1), ""), false) },
		"extension":     slurmProves(testmat.Extensions()[1].Fill(testmat.Sparse(200, 6, 2), 1), "--field=3:x^2+1 --scheme=compact"),
		"solve":         slurmProves(testmat.Wide(60, 4, 20, 1), "--entry=1,2"),
		"smith":         slurmProves(testmat.WithCopies(testmat.Wide(30, 4, 20, 1), 3, 2, 1), "--claim=smith"),
		"leave":         slurmLeaveAndReturn,
		"lost task":     slurmLostTask,
		"scripts":       slurmScripts,
		"no submitting": slurmNodesCannotSubmit,
		"crashes":       slurmCrashes,
		"bad partition": slurmBadPartition,
		"never starts":  slurmNeverStarts,
		"limit 1":       func(t *testing.T) { slurmSubmitLimit(t, 1, "no room for an array") },
		"limit 3":       func(t *testing.T) { slurmSubmitLimit(t, 3, "refused an array of 3 tasks; trying 1") },
		"other cluster": slurmOtherCluster,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

// slurmProves returns the test that the cluster writes the same proof as one process does.
func slurmProves(a *rational.Matrix, flags string) func(*testing.T) {
	return func(t *testing.T) {
		b := newWorkspace(t, a, flags)
		b.proves(b.slurm(), b.proof())
	}
}

func smallRun(t *testing.T) *workspace { return newWorkspace(t, testmat.Sparse(200, 4, 2), fieldFlags) }

func (b *workspace) slurm(flags ...string) *process {
	return b.make(append([]string{"--work=w", "--slurm"}, flags...)...)
}

// logs returns all that the jobs of a directory wrote.
func (b *workspace) logs(dir string) string {
	var all strings.Builder
	for name, text := range b.files(filepath.Join(dir, "logs")) {
		fmt.Fprintf(&all, "%s:\n%s", name, text)
	}
	return all.String()
}

// run returns the output of a command that must succeed.
func (b *workspace) run(name string, args ...string) string {
	b.t.Helper()
	return strings.TrimSpace(b.ends(b.start(name, args...), 0).stdout.String())
}

// paused waits for the step or task that scenario.Pause stops, and returns its ID.
func (b *workspace) paused(kind string) (id string) {
	b.await("a "+kind+" to get midway", func() bool {
		id, _ = os.Readlink(b.path(kind))
		return id != ""
	})
	return id
}

// wrap puts lines of shell in front of one of Slurm's commands, for wproof's calls.
func (b *workspace) wrap(name, lines string) {
	command, err := exec.LookPath(name)
	b.must(err)
	b.must(os.WriteFile(b.path(name), []byte("#!/bin/bash\n"+lines+"\nexec "+command+` "$@"`), 0o777))
	b.env = []string{"PATH=" + b.folder + ":" + os.Getenv("PATH")}
}

// queue lists a run's jobs, in a format of squeue.
func (b *workspace) queue(format string) string {
	return b.ends(b.start("squeue", "-h", "-r", "--name="+b.status("w").JobName, "--format="+format), 0).stdout.String()
}

func slurmCancelledTask(b *workspace, stepToo bool) {
	const dir = `it's a "$dir" %j`
	p := b.with(scenario{Pause: b.folder}).make("--work", dir, "--slurm",
		"--sbatch=--cpus-per-task=3", "--sbatch=--mem-per-cpu=500M", "--sbatch-join=--cpus-per-task=5", "--sbatch-join=--mem=2G")
	const interrupted = `.*\n(phase .*\n|[a-z ]+: \d.*\n)*wproof: interrupted`
	wants := []string{`task 1: ` + interrupted, `task 2: .* threads: 3\n`, `step: .* threads: 5\n`}
	b.run("scancel", b.paused("task"))
	if stepToo {
		b.run("scancel", b.paused("step"))
		wants = append(wants, `step: `+interrupted)
	}
	b.proves(p, b.proof())
	logs := b.logs(dir)
	for _, want := range wants {
		if !regexp.MustCompile(want).MatchString(logs) {
			b.t.Errorf("no %s in the logs:\n%s", want, logs)
		}
	}
}

func slurmLeaveAndReturn(t *testing.T) {
	b := smallRun(t)
	b.ends(b.slurm("--no-wait", "--sbatch-join=--hold", "--sbatch=--partition=other", "--sbatch=--time=7"), 0, "submitted job")
	b.ends(b.slurm("--no-wait"), 0, "still queued")
	b.ends(b.make("--work=w"), 2, "in use by another run")
	if jobs, s := b.queue("%P %l"), b.status("w"); jobs != "other 7:00\n" || s.State != "running" || s.Jobs["pending"] != 1 {
		t.Fatalf("queued: %q; status: %+v", jobs, s)
	}
	b.run("scontrol", "release", strings.TrimSpace(b.queue("%i")))
	b.await("the jobs to finish unwatched", func() bool { return b.status("w").State == "finished" })
	if p := b.proves(b.slurm(), b.proof()); strings.Contains(p.stderr.String(), "submitted") {
		t.Errorf("a finished run was submitted again:\n%s", &p.stderr)
	}
}

// slurmLostTask cancels one task and the next step, while other tasks are held.
func slurmLostTask(t *testing.T) {
	b := smallRun(t)
	b.ends(b.slurm("--no-wait", "--sbatch=--begin=now+3600", "--sbatch-join=--begin=now"), 0)
	b.await("the array", func() bool { return b.queue("%T") == strings.Repeat("PENDING\n", 4) })
	var held []string
	for _, id := range strings.Fields(b.queue("%i")) {
		if strings.HasSuffix(id, "_0") || strings.HasSuffix(id, "_2") {
			held = append(held, id)
		} else {
			b.run("scancel", id)
		}
	}
	b.ends(b.slurm("--no-wait"), 0, "ended early: 1\n", "to stop the run")
	for _, id := range held {
		b.run("scontrol", "update", "JobId="+id, "StartTime=now")
	}
	b.proves(b.slurm(), b.proof())
	if logs := b.logs("w"); strings.Count(logs, "\ntask ") != 3 {
		t.Errorf("not each task ran once:\n%s", logs)
	}
}

func slurmScripts(t *testing.T) {
	b := smallRun(t)
	script := b.ends(b.slurm("--print-scripts"), 0).stdout.String()
	if jobs := b.queue("%i"); jobs != "" {
		t.Fatalf("printing submitted %s", jobs)
	}
	b.run("sh", "-c", script)
	b.proves(b.slurm(), b.proof(), "still queued")
}

func slurmNodesCannotSubmit(t *testing.T) {
	b := smallRun(t)
	// Unlike the command, jobs run in the work directory.
	b.wrap("sbatch", "[ -e a.mtx ] || { echo 'not from a node' >&2; exit 1; }")
	b.proves(b.slurm(), b.proof(), "only while wproof make waits")
}

func slurmCrashes(t *testing.T) {
	b := smallRun(t)
	b.ends(b.with(scenario{Crash: true}).slurm(), 2, "in a row saved nothing")
	b.await("the chain to end", func() bool { return b.status("w").State == "stopped" })
	b.proves(b.make("--work=w"), b.proof())
}

func slurmBadPartition(t *testing.T) {
	b := smallRun(t)
	b.ends(b.slurm("--sbatch=--partition=none"), 2, "invalid partition")
	// Here it is only the arrays that name it.
	b.ends(b.slurm("--sbatch=--partition=none", "--sbatch-join=--partition=main"), 2, "could not be submitted: sbatch failed")
}

func slurmNeverStarts(t *testing.T) {
	b := smallRun(t)
	b.wrap("squeue", `echo "$@" >>calls`)
	start := time.Now()
	p := b.slurm("--sbatch=--partition=other", "--sbatch=--time=2:00:00") // it allows one hour
	b.env = nil
	b.await("a reason", func() bool { return len(b.status("w").Reasons) > 0 })
	calls := func() string { return b.run("cat", "calls") + "\n" }
	before := calls()
	b.await("two more polls", func() bool { return strings.Count(calls(), "\n") >= strings.Count(before, "\n")+2 })
	status := b.run("wproof", "status", "w")
	b.run("scancel", "--name="+b.status("w").JobName)
	b.ends(p, 2, "for the reason Partition", "were cancelled")
	if !strings.Contains(status, "\nwaiting  Partition") {
		t.Errorf("status gives no reason:\n%s", status)
	}
	if n := strings.Count(calls(), "\n"); n != strings.Count(calls(), "--user=") || n > 2+int(time.Since(start)/(3*time.Second)) {
		t.Errorf("in %v, squeue was called with:\n%s", time.Since(start), calls())
	}
}

// slurmSubmitLimit imitates MaxSubmitJobs, which needs an accounting database.
func slurmSubmitLimit(t *testing.T, limit int, notice string) {
	b := smallRun(t)
	b.wrap("sbatch", fmt.Sprintf(`[[ $* =~ --job-name=([^ ]+) ]] && jobs=$(squeue -h -r --name="${BASH_REMATCH[1]}" | wc -l)
		[[ $* =~ --array=0-([0-9]+) ]] && jobs=$((jobs + BASH_REMATCH[1]))
		if ((jobs >= %d)); then
			echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
			echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
			exit 1
		fi`, limit))
	b.proves(b.slurm(), b.proof(), notice)
}

// slurmOtherCluster wants every command to name the cluster. The wrappers then
// drop the name, which Slurm could look up only in an accounting database.
func slurmOtherCluster(t *testing.T) {
	b := smallRun(t)
	for _, name := range []string{"sbatch", "squeue", "scontrol"} {
		b.wrap(name, `[ "$SLURM_CLUSTERS" = far ] || { echo "not sent to the far cluster" >&2; exit 1; }
			unset SLURM_CLUSTERS SBATCH_CLUSTERS; set -- "${@/--clusters=far/--parsable}"`)
	}
	first := *b
	first.env = append([]string{"SBATCH_CLUSTERS=far"}, b.env...)
	b.ends(first.slurm("--no-wait"), 0, "scancel --clusters=far --name=")
	if p := b.proves(b.slurm(), b.proof()); strings.Contains(p.stderr.String(), "not sent") {
		t.Error(&p.stderr)
	}
}
