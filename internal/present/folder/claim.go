package folder

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"wproof/internal/files/field"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof/verify"
)

// A Part is a file that a claim has beside its proof and its matrix.
type Part struct {
	Role   Role
	Matrix *matrix.Matrix // nil for the Value
}

// Parts lists those that a published claim must have.
func Parts(s *verify.Statement) []Part {
	parts := slices.DeleteFunc([]Part{{Left, s.Left}, {Right, s.Right}, {Basis, s.Basis}}, func(p Part) bool { return p.Matrix == nil })
	if report.Printable(s) == nil {
		parts = append(parts, Part{Role: Value})
	}
	return parts
}

// A checker checks the files of one claim.
type checker struct {
	ctx     context.Context
	options verify.CheckOptions
	limits  matrix.Limits
	files   roles
	result  *Result
	proven  report.Proven

	isSignature bool        // so a file's shift is not subtracted from it, and must be the proof's
	field       field.Field // the proof's extension, in which its files are read
}

func (c *checker) check() error {
	if err := c.checkProof(); err != nil {
		return err
	}
	for _, role := range []Role{Matrix, Source, Left, Right, Basis, Value} {
		if file, found := c.files[role]; found {
			if err := c.checkBeside(file); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *checker) checkProof() (err error) {
	data, o := c.files[Proof].Data, c.options
	c.isSignature = c.files[Matrix].Reading.Shift+c.files[Source].Reading.Shift != "" && report.IsSignature(data, o.MaxWork)
	if c.field, err = report.FieldOf(data, o); err != nil {
		return err
	}
	given, found := c.files[Matrix]
	if found {
		c.result.Scope = scope(given)
		c.proven.Source, err = c.read(given)
	} else {
		c.result.Scope = "The claim is about the matrix embedded in the proof. To tie it to your own, add that file or compare the digest."
		c.proven.Source.Matrix, err = report.Embedded(data, o)
	}
	if err != nil {
		return err
	}
	o.Matrix, c.proven.Proof = c.proven.Source.Matrix, c.files[Proof].Name
	c.proven.Statement, err = verify.Check(c.ctx, data, o)
	given.Reading.Name = given.Name
	return report.ExplainMatrix(err, data, o, given.Reading)
}

// checkBeside compares a file with the statement, which is proven.
func (c *checker) checkBeside(file File) (err error) {
	s := c.proven.Statement
	if c.isSignature {
		o, err := file.Reading.Options()
		if err := cmp.Or(err, report.MatchShift(s, o.Shift)); err != nil {
			return err
		}
	}
	switch file.Role {
	case Source:
		c.result.Scope = scope(file)
		c.proven.Source, err = c.compare(file, c.proven.Source.Matrix, "matrix")
	case Left:
		_, err = c.compare(file, s.Left, "vectors U")
	case Right:
		_, err = c.compare(file, s.Right, "vectors V")
	case Basis:
		_, err = c.compare(file, s.Basis, "basis")
	case Value:
		if string(bytes.TrimSpace(file.Data)) != report.Value(s) {
			return reject("the file %s does not hold the proof's value", file.Name)
		}
	}
	return err
}

func (c *checker) compare(file File, proven *matrix.Matrix, what string) (report.Source, error) {
	from, err := c.read(file)
	if err == nil && (proven == nil || from.Matrix.Digest() != proven.Digest()) {
		err = reject("the file %s does not hold the proof's %s", file.Name, what)
	}
	return from, err
}

// read lends an expression no folder, so it can open no other file.
func (c *checker) read(file File) (report.Source, error) {
	from := report.Source{File: file.Name}
	o, err := file.Reading.Options()
	if err != nil {
		return from, err
	}
	if c.options.Progress != nil {
		c.options.Progress(verify.Progress{Phase: "reading " + file.Name})
	}
	if o.Name, o.Limits, o.Extension = file.Name, c.limits, c.field; c.isSignature {
		o.Shift = nil
	}
	o.Notice = func(text string) {
		if text = file.Name + ": " + text; !slices.Contains(c.result.Notices, text) {
			c.result.Notices = append(c.result.Notices, text)
		}
	}
	a, err := matrix.Read(c.ctx, bytes.NewReader(file.Data), from.Watch(o))
	if from.Matrix = a; err != nil {
		err = fmt.Errorf("the file %s cannot be read as a matrix: %w", file.Name, err)
	}
	return from, err
}

func scope(file File) string {
	if flags := file.Reading.Flags(); flags != "" {
		return fmt.Sprintf("The claim is about the matrix in %s, read with%s.", file.Name, flags)
	}
	return fmt.Sprintf("The claim is about the matrix in %s.", file.Name)
}
