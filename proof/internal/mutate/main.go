// Command mutate shows that every check of the checker matters. It removes them
// one at a time, and fails unless some test then does. Run it from the top of
// the checkout, or by "make mutate". It changes no file there.
//
// The tests are compiled once, with each check behind a switch that an
// environment variable throws.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// sources are the files whose checks are removed.
var sources = []string{
	"proof/verify/check.go", "proof/internal/check/*.go", "proof/internal/bundle/*.go", "internal/base/rational/encoding.go",
	"internal/base/rational/expression.go",
}

const (
	testPackage = "./proof/internal/check"
	variable    = "WPROOF_MUTANT"
)

// stages are the tests, the quick ones first.
var stages = []string{"Malformed|Hostile|Newer|AnotherMatrix|Limit(Is|On|Stops|Admits)|Options", "Cheats"}

func main() {
	log.SetFlags(0)
	dir, err := os.MkdirTemp("", "wproof-mutate")
	if err != nil {
		log.Fatal(err)
	}
	if err := errors.Join(mutate(dir), os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
}

func mutate(dir string) error {
	sites, binary, err := build(dir)
	if err != nil {
		return err
	}
	if output, failed := runTests(binary, -1); failed {
		return fmt.Errorf("the tests fail with every check in place:\n%s", output)
	}

	outcomes := make([]string, len(sites))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range sites {
		group.Go(func() error {
			outcomes[i] = outcome(runTests(binary, i))
			return nil
		})
	}
	_ = group.Wait()

	survivors := 0
	for i, site := range sites {
		fmt.Printf("%-44s %s\n", site, outcomes[i])
		if outcomes[i] == survived {
			survivors++
		}
	}
	if survivors > 0 {
		return fmt.Errorf("%d of %d checks can be removed with no test failing", survivors, len(sites))
	}
	fmt.Printf("each of the %d checks has a test that fails without it\n", len(sites))
	return nil
}

// build compiles the tests with the switches in, and returns the place of each.
func build(dir string) (sites []string, binary string, err error) {
	overlay := map[string]string{}
	add := func(name string, source []byte) error {
		overlay[name] = filepath.Join(dir, strconv.Itoa(len(overlay))+".go")
		return os.WriteFile(overlay[name], source, 0o600)
	}
	packages := map[string]bool{}
	for _, pattern := range sources {
		names, _ := filepath.Glob(pattern)
		for _, name := range names {
			if strings.HasSuffix(name, "_test.go") {
				continue
			}
			source, err := addSwitches(name, &sites)
			if err = errors.Join(err, add(name, source)); err != nil {
				return nil, "", err
			}
			packages[filepath.Dir(name)] = true
		}
	}
	if len(sites) == 0 {
		return nil, "", errors.New("found no checks: run this from the top of the checkout")
	}
	for p := range packages {
		source := fmt.Sprintf("package %s\nimport \"os\"\nvar mutant = os.Getenv(%q)\n", filepath.Base(p), variable)
		if err := add(filepath.Join(p, "mutant.go"), []byte(source)); err != nil {
			return nil, "", err
		}
	}

	list, err := json.Marshal(map[string]any{"Replace": overlay})
	listName, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "check.test")
	if err = errors.Join(err, os.WriteFile(listName, list, 0o600)); err != nil {
		return nil, "", err
	}
	compile := exec.Command("go", "test", "-c", "-vet=off", "-overlay", listName, "-o", binary, testPackage)
	compile.Stderr = os.Stderr
	return sites, binary, compile.Run()
}

// runTests stops after the first stage that fails.
func runTests(binary string, site int) (output string, failed bool) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	for _, tests := range stages {
		cmd := exec.CommandContext(ctx, binary, "-test.run", tests)
		cmd.Dir, cmd.Env = testPackage, append(os.Environ(), fmt.Sprint(variable, "=", site))
		if out, err := cmd.CombinedOutput(); err != nil {
			return string(out), true
		}
	}
	return "", false
}

const survived = "NO TEST FAILS"

var (
	accepted = regexp.MustCompile(`--- FAIL: (\S+).*\n.*ACCEPTED`)
	failure  = regexp.MustCompile(`--- FAIL: (\S+/\S+)`)
)

// outcome says what the loss of a check led to, the worst first.
func outcome(output string, failed bool) string {
	if !failed {
		return survived
	}
	if m := accepted.FindStringSubmatch(output); m != nil {
		return "accepts  " + m[1]
	}
	if strings.Contains(output, "\ngoroutine ") {
		return "crashes"
	}
	if m := failure.FindStringSubmatch(output); m != nil {
		return "misnames " + m[1]
	}
	return "fails a test"
}
