package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

func newApp() *cli.App {
	app := &cli.App{
		Name:      "wproof",
		Usage:     "exact sparse linear algebra, with proofs that anyone can check",
		UsageText: "wproof make matrix.mtx > det.proof\nwproof check det.proof [matrix.mtx]\nwproof help COMMAND",
		Description: "Flags go before or after file names, and - is standard input.\n\n" +
			"The exit status is 0 when done (for check: proven), 1 when a proof is rejected,\n" +
			"and 2 when there is no verdict: bad usage, an unreadable file or a limit.",
		Commands: slices.Concat(
			[]*cli.Command{makeCommand(), checkCommand(), showCommand(), digestCommand(), extractCommand(), entriesCommand(), publishCommand()},
			workCommands(),
			[]*cli.Command{completionCommand(), manualCommand(), versionCommand(), helpCommand()},
		),
		// The library's own help and exits would give statuses that mean something else here.
		HideHelp:                  true,
		ExitErrHandler:            func(*cli.Context, error) {},
		DisableSliceFlagSeparator: true,
	}
	for _, command := range app.Commands {
		command.HideHelp = true
		command.OnUsageError = func(_ *cli.Context, err error, _ bool) error { return err }
		command.Flags = append(command.Flags, &cli.StringFlag{Name: "cpuprofile", Hidden: true})
		command.Action = counted(withinMemory(profiled(command.Action)))
	}
	return app
}

// dispatch runs the command that args name.
func dispatch(ctx context.Context, args []string) error {
	app := newApp()
	run := func(args ...string) error { return app.RunContext(ctx, append([]string{app.Name}, args...)) }
	if len(args) == 0 {
		app.Writer = os.Stderr
		return errors.Join(run("help"), errors.New("no command was given"))
	}
	name := args[0]
	if len(args) == 1 {
		switch name {
		case "-h", "-help", "--help":
			name = "help"
		case "-v", "-V", "-version", "--version":
			name = "version"
		}
	}
	command := app.Command(name)
	if command == nil {
		return unknownCommand(app, name)
	}
	arranged, err := arrange(command, args[1:])
	if errors.Is(err, errHelp) {
		if err = run("help", name); err == nil && name == "check" {
			return errors.New("nothing was checked") // a proof may be named --help
		}
		return err
	}
	if err != nil {
		return err
	}
	return run(append([]string{name}, arranged...)...)
}

func unknownCommand(app *cli.App, name string) error {
	if strings.HasPrefix(name, "-") {
		return fmt.Errorf("the command comes before %s (see wproof help)", name)
	}
	var names []string
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
	}
	return fmt.Errorf("unknown command %q: the commands are %s", name, strings.Join(names, ", "))
}

var errHelp = errors.New("help was asked for")

// arrange moves flags in front of file names, where the library looks for them.
// It refuses a repeated flag, of which the library would keep only the last.
func arrange(command *cli.Command, args []string) ([]string, error) {
	var flags, files []string
	seen := map[cli.Flag]bool{}
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			files = append(files, args[i+1:]...)
			break
		}
		if arg == "-" || !strings.HasPrefix(arg, "-") {
			files = append(files, arg)
			continue
		}
		written, _, hasValue := strings.Cut(arg, "=")
		name := strings.TrimPrefix(written[1:], "-")
		if name == "h" || name == "help" {
			return nil, errHelp
		}
		k := slices.IndexFunc(command.Flags, func(f cli.Flag) bool { return slices.Contains(f.Names(), name) })
		if k < 0 {
			return nil, fmt.Errorf("%s has no flag %s (see wproof help %[1]s)", command.Name, written)
		}
		flag := command.Flags[k]
		if _, list := flag.(*cli.StringSliceFlag); seen[flag] && !list {
			return nil, fmt.Errorf("%s is given twice", written)
		}
		seen[flag] = true
		flags = append(flags, arg)
		if takesValue(flag) && !hasValue {
			if i++; i == len(args) {
				return nil, fmt.Errorf("%s needs a value", written)
			}
			flags = append(flags, args[i])
		}
	}
	return slices.Concat(flags, []string{"--"}, files), nil
}

func takesValue(flag cli.Flag) bool {
	_, isSwitch := flag.(*cli.BoolFlag)
	return !isSwitch
}

// counted makes action refuse more or fewer arguments than its command's usage shows.
func counted(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		names, _, _ := strings.Cut(c.Command.ArgsUsage, " -")
		most := len(strings.Fields(names))
		problem := "too many arguments"
		if c.IsSet("proof") { // the arguments are then any number of matrices
			return action(c)
		} else if c.NArg() < most-strings.Count(names, "[") {
			problem = "an argument is missing"
		} else if c.NArg() <= most {
			return action(c)
		}
		return fmt.Errorf("%s; usage: %s", problem, strings.TrimSpace("wproof "+c.Command.Name+" "+c.Command.ArgsUsage))
	}
}

// profiled makes action write a CPU profile under --cpuprofile.
func profiled(action cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		if !c.IsSet("cpuprofile") {
			return action(c)
		}
		out, err := openOutput(c, "cpuprofile", c.Args().Slice()...)
		if err != nil {
			return err
		}
		var profile bytes.Buffer
		if err := pprof.StartCPUProfile(&profile); err != nil {
			return err
		}
		err = action(c)
		pprof.StopCPUProfile()
		return cmp.Or(err, out.write(context.WithoutCancel(c.Context), &profile))
	}
}
