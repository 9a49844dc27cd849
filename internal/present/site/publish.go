package site

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/template"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/internal/present/folder"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
	"wproof/spec"
)

//go:embed README.md.tmpl
var readmeTemplate string

// A Publication is a checked proof and what goes with it.
type Publication struct {
	Proof     []byte
	Statement *verify.Statement
	Matrix    *matrix.Matrix
	Source    *Source  // nil unless the matrix was derived from a file
	Title     string   // "" names the claim
	MaxWork   int      // what the check needed, or 0
	Compress  bool     // whether the matrices are written with gzip
	Checker   *Checker // nil for a page that does not check
}

// Write fills dir, which exists. The same publication gives the same bytes.
func (pub Publication) Write(dir string) error {
	p := pub.page()
	// SHA256SUMS covers just what the page offers, so that it passes on what a reader downloads.
	var readme, sums bytes.Buffer
	p.Files = append(p.Files,
		file{Name: "README.md", About: "the claim and the commands, as text", content: &readme},
		file{Name: "SHA256SUMS", About: "checksums of the files above, for sha256sum -c", content: &sums})
	if err := template.Must(template.New("").Parse(readmeTemplate)).Execute(&readme, p); err != nil {
		return err
	}
	for _, f := range p.Files {
		hash := sha256.New()
		if err := f.write(dir, hash); err != nil {
			return err
		}
		sum := hex.EncodeToString(hash.Sum(nil))
		fmt.Fprintf(&sums, "%s  %s\n", sum, f.Name)
		p.folder.Files = append(p.folder.Files, folder.File{Name: f.Name, Role: f.role, SHA256: sum, Reading: f.reading})
	}
	// The page comes last, since it holds the checksums.
	own, err := p.files()
	if err != nil {
		return err
	}
	if c := pub.Checker; c != nil {
		for _, name := range slices.Sorted(maps.Keys(c.files)) {
			own = append(own, file{Name: name, content: bytes.NewReader(c.files[name])})
		}
	}
	return writeAll(dir, own)
}

// page lists the files that bear on the claim, and the command that pins all of it.
func (pub Publication) page() page {
	s := pub.Statement
	p := page{View: report.NewView(s, report.Source{Matrix: pub.Matrix}), Title: report.Clean(pub.Title), Proof: s.Claim + ".proof", HasChecker: pub.Checker != nil}
	if p.Title == "" {
		kind := "proof"
		if p.Warning != "" {
			kind = "weak proof"
		}
		p.Title = fmt.Sprintf("A %s of the %s of a %s x %s matrix", kind, report.Name(s), report.Count(s.Rows), report.Count(s.Cols))
	}
	p.Files = []file{{Name: p.Proof, About: "the proof, " + report.Plural(len(pub.Proof), "byte"), role: folder.Proof, content: bytes.NewReader(pub.Proof)}}
	p.folder = folder.Folder{MinSecurity: min(s.Security, verify.DefaultSecurity), MaxWork: pub.MaxWork, Limits: matrix.DefaultLimits()}
	add := func(role folder.Role, stem, about string, m *matrix.Matrix) string {
		f := matrixFile(role, stem, about, m, pub.Compress, &p.folder.Limits)
		p.Files = append(p.Files, f)
		return f.Name
	}
	written := add(folder.Matrix, "matrix", "the matrix, exactly", pub.Matrix)
	given := written
	if pub.Source != nil {
		given = p.addSource(pub.Source)
	}
	pins := " --claim " + s.Claim
	if s.Field != nil {
		pins += " --field '" + field.Name(s.Field) + "'"
	} else if s.Modulus != nil {
		pins += " --mod " + s.Modulus.String()
	}
	switch s.Claim {
	case claim.Signature:
		pins += " --shift " + s.Shift.RatString()
	case claim.Power:
		pins += fmt.Sprintf(" --exponent %d", s.Exponent)
	case claim.Sequence:
		pins += fmt.Sprintf(" --terms %d", s.Terms)
	}
	if s.Left != nil {
		pins += " --left " + add(folder.Left, "left", "the vectors U", s.Left)
	}
	if s.Right != nil {
		pins += " --right " + add(folder.Right, "right", "the vectors V", s.Right)
	}
	if s.Basis != nil {
		pins += " --basis " + add(folder.Basis, "kernel", "the reduced basis of the kernel, as columns", s.Basis)
	}
	if report.Printable(s) == nil {
		pins += " --expect @value.txt"
		p.Files = append(p.Files, file{Name: "value.txt", About: "the whole value", role: folder.Value, content: strings.NewReader(report.Value(s) + "\n")})
	}
	var allowances string
	if s.Security < verify.DefaultSecurity {
		allowances += fmt.Sprintf(" --min-security %d", s.Security)
	}
	if pub.MaxWork > 1 {
		allowances += fmt.Sprintf(" --max-work %d", pub.MaxWork)
	}
	p.Command = "wproof check " + p.Proof + " " + given + pins + limitFlags(p.folder.Limits) + allowances
	if tie, ok := pub.secondTie(written); ok {
		// With -I, Python imports nothing from the folder.
		p.SecondCommand = "python3 -I check.py " + p.Proof + " " + tie + pins + allowances
		p.Files = append(p.Files, file{Name: "check.py", About: "a second checker, in Python", content: strings.NewReader(spec.Checker)})
	}
	return p
}

// secondTie returns the arguments that tie check.py to the matrix in the file name. It reads no
// file of an expression, so it needs the proof's own copy of one, and pins that by its digest.
func (pub Publication) secondTie(name string) (string, bool) {
	if pub.Matrix.Expression() == "" {
		return name, true
	}
	return fmt.Sprintf("--digest %x", pub.Matrix.Digest()), pub.Statement.Embedded
}
