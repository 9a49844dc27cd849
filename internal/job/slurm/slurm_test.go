package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

// The tests against a real Slurm are in cmd/wproof.

func TestScriptsKeepPathsAsText(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a POSIX shell")
	}
	root := t.TempDir()
	path := filepath.Join(root, "a b'c\"$(touch x)`touch x`\\%j*\nEND\ntouch x")
	if err := makeLogs(path); err != nil {
		t.Fatal(err)
	}
	// This sbatch prints its arguments, and runs the script at once.
	sbatch := "#!/bin/sh\nprintf '<%s>' \"$@\"\nSLURM_JOB_ID=7 exec sh\n"
	if err := os.WriteFile(filepath.Join(root, "sbatch"), []byte(sbatch), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", root+":"+os.Getenv("PATH"))
	r := Run{Config: &Config{Command: []string{"printf", "<%s>"}, Options: []string{"--comment=it's $HOME"}, Path: path}}
	cmd := exec.Command("sh", "-c", r.Scripts())
	cmd.Dir = root
	out, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "<--comment=it's $HOME>") || !strings.Contains(string(out), "<--chdir="+path+">") {
		t.Errorf("sbatch got %s, error %v", out, err)
	}
	if log, err := os.ReadFile(filepath.Join(path, logsDir, "7.log")); string(log) != "<"+path+">" {
		t.Errorf("the job got %s, error %v", log, err)
	}
	if _, err := os.Stat(filepath.Join(root, "x")); err == nil {
		t.Error("a part of the path ran as a command")
	}
}

func TestCheckOption(t *testing.T) {
	for text, ok := range map[string]bool{
		"--time=1:00": true, "-pdebug": true, "--exclusive": true, "--comment=two words": true, "--wait-all-nodes=1": true,
		"": false, "--": false, "debug": false, "-p debug": false, "--time 5": false, "--time=5 --mem=1G": false,
		"--array=1-2": false, "-Jname": false, "--wrap=x": false,
		"--arr=1-2": false, "--depend=afterok:1": false, "--job=x": false, "--out=x": false, "--cluster=x": false, "--test": false,
		"-vW": false, "-HOa1-2": false, "-vv": true, "-Hpdebug": true, "--part=debug": true, "--cluster-constraint=x": true,
	} {
		if err := CheckOption(text); (err == nil) != ok {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestStepOptionsOverrideThoseTheyExclude(t *testing.T) {
	got := override([]string{"--mem-per-cpu=2G", "-c4", "--mem-bind=local", "--time=5"}, []string{"--mem=500G", "--cpus-per-gpu=2"})
	if want := "--mem-bind=local --time=5 --mem=500G --cpus-per-gpu=2"; strings.Join(got, " ") != want {
		t.Errorf("got %q", got)
	}
	if got := override([]string{"--mem-per-c=2G", "-vc4"}, []string{"--mem=500G", "--cpus-per-g=2"}); len(got) != 2 {
		t.Errorf("abbreviations gave %q", got)
	}
}

func TestSplit(t *testing.T) {
	missing := []int{1, 4, 5, 8, 9}
	for tasks, want := range map[int][][]int{2: {{1, 5, 9}, {4, 8}}, 64: {{1}, {4}, {5}, {8}, {9}}} {
		if got := split(missing, tasks); !reflect.DeepEqual(got, want) {
			t.Errorf("%d tasks: %v", tasks, got)
		}
	}
}

func TestJobsDoNotInheritTheirParent(t *testing.T) {
	for variable, want := range map[string]bool{
		"SLURM_ARRAY_TASK_ID=3": true, "SLURM_MEM_PER_NODE=1": true, "SQUEUE_STATES=R": true,
		"SLURM_CONF=/x": false, "SBATCH_PARTITION=long": false, "PATH=/bin": false,
	} {
		if unwanted(variable) != want {
			t.Errorf("%s: dropped = %v", variable, !want)
		}
	}
}
