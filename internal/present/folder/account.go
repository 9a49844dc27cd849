package folder

import (
	"fmt"
	"slices"
	"strings"

	"wproof/internal/present/report"
)

// An Account is all that a published folder states, on its page and in its README. It follows from
// the proven claims and the list of files alone.
type Account struct {
	// A folder of several claims has Rows, and of the View only the warning and the sentence for a paper.
	report.View
	Rows []Row

	Title      string
	Homologies []report.Homology
	Gaps       []string     // why some homology is not stated
	Result     report.Words // of the whole folder

	FolderCommand string  // checks the folder
	Command       string  // checks each claim, with all its pins
	SecondCommand string  // does so with check.py; empty if that cannot check them all
	Offers        []Offer // the files that are in no row
}

// A Row is one claim of a table.
type Row struct {
	Sentence string
	Files    []string // the proof first
}

// An Offer is a file, with its description for the reader.
type Offer struct{ Name, About string }

var descriptions = map[Role]string{
	Proof:  "the proof",
	Matrix: "the matrix, exactly",
	Source: "the file that gives the matrix",
	Left:   "the vectors U",
	Right:  "the vectors V",
	Basis:  "the reduced basis of the kernel, as columns",
	Value:  "the whole value",
}

// Describe gives the account of a folder whose proofs have proven those claims.
func (f *Folder) Describe(claims []report.Proven) *Account {
	a, files := &Account{}, f.claims()
	weakest := slices.MinFunc(claims, func(p, q report.Proven) int { return p.Security - q.Security }).Statement
	a.Homologies, a.Gaps = report.Homologies(claims)
	a.Result = report.Result(claims, a.Homologies)
	if len(claims) == 1 {
		a.View = report.NewView(weakest, claims[0].Source)
	}
	citation := report.Citation(a.Result, len(claims), weakest)
	a.Warning, a.Citation, a.LaTeX = report.Warning(weakest), citation.Text, citation.LaTeX
	if a.Title = report.Clean(f.Title); a.Title == "" {
		a.Title = a.plainTitle(claims)
	}

	a.FolderCommand = "wproof check ." + limitFlags(f.Limits) + f.allowances(weakest)
	var first, second []string
	for i, p := range claims {
		command, secondCommand := f.commands(p.Statement, files[i])
		first, second = append(first, command), append(second, secondCommand)
		if len(claims) > 1 {
			a.Rows = append(a.Rows, row(p, files[i]))
		}
	}
	if a.Command = strings.Join(first, " &&\n"); !slices.Contains(second, "") {
		a.SecondCommand = strings.Join(second, " &&\n")
	}

	for _, file := range f.Distinct() {
		switch about := descriptions[file.Role]; {
		case file.Role == Source && a.Rows != nil:
			a.Offers = append(a.Offers, Offer{file.Name, "a file from which matrices are read, as the commands show"})
		case file.Role == "" || a.Rows != nil:
		case file.Role == Source:
			a.Offers = append(a.Offers, Offer{file.Name, about + ", when read with" + file.Reading.Flags()})
		case file.Role == Proof:
			a.Offers = append(a.Offers, Offer{file.Name, about + ", " + report.Plural(len(file.Data), "byte")})
		default:
			a.Offers = append(a.Offers, Offer{file.Name, about})
		}
	}
	if a.SecondCommand != "" {
		a.Offers = append(a.Offers, Offer{secondChecker, "a second checker, in Python"})
	}
	a.Offers = append(a.Offers, Offer{readme, "what this folder states, and the commands, as text"}, Offer{checksums, "checksums of the files above, for sha256sum -c"})
	return a
}

func row(p report.Proven, files roles) Row {
	r := Row{Sentence: report.Sentence(p.Statement, p.Source).Text}
	for _, role := range []Role{Proof, Matrix, Left, Right, Basis, Value} {
		if file, found := files[role]; found {
			r.Files = append(r.Files, file.Name)
		}
	}
	return r
}

// plainTitle stands where the author gives none.
func (a *Account) plainTitle(claims []report.Proven) string {
	kind, p := "proof", claims[0]
	if a.Warning != "" {
		kind = "weak proof"
	}
	switch {
	case len(a.Homologies) == 1 && a.Warning == "":
		return "The homology of the complex in " + a.Homologies[0].Complex
	case len(claims) > 1:
		return report.Plural(len(claims), "proof") + " about matrices"
	case p.Source.Origin != nil && p.Source.Origin.Graph != "":
		return fmt.Sprintf("A %s about the graph in %s", kind, p.Source.File)
	}
	return fmt.Sprintf("A %s of the %s of a %s x %s matrix", kind, report.Name(p.Statement), report.Count(p.Rows), report.Count(p.Cols))
}

// Meaning says what it means that a command succeeds.
func (a *Account) Meaning() string {
	switch {
	case a.Warning != "":
		return "It exits with status 0 if the proof passes, as a forged proof of this security would too."
	case a.Rows != nil:
		return "It exits with status 0 only if every claim is proven."
	}
	return "It exits with status 0 only if the claim is proven."
}

// Stated lists the texts that the page marks with data-stated, in its order. The page's script
// holds itself to them.
func (a *Account) Stated() []string {
	texts := []string{a.Title, a.Warning}
	for _, h := range a.Homologies {
		texts = append(texts, h.Text)
	}
	for _, r := range a.Rows {
		texts = append(append(texts, r.Sentence), r.Files...)
	}
	texts = append(texts, a.Sentence)
	for _, fact := range a.Facts {
		texts = append(texts, fact.Name, fact.Text)
	}
	if a.Rows == nil {
		texts = append(texts, a.Value, a.Command, a.SecondCommand, a.FolderCommand)
	} else {
		texts = append(texts, a.FolderCommand, a.Command, a.SecondCommand)
	}
	for _, offer := range a.Offers {
		texts = append(texts, offer.Name, offer.About)
	}
	return slices.DeleteFunc(append(texts, a.Citation, a.LaTeX), func(text string) bool { return text == "" })
}
