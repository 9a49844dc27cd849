package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/claim"
	"wproof/internal/option"
	"wproof/internal/present/report"
	"wproof/proof"
)

// The choices of --claim and of --scheme. The first of each is the default.
var (
	claims  = option.Claims(nil)
	schemes = append([]string{"auto"}, option.Schemes()...)
)

// withDefault lists choices in a flag's help.
func withDefault(choices []string) string {
	last := len(choices) - 1
	return choices[0] + " (default), " + strings.Join(choices[1:last], ", ") + " or " + choices[last]
}

func makeCommand() *cli.Command {
	return &cli.Command{
		Name:      "make",
		Usage:     "compute a determinant, rank, kernel or polynomial, and write its proof",
		ArgsUsage: "MATRIX",
		Description: "Checks its own proof, then writes it to standard output or to -o. The result goes\n" +
			"to standard error. The proof's bytes do not depend on the machine.",
		Flags: slices.Concat([]cli.Flag{
			fileFlag("output", "write the proof to `FILE`, atomically", "o"),
			switchFlag("json", "with -o: print the verdict as one JSON object, as check does"),
			switchFlag("value", "with -o: print only the value, whole, as check does"),
			textFlag("claim", "prove `CLAIM`: "+withDefault(claims)),
			textFlag("mod", "work modulo the prime `P`, as in 65521 or 2^61-1 (default: exactly)"),
			textFlag("exponent", "for power: prove A^`D` V"),
			textFlag("terms", "for sequence: prove U^T A^i V for i below `N`"),
			fileFlag("left", "for sequence and solve: read U from `FILE`; solve then proves U^T X alone"),
			fileFlag("right", "for power, sequence and solve: read V from `FILE`; solve is about A X = V"),
			textFlag("entry", "prove the entry `I,J` of the inverse, counted from 1"),
			textFlag("resistance", "prove the effective resistance between the vertices `U,V` of a graph"),
			textFlag("scheme", "use `SCHEME`: "+withDefault(schemes)),
			textFlag("stride", "keep a checkpoint every `K` steps (default: the optimum)"),
			textFlag("levels", "for the scheme levels: use `K` levels"),
			textFlag("block", "project on blocks of `S1xS2` columns"),
			textFlag("security", "let a false claim pass once in 2^`BITS` tries (default: 128)"),
			switchFlag("detached", "leave the matrix out of the proof; check then needs it"),
			threadsFlag(),
			textFlag("memory", "hold at most `SIZE` beside the matrix and the proof (default: aim at 8G)"),
			switchFlag("explain", "print the routes that were weighed, the one taken, and the time of each step"),
			quietFlag(),
		}, workFlags(), matrixFlags(), []cli.Flag{vectorFormatFlag()}),
		Action: runMake,
	}
}

// A tiny matrix in a tiny file is done before huge pages could repay their few milliseconds.
const (
	tinyInput = 64 << 10
	tinyOrder = 50
)

func runMake(c *cli.Context) error {
	if c.Bool("json") && c.Bool("value") {
		return errJSONAndValue
	}
	inputs := []string{c.Args().First(), c.String("left"), c.String("right")}
	if err := oneStdin(inputs...); err != nil {
		return err
	}
	h, err := readShorthand(c)
	if err != nil {
		return err
	}
	o, err := makeOptions(c, h)
	if err != nil {
		return err
	}
	out, err := openOutput(c, "output", inputs...)
	if err != nil {
		return err
	}
	if forScript(c) && out.stream == os.Stdout {
		return errors.New("--json and --value print to standard output, so the proof needs -o FILE")
	}
	if out.isTerminal() && !c.Bool("no-wait") && !c.Bool("print-scripts") {
		return errors.New("a proof is binary, and will not go to a terminal: add -o FILE or > FILE")
	}
	if info, err := os.Stat(inputs[0]); err != nil || !info.Mode().IsRegular() || info.Size() >= tinyInput {
		preferHugePages()
	}
	from, err := copyMatrix(c, inputs[0], io.Discard, h, nil)
	a := from.Matrix
	if err == nil && h != nil {
		o.Left, o.Right, err = h.vectors(a.Rows(), a.Cols())
	}
	if err != nil {
		return err
	}
	if err := o.Validate(a); err != nil {
		return err
	}
	if max(a.Rows(), a.Cols()) > tinyOrder {
		preferHugePages()
	}
	data, s, err := prove(c, a, o)
	if err != nil || data == nil { // a run may only be submitted, and end later
		return err
	}
	if err := out.write(c.Context, bytes.NewReader(data)); err != nil {
		return err
	}
	if forScript(c) {
		return printForScript(c, s, from, 0)
	}
	note(c, "%s of the %s x %s matrix = %s", report.Subject(s), report.Count(s.Rows), report.Count(s.Cols), report.Short(s, 100))
	if from.Origin != nil && !c.Bool("quiet") {
		note(c, "%s", report.Sentence(s, from).Text)
	}
	return nil
}

// makeOptions turns make's flags into options, and reads the vectors they name.
func makeOptions(c *cli.Context, h *shorthand) (o proof.Options, err error) {
	v := &values{c: c}
	g := readGround(v)
	o = proof.Options{
		Claim:    v.choice("claim", claims),
		Modulus:  g.prime,
		Field:    g.extension,
		Exponent: v.number("exponent", 0, math.MaxUint64),
		Terms:    int(v.number("terms", 0, math.MaxInt)),
		Scheme:   v.choice("scheme", schemes),
		Stride:   v.positive("stride"),
		Levels:   v.positive("levels"),
		Block:    read(v, "block", parseBlock),
		Security: int(v.number("security", 1, proof.MaxSecurity)),
		Detached: c.Bool("detached"),
		Threads:  int(v.number("threads", 1, maxThreads)),
		Memory:   read(v, "memory", parseSize),
	}
	if o.Claim == claim.Signature {
		o.Shift = shiftOfSignature(v)
	}
	if v.err != nil {
		return o, v.err
	}
	if h != nil && h.flag == "resistance" && o.Field != nil {
		return o, errors.New("--resistance has no meaning over an extension field")
	}
	if h != nil {
		o.Claim = claim.Solve
	}
	if err := checkClaimFlags(c, o.Claim, h == nil); err != nil {
		return o, err
	}
	if o.Left, err = readVectors(c, "left"); err != nil {
		return o, err
	}
	o.Right, err = readVectors(c, "right")
	return o, err
}

// checkClaimFlags refuses the inputs of other claims, and if complete is set
// demands all of this one's. Options cannot, since there zero is a fair exponent.
func checkClaimFlags(c *cli.Context, name string, complete bool) error {
	for _, input := range []string{"exponent", "terms", "left", "right"} {
		if c.IsSet(input) && !claim.Named(name).Takes(input) {
			takers := option.Claims(func(other claim.Claim) bool { return other.Takes(input) })
			return fmt.Errorf("--%s applies only to --claim %s", input, strings.Join(takers, " or "))
		}
	}
	for _, input := range claim.Named(name).Inputs {
		if complete && !c.IsSet(input) && (input != "mod" || !c.IsSet("field")) {
			return fmt.Errorf("--claim %s needs --%s", name, input)
		}
	}
	return nil
}
