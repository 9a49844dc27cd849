package site

import (
	"fmt"
	"path/filepath"
	"strings"

	"wproof/internal/files/lazy"
)

var (
	unsafeInName = lazy.Regexp(`[^\w.-]+|^[.-]+`)
	// reservedName matches the names that any folder may use, or that a web server would act on.
	reservedName = lazy.Regexp(`(?i)^((matrix|left|right|kernel|value|index|page|worker|wproof|wasm_exec|readme|licenses|sha256sums|cname|_)(\..*)?|_.*|check\.py|.*\.proof)$`)
)

// longestName leaves room for a prefix and a suffix. The end of a longer name is kept, since it tells the format.
const longestName = 100

// safeName returns the last part of a path, without what a shell or a URL would misread.
func safeName(path string) string {
	name := filepath.Base(path)
	return unsafeInName().ReplaceAllString(name[max(len(name)-longestName, 0):], "_")
}

// sourceName is the name of a file that gives a matrix: its own, as far as that is safe.
func sourceName(path string) string {
	switch name := safeName(path); {
	case name == "_":
		return "source"
	case reservedName().MatchString(name):
		return "source-" + name
	default:
		return name
	}
}

// stemOf is the start of the names of a proof's files, in a folder of several.
func stemOf(path, claim string) string {
	stem, _, _ := strings.Cut(safeName(path), ".proof")
	if stem = strings.TrimLeft(stem, "_.-"); stem == "" {
		return claim
	}
	return stem
}

// names holds those that are taken, in lower case, since some systems know no other.
type names map[string]bool

// take returns the name, with a number in front if it is taken.
func (n names) take(name string) string {
	free := name
	for i := 2; n[strings.ToLower(free)]; i++ {
		free = fmt.Sprintf("%d-%s", i, name)
	}
	n[strings.ToLower(free)] = true
	return free
}
