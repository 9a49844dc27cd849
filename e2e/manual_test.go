package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// block matches a fenced sh block, and the text block that may follow with a
// part of its output. There "..." stands for anything on one line.
var block = regexp.MustCompile("(?ms)^```sh\n(.*?)^```\n(?:\n*```text\n(.*?)^```\n)?")

// prelude keeps an install inside the test, and only rehearses what would run
// the tests again or take minutes.
const prelude = `
export GOBIN=$1 PATH=$1:$PATH
make() {
	case " $* " in
	*" test"* | *" bench "* | *" mutate "* | *" fuzz "* | *" lint"*) command make --dry-run "$@" ;;
	*) command make PLATFORMS=` + platform + ` "$@" ;;
	esac
}
go() { if [ "$1" = test ]; then command go list "${@: -1}"; else command go "$@"; fi; }
.ci/run() { bash -n .ci/run; }
`

func TestManual(t *testing.T) {
	for _, page := range []string{"README.md", "docs/commands.md", "docs/schemes.md", "docs/ranks.md", "docs/fields.md", "docs/signatures.md", "docs/groups.md", "docs/systems.md", "docs/exact.md", "docs/structured.md", "docs/security.md", "docs/publishing.md"} {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join(source, page))
			check(t, err)
			blocks := block.FindAllStringSubmatch(string(text), -1)
			if len(blocks) == 0 {
				t.Fatal("the page has no commands")
			}
			const mark = "@@next-block"
			script := prelude
			for _, b := range blocks {
				// The shell's -e overlooks a failure in front of &&.
				script += b[1] + "[ $? = 0 ]\necho " + mark + "\n"
			}
			outputs := strings.Split(run(t, clone(t), script, t.TempDir()), mark)
			for i, b := range blocks {
				want := strings.ReplaceAll(regexp.QuoteMeta(b[2]), `\.\.\.`, ".*")
				if !regexp.MustCompile(want).MatchString(outputs[i]) {
					t.Errorf("the commands\n%s\nprinted\n%s\nbut the page shows\n%s", b[1], outputs[i], b[2])
				}
			}
		})
	}
}

func TestLinksBetweenPages(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]+)[#)]`)
	for page := range strings.FieldsSeq(run(t, source, "git ls-files '*.md'")) {
		text, err := os.ReadFile(filepath.Join(source, page))
		check(t, err)
		for _, m := range link.FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(source, filepath.Dir(page), m[1])); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, m[1])
			}
		}
	}
}
