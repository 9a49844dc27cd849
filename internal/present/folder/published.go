package folder

import (
	"fmt"
	"slices"
	"strings"

	"wproof/internal/files/lazy"
	"wproof/internal/present/release"
	"wproof/internal/present/report"
	"wproof/proof/verify"
	"wproof/spec"
)

// The files that belong to a whole published folder, in the order in which it lists them.
const (
	secondChecker = "check.py"
	readme        = "README.md"
	checksums     = "SHA256SUMS"
)

// MaxClaims is the most proofs that one folder holds.
const MaxClaims = 10_000

var (
	// plainName matches a name that stays in its folder, and means nothing to a shell, a URL or Markdown's links.
	plainName   = lazy.Regexp(`^[A-Za-z0-9][\w.-]{0,199}$`)
	versionForm = lazy.Regexp(`^\d{1,4}(\.\d{1,4}){2}$`)
	sumForm     = lazy.Regexp(`^[\da-f]{64}$`)
)

// Validate rejects a list of files that no publication gives. It needs none of their data.
func (f *Folder) Validate() error {
	if len(f.Files) > 8*MaxClaims {
		return &verify.LimitError{Reason: "the folder lists more files than " + report.Plural(MaxClaims, "proof") + " need"}
	}
	if !versionForm().MatchString(f.Version) {
		return reject("index.html names no version of wproof")
	}
	type place struct {
		role  Role
		claim int
	}
	claims, first, filled := f.claims(), map[string]File{}, map[place]bool{}
	for _, file := range f.Files {
		before, again := first[file.Name]
		at := place{file.Role, file.Claim}
		var fault string
		switch {
		case !plainName().MatchString(file.Name):
			fault = "is no plain name of a file in the folder"
		case !sumForm().MatchString(file.SHA256):
			fault = "has no checksum"
		case again && (before.Role != file.Role || before.SHA256 != file.SHA256 || file.Role != Matrix && file.Role != Source):
			fault = "is listed twice"
		case file.Role != Source && file.Reading != report.Reading{}:
			fault = "must be read with no options"
		case file.Role == "" && slices.Contains([]string{secondChecker, readme, checksums}, file.Name):
		case descriptions[file.Role] == "" || file.Claim < 0 || file.Claim >= len(claims) || filled[at]:
			fault = "has no part in any claim"
		}
		if fault != "" {
			return reject("index.html lists %.60q, which %s", file.Name, fault)
		}
		first[file.Name], filled[at] = file, true
	}
	return nil
}

// Own returns the files that belong to the whole folder, with what they must hold. The last is
// that of the checksums, which is complete once the folder lists all the others.
func (f *Folder) Own(a *Account) (files []File) {
	if a.SecondCommand != "" {
		files = append(files, File{Name: secondChecker, Data: []byte(spec.Checker)})
	}
	var sums strings.Builder
	for _, file := range f.Distinct() {
		if file.Name != checksums {
			fmt.Fprintf(&sums, "%s  %s\n", file.SHA256, file.Name)
		}
	}
	return append(files, File{Name: readme, Data: a.readme(f.Version)}, File{Name: checksums, Data: []byte(sums.String())})
}

// compareAccount demands that the folder has all the files of its claims, and says of them what is proven.
func (f *Folder) compareAccount(r *Result) error {
	for i, files := range f.claims() {
		for _, part := range append(Parts(r.Claims[i].Statement), Part{Role: Matrix}) {
			if _, found := files[part.Role]; !found {
				return reject("index.html lists no %s for %s", part.Role, files[Proof].Name)
			}
		}
	}
	if r.Account.SecondCommand == "" && slices.ContainsFunc(f.Files, func(file File) bool { return file.Name == secondChecker }) {
		return f.Misstated(secondChecker)
	}
	for _, own := range f.Own(r.Account) {
		i := slices.IndexFunc(f.Files, func(file File) bool { return file.Name == own.Name && file.Role == "" })
		if i < 0 {
			return reject("index.html does not list %s", own.Name)
		} else if string(f.Files[i].Data) != string(own.Data) {
			return f.Misstated(own.Name)
		}
	}
	return nil
}

// Misstated is the error for a file that differs from what this version writes for the folder's proofs.
// If another version wrote the folder, that is no verdict.
func (f *Folder) Misstated(name string) error {
	if f.Version == release.Version {
		return reject("the file %s differs from what wproof writes for these proofs, so it may state something else", name)
	}
	return fmt.Errorf("the proofs pass, but wproof %s wrote %s, and this version cannot compare its words: "+
		"check the folder with that version, or run the commands in its README.md", f.Version, name)
}
