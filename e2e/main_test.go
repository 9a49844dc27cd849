// Package e2e tests wproof from outside: its page in a browser, its packages,
// and the commands in its manual. It is a module of its own, so that users of
// wproof do not depend on a browser driver.
package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

const platform = runtime.GOOS + "/" + runtime.GOARCH

// source is a git repository with a copy of the working tree, in which `make
// build web` has run. The wproof on PATH is the one built there.
var source string

func TestMain(m *testing.M) {
	scratch, err := os.MkdirTemp("", "wproof-e2e-")
	if err == nil {
		source = filepath.Join(scratch, "source")
		err = prepare()
	}
	status := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	} else {
		status = m.Run()
	}
	os.RemoveAll(scratch)
	os.Exit(status)
}

func prepare() error {
	_, err := shell("..", `
		mkdir "$1"
		git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$1"
		cd "$1"
		git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm copy
		make build web`, source)
	if err != nil {
		return err
	}
	return os.Setenv("PATH", filepath.Join(source, "build")+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// shell runs a bash script that stops at its first failure, and returns all that it printed.
func shell(dir, script string, args ...string) (string, error) {
	cmd := exec.Command("bash", append([]string{"-eo", "pipefail", "-c", script, "bash"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "GOFLAGS=-trimpath", "MAKEFLAGS=")
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%w from the script\n%s\nwhich printed\n%s", err, script, out)
	}
	return string(out), err
}

func run(t *testing.T, dir, script string, args ...string) string {
	t.Helper()
	out, err := shell(dir, script, args...)
	check(t, err)
	return out
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// clone returns a fresh checkout.
func clone(t *testing.T) string {
	dir := t.TempDir()
	run(t, dir, `git clone -q "file://$1" .`, source)
	return dir
}

// need finds the first of some programs. Without one, a test is skipped, except in CI.
func need(t *testing.T, programs ...string) string {
	t.Helper()
	for _, program := range programs {
		if path, err := exec.LookPath(program); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", programs[0])
	}
	t.Skipf("%s is not installed", programs[0])
	return ""
}

// gridTrees is the number of spanning trees of the 10 x 10 grid: the product of
// 4 - 2cos(πj/10) - 2cos(πk/10) over all j, k below 10 but (0, 0), divided by 100.
const gridTrees = "5694319004079097795957215725765328371712000"
