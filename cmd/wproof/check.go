package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/claim"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name:      "check",
		Usage:     "check a proof or a published folder, and print what it proves",
		ArgsUsage: "[PROOF [MATRIX]]",
		Description: "Exits 0 only if the proof is valid, 1 if it is rejected, and 2 otherwise.\n" +
			"Without MATRIX or --digest, the claim is about whatever matrix the proof carries.\n" +
			"In place of PROOF, a folder from wproof publish is checked against all that it states.",
		Flags: slices.Concat(pinFlags(), []cli.Flag{
			switchFlag("json", "print the verdict as one JSON object"),
			switchFlag("value", "print only the value, whole"),
			switchFlag("factored", "with --value: print a polynomial as a product"),
			textFlag("digits", "print `N` correct decimals of each number of an exact value"),
			switchFlag("fresh", "for checkpoint: also check with this system's own randomness"),
		}, checkerFlags(), []cli.Flag{vectorFormatFlag()}),
		Action: runCheck,
	}
}

// checkerFlags are the flags that verify reads.
func checkerFlags() []cli.Flag {
	return append([]cli.Flag{
		textFlag("min-security", "reject a proof of fewer than `BITS` (default: 128)"),
		maxWorkFlag(), threadsFlag(), quietFlag(),
	}, matrixFlags()...)
}

func maxWorkFlag() cli.Flag {
	return textFlag("max-work", "allow `N` times the usual time and memory for files of this size")
}

func runCheck(c *cli.Context) error {
	if isFolder(proofPath(c)) {
		return checkFolder(c)
	}
	if c.Bool("json") && c.Bool("value") {
		return errJSONAndValue
	}
	if c.Bool("factored") && !c.Bool("value") {
		return errors.New("--factored needs --value")
	}
	expectFile, _ := strings.CutPrefix(c.String("expect"), "@")
	if err := oneStdin(proofPath(c), c.Args().Get(1), c.String("left"), c.String("right"), c.String("basis"), expectFile); err != nil {
		return err
	}
	pinned, err := readPins(c)
	if err != nil {
		return err
	}
	var spent, limit float64
	v := &values{c: c}
	digits := int(v.number("digits", 1, maxDecimals))
	if v.err != nil {
		return v.err
	}
	p, o, err := verify(c, io.Discard, func(steps, allowed float64) { spent, limit = steps, allowed }, pinned.shorthand)
	s := p.Statement
	if err == nil {
		err = pinned.match(s)
	}
	if rejection, ok := errors.AsType[*proof.RejectedError](err); ok && c.Bool("json") {
		return cmp.Or(printf("%s", report.RejectedJSON(worded(rejection.Reason))), err)
	}
	if err != nil {
		return err
	}
	if digits > 0 {
		if err := report.HasDecimals(s); err != nil {
			return err
		}
	}
	switch {
	case c.Bool("factored"):
		nameValue(c, s)
		product, err := interruptible(c.Context, func() (string, error) { return report.Factored(s, spent, limit, o.MaxWork) })
		if err != nil {
			return err
		}
		return printf("%s\n", product)
	case forScript(c):
		return printForScript(c, s, p.Source, digits)
	}
	if err = printf("%s\n%s", report.Verdict(s), report.Table(s)); digits > 0 {
		err = cmp.Or(err, printf("  decimal   "), printed(report.WriteDecimals(os.Stdout, s, digits)), printf("\n"))
	}
	return cmp.Or(err, printf("%s\n%s\n", report.Sentence(s, p.Source).Text, scope(c)))
}

// maxDecimals is the most that --digits takes.
const maxDecimals = 10_000_000

// warnIfWeak belongs to the verdict, so --quiet does not drop it.
func warnIfWeak(s *proof.Statement) {
	if warning := report.Warning(s); warning != "" {
		fmt.Fprintln(os.Stderr, "WARNING:", warning)
	}
}

// scope says what ties the claim to a matrix that the user knows.
func scope(c *cli.Context) string {
	switch {
	case c.NArg() == 2:
		name := report.Clean(displayName(c.Args().Get(1)))
		if o, err := readOptions(c); err == nil && derives(o) {
			name += ", read with" + report.ReadingOf(o).Flags()
		}
		return "The claim is about the matrix in " + name + "."
	case c.IsSet("digest"):
		return "The claim is about the embedded matrix, which has the digest that you gave."
	}
	return "The claim is about the matrix embedded in the proof. To tie it to your own, add that file or --digest."
}

// A checked is a proof that has passed.
type checked struct {
	report.Proven
	data []byte
}

// checkOptions reads the checkerFlags.
func checkOptions(v *values) proof.CheckOptions {
	return proof.CheckOptions{
		MinSecurity: int(v.number("min-security", 1, proof.MaxSecurity)),
		Fresh:       v.c.Bool("fresh"),
		MaxWork:     v.positive("max-work"),
		Threads:     int(v.number("threads", 1, maxThreads)),
	}
}

// verify reads the arguments PROOF and MATRIX and checks the proof. It copies MATRIX to source,
// and tells spent, which may be nil, what the check cost. The shorthand may be nil too.
func verify(c *cli.Context, source io.Writer, spent func(steps, limit float64), h *shorthand) (p checked, o proof.CheckOptions, err error) {
	v := &values{c: c}
	if o = checkOptions(v); v.err != nil {
		return p, o, v.err
	}
	if p.data, err = readProof(c); err != nil {
		return p, o, err
	}
	var shift *big.Rat
	if c.IsSet("shift") && (c.String("claim") == claim.Signature || report.IsSignature(p.data, o.MaxWork)) {
		shift = shiftOfSignature(v)
	}
	if v.err == nil && c.NArg() < 2 {
		v.err = needMatrixFile(c)
	}
	if v.err != nil {
		return p, o, v.err
	}
	extension, err := fieldOfProof(v, p.data, o)
	if err != nil {
		return p, o, cmp.Or(v.err, about(displayName(proofPath(c)), err))
	}
	if c.NArg() == 2 {
		if p.Source, err = copyMatrix(c, c.Args().Get(1), source, h, extension); err != nil {
			return p, o, hintOrder(c, err)
		}
		o.Matrix = p.Source.Matrix
	}
	tell, stop := progress(c)
	defer stop()
	watched := o
	watched.Progress, watched.Spent = tell, spent
	if p.Statement, err = proof.Check(c.Context, p.data, watched); err == nil {
		err = report.MatchShift(p.Statement, shift)
	}
	if err == nil && o.Matrix == nil && report.MayShowExpression(p.Statement) {
		p.Source.Matrix, err = report.Embedded(p.data, o)
	}
	reading := report.ReadingOf(p.Source.Options)
	reading.Name = displayName(c.Args().Get(1))
	return p, o, about(displayName(proofPath(c)), report.ExplainMatrix(err, p.data, o, reading))
}

// hintOrder adds the usage to the error for a proof in the matrix's place.
func hintOrder(c *cli.Context, err error) error {
	if errors.Is(err, matrix.ErrProof) {
		return fmt.Errorf("%w; usage: wproof %s %s", err, c.Command.Name, c.Command.ArgsUsage)
	}
	return err
}
