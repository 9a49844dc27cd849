package verify

import (
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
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

// maxParts keeps the list short whatever labels a file invents.
const maxParts = 40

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
	rest := len(data)
	add := func(name string, size int) {
		rest -= size
		if i := slices.IndexFunc(c.Parts, func(p Part) bool { return p.Name == name }); i >= 0 {
			c.Parts[i].Bytes += size
		} else if size > 0 {
			c.Parts = append(c.Parts, Part{name, size})
		}
	}
	add("statement", len(b.Header))
	add("matrix", len(b.Matrix))
	for _, section := range b.Sections {
		name := "message " + bundle.Quote(section.Label)
		if len(c.Parts) >= maxParts {
			name = "other messages"
		}
		add(name, len(section.Data))
	}
	add("framing", rest)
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

// export returns the statement in its public form. The matrix is nil if it is not at hand.
func export(b *bundle.Bundle, a *rational.Matrix) (*Statement, error) {
	s := &b.Statement
	out := &Statement{
		Claim: s.Claim, Modulus: s.Modulus, Value: s.Numbers,
		Rows: s.Rows, Cols: s.Cols, Nonzeros: s.Nonzeros, Digest: s.Digest, Embedded: b.Matrix != nil,
		Left: (*matrix.Matrix)(s.Left), Right: (*matrix.Matrix)(s.Right),
		Scheme: s.Scheme, Security: s.Security, Levels: s.Levels, Block: s.Block,
	}
	if a != nil {
		out.Expression = (*matrix.Matrix)(a).Expression()
	} else if b.Version == bundle.ExpressionVersion {
		out.Expression = "not in this proof, which is detached"
	}
	switch s.Claim {
	case claim.Kernel:
		out.Value, out.Basis = nil, (*matrix.Matrix)(s.Basis)
		return out, nil
	case claim.Power:
		out.Exponent = s.Count
	case claim.Sequence:
		out.Terms = int(s.Count)
	default:
		return out, nil
	}
	var err error
	if s.Modulus.BitLen() <= 64 {
		out.Value, err = unpackValue[uint64](s)
	} else {
		out.Value, err = unpackValue[[16]uint64](s)
	}
	if err != nil {
		return nil, &RejectedError{"the claimed value is damaged: " + err.Error()}
	}
	return out, nil
}

func unpackValue[E gf.Elem](s *bundle.Statement) ([]*big.Rat, error) {
	f, err := gf.New[E](s.Modulus)
	if err != nil {
		return nil, err
	}
	x := make([]E, s.PackedCount().Int64())
	if err := f.Unpack(x, s.Packed); err != nil {
		return nil, err
	}
	return protocol.Numbers(f, x), nil
}
