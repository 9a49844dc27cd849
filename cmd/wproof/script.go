package main

import (
	"cmp"
	"errors"
	"os"

	"github.com/urfave/cli/v2"

	"wproof/internal/present/report"
	"wproof/proof"
)

var errJSONAndValue = errors.New("--json and --value exclude each other")

func forScript(c *cli.Context) bool { return c.Bool("json") || c.Bool("value") }

// printForScript prints a proven statement as --json or --value asks, for make and check alike.
// Unless digits is 0, it gives so many decimals of each number.
func printForScript(c *cli.Context, s *proof.Statement, from report.Source, digits int) error {
	if c.Bool("json") {
		warnIfWeak(s)
		return printed(report.WriteValidJSON(os.Stdout, s, from, digits))
	}
	nameValue(c, s)
	if err := report.Printable(s); err != nil {
		return err
	} else if digits > 0 {
		return cmp.Or(printed(report.WriteDecimals(os.Stdout, s, digits)), printf("\n"))
	}
	return cmp.Or(printed(report.WriteValue(os.Stdout, s)), printf("\n"))
}

// nameValue says on standard error what a bare value is.
func nameValue(c *cli.Context, s *proof.Statement) {
	note(c, "wproof: this is the %s", report.Subject(s))
	warnIfWeak(s)
}
