package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"wproof/internal/files/atomicfile"
	"wproof/internal/files/expression"
	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/internal/present/site"
	"wproof/proof"
)

func publishCommand() *cli.Command {
	return &cli.Command{
		Name:      "publish",
		Usage:     "check one proof or several, and write a folder for a web site or an archive",
		ArgsUsage: "PROOF [MATRIX] -o DIR",
		Description: "The folder holds the proof, the matrix, the value, checksums, a README and a page.\n" +
			"With --graph, --boundary, --shift or --transpose it holds the file MATRIX too, and the command to read it.\n" +
			"With --proof, all the arguments are matrices, graphs or lists of facets, and each proof finds its own by the digest.\n" +
			"Where the WebAssembly checker is at hand, the page checks the proofs as it opens.",
		Flags: append([]cli.Flag{
			fileFlag("output", "write the folder `DIR`, which must be new or empty", "o"),
			&cli.StringSliceFlag{Name: "proof", Usage: "publish the proof in `FILE`, in place of PROOF; repeat it for each of several", TakesFile: true, KeepSpace: true},
			textFlag("title", "head the page with `TEXT`"),
			switchFlag("compress", "write the matrix compressed with gzip"),
			fileFlag("checker", "take the WebAssembly checker from `DIR` (default: the one installed with wproof)"),
			switchFlag("no-checker", "leave the WebAssembly checker out"),
		}, checkerFlags()...),
		Action: runPublish,
	}
}

func runPublish(c *cli.Context) error {
	if err := oneStdin(append(c.Args().Slice(), c.StringSlice("proof")...)...); err != nil {
		return err
	}
	name := c.String("output")
	if name == "" || name == "-" {
		return errors.New("publish needs -o DIR")
	}
	dir, err := vacant(name)
	if err != nil {
		return about(name, err)
	}
	checker, err := findChecker(c)
	if err != nil {
		return err
	}
	pub := site.Publication{MaxWork: (&values{c: c}).positive("max-work"), Title: c.String("title"), Compress: c.Bool("compress"), Checker: checker}
	if c.IsSet("proof") {
		pub.Claims, err = verifySeveral(c)
	} else {
		pub.Claims, err = verifyOne(c)
	}
	if err != nil {
		return err
	}
	var account *folder.Account
	if err := atomicfile.WriteDir(dir, func(dir string) (err error) {
		account, err = pub.Write(dir)
		return err
	}); err != nil {
		return about("cannot write "+name, err)
	}
	if s := pub.Claims[0].Statement; len(pub.Claims) == 1 {
		note(c, "%s: published the %s, %s", name, report.Subject(s), report.Short(s, 100))
	} else {
		note(c, "%s: published %s", name, report.Plural(len(pub.Claims), "proof"))
	}
	for _, h := range account.Homologies {
		note(c, "%s", h.Text)
	}
	for _, gap := range account.Gaps {
		note(c, "wproof: %s", gap)
	}
	if account.Warning != "" {
		fmt.Fprintln(os.Stderr, "WARNING:", account.Warning)
	}
	noteLargeFiles(c, dir, slices.ContainsFunc(pub.Claims, func(p site.Claim) bool { return p.Embedded }))
	if checker == nil && !c.Bool("no-checker") {
		note(c, "wproof: the WebAssembly checker was not found, so the page only says how to check; see --checker")
	}
	return nil
}

// verifyOne checks the arguments PROOF and MATRIX.
func verifyOne(c *cli.Context) ([]site.Claim, error) {
	reading, err := readOptions(c)
	if err != nil {
		return nil, err
	}
	var source bytes.Buffer
	sink := io.Discard
	if derives(reading) {
		sink = &source
	}
	p, o, err := verify(c, sink, nil, nil)
	if err != nil {
		return nil, err
	}
	claim, err := publishable(p, &site.Original{Data: source.Bytes()}, o)
	return []site.Claim{claim}, err
}

// publishable gives a proof its matrix, and the file that this was derived from, if it was.
func publishable(p checked, original *site.Original, o proof.CheckOptions) (c site.Claim, err error) {
	c = site.Claim{Proven: p.Proven, Data: p.data}
	// An expression is published with its values, since its source may need other files.
	if derives(p.Source.Options) && p.Expression == "" && !bytes.Contains(original.Data, []byte(expression.Banner)) {
		c.Original = original
	}
	if c.Source.Matrix == nil {
		c.Source.Matrix, err = report.Embedded(p.data, o)
	}
	return c, err
}

// githubLimit is the size of the largest file that GitHub takes into a repository.
const githubLimit = 100 << 20

// noteLargeFiles names the published files that GitHub would refuse, and what helps.
func noteLargeFiles(c *cli.Context, dir string, embedded bool) {
	entries, _ := os.ReadDir(dir) // the folder is written, and this is only advice
	for _, e := range entries {
		info, err := e.Info()
		if err != nil || info.Size() <= githubLimit {
			continue
		}
		advice := "upload the folder to an archive that takes larger files"
		switch suffix := filepath.Ext(e.Name()); {
		case suffix == ".mtx" || suffix == ".sms":
			advice = "publish with --compress, or " + advice
		case suffix == ".proof" && embedded:
			advice = "make the proof --detached, or " + advice
		}
		note(c, "wproof: %s has %s bytes, and GitHub refuses a file of over 100 MiB: %s", e.Name(), report.Count(info.Size()), advice)
	}
}

// vacant returns the real path of a directory that is empty or does not exist.
func vacant(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		if dir, err = followLinks(strings.TrimRightFunc(dir, isSeparator)); err != nil {
			return "", err
		}
		return dir, atomicfile.Probe(dir)
	case err != nil:
		return "", err
	case len(entries) > 0:
		return "", errors.New("the folder is not empty")
	}
	return filepath.EvalSymlinks(dir)
}

// findChecker looks where `make web`, an archive and the Debian package put the
// checker. It returns nil if there is none.
func findChecker(c *cli.Context) (*site.Checker, error) {
	switch {
	case c.IsSet("checker") && c.Bool("no-checker"):
		return nil, errors.New("--checker and --no-checker exclude each other")
	case c.Bool("no-checker"):
		return nil, nil
	case c.IsSet("checker"):
		checker, err := site.LoadChecker(c.String("checker"))
		return checker, about("--checker "+c.String("checker"), err)
	}
	self, err := os.Executable()
	if err == nil {
		self, err = filepath.EvalSymlinks(self)
	}
	if err != nil {
		return nil, nil
	}
	for _, place := range []string{"web", "../share/wproof/web"} {
		if checker, err := site.LoadChecker(filepath.Join(filepath.Dir(self), place)); err == nil {
			return checker, nil
		}
	}
	return nil, nil
}

func isSeparator(r rune) bool { return r < utf8.RuneSelf && os.IsPathSeparator(byte(r)) }
