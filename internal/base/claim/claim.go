// Package claim is the one table of what wproof can prove, and by which schemes.
// The file format, the prover, the command and its help all read it. Section 2.1
// of spec/PROOF_FORMAT.md has the same table.
package claim

import "slices"

// The names of the claims.
const (
	Det       = "det"
	Rank      = "rank"
	MinPoly   = "minpoly"
	CharPoly  = "charpoly"
	Power     = "power"
	Sequence  = "sequence"
	Kernel    = "kernel"
	Signature = "signature"
	Smith     = "smith"
	Solve     = "solve"
)

// The names of the schemes.
const (
	Compact     = "compact"
	Elimination = "elimination"
	Hybrid      = "hybrid"
	Span        = "span"
	Checkpoint  = "checkpoint"
	Dense       = "dense"
	Levels      = "levels"
	Log         = "log"
	LogSingle   = "log-single"
)

// A Form is the kind of value that a claim has.
type Form int

// The forms of a value.
const (
	Number     Form = iota // a rational, or its residue
	Count                  // a whole number, which is never reduced
	Polynomial             // monic, with coefficients from degree 0
	Block                  // field elements, packed
	Basis                  // a sparse matrix whose columns are a reduced basis
	Inertia                // how many eigenvalues are above, below and at a number
	Factors                // each distinct invariant factor, and then its count
	Solution               // a sparse matrix over a denominator, or none
)

// A Claim is one row of the table.
type Claim struct {
	Name        string
	Words       string // what a verdict calls it
	Value       Form
	Rectangular bool     // the matrix need not be square
	Inputs      []string // what it needs beside the matrix, by the names of their flags
	Optional    []string // what it may have too
	Schemes     []string
}

// paper lists the schemes of Dumas, Kaltofen and Thomé.
var paper = []string{Checkpoint, Dense, Levels, Log, LogSingle}

var (
	forSequences    = slices.Concat([]string{Compact}, paper)
	forDeterminants = slices.Concat([]string{Compact, Elimination, Hybrid}, paper)
)

// Table lists the claims. The first is the default.
var Table = []Claim{
	{Name: Det, Words: "determinant", Value: Number, Schemes: forDeterminants},
	{Name: Rank, Words: "rank", Value: Count, Rectangular: true, Schemes: []string{Elimination, Span}},
	{Name: Kernel, Words: "kernel", Value: Basis, Rectangular: true, Schemes: []string{Span}},
	{Name: Smith, Words: "Smith normal form", Value: Factors, Rectangular: true, Schemes: []string{Hybrid}},
	{Name: Solve, Words: "solution", Value: Solution, Rectangular: true, Inputs: []string{"right"}, Optional: []string{"left"}, Schemes: []string{Span}},
	{Name: MinPoly, Words: "minimal polynomial", Value: Polynomial, Schemes: forSequences},
	{Name: CharPoly, Words: "characteristic polynomial", Value: Polynomial, Schemes: forDeterminants},
	{Name: Power, Words: "power", Value: Block, Inputs: []string{"mod", "exponent", "right"}, Schemes: forSequences},
	{Name: Sequence, Words: "sequence", Value: Block, Inputs: []string{"mod", "terms", "left", "right"}, Schemes: forSequences},
	{Name: Signature, Words: "signature", Value: Inertia, Schemes: []string{Elimination, Hybrid, Compact}},
}

// Named returns the claim of that name. For an unknown one, every field is zero.
func Named(name string) Claim {
	if i := slices.IndexFunc(Table, func(c Claim) bool { return c.Name == name }); i >= 0 {
		return Table[i]
	}
	return Claim{}
}

// Needs reports whether the claim has that input.
func (c Claim) Needs(input string) bool { return slices.Contains(c.Inputs, input) }

// Takes reports whether the claim may have that input.
func (c Claim) Takes(input string) bool { return c.Needs(input) || slices.Contains(c.Optional, input) }

// IsPaper reports whether a scheme is one of Dumas, Kaltofen and Thomé's five.
func IsPaper(scheme string) bool { return slices.Contains(paper, scheme) }
