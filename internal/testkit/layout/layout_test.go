// Package layout tests that the tree is the architecture that docs/architecture.md describes.
package layout

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const root = "../../.."

// mayImport lists, for each wing, what it may import beside itself and the base.
var mayImport = map[string][]string{
	"internal/base/":    {},
	"internal/files/":   {},
	"internal/job/":     {"internal/files/atomicfile"},
	"internal/product/": {},
	"internal/algebra/": {"internal/product/crew"},
	"internal/engine/":  {"internal/algebra/", "internal/product/", "internal/files/entries", "internal/files/expression", "internal/job/resume", "internal/job/fault", "internal/job/phases"},
	"internal/present/": {"internal/algebra/", "internal/files/", "internal/product/coprime", "internal/option", "matrix", "proof/verify", "spec"},
}

type goPackage struct {
	ImportPath, Dir  string
	Standard         bool
	GoFiles, Imports []string
}

// name returns the package's path within the module, or false for another module's.
func name(importPath string) (string, bool) { return strings.CutPrefix(importPath, "wproof/") }

// among reports whether a package is in the list, where an item that ends in a slash is a wing.
func among(list []string, name string) bool {
	return slices.ContainsFunc(list, func(item string) bool {
		return name == item || strings.HasSuffix(item, "/") && strings.HasPrefix(name, item)
	})
}

func list(t *testing.T, args ...string) (packages []goPackage) {
	t.Helper()
	cmd := exec.Command("go", append([]string{"list", "-json=ImportPath,Dir,Standard,GoFiles,Imports"}, args...)...)
	cmd.Dir, cmd.Stderr = root, os.Stderr
	if slices.Contains(args, "./web") { // it builds for browsers only
		cmd.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	}
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	for d := json.NewDecoder(bytes.NewReader(out)); d.More(); {
		var p goPackage
		if err := d.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// mentions reports whether a page names a package, by its whole path or by its last word.
func mentions(page, name string) bool {
	return strings.Contains(page, "`"+name+"`") || strings.Contains(page, "`"+filepath.Base(name)+"`")
}

func TestImportsPointOneWay(t *testing.T) {
	for _, p := range list(t, "./...") {
		from, _ := name(p.ImportPath)
		for _, imported := range p.Imports {
			to, ours := name(imported)
			for wing, others := range mayImport {
				if ours && strings.HasPrefix(from, wing) && !among(append(others, wing, "internal/base/", "gf", "transcript"), to) {
					t.Errorf("%s imports %s, against the direction of the wings", from, to)
				}
			}
		}
	}
}

func TestCheckingNeedsNoProver(t *testing.T) {
	prover := []string{"internal/engine/", "proof", "proof/internal/prove", "proof/internal/write"}
	for _, user := range []string{"./proof/verify", "./matrix", "./internal/present/...", "./web"} {
		for _, p := range list(t, "-deps", user) {
			if name, ours := name(p.ImportPath); ours && among(prover, name) {
				t.Errorf("%s needs %s, which belongs to the prover", user, name)
			}
		}
	}
}

func TestTheManualNamesEveryPackage(t *testing.T) {
	page := read(t, root, "docs/architecture.md")
	for _, p := range list(t, "./...") {
		if name, _ := name(p.ImportPath); !mentions(page, name) {
			t.Errorf("docs/architecture.md does not name %s", name)
		}
	}
}
