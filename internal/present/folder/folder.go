// Package folder checks proofs together with the files that stand beside them, so that a verdict
// covers all that a reader may take away. It says which file is at fault. The command and the
// page both check through it, and a published folder takes its words from it.
package folder

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Role says what a file must be to its claim. A file with none belongs to the whole folder.
type Role string

// The roles. Without a Matrix, a claim is about the one that its proof carries.
const (
	Proof  Role = "proof"
	Matrix Role = "matrix"
	Source Role = "source" // another file that gives the matrix, such as a list of edges
	Left   Role = "left"
	Right  Role = "right"
	Basis  Role = "basis"
	Value  Role = "value"
)

// A File is one of a folder's. A Matrix or a Source is listed once for each claim that it serves.
type File struct {
	Name    string         `json:"name"`
	Role    Role           `json:"role,omitempty"`
	Claim   int            `json:"claim,omitempty"`  // counted from 0
	SHA256  string         `json:"sha256,omitempty"` // as it was published, if it was
	Reading report.Reading `json:"reading,omitzero"` // of a Matrix or a Source
	Data    []byte         `json:"-"`
}

// A Folder lists files. A published page holds its folder as JSON.
type Folder struct {
	Version string `json:"version"` // of the wproof that published it; empty for a reader's own files
	Title   string `json:"title"`   // the author's, if any
	Files   []File `json:"files"`

	// These are what the author says that the check needs. Check does not grant them.
	MinSecurity int           `json:"min-security"`
	MaxWork     int           `json:"max-work"`
	Limits      matrix.Limits `json:"limits"`
}

// A Result is what a folder proves.
type Result struct {
	Claims  []report.Proven
	Account *Account // nil unless the folder is a published one
	Scope   string   // of a lone claim: a sentence on what ties it to a matrix that the reader knows
	Notices []string // from reading the files
}

// Check checks each proof with those options, and reads every other file within those limits.
// Its errors are those of [verify.Check].
func (f *Folder) Check(ctx context.Context, o verify.CheckOptions, limits matrix.Limits) (*Result, error) {
	if f.Version != "" {
		if err := f.Validate(); err != nil {
			return nil, err
		}
	}
	if err := f.compareChecksums(); err != nil {
		return nil, err
	}
	claims, r := f.claims(), &Result{}
	if len(claims) == 0 {
		return nil, errors.New("there is no proof")
	}
	for _, files := range claims {
		c := &checker{ctx: ctx, options: o, limits: limits, files: files, result: r}
		if err := c.check(); err != nil && len(claims) > 1 && ctx.Err() == nil {
			return nil, fmt.Errorf("in the claim of %s: %w", files[Proof].Name, err)
		} else if err != nil {
			return nil, err
		}
		if len(claims) > 1 && !report.MayShowExpression(c.proven.Statement) {
			c.proven.Source.Matrix = nil // only a lone claim has a picture
		}
		r.Claims = append(r.Claims, c.proven)
	}
	if len(claims) > 1 {
		r.Scope = ""
	}
	if f.Version == "" {
		return r, nil
	}
	r.Account = f.Describe(r.Claims)
	return r, f.compareAccount(r)
}

// roles holds the files of one claim.
type roles map[Role]File

// claims sorts the files by claim, up to the first that has no proof.
func (f *Folder) claims() (claims []roles) {
	all := map[int]roles{}
	for _, file := range f.Files {
		if all[file.Claim] == nil {
			all[file.Claim] = roles{}
		}
		all[file.Claim][file.Role] = file
	}
	for all[len(claims)][Proof].Role == Proof {
		claims = append(claims, all[len(claims)])
	}
	return claims
}

// Distinct lists each file once.
func (f *Folder) Distinct() []File {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(f.Files), func(file File) bool {
		defer func() { seen[file.Name] = true }()
		return seen[file.Name]
	})
}

func (f *Folder) compareChecksums() error {
	var changed []string
	for _, file := range f.Distinct() {
		// Some servers unpack a compressed matrix on the way. Its entries are still compared.
		unpacked := file.Role != "" && strings.HasSuffix(file.Name, ".gz") && !bytes.HasPrefix(file.Data, []byte("\x1f\x8b"))
		if file.SHA256 != "" && !unpacked && file.SHA256 != fmt.Sprintf("%x", sha256.Sum256(file.Data)) {
			changed = append(changed, file.Name)
		}
	}
	const named = 20
	switch n := len(changed); {
	case n == 0:
		return nil
	case n == 1:
		return reject("the file %s differs from the one that was published", changed[0])
	case n > named:
		changed = append(changed[:named], fmt.Sprintf("and %s more", report.Count(n-named)))
	}
	return reject("these files differ from the ones that were published: %s", strings.Join(changed, ", "))
}

func reject(format string, args ...any) error {
	return &verify.RejectedError{Reason: fmt.Sprintf(format, args...)}
}
