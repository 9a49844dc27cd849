package scan

import (
	"io/fs"
	"math/big"

	"wproof/internal/files/field"
)

// The names of the formats.
const (
	Market        = "mtx"
	MarketPattern = "mtx-pattern"
	SMS           = "sms"
	Boeing        = "hb"
	Triplets      = "triplets"
	Dense         = "linbox-dense"
	SparseRow     = "sparse-row"
	Table         = "table"
	Coo           = "coo"
	RowLists      = "row-lists"
	Digits        = "digits"
	Printed       = "printed"
	Octave        = "octave"
	Alist         = "alist"
	Edges         = "edges"
	Graph6        = "graph6"
	Dimacs        = "dimacs"
	Npy           = "npy"
	Npz           = "npz"
	Mat           = "mat"
	Cado          = "cado"
	MeatAxe       = "meataxe"
	Adjlist       = "adjlist"
	GraphML       = "graphml"
	Facets        = "facets" // which Options.Boundary implies, and Options.Format never names
	GML           = "gml"
)

// Limits are those of matrix.Limits, all set.
type Limits struct{ Dimension, Entries, Digits, Exponent, Line, Bytes int64 }

// Options are those of matrix.ReadOptions. Format and Graph are names of this package, or empty.
type Options struct {
	Format        string
	ZeroBased     bool
	Header, Index bool
	Variable      string
	Graph         string
	Network       bool // Graph was not given, and a matrix may be its Laplacian already
	Directed      bool
	Boundary      int
	Shift         *big.Rat
	Transpose     bool
	Extension     field.Field
	Name          string
	Limits        Limits
	Files         fs.FS
}
