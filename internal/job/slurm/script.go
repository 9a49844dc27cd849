package slurm

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"wproof/internal/base/run"
	"wproof/internal/job/workdir"
)

// reserved are the options of sbatch that the chain of jobs depends on.
var reserved = []string{
	"-a", "--array", "-d", "--dependency", "-J", "--job-name", "-D", "--chdir", "-o", "--output", "-e", "--error",
	"-M", "--clusters", "-W", "--wait", "--wrap", "--test-only", "-Q", "--quiet",
}

// switches are the letters of sbatch's short options that take no value, and that are not
// reserved. Another option may follow them in the same word, as in -vW.
const switches = "HOshvV"

// optionName returns an option without its value: --time for --time=5, and -t for -t5 or -vt5.
func optionName(option string) string {
	if strings.HasPrefix(option, "--") {
		name, _, _ := strings.Cut(option, "=")
		return name
	}
	letters := strings.TrimLeft(strings.TrimPrefix(option, "-"), switches)
	return "-" + letters[:min(len(letters), 1)]
}

// among returns the one of names that sbatch may take option for, or "". It takes any start
// of a long name for that name.
func among(names []string, option string) string {
	written := optionName(option)
	for _, name := range names {
		if name == written || len(written) > len("--") && strings.HasPrefix(name, written) {
			return name
		}
	}
	return ""
}

// CheckOption returns an error unless text is one option that sbatch may be given.
func CheckOption(text string) error {
	name := among(reserved, text)
	first, _, spaced := strings.Cut(text, " ")
	switch {
	case len(text) < 2 || text[0] != '-' || text == "--" || spaced && (!strings.Contains(first, "=") || strings.Contains(text, " --")):
		return fmt.Errorf("%q is not one option of sbatch: give each by itself, as in --sbatch=--partition=long --sbatch=--time=12:00:00", text)
	case name != "":
		return fmt.Errorf("%s cannot be passed to sbatch, because wproof depends on its own setting of %s", text, name)
	}
	return nil
}

var plain = regexp.MustCompile(`^[A-Za-z0-9_@%+=:,./-]+$`)

// quote returns words as the shell reads them back.
func quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plain.MatchString(word) {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// script returns the batch script of a step or a task. It has no #SBATCH line,
// whose quoting is not the shell's. With exec, Slurm's signals reach wproof.
func (c *Config) script(task bool) string {
	log := "$SLURM_JOB_ID"
	if task {
		log = "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
	}
	return fmt.Sprintf("#!/bin/sh\nexec %s %s >>%s/\"%s.log\" 2>&1\n", quote(c.Command...), quote(c.Path), quote(filepath.Join(c.Path, logsDir)), log)
}

// exclusive lists the groups of options of which sbatch refuses to take two.
var exclusive = [][]string{
	{"--mem", "--mem-per-cpu", "--mem-per-gpu"},
	{"-c", "--cpus-per-task", "--cpus-per-gpu"},
	{"-S", "--core-spec", "--thread-spec"},
}

// override returns the options of base and then those of own. Of two equal options
// sbatch takes the later, but one that own excludes has to be left out.
func override(base, own []string) []string {
	base = slices.Clone(base)
	for _, group := range exclusive {
		inGroup := func(option string) bool { return among(group, option) != "" }
		if slices.ContainsFunc(own, inGroup) {
			base = slices.DeleteFunc(base, inGroup)
		}
	}
	return append(base, own...)
}

// args returns the arguments of sbatch for a job with its own options and log.
func (c *Config) args(own []string, log string, more ...string) []string {
	output := filepath.Join(c.Path, logsDir, log+".log")
	if strings.ContainsAny(c.Path, `%\`) {
		output = "/dev/null" // Slurm would read the path as a pattern; the script still logs
	}
	return slices.Concat([]string{"--nodes=1", "--ntasks=1"}, c.clusterOption(), override(c.Options, own),
		[]string{"--parsable", "--job-name=" + c.name(), "--chdir=" + c.Path, "--output=" + output, "--open-mode=append"}, more)
}

func (c *Config) stepArgs(after []string) []string {
	if len(after) == 0 {
		return c.args(c.StepOptions, "%j")
	}
	return c.args(c.StepOptions, "%j", "--dependency="+dependency(after))
}

// dependency waits for jobs to end in any way, since the next step redoes what failed.
func dependency(ids []string) string { return "afterany:" + strings.Join(ids, ":") }

func (c *Config) arrayArgs(indices string) []string { return c.args(nil, "%A_%a", "--array="+indices) }

func (c *Config) submitStep(ctx context.Context, after ...string) (string, error) {
	return c.submit(ctx, c.script(false), c.stepArgs(after))
}

func (c *Config) submitArray(ctx context.Context, indices string) (string, error) {
	return c.submit(ctx, c.script(true), c.arrayArgs(indices))
}

// submitBatch saves s and submits its batch as an array. While the array is over
// the limit on the user's queued jobs, it halves the number of tasks.
func (c *Config) submitBatch(ctx context.Context, dir *workdir.Dir, s *state) (string, error) {
	for {
		if err := dir.SetJSON(stateNote, s); err != nil {
			return "", err
		}
		shares := s.Batch.Shares
		id, err := c.submitArray(ctx, "0-"+strconv.Itoa(len(shares)-1))
		if !overLimit(err) || len(shares) == 1 {
			return id, err
		}
		run.Notice(ctx, "Slurm's limits refused an array of %d tasks; trying %d", len(shares), len(shares)/2)
		s.Batch.Shares = split(slices.Sorted(slices.Values(slices.Concat(shares...))), len(shares)/2)
	}
}

// Scripts returns a shell script that starts the run, and shows what its jobs
// will submit.
func (r *Run) Scripts() string {
	submission := func(args []string, script string) string {
		end := "END"
		for strings.Contains(script, end) {
			end += "_"
		}
		return fmt.Sprintf("sbatch %s <<'%s'\n%s%[2]s\n", quote(args...), end, script)
	}
	array := submission(r.arrayArgs("0-LAST"), r.script(true))
	return "#!/bin/sh\n# The first step. Each step submits the next, and the array that must come between.\n" +
		submission(r.stepArgs(nil), r.script(false)) +
		fmt.Sprintf("\n# Each array, of at most %d tasks, is submitted like this:\n# ", r.Tasks) +
		strings.ReplaceAll(strings.TrimSuffix(array, "\n"), "\n", "\n# ") + "\n"
}
