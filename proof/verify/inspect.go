package verify

import (
	"wproof/internal/base/rational"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/describe"
)

// Contents is what a proof says, unchecked.
type Contents struct {
	Statement
	Version int    // of the format
	Parts   []Part // where its bytes go; they add up to its size

	bundle *bundle.Bundle
}

// A Part is the statement, the matrix, the CBOR framing, or all the messages
// that share a label in spec/PROOF_FORMAT.md.
type Part struct {
	Name  string // printable ASCII
	Bytes int
}

// Inspect opens a proof without checking it. Of the options it reads only
// MaxWork. Its errors are those of [Check].
func Inspect(data []byte, o CheckOptions) (*Contents, error) {
	b, err := open(data, CheckOptions{MaxWork: o.MaxWork})
	if err != nil {
		return nil, err
	}
	var a *rational.Matrix
	if b.Version == bundle.ExpressionVersion && b.Matrix != nil {
		if a, err = embedded(b); err != nil {
			return nil, err
		}
	}
	s, err := export(b, a)
	if err != nil {
		return nil, err
	}
	c := &Contents{Statement: *s, Version: b.Version, bundle: b}
	for _, part := range describe.Parts(b, len(data)) {
		c.Parts = append(c.Parts, Part(part))
	}
	return c, nil
}

// Matrix returns the embedded matrix, or [ErrNeedMatrix] if the proof is detached.
func (c *Contents) Matrix() (*matrix.Matrix, error) {
	if c.bundle == nil {
		return nil, ErrNeedMatrix
	}
	a, err := embedded(c.bundle)
	return (*matrix.Matrix)(a), err
}
