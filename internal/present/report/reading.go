package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"wproof/internal/files/lazy"
	"wproof/internal/present/formula"
	"wproof/matrix"
)

// A Reading is the choices that turn a file into a matrix, as a web page holds them.
type Reading struct {
	Name      string `json:"name,omitempty"`
	Format    string `json:"format,omitempty"`
	ZeroBased bool   `json:"zero-based,omitempty"`
	Header    bool   `json:"header,omitempty"`
	Index     bool   `json:"index,omitempty"`
	Variable  string `json:"variable,omitempty"`
	Graph     string `json:"graph,omitempty"`
	Directed  bool   `json:"directed,omitempty"`
	Boundary  string `json:"boundary,omitempty"`
	Shift     string `json:"shift,omitempty"`
	Transpose bool   `json:"transpose,omitempty"`
}

// ReadingOf returns the choices in o.
func ReadingOf(o matrix.ReadOptions) Reading {
	r := Reading{
		Name: o.Name, Format: string(o.Format), ZeroBased: o.ZeroBased, Header: o.Header, Index: o.Index,
		Variable: o.Variable, Graph: string(o.Graph), Directed: o.Directed, Transpose: o.Transpose,
	}
	if o.Boundary > 0 {
		r.Boundary = strconv.Itoa(o.Boundary)
	}
	if o.Shift != nil {
		r.Shift = o.Shift.RatString()
	}
	return r
}

var plainWord = lazy.Regexp(`^[\w./-]+$`)

// Options is the inverse of [ReadingOf].
func (r Reading) Options() (matrix.ReadOptions, error) {
	o := matrix.ReadOptions{
		Name: r.Name, Format: matrix.Format(r.Format), ZeroBased: r.ZeroBased, Header: r.Header, Index: r.Index,
		Variable: r.Variable, Graph: matrix.Graph(r.Graph), Directed: r.Directed, Transpose: r.Transpose,
	}
	if text := strings.TrimSpace(r.Boundary); text != "" {
		var err error
		if o.Boundary, err = strconv.Atoi(text); err != nil || o.Boundary < 1 {
			return o, errors.New("--boundary: give a whole number from 1")
		}
	}
	if strings.TrimSpace(r.Shift) != "" {
		var err error
		if o.Shift, err = formula.Rational(r.Shift); err != nil {
			return o, fmt.Errorf("--shift: %w", err)
		}
	}
	return o, nil
}

// Flags returns the same choices for a shell, each after a space.
func (r Reading) Flags() (flags string) {
	add := func(name string, set bool, value string) {
		if value != "" && !plainWord().MatchString(value) {
			value = "'" + strings.ReplaceAll(Clean(value), "'", `'\''`) + "'"
		}
		if set || value != "" {
			flags += strings.TrimRight(" --"+name+" "+value, " ")
		}
	}
	if r.Format != "auto" {
		add("format", false, r.Format)
	}
	add("zero-based", r.ZeroBased, "")
	add("header", r.Header, "")
	add("index", r.Index, "")
	add("variable", false, r.Variable)
	add("graph", false, r.Graph)
	add("directed", r.Directed, "")
	add("boundary", false, r.Boundary)
	add("shift", false, r.Shift)
	add("transpose", r.Transpose, "")
	return flags
}
