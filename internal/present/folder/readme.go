package folder

import (
	"bytes"
	"fmt"
	"strings"

	"wproof/internal/files/lazy"
)

var markdownSigns = lazy.Regexp("[\\\\`*_<>\\[\\]|&#~$]")

// markdown escapes a line of text.
func markdown(text string) string { return markdownSigns().ReplaceAllString(text, `\$0`) }

func link(name string) string { return "[" + markdown(name) + "](" + name + ")" }

// readme writes README.md. It uses no template, since the page's checker, which compares it too, must stay small.
func (a *Account) readme(version string) []byte {
	var b bytes.Buffer
	put := func(format string, args ...any) { fmt.Fprintf(&b, format, args...) }
	block := func(language, text string) { put("\n```%s\n%s\n```\n", language, text) }

	put("# %s\n", markdown(a.Title))
	if a.Warning != "" {
		put("\n**Warning. %s**\n", a.Warning)
	}
	for _, h := range a.Homologies {
		put("\n%s\n", markdown(h.Text))
	}
	if a.Rows == nil {
		put("\n    %s\n\n", a.Sentence)
		for _, fact := range a.Facts {
			put("    %-9s %s\n", fact.Name, fact.Text)
		}
	} else {
		put("\n| claim | files |\n|---|---|\n")
		for _, r := range a.Rows {
			links := make([]string, len(r.Files))
			for i, name := range r.Files {
				links[i] = link(name)
			}
			put("| %s | %s |\n", markdown(r.Sentence), strings.Join(links, ", "))
		}
	}

	put("\n## Check it\n\nGet wproof from a source that you trust: a sceptic should use a checker that the author did not supply.\n")
	put("This folder was written by version %s. Run this command here. %s\n", version, a.Meaning())
	if a.Rows == nil {
		block("sh", a.Command)
		put("\nTo check the whole folder, with this text and the page, run `%s` here.\n", a.FolderCommand)
	} else {
		block("sh", a.FolderCommand)
		put("\nThat checks this text and the page too. These commands check the claims one by one.\n")
		block("sh", a.Command)
	}
	if a.SecondCommand != "" {
		put("\nFor a second opinion, `check.py` is a separate checker that needs only Python. This copy comes from the author,\n")
		put("so read it first, or take the one in wproof's own packages. Its exit status means the same.\n")
		block("sh", a.SecondCommand)
	}

	put("\n## Files\n\n| file | holds |\n|---|---|\n")
	for _, offer := range a.Offers {
		put("| %s | %s |\n", link(offer.Name), markdown(offer.About))
	}
	put("\n## For a paper\n")
	block("text", a.Citation)
	put("\nIn LaTeX, with the package `amssymb`:\n")
	block("latex", a.LaTeX)
	return b.Bytes()
}
