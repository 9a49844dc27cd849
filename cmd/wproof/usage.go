package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"
)

// flagGroups sorts the flags that most runs can do without. All others are common, and come first.
var flagGroups = []struct{ title, names string }{
	{"READING THE MATRIX", "format graph directed boundary shift transpose header index variable zero-based"},
	{"POWERS AND SEQUENCES", "exponent terms left right vector-format"},
	{"THE KIND OF PROOF", "scheme security detached stride levels block min-security fresh"},
	{"LONG RUNS", "work save-every slurm sbatch sbatch-join tasks no-wait print-scripts"},
	{"LIMITS", "max-work max-dimension max-entries max-digits max-exponent max-line max-bytes"},
}

// examples are shown at the top of a command's help.
var examples = map[string][]string{
	"make": {
		"wproof make matrix.mtx -o det.proof",
		"wproof make matrix.mtx --claim rank --mod 2 -o rank.proof",
	},
	"publish": {
		"wproof publish det.proof -o site",
		"wproof publish --proof d1.proof --proof d2.proof facets.txt -o site",
	},
	"check": {
		"wproof check det.proof",
		"wproof check rank.proof matrix.mtx --claim rank --mod 2 --expect 41",
	},
}

// writeUsage writes the help of one command.
func writeUsage(out io.Writer, command *cli.Command) error {
	var b strings.Builder
	section := func(title string, lines ...string) {
		if text := strings.Join(lines, "\n"); text != "" {
			fmt.Fprintf(&b, "%s:\n   %s\n\n", title, strings.ReplaceAll(text, "\n", "\n   "))
		}
	}
	section("NAME", "wproof "+command.Name+" - "+command.Usage)
	section("USAGE", strings.TrimSpace("wproof "+command.Name+" [options] "+command.ArgsUsage))
	section("DESCRIPTION", command.Description)
	section("EXAMPLES", examples[command.Name]...)

	rest := command.VisibleFlags()
	groups := make([][]string, len(flagGroups))
	for i, group := range flagGroups {
		for name := range strings.FieldsSeq(group.names) {
			if k := slices.IndexFunc(rest, func(f cli.Flag) bool { return f.Names()[0] == name }); k >= 0 {
				groups[i], rest = append(groups[i], flagLine(rest[k])), slices.Delete(rest, k, k+1)
			}
		}
	}
	var common []string
	for _, flag := range rest {
		common = append(common, flagLine(flag))
	}
	section("OPTIONS", common...)
	for i, group := range flagGroups {
		section(group.title, groups[i]...)
	}

	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(w, strings.TrimSuffix(b.String(), "\n")); err != nil {
		return err
	}
	return w.Flush()
}

// flagLine is the library's line for a flag, which names a repeatable one twice.
func flagLine(flag cli.Flag) string {
	names, usage, _ := strings.Cut(flag.String(), "\t")
	names, _, _ = strings.Cut(names, " [")
	return names + "\t" + usage
}
