// Package folder checks a proof together with the files that stand beside it, so that a
// verdict covers all that a reader may take away. It says which file is at fault.
package folder

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wproof/internal/files/field"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Role says what a file must be. A file with none is held to its checksum alone.
type Role string

// The roles. Without a Matrix, the claim is about the one that the proof carries.
const (
	Proof  Role = "proof"
	Matrix Role = "matrix"
	Source Role = "source" // another file that gives the matrix, such as a list of edges
	Left   Role = "left"
	Right  Role = "right"
	Basis  Role = "basis"
	Value  Role = "value"
)

// A File is one of a folder's.
type File struct {
	Name    string         `json:"name"`
	Role    Role           `json:"role,omitempty"`
	SHA256  string         `json:"sha256,omitempty"` // as it was published, if it was
	Reading report.Reading `json:"reading,omitzero"` // of a Matrix or a Source
	Data    []byte         `json:"-"`
}

// A Folder lists files, and what their check must permit. Zeros stand for the defaults.
// A published page holds its folder as JSON.
type Folder struct {
	Files       []File        `json:"files"`
	MinSecurity int           `json:"min-security"`
	MaxWork     int           `json:"max-work"`
	Limits      matrix.Limits `json:"limits"`
}

// A Result is what a folder proves.
type Result struct {
	Statement *verify.Statement
	Matrix    *matrix.Matrix
	Scope     string   // a sentence on what ties the claim to a matrix that the reader knows
	Notices   []string // from reading the files
}

// Check checks the proof and every other file. Its errors are those of [verify.Check].
func (f *Folder) Check(ctx context.Context, progress func(verify.Progress)) (*Result, error) {
	if err := f.compareChecksums(); err != nil {
		return nil, err
	}
	c := &checker{Folder: f, ctx: ctx, progress: progress}
	if err := c.checkProof(); err != nil {
		return nil, err
	}
	for _, file := range f.Files {
		if err := c.checkBeside(file); err != nil {
			return nil, err
		}
	}
	return &c.Result, nil
}

func (f *Folder) compareChecksums() error {
	var changed []string
	for _, file := range f.Files {
		// Some servers unpack a compressed matrix on the way. Its entries are still compared.
		unpacked := file.Role != "" && strings.HasSuffix(file.Name, ".gz") && !bytes.HasPrefix(file.Data, []byte("\x1f\x8b"))
		if file.SHA256 != "" && !unpacked && file.SHA256 != fmt.Sprintf("%x", sha256.Sum256(file.Data)) {
			changed = append(changed, file.Name)
		}
	}
	switch len(changed) {
	case 0:
		return nil
	case 1:
		return reject("the file %s differs from the one that was published", changed[0])
	}
	return reject("these files differ from the ones that were published: %s", strings.Join(changed, ", "))
}

func reject(format string, args ...any) error {
	return &verify.RejectedError{Reason: fmt.Sprintf(format, args...)}
}

// A checker gathers the result of one check.
type checker struct {
	*Folder
	Result
	ctx      context.Context
	progress func(verify.Progress)

	isSignature bool        // so a file's shift is not subtracted from it, and must be the proof's
	field       field.Field // the proof's extension, in which its files are read
}

func (c *checker) find(role Role) (File, bool) {
	if i := slices.IndexFunc(c.Files, func(f File) bool { return f.Role == role }); i >= 0 {
		return c.Files[i], true
	}
	return File{}, false
}

func (c *checker) checkProof() (err error) {
	file, found := c.find(Proof)
	if !found {
		return errors.New("there is no proof")
	}
	o := verify.CheckOptions{MinSecurity: c.MinSecurity, MaxWork: c.MaxWork, Progress: c.progress}
	c.isSignature = slices.ContainsFunc(c.Files, func(f File) bool { return f.Reading.Shift != "" }) && report.IsSignature(file.Data, c.MaxWork)
	if c.field, err = report.FieldOf(file.Data, o); err != nil {
		return err
	}
	given, found := c.find(Matrix)
	if found {
		o.Matrix, err = c.read(given)
	} else {
		c.Scope = "The claim is about the matrix embedded in the proof. To tie it to your own, add that file or compare the digest."
		o.Matrix, err = report.Embedded(file.Data, o)
	}
	if err != nil {
		return err
	}
	c.Matrix = o.Matrix
	c.Statement, err = verify.Check(c.ctx, file.Data, o)
	if found && err == nil {
		c.Scope = c.scope(given)
	}
	given.Reading.Name = given.Name
	return report.ExplainMatrix(err, file.Data, o, given.Reading)
}

// checkBeside compares a file with the statement, which is proven.
func (c *checker) checkBeside(file File) error {
	if c.isSignature {
		o, err := file.Reading.Options()
		if err := cmp.Or(err, report.MatchShift(c.Statement, o.Shift)); err != nil {
			return err
		}
	}
	switch s := c.Statement; file.Role {
	case "", Proof, Matrix:
		return nil
	case Source:
		c.Scope = c.scope(file)
		return c.compare(file, c.Matrix, "matrix")
	case Left:
		return c.compare(file, s.Left, "vectors U")
	case Right:
		return c.compare(file, s.Right, "vectors V")
	case Basis:
		return c.compare(file, s.Basis, "basis")
	case Value:
		if string(bytes.TrimSpace(file.Data)) != report.Value(s) {
			return reject("the file %s does not hold the proof's value", file.Name)
		}
		return nil
	}
	return fmt.Errorf("the file %s has the unknown role %q", file.Name, file.Role)
}

func (c *checker) compare(file File, proven *matrix.Matrix, what string) error {
	m, err := c.read(file)
	if err == nil && (proven == nil || m.Digest() != proven.Digest()) {
		return reject("the file %s does not hold the proof's %s", file.Name, what)
	}
	return err
}

func (c *checker) read(file File) (*matrix.Matrix, error) {
	o, err := file.Reading.Options()
	if err != nil {
		return nil, err
	}
	c.progress(verify.Progress{Phase: "reading " + file.Name})
	if o.Name, o.Limits, o.Extension = file.Name, c.Limits, c.field; c.isSignature {
		o.Shift = nil
	}
	o.Notice = func(text string) { c.Notices = append(c.Notices, file.Name+": "+text) }
	m, err := matrix.Read(c.ctx, bytes.NewReader(file.Data), o)
	if err != nil {
		return nil, fmt.Errorf("the file %s cannot be read as a matrix: %w", file.Name, err)
	}
	return m, nil
}

func (c *checker) scope(file File) string {
	if flags := file.Reading.Flags(); flags != "" {
		return fmt.Sprintf("The claim is about the matrix in %s, read with%s.", file.Name, flags)
	}
	return fmt.Sprintf("The claim is about the matrix in %s.", file.Name)
}
