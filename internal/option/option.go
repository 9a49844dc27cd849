// Package option holds the two names of each option: the field that a Go program
// sets, and the flag of the command. It also lists the claims and schemes to choose from.
//
// The library's messages name fields, as in "raise Options.Stride". The command
// passes all that it prints of them through [AsFlags]. So advice is written once,
// and a new option needs one row here.
package option

import (
	"strconv"
	"strings"
)

var names = []struct{ field, flag string }{
	{"Options.Claim", "--claim"},
	{"Options.Modulus", "--mod"},
	{"ReadOptions.Extension", "--field"}, // first, since the readers' advice becomes fields
	{"Options.Field", "--field"},
	{"Options.Exponent", "--exponent"},
	{"Options.Terms", "--terms"},
	{"Options.Left", "--left"},
	{"Options.Right", "--right"},
	{"Options.Scheme", "--scheme"},
	{"Options.Stride", "--stride"},
	{"Options.Levels", "--levels"},
	{"Options.Block", "--block"},
	{"Options.Security", "--security"},
	{"Options.Detached", "--detached"},
	{"Options.Threads", "--threads"},
	{"Options.Memory", "--memory"},

	{"CheckOptions.MinSecurity", "--min-security"},
	{"CheckOptions.Fresh", "--fresh"},
	{"CheckOptions.MaxWork", "--max-work"},

	{"ReadOptions.Format", "--format"},
	{"ReadOptions.ZeroBased", "--zero-based"},
	{"ReadOptions.Header", "--header"},
	{"ReadOptions.Index", "--index"},
	{"ReadOptions.Variable", "--variable"},
	{"ReadOptions.Graph", "--graph"},
	{"ReadOptions.Directed", "--directed"},
	{"ReadOptions.Boundary", "--boundary"},
	{"ReadOptions.Shift", "--shift"},
	{"Options.Shift", "--shift"}, // the second, since the readers mean the first
	{"ReadOptions.Transpose", "--transpose"},
	{"Limits.Dimension", "--max-dimension"},
	{"Limits.Entries", "--max-entries"},
	{"Limits.Digits", "--max-digits"},
	{"Limits.Exponent", "--max-exponent"},
	{"Limits.Line", "--max-line"},
	{"Limits.Bytes", "--max-bytes"},
}

// AsFlags returns a message with each field's name replaced by its flag.
func AsFlags(message string) string {
	return replaceWords(message, func(word string) string {
		for _, n := range names {
			if word == n.field {
				return n.flag
			}
		}
		return word
	})
}

// AsFields is the inverse of [AsFlags]. The readers of matrix files give their advice as flags.
func AsFields(message string) string {
	return replaceWords(message, func(word string) string {
		for _, n := range names {
			if word == n.flag {
				return n.field
			}
		}
		return word
	})
}

// replaceWords maps each word of a message, less the punctuation around it. Text
// in double quotes may come from a file, so it stays as it is.
func replaceWords(message string, replace func(word string) string) string {
	var out strings.Builder
	for message != "" {
		if quoted, err := strconv.QuotedPrefix(message); err == nil && message[0] == '"' {
			out.WriteString(quoted)
			message = message[len(quoted):]
			continue
		}
		end := strings.IndexAny(message, " \n\"(),:;")
		if end < 0 {
			end = len(message)
		}
		end = max(end, 1)
		word := strings.TrimRight(message[:end], ".")
		out.WriteString(replace(word) + message[len(word):end])
		message = message[end:]
	}
	return out.String()
}
