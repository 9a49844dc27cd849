package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/big"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/proof/verify"
)

// statement is the JSON form of a verify.Statement. Scripts depend on its keys.
type statement struct {
	Claim        string  `json:"claim"`
	Modulus      *string `json:"modulus"` // the order of the field, so that no script takes an extension for its prime field
	Field        string  `json:"field,omitempty"`
	Value        any     `json:"value"` // null, until withValue fills it in
	Unique       *bool   `json:"unique,omitempty"`
	Dimension    *int    `json:"dimension,omitempty"`
	BasisDigest  string  `json:"basis_digest,omitempty"`
	Rows         int     `json:"rows"`
	Cols         int     `json:"cols"`
	Nonzeros     int     `json:"nonzeros"`
	Expression   string  `json:"expression,omitempty"`
	Digest       string  `json:"matrix_digest"`
	Embedded     bool    `json:"matrix_embedded"`
	Exponent     *uint64 `json:"exponent,omitempty"`
	Terms        *int    `json:"terms,omitempty"`
	Shift        string  `json:"shift,omitempty"`
	Definiteness string  `json:"definiteness,omitempty"`
	LeftDigest   string  `json:"left_digest,omitempty"`
	RightDigest  string  `json:"right_digest,omitempty"`
	Words                // only in a verdict
	Scheme       string  `json:"scheme"`
	Levels       int     `json:"levels,omitempty"`
	Block        [2]int  `json:"block,omitzero"`
	Security     int     `json:"security_bits"`
}

func newStatement(s *verify.Statement) statement {
	j := statement{
		Claim: s.Claim, Field: field.Name(s.Field),
		Rows: s.Rows, Cols: s.Cols, Nonzeros: s.Nonzeros, Digest: fmt.Sprintf("%x", s.Digest), Embedded: s.Embedded,
		Scheme: s.Scheme, Levels: s.Levels, Block: s.Block, Security: s.Security, Expression: s.Expression,
	}
	if s.Modulus != nil {
		j.Modulus = new(s.Modulus.String())
	}
	switch s.Claim {
	case claim.Signature:
		j.Shift, j.Definiteness = s.Shift.RatString(), definiteness(s)
	case claim.Kernel:
		j.Dimension, j.BasisDigest = new(s.Basis.Cols()), Digest(s.Basis)
	case claim.Solve:
		if j.RightDigest = Digest(s.Right); s.Left != nil {
			j.LeftDigest = Digest(s.Left)
		} else if s.Solution != nil {
			j.Unique = &s.Solution.Unique
		}
	case claim.Power:
		j.Exponent, j.RightDigest = &s.Exponent, Digest(s.Right)
	case claim.Sequence:
		j.Terms, j.LeftDigest, j.RightDigest = &s.Terms, Digest(s.Left), Digest(s.Right)
	}
	return j
}

// WriteValidJSON writes the verdict on a proven statement, as one line. Unless count is 0, the key
// "decimal" holds the value again, with so many decimals of each number.
func WriteValidJSON(w io.Writer, s *verify.Statement, from Source, count int) error {
	return validJSON(w, Proven{Statement: s, Source: from}, count, "\n")
}

func validJSON(w io.Writer, p Proven, count int, end string) error {
	j := newStatement(p.Statement)
	j.Words = Sentence(p.Statement, p.Source)
	return withValue(w, p.Statement, count, end, struct {
		Valid bool   `json:"valid"`
		Proof string `json:"proof,omitempty"` // only in a folder
		statement
	}{true, p.Proof, j})
}

// RejectedJSON is the verdict on a rejected proof. It holds nothing of the
// claim, so that a script which forgets to look at "valid" finds no value.
func RejectedJSON(reason string) []byte {
	return line(struct {
		Valid  bool   `json:"valid"`
		Reason string `json:"reason"`
	}{false, Clean(reason)})
}

// WriteUncheckedJSON writes what a proof says of itself. It has no key "valid".
func WriteUncheckedJSON(w io.Writer, c *verify.Contents) error {
	type part struct {
		Name  string `json:"name"`
		Bytes int    `json:"bytes"`
	}
	parts := make([]part, len(c.Parts))
	for i, p := range c.Parts {
		parts[i] = part{Clean(p.Name), p.Bytes}
	}
	return withValue(w, &c.Statement, 0, "\n", struct {
		Checked bool `json:"checked"`
		statement
		Version int    `json:"format_version"`
		Parts   []part `json:"parts"`
	}{false, newStatement(&c.Statement), c.Version, parts})
}

// withValue writes an object that holds the statement, and then end. It streams the value into
// its place. The value of a basis that is not printable stays null.
func withValue(w io.Writer, s *verify.Statement, count int, end string, object any) error {
	const key = `"value":`
	before, after, _ := bytes.Cut(line(object), []byte(key+"null"))
	out := bufio.NewWriter(w)
	write := func(spell func(*big.Rat) string) {
		switch {
		case unsolvable(s):
			put(out, `"`, none, `"`)
		case Printable(s) == nil:
			writeNested(out, numbers(s), shape(s), spell, ",")
		default:
			put(out, "null")
		}
	}
	put(out, string(before), key)
	if write(func(x *big.Rat) string { return `"` + x.RatString() + `"` }); count > 0 {
		put(out, `,"decimal":`)
		write(decimals(count, `"`))
	}
	put(out, string(bytes.TrimSpace(after)), end)
	return out.Flush()
}

func line(v any) []byte {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err) // the types above always encode
	}
	return append(data, '\n')
}
