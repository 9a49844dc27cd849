package main

import (
	"github.com/urfave/cli/v2"

	"wproof/matrix"
	"wproof/proof"
)

func workFlags() []cli.Flag { return nil }

// prove makes the proof.
func prove(c *cli.Context, a *matrix.Matrix, o proof.Options) ([]byte, *proof.Statement, error) {
	report, stop := progress(c)
	defer stop()
	o.Progress = report
	return proof.Make(c.Context, a, o)
}

// progress shows the notices of a computation until stop is called.
func progress(c *cli.Context) (report func(proof.Progress), stop func()) {
	return func(p proof.Progress) {
		if p.Notice != "" {
			note(c, "wproof: %s", p.Notice)
		}
	}, func() {}
}
