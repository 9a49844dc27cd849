package site

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/template"

	"wproof/internal/base/claim"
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
	var readme bytes.Buffer
	if err := template.Must(template.New("").Parse(readmeTemplate)).Execute(&readme, p); err != nil {
		return err
	}
	files, err := p.files()
	if err != nil {
		return err
	}
	files = append(files, file{Name: "README.md", content: &readme})
	if c := pub.Checker; c != nil {
		for _, name := range slices.Sorted(maps.Keys(c.files)) {
			files = append(files, file{Name: name, content: bytes.NewReader(c.files[name])})
		}
	}
	last := len(p.Files) - 1
	var sums bytes.Buffer
	for _, f := range slices.Concat(p.Files[:last], files) {
		hash := sha256.New()
		if err := f.write(dir, hash); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", hash.Sum(nil), f.Name)
	}
	return file{Name: p.Files[last].Name, content: &sums}.write(dir, io.Discard)
}

// page lists the files, with the checksums last, and the command that pins the whole claim.
func (pub Publication) page() page {
	s := pub.Statement
	p := page{View: report.NewView(s, pub.Matrix), Title: report.Clean(pub.Title), Proof: s.Claim + ".proof", HasChecker: pub.Checker != nil}
	if p.Title == "" {
		kind := "proof"
		if p.Warning != "" {
			kind = "weak proof"
		}
		p.Title = fmt.Sprintf("A %s of the %s of a %s x %s matrix", kind, report.Name(s), report.Count(s.Rows), report.Count(s.Cols))
	}
	p.Files = []file{{p.Proof, "the proof, " + report.Plural(len(pub.Proof), "byte"), bytes.NewReader(pub.Proof)}}
	p.allow = report.Allowances{MinSecurity: min(s.Security, verify.DefaultSecurity), MaxWork: pub.MaxWork, Limits: matrix.DefaultLimits()}
	add := func(stem, about string, m *matrix.Matrix) string {
		f := matrixFile(stem, about, m, pub.Compress, &p.allow.Limits)
		p.Files = append(p.Files, f)
		return f.Name
	}
	p.Matrix = add("matrix", "the matrix, exactly", pub.Matrix)
	written := p.Matrix
	if pub.Source != nil {
		p.addSource(pub.Source)
	}
	pins := " --claim " + s.Claim
	if s.Modulus != nil {
		pins += " --mod " + s.Modulus.String()
	}
	switch s.Claim {
	case claim.Power:
		pins += fmt.Sprintf(" --exponent %d", s.Exponent)
	case claim.Sequence:
		pins += fmt.Sprintf(" --terms %d --left %s", s.Terms, add("left", "the vectors U", s.Left))
	}
	if s.Right != nil {
		pins += " --right " + add("right", "the vectors V", s.Right)
	}
	if s.Basis != nil {
		pins += " --basis " + add("kernel", "the reduced basis of the kernel, as columns", s.Basis)
	}
	if report.Printable(s) == nil {
		pins += " --expect @value.txt"
		p.Files = append(p.Files, file{"value.txt", "the whole value", strings.NewReader(p.Value + "\n")})
	}
	var allowances string
	if s.Security < verify.DefaultSecurity {
		allowances += fmt.Sprintf(" --min-security %d", s.Security)
	}
	if pub.MaxWork > 1 {
		allowances += fmt.Sprintf(" --max-work %d", pub.MaxWork)
	}
	p.Command = "wproof check " + p.Proof + " " + p.Matrix + p.reading.Flags() + pins + limitFlags(p.allow.Limits) + allowances
	if tie, ok := pub.secondTie(written); ok {
		// With -I, Python imports nothing from the folder.
		p.SecondCommand = "python3 -I check.py " + p.Proof + " " + tie + pins + allowances
		p.Files = append(p.Files, file{"check.py", "a second checker, in Python", strings.NewReader(spec.Checker)})
	}
	p.Files = append(p.Files, file{Name: "SHA256SUMS", About: "checksums, for sha256sum -c"})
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
