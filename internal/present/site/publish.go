package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"maps"
	"slices"
	"strings"

	"wproof/internal/present/folder"
	"wproof/internal/present/release"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Claim is a checked proof. Its Source must have the Matrix.
type Claim struct {
	report.Proven
	Data     []byte
	Original *Original // nil unless the matrix was derived from a file
}

// An Original is a file from which matrices were derived, such as a list of edges. Claims may share one.
type Original struct{ Data []byte }

// A Publication is checked proofs and what goes with them.
type Publication struct {
	Claims   []Claim
	Title    string   // "" names the claim
	MaxWork  int      // what the checks needed, or 0
	Compress bool     // whether the matrices are written with gzip
	Checker  *Checker // nil for a page that does not check
}

// Write fills dir, which exists, and returns what it states. The same publication gives the same bytes.
func (pub Publication) Write(dir string) (*folder.Account, error) {
	w := &writer{Publication: pub, dir: dir, names: names{}, shared: map[any]folder.File{}}
	w.folder = folder.Folder{
		Version: release.Version, Title: pub.Title, MinSecurity: verify.DefaultSecurity, MaxWork: pub.MaxWork, Limits: matrix.DefaultLimits(),
	}
	claims := make([]report.Proven, len(pub.Claims))
	for i, c := range pub.Claims {
		claims[i] = w.addClaim(i, c)
	}
	account := w.folder.Describe(claims)
	// SHA256SUMS covers just what the page offers, so that it passes on what a reader downloads.
	for i := range w.folder.Own(account) {
		own := w.folder.Own(account)[i]
		w.add(own, bytes.NewReader(own.Data))
	}
	if w.err != nil {
		return nil, w.err
	}
	// The page comes last, since it holds the checksums.
	files, err := page{Account: account, HasChecker: pub.Checker != nil, folder: &w.folder}.files()
	if err != nil {
		return nil, err
	}
	if c := pub.Checker; c != nil {
		for _, name := range slices.Sorted(maps.Keys(c.files)) {
			files = append(files, file{name, c.files[name]})
		}
	}
	return account, writeAll(dir, files)
}

// A writer writes files and lists them. It keeps the first error.
type writer struct {
	Publication
	dir    string
	folder folder.Folder
	names  names
	shared map[any]folder.File // by a matrix's digest, or by an Original
	err    error
}

// add returns the file as it is listed.
func (w *writer) add(f folder.File, content io.WriterTo) folder.File {
	hash := sha256.New()
	if f.Name = w.names.take(f.Name); w.err == nil {
		w.err = writeFile(w.dir, f.Name, content, hash)
	}
	f.SHA256 = hex.EncodeToString(hash.Sum(nil))
	w.folder.Files = append(w.folder.Files, f)
	return f
}

// share lists a file for a claim, and writes it unless an earlier claim has one with that key. It returns the name.
func (w *writer) share(key any, f folder.File, prepare func() (string, io.WriterTo)) string {
	if written, found := w.shared[key]; found {
		f.Name, f.SHA256 = written.Name, written.SHA256
		w.folder.Files = append(w.folder.Files, f)
		return f.Name
	}
	var content io.WriterTo
	f.Name, content = prepare()
	w.shared[key] = w.add(f, content)
	return w.shared[key].Name
}

// addClaim writes the files of claim i, and returns it as a check of the folder will find it.
func (w *writer) addClaim(i int, c Claim) report.Proven {
	name, prefix := c.Claim, ""
	if len(w.Claims) > 1 {
		name = stemOf(c.Proof, c.Claim)
	}
	name = w.add(folder.File{Name: name + ".proof", Role: folder.Proof, Claim: i, Data: c.Data}, bytes.NewReader(c.Data)).Name
	if len(w.Claims) > 1 {
		prefix = strings.TrimSuffix(name, ".proof") + "-"
	}
	w.folder.MinSecurity = min(w.folder.MinSecurity, c.Security)

	limits, from := &w.folder.Limits, report.Source{Matrix: c.Source.Matrix}
	from.File = w.share(c.Digest, folder.File{Role: folder.Matrix, Claim: i}, func() (string, io.WriterTo) {
		return matrixFile(prefix+"matrix", from.Matrix, w.Compress, limits)
	})
	if c.Original != nil {
		from = c.Source
		reading := report.ReadingOf(from.Options)
		reading.Name = "" // the author's path is not published
		from.File = w.share(c.Original, folder.File{Role: folder.Source, Claim: i, Reading: reading}, func() (string, io.WriterTo) {
			return sourceName(c.Source.File), bytes.NewReader(c.Original.Data)
		})
		l, given := limits, from.Options.Limits
		l.Dimension, l.Entries, l.Digits = max(l.Dimension, given.Dimension), max(l.Entries, given.Entries), max(l.Digits, given.Digits)
		l.Exponent, l.Line, l.Bytes = max(l.Exponent, given.Exponent), max(l.Line, given.Line), max(l.Bytes, given.Bytes)
	}
	for _, part := range folder.Parts(c.Statement) {
		f := folder.File{Name: prefix + "value.txt", Role: part.Role, Claim: i}
		var content io.WriterTo
		if part.Role == folder.Value {
			content = strings.NewReader(report.Value(c.Statement) + "\n")
		} else {
			f.Name, content = matrixFile(prefix+stems[part.Role], part.Matrix, w.Compress, limits)
		}
		w.add(f, content)
	}
	return report.Proven{Statement: c.Statement, Proof: name, Source: from}
}

var stems = map[folder.Role]string{folder.Left: "left", folder.Right: "right", folder.Basis: "kernel"}
