package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/internal/present/site"
	"wproof/proof"
)

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.IsDir()
}

// folderFlags are those of check that apply to a folder, beside the limits. Any other would be a demand that nothing meets.
var folderFlags = []string{"json", "fresh", "min-security", "threads", "quiet", "q", "cpuprofile"}

// checkFolder checks the published folder that the first argument names.
func checkFolder(c *cli.Context) error {
	dir := c.Args().First()
	if c.NArg() > 1 {
		return fmt.Errorf("%s is a folder, which holds its own matrices: give no other argument", dir)
	}
	for _, name := range c.LocalFlagNames() {
		if !slices.Contains(folderFlags, name) && !strings.HasPrefix(name, "max-") {
			return fmt.Errorf("--%s applies to one proof, and %s is a folder", name, dir)
		}
	}
	v := &values{c: c}
	o := checkOptions(v)
	reading, err := readOptions(c)
	if err = cmp.Or(v.err, err); err != nil {
		return err
	}
	tell, stop := progress(c)
	o.Progress = tell
	r, err := site.Check(c.Context, dir, o, reading.Limits)
	stop()
	if _, rejected := errors.AsType[*proof.RejectedError](err); rejected && c.Bool("json") {
		return cmp.Or(printf("%s", report.RejectedJSON(worded(err.Error()))), about(dir, err))
	} else if err != nil {
		return about(dir, err)
	}
	// As the author chose the files, a doubt about one belongs to the verdict.
	for _, notice := range r.Notices {
		fmt.Fprintln(os.Stderr, "wproof:", worded(notice))
	}
	if !c.Bool("json") {
		return printf("%s", folderVerdict(r))
	}
	if r.Account.Warning != "" {
		fmt.Fprintln(os.Stderr, "WARNING:", r.Account.Warning)
	}
	return printed(report.WriteFolderJSON(os.Stdout, r.Account.Result, r.Claims, r.Account.Homologies))
}

func folderVerdict(r *folder.Result) string {
	var b strings.Builder
	switch a, n := r.Account, len(r.Claims); {
	case a.Warning != "":
		fmt.Fprintf(&b, "VALID: the folder passes with a weak proof, whose claim may be false.\nWARNING: %s\n", a.Warning)
	case n == 1:
		b.WriteString("VALID: the folder's claim is proven, and its files state just that.\n")
	default:
		fmt.Fprintf(&b, "VALID: the folder's %s claims are proven, and its files state just those.\n", report.Count(n))
	}
	width := 0
	for _, p := range r.Claims {
		width = max(width, len(p.Proof))
	}
	for i, p := range r.Claims {
		sentence := r.Account.Sentence
		if len(r.Claims) > 1 {
			sentence = r.Account.Rows[i].Sentence
		}
		fmt.Fprintf(&b, "  %-*s  %s\n", width, p.Proof, sentence)
	}
	for _, h := range r.Account.Homologies {
		fmt.Fprintln(&b, h.Text)
	}
	b.WriteString("The verdict covers neither a title that the author gave, nor the folder's WebAssembly checker.\n")
	return b.String()
}
