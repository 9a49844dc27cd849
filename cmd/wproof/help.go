package main

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/present/release"
	"wproof/proof"
)

func helpCommand() *cli.Command {
	return &cli.Command{
		Name:      "help",
		Usage:     "describe the commands, or one of them",
		ArgsUsage: "[COMMAND]",
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return cli.ShowAppHelp(c)
			}
			command := c.App.Command(c.Args().First())
			if command == nil {
				return unknownCommand(c.App, c.Args().First())
			}
			return writeUsage(c.App.Writer, command)
		},
	}
}

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:  "version",
		Usage: "print the version and the formats that it reads",
		Action: func(c *cli.Context) error {
			return printf("wproof %s (%s, %s/%s)\nproof format: version %d for an expression, version %d for a list of entries\n"+
				"proof format over an extension field: version %d\nmatrix formats: %s\n",
				release.Version, runtime.Version(), runtime.GOOS, runtime.GOARCH,
				proof.ExpressionVersion, proof.FormatVersion, proof.FieldVersion, strings.Join(matrixFormats, ", "))
		},
	}
}

func manualCommand() *cli.Command {
	return &cli.Command{
		Name:  "manual",
		Usage: "print the man page",
		Action: func(c *cli.Context) error {
			return printf("%s", manual(c.App))
		},
	}
}

// manual writes the man page from the same table as the help.
func manual(app *cli.App) string {
	roff := strings.NewReplacer(`\`, `\e`, "-", `\-`, "^", `\(ha`, "\n\n", "\n.PP\n").Replace
	var b strings.Builder
	fmt.Fprintf(&b, ".TH WPROOF 1 \"\" \"wproof %s\" \"User Commands\"\n.SH NAME\nwproof \\- %s\n", release.Version, roff(app.Usage))
	fmt.Fprintf(&b, ".SH SYNOPSIS\n.nf\n%s\n.fi\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff(app.UsageText), roff(app.Description))
	for _, command := range app.VisibleCommands() {
		fmt.Fprintf(&b, ".SS wproof %s %s\n%s%s.\n", command.Name, roff(command.ArgsUsage), strings.ToUpper(command.Usage[:1]), roff(command.Usage[1:]))
		if command.Description != "" {
			fmt.Fprintln(&b, roff(command.Description))
		}
		for _, flag := range command.VisibleFlags() {
			names, usage, _ := strings.Cut(flag.String(), "\t")
			fmt.Fprintf(&b, ".TP\n\\fB%s\\fR\n%s\n", roff(names), roff(usage))
		}
	}
	b.WriteString(".SH SEE ALSO\nThe pages in\n.I share/doc/wproof/docs\nof the installation, under\n.I /usr\non Debian.\n")
	return b.String()
}
