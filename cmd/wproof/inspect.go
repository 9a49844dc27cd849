package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

func showCommand() *cli.Command {
	return &cli.Command{
		Name:      "show",
		Usage:     "print what a proof claims and where its bytes go, without checking it",
		ArgsUsage: "[PROOF]",
		Flags:     []cli.Flag{switchFlag("json", "print one JSON object"), maxWorkFlag()},
		Action:    runShow,
	}
}

func digestCommand() *cli.Command {
	return &cli.Command{
		Name:        "digest",
		Usage:       "print the digest by which proofs name a matrix",
		ArgsUsage:   "MATRIX",
		Description: "The digest depends on the size and the values only, not on a file's format or order.\nThat of an expression also depends on how it is built.",
		Flags:       append([]cli.Flag{quietFlag()}, matrixFlags()...),
		Action:      runDigest,
	}
}

func extractCommand() *cli.Command {
	return &cli.Command{
		Name:        "extract",
		Usage:       "write the matrix that a proof carries",
		ArgsUsage:   "[PROOF]",
		Description: "Writes Matrix Market, or SMS if an entry is not a finite decimal. An expression stays one. The proof is not checked.",
		Flags: []cli.Flag{
			fileFlag("output", "write the matrix to `FILE`, atomically", "o"),
			switchFlag("basis", "write the claimed basis of a kernel instead, as the columns of a matrix"),
			switchFlag("solution", "write the claimed solution of a system instead"),
			switchFlag("generators", "check the proof of a Smith form, and write the generators of its torsion instead, as columns"),
			switchFlag("rows", "with --generators: those of the group modulo the rows, not the columns"),
			maxWorkFlag(),
		},
		Action: runExtract,
	}
}

// readProofAndLimit reads the argument PROOF, and the flag --max-work as options.
func readProofAndLimit(c *cli.Context) ([]byte, proof.CheckOptions, error) {
	v := &values{c: c}
	o := proof.CheckOptions{MaxWork: v.positive("max-work")}
	if v.err != nil {
		return nil, o, v.err
	}
	data, err := readProof(c)
	return data, o, err
}

// inspect opens the argument PROOF without checking it, and also returns its size.
func inspect(c *cli.Context) (*proof.Contents, int, error) {
	data, o, err := readProofAndLimit(c)
	if err != nil {
		return nil, 0, err
	}
	contents, err := proof.Inspect(data, o)
	return contents, len(data), about(displayName(proofPath(c)), err)
}

func runShow(c *cli.Context) error {
	contents, size, err := inspect(c)
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return printed(report.WriteUncheckedJSON(os.Stdout, contents))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "NOT CHECKED: this is only what the file says. Use wproof check for a verdict.\n%s", report.Table(&contents.Statement))
	held := "detached"
	if contents.Embedded {
		held = "embedded"
	}
	fmt.Fprintf(&b, "Format version %d, matrix %s, %s:\n", contents.Version, held, report.Plural(size, "byte"))
	for _, part := range contents.Parts {
		fmt.Fprintf(&b, "  %*s  %5.1f%%  %s\n", len(report.Count(size)), report.Count(part.Bytes),
			100*float64(part.Bytes)/float64(size), report.Clean(part.Name))
	}
	return printf("%s", b.String())
}

func runDigest(c *cli.Context) error {
	a, err := readMatrix(c, c.Args().First())
	if err != nil {
		return err
	}
	return printf("%s\n", report.Digest(a))
}

func runExtract(c *cli.Context) error {
	out, err := openOutput(c, "output", proofPath(c))
	if err != nil {
		return err
	}
	switch generators := c.Bool("generators"); {
	case generators && (c.Bool("basis") || c.Bool("solution")):
		return errors.New("--generators excludes --basis and --solution")
	case generators:
		return extractGenerators(c, out)
	case c.Bool("rows"):
		return errors.New("--rows applies only with --generators")
	}
	contents, _, err := inspect(c)
	if err != nil {
		return err
	}
	if c.Bool("solution") {
		x, err := claimedSolution(c, &contents.Statement)
		if err != nil {
			return err
		}
		return out.write(c.Context, x)
	}
	if c.Bool("basis") {
		if contents.Basis == nil {
			return fmt.Errorf("--basis applies to a proof of a kernel, and this one is of the %s", report.Subject(&contents.Statement))
		}
		return out.write(c.Context, contents.Basis)
	}
	a, err := contents.Matrix()
	if errors.Is(err, proof.ErrNeedMatrix) {
		err = errors.New("the proof is detached: it carries no matrix")
	}
	if err != nil {
		return about(displayName(proofPath(c)), err)
	}
	return out.write(c.Context, a)
}

func claimedSolution(c *cli.Context, s *proof.Statement) (*matrix.Matrix, error) {
	switch {
	case c.Bool("basis"):
		return nil, errors.New("--basis and --solution exclude each other")
	case s.Claim != proof.ClaimSolve:
		return nil, fmt.Errorf("--solution applies to a proof of --claim solve, and this one is of the %s", report.Subject(s))
	case s.Solution == nil:
		return nil, errors.New("the proof claims that the system has no solution")
	}
	return report.SolutionMatrix(s.Solution)
}
