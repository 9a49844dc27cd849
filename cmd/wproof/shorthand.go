package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"wproof/internal/base/claim"
	"wproof/internal/present/report"
	"wproof/matrix"
)

// A shorthand is --entry or --resistance. Each stands for --claim solve with one column U and one
// column V, which can be written down only once the matrix is known.
type shorthand struct {
	flag, text string
	// find gives the row of a named vertex. It is nil until a graph's file has been read.
	find func(name string) (row int, ok bool)
}

// readShorthand returns nil if neither flag is given.
func readShorthand(c *cli.Context) (h *shorthand, err error) {
	for _, flag := range []string{"entry", "resistance"} {
		if !c.IsSet(flag) {
			continue
		}
		for _, other := range []string{"entry", "left", "right"} {
			if other != flag && c.IsSet(other) {
				return nil, fmt.Errorf("--%s and --%s exclude each other", flag, other)
			}
		}
		h = &shorthand{flag: flag, text: c.String(flag)}
	}
	switch {
	case h == nil:
		return nil, nil
	case c.IsSet("claim") && c.String("claim") != claim.Solve:
		return nil, fmt.Errorf("--%s applies only to --claim solve", h.flag)
	case h.flag == "entry":
		_, _, err = h.ends(rowNumber, "write a row and a column, counted from 1, as in 1,1")
	case !strings.Contains(h.text, ","):
		err = fmt.Errorf("--resistance %.60q: name two vertices, as in a,b", h.text)
	case c.String("graph") == "adjacency" || c.IsSet("directed") || c.IsSet("shift") || c.IsSet("boundary"):
		err = errors.New("--resistance needs the Laplacian of an undirected graph, so it excludes --graph adjacency, --directed, --boundary and --shift")
	}
	return h, err
}

func rowNumber(text string) (int, bool) {
	n, err := strconv.ParseUint(text, 10, 31)
	return int(n) - 1, err == nil && n > 0
}

// vertices returns the ReadOptions.Vertices with which to read the matrix.
func (h *shorthand) vertices() func(func(string) (int, bool)) {
	if h == nil || h.flag != "resistance" {
		return nil
	}
	return func(find func(string) (int, bool)) { h.find = find }
}

// ends returns the two rows that the flag names. A name may hold commas itself, as (0,1) does.
func (h *shorthand) ends(find func(string) (int, bool), advice string) (i, j int, err error) {
	found := 0
	for at, r := range h.text {
		if r != ',' {
			continue
		}
		first, isFirst := find(strings.TrimSpace(h.text[:at]))
		second, isSecond := find(strings.TrimSpace(h.text[at+1:]))
		if isFirst && isSecond {
			i, j, found = first, second, found+1
		}
	}
	if found > 1 {
		advice = "it can be cut into two vertices in several ways, so use --left and --right"
	}
	if found != 1 {
		err = fmt.Errorf("--%s %.60q: %s", h.flag, h.text, advice)
	}
	return i, j, err
}

// vectors returns U and V for a matrix of that shape.
func (h *shorthand) vectors(rows, cols int) (u, v *matrix.Matrix, err error) {
	find, advice := h.find, "the graph does not have both of these vertices"
	if find == nil {
		find, advice = rowNumber, "without the graph's file, give two rows of its Laplacian, counted from 1"
	}
	i, j, err := h.ends(find, advice)
	switch {
	case err != nil:
		return nil, nil, err
	case rows != cols:
		return nil, nil, fmt.Errorf("--%s needs a square matrix, and this one is %s x %s", h.flag, report.Count(rows), report.Count(cols))
	case max(i, j) >= rows && h.find == nil:
		return nil, nil, fmt.Errorf("--%s %s lies outside the %s x %s matrix", h.flag, h.text, report.Count(rows), report.Count(cols))
	}
	// A reduced Laplacian has no row for its last vertex.
	vector := func(plus, minus int) *matrix.Matrix {
		b := matrix.NewBuilder(rows, 1)
		if plus < rows {
			b.AddInt(plus, 0, 1)
		}
		if minus < rows {
			b.AddInt(minus, 0, -1)
		}
		m, _ := b.Build() // all its entries are inside it
		return m
	}
	if h.flag == "entry" {
		return vector(i, rows), vector(j, rows), nil
	}
	u = vector(min(i, j), max(i, j))
	return u, u, nil
}
