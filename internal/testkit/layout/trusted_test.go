package layout

import (
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"testing"
)

const (
	// entry is where a verdict is given, and checker is where its equations are.
	entry, checker = "proof/verify", "proof/internal/check"
	// maxTrustedLines is the most code that a stranger can be asked to read. Comments are free.
	maxTrustedLines = 9_000
)

// trusted is all that the checker may import, beside the standard library and two modules.
var trusted = []string{"internal/base/", "gf", "transcript", "proof/internal/bundle", "proof/internal/protocol", checker}

// aids are what the entry may import beside those. They name its types, report its progress and word its results.
var aids = []string{"matrix", "internal/job/phases", "proof/internal/describe"}

func TestTheCheckerImportsTheBaseAlone(t *testing.T) {
	modules := []string{"github.com/fxamacker/cbor/", "github.com/x448/float16", "golang.org/x/crypto/blake2b", "golang.org/x/sys/cpu"}
	security, reached := read(t, root, "docs/security.md"), []string{}
	for _, p := range list(t, "-deps", "./"+checker) {
		switch name, ours := name(p.ImportPath); {
		case p.Standard || among(modules, p.ImportPath):
		case !ours || !among(trusted, name):
			t.Errorf("the checker imports %s, which is outside the trusted base", p.ImportPath)
		case !mentions(security, name):
			t.Errorf("docs/security.md does not list %s as trusted", name)
		default:
			reached = append(reached, p.ImportPath)
		}
	}
	for _, p := range list(t, "./internal/base/...") {
		if !slices.Contains(reached, p.ImportPath) {
			t.Errorf("%s is in the base, but is not a documented import of the checker", p.ImportPath)
		}
	}
	for _, imported := range list(t, "./"+entry)[0].Imports {
		name, ours := name(imported)
		if ours && (!slices.Contains(reached, imported) && !among(aids, name) || !mentions(security, name)) {
			t.Errorf("%s imports %s, which is not counted or not listed in docs/security.md", entry, name)
		}
	}
}

func TestTheTrustedCodeIsSmall(t *testing.T) {
	lines := 0
	for _, p := range append(list(t, "-tags", "purego", "-deps", "./"+checker), list(t, "./"+entry)...) {
		if _, ours := name(p.ImportPath); ours {
			for _, file := range p.GoFiles {
				lines += linesOfCode(read(t, p.Dir, file))
			}
		}
	}
	t.Logf("a verdict rests on %d lines of code", lines)
	if lines > maxTrustedLines {
		t.Errorf("a verdict rests on %d lines of code, and the most allowed is %d", lines, maxTrustedLines)
	}
}

// linesOfCode counts the lines that hold anything but comments and white space.
func linesOfCode(source string) int {
	var s scanner.Scanner
	file, lines := token.NewFileSet().AddFile("", -1, len(source)), map[int]bool{}
	s.Init(file, []byte(source), nil, 0)
	for at, kind, text := s.Scan(); kind != token.EOF; at, kind, text = s.Scan() {
		if kind != token.SEMICOLON { // the scanner inserts one at the end of a line
			for i := range strings.Count(text, "\n") + 1 {
				lines[file.PositionFor(at, false).Line+i] = true
			}
		}
	}
	return len(lines)
}

func TestOnlyCodeIsCounted(t *testing.T) {
	const source = "// A comment.\npackage p // and code\n\n/* two\nlines */\n/* first */ var s = `a\n// b\n`\nfunc f() {\n}\n"
	if got := linesOfCode(source); got != 6 {
		t.Errorf("got %d lines, want 6", got)
	}
}
