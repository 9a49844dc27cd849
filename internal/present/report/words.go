package report

import (
	"fmt"
	"strings"

	"wproof/internal/files/lazy"
)

// Words are a phrase in plain text and in LaTeX, where it needs the package amssymb.
// Neither holds a control character or a line end.
type Words struct {
	Text  string `json:"sentence,omitempty"`
	LaTeX string `json:"latex,omitempty"`
}

// say fills each %v of a format. Any part that is not Words is prose.
func say(format string, parts ...any) Words {
	text, latex := make([]any, len(parts)), make([]any, len(parts))
	for i, part := range parts {
		w, ok := part.(Words)
		if !ok {
			w = prose(fmt.Sprint(part))
		}
		text[i], latex[i] = w.Text, w.LaTeX
	}
	return Words{fmt.Sprintf(format, text...), fmt.Sprintf(format, latex...)}
}

var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`)

func prose(text string) Words {
	text = Clean(text)
	return Words{text, latexEscapes.Replace(text)}
}

// literal sets the name of a file or a vertex, or an expression, as it is typed.
func literal(text string) Words {
	w := prose(text)
	return Words{w.Text, `\texttt{` + w.LaTeX + "}"}
}

var (
	// remark matches what Short adds to a value that it has cut, such as " (1,520 digits)".
	remark     = lazy.Regexp(` \([^()]*[a-z]{2}[^()]*\)`)
	scientific = lazy.Regexp(`-?[\d.]+ × 10\^-?\d+`)
	script     = lazy.Regexp(`([_^])(-?\d+|\w)`)
	quotient   = lazy.Regexp(`(\d[\d.]*)/(\d[\d.]*)`)

	mathSigns = strings.NewReplacer("...", `\dots `, "*", " ", "×", `\times`, "Z", `\mathbb{Z}`, "Q", `\mathbb{Q}`, "GF", `\mathrm{GF}`, "d_", `\partial_`)
)

// symbols sets a formula that this package has written. It is never given a user's text.
func symbols(text string) Words {
	set := func(part string) string {
		if part == "" {
			return ""
		}
		part = quotient().ReplaceAllString(script().ReplaceAllString(part, "$1{$2}"), `\frac{$1}{$2}`)
		return "$" + mathSigns.Replace(part) + "$"
	}
	var latex strings.Builder
	from := 0
	for _, at := range remark().FindAllStringIndex(text, -1) {
		latex.WriteString(set(text[from:at[0]]) + scientific().ReplaceAllStringFunc(text[at[0]:at[1]], set))
		from = at[1]
	}
	return Words{text, latex.String() + set(text[from:])}
}

// directSum is symbols for a group.
func directSum(text string) Words {
	w := symbols(text)
	return Words{w.Text, strings.ReplaceAll(w.LaTeX, "+", `\oplus`)}
}

func dimensions(rows, cols int) Words {
	latex := strings.ReplaceAll("$"+Count(rows)+` \times `+Count(cols)+"$", ",", "{,}")
	return Words{Count(rows) + " x " + Count(cols), latex}
}

// listed joins one phrase or more, as in "a, b and c".
func listed(items []Words) Words {
	format := "%v"
	if len(items) > 1 {
		format = strings.Repeat("%v, ", len(items)-2) + "%v and %v"
	}
	parts := make([]any, len(items))
	for i, item := range items {
		parts[i] = item
	}
	return say(format, parts...)
}

// sentence gives a clause, which starts with a word, its capital and its full stop.
func (w Words) sentence() Words {
	finish := func(text string) string { return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ",") + "." }
	return Words{finish(w.Text), finish(w.LaTeX)}
}
