package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

// extractGenerators writes the generators in the proof of a Smith form, and tells their orders.
func extractGenerators(c *cli.Context, out *output) error {
	data, o, err := readProofAndLimit(c)
	if err != nil {
		return err
	}
	o.MinSecurity = 1
	t, err := proof.Generators(c.Context, data, o)
	if errors.Is(err, proof.ErrNeedMatrix) {
		err = errors.New("the proof is detached, and its generators follow only from its matrix")
	}
	if err != nil {
		return about(displayName(proofPath(c)), err)
	}
	generators, side := t.OfColumns, "columns"
	if c.Bool("rows") {
		generators, side = t.OfRows, "rows"
	}
	if err := out.write(c.Context, generators); err != nil {
		return err
	}
	var orders []string
	for from, j := 0, 1; j <= len(t.Orders); j++ {
		if j == len(t.Orders) || t.Orders[j].Cmp(t.Orders[from]) != 0 {
			orders, from = append(orders, fmt.Sprintf(", %s of order %v", report.Count(j-from), t.Orders[from])), j
		}
	}
	note(c, "%s of the torsion of Z^%d modulo the %s%s", report.Plural(len(t.Orders), "generator"), generators.Rows(), side, strings.Join(orders, ""))
	if t.Tail.BitLen() > 1 {
		note(c, "the torsion also has a cyclic summand whose order has %s, and for which the proof needs no generator", report.Plural(len(t.Tail.String()), "digit"))
	}
	return nil
}

func entriesCommand() *cli.Command {
	return &cli.Command{
		Name:        "entries",
		Usage:       "write a matrix or an expression as the list of its entries",
		ArgsUsage:   "MATRIX",
		Description: "Writes Matrix Market, or SMS if an entry is not a finite decimal.",
		Flags:       append([]cli.Flag{fileFlag("output", "write the entries to `FILE`, atomically", "o"), quietFlag()}, matrixFlags()...),
		Action:      runEntries,
	}
}

func runEntries(c *cli.Context) error {
	out, err := openOutput(c, "output", c.Args().First())
	if err != nil {
		return err
	}
	o, err := readOptions(c)
	if err != nil {
		return err
	}
	a, err := readMatrix(c, c.Args().First())
	if err != nil {
		return err
	}
	most := cmp.Or(o.Limits.Entries, matrix.DefaultLimits().Entries)
	written := expression.WriteOut((*rational.Matrix)(a), float64(most))
	if written == nil {
		return fmt.Errorf("writing this expression out takes more than %s steps, of about one entry each: raise --max-entries", report.Count(most))
	}
	return out.write(c.Context, (*matrix.Matrix)(written))
}
