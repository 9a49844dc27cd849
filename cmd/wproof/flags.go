package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/files/lazy"
	"wproof/internal/present/formula"
)

// textFlag serves for numbers too, because the library's integer flags read 0101 as octal.
func textFlag(name, usage string) cli.Flag { return &cli.StringFlag{Name: name, Usage: usage} }

func fileFlag(name, usage string, aliases ...string) cli.Flag {
	return &cli.StringFlag{Name: name, Usage: usage, Aliases: aliases, TakesFile: true}
}

func switchFlag(name, usage string, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, Aliases: aliases, DisableDefaultText: true}
}

func quietFlag() cli.Flag {
	return switchFlag("quiet", "print no progress, summary or notices, but for doubts about a file", "q")
}

func threadsFlag() cli.Flag { return textFlag("threads", "use `N` threads (default: all cores)") }

// maxThreads keeps a slip of the finger from sizing work for a million cores.
const maxThreads = 4096

// values reads a command's flags and keeps the first error. A flag that was not
// given has the zero value.
type values struct {
	c   *cli.Context
	err error
}

func read[T any](v *values, name string, parse func(string) (T, error)) (value T) {
	if v.err != nil || !v.c.IsSet(name) {
		return value
	}
	text := v.c.String(name)
	value, err := parse(text)
	if err != nil {
		v.err = fmt.Errorf("--%s %.60q: %w", name, text, err)
	}
	return value
}

func (v *values) number(name string, least, most uint64) uint64 {
	return read(v, name, func(text string) (uint64, error) {
		n, err := parseUint(text)
		switch {
		case err != nil:
			return 0, err
		case n < least:
			return 0, fmt.Errorf("it must be at least %d", least)
		case n > most:
			return 0, fmt.Errorf("it must be at most %d", most)
		}
		return n, nil
	})
}

// positive reads a count for which zero would mean the default.
func (v *values) positive(name string) int { return int(v.number(name, 1, math.MaxInt)) }

func (v *values) choice(name string, choices []string) string {
	return read(v, name, func(text string) (string, error) {
		if !slices.Contains(choices, text) {
			return "", errors.New("choose from " + strings.Join(choices, ", "))
		}
		return text, nil
	})
}

// parseUint reads a whole number in any form that parseInteger takes.
func parseUint(text string) (uint64, error) {
	n, err := parseInteger(text)
	switch {
	case err != nil:
		return 0, err
	case n.Sign() < 0:
		return 0, errors.New("it must not be negative")
	case !n.IsUint64():
		return 0, errors.New("it must be below 2^64")
	}
	return n.Uint64(), nil
}

// maxModulusBits is the size of the largest prime field.
const maxModulusBits = 1024

// parseInteger reads a whole number, or a formula for one, of at most the size of a modulus.
func parseInteger(text string) (*big.Int, error) {
	n, err := formula.Integer(text)
	if errors.Is(err, formula.ErrTooLarge) || err == nil && n.BitLen() > maxModulusBits {
		return nil, fmt.Errorf("it has more than %d bits", maxModulusBits)
	}
	return n, err
}

var sizeSyntax = lazy.Regexp(`^(\d+(?:\.\d+)?) ?(?:([KMGTP])I?)?B?$`)

// parseSize reads a number of bytes such as 512M or 1.5GiB. Every unit is a
// power of 1024, as in Slurm.
func parseSize(text string) (int64, error) {
	m := sizeSyntax().FindStringSubmatch(strings.ToUpper(text))
	if m == nil {
		return 0, errors.New("write a size as in 512M or 8G")
	}
	size, _ := strconv.ParseFloat(m[1], 64) // an overflow gives infinity
	if m[2] != "" {
		size = math.Ldexp(size, 10*(1+strings.Index("KMGTP", m[2])))
	}
	if size < 1 || size >= 1<<62 {
		return 0, errors.New("it must be at least 1 byte and below 4096P")
	}
	return int64(size), nil
}

func parseBlock(text string) (block [2]int, err error) {
	first, second, _ := strings.Cut(strings.ToLower(text), "x")
	for i, side := range []string{first, second} {
		n, err := strconv.ParseUint(side, 10, 31)
		if err != nil || n == 0 {
			return block, errors.New("write two positive widths, as in 4x2")
		}
		block[i] = int(n)
	}
	return block, nil
}
