// Package bundle reads the proof file: one CBOR item with exactly one
// encoding. Section 2 of spec/PROOF_FORMAT.md defines it.
package bundle

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/fxamacker/cbor/v2"
)

// The format versions: for a proof about a list of entries, about an expression, and over an extension field.
const Version, ExpressionVersion, FieldVersion = 1, 2, 3

// Errors from this package mean a damaged file, unless they wrap one of these.
var (
	ErrNewer = errors.New("a newer wproof is needed")
	ErrLimit = errors.New("over a limit")
)

// A Bundle is a proof file, taken apart. Its matrix and its sections point into the file.
type Bundle struct {
	Version   int
	Statement Statement
	Header    []byte // the statement's CBOR bytes, which start the transcript
	Matrix    []byte // the canonical matrix, or nil if it is detached
	Sections  []Section
	Work      int64 // the least maxWork with which Decode opens it
}

// A Section is a run of the prover's messages that share a label.
type Section struct {
	Label string
	Data  []byte
}

// file is the outer map, as the CBOR library fills it. Of the large parts it has only the lengths.
type file struct {
	Statement  cbor.RawMessage `cbor:"statement"`
	Transcript []struct {
		_     struct{} `cbor:",toarray"`
		Label string
		Data  length
	} `cbor:"transcript"`
	Matrix *length `cbor:"matrix-bytes"`
}

// Decode takes a file apart without copying its large parts. maxWork scales the
// limit on the length of the claimed numbers.
func Decode(data []byte, maxWork int64) (*Bundle, error) {
	version, err := checkVersion(data)
	if err != nil {
		return nil, err
	}
	var f file
	if err := decoder.Unmarshal(data, &f); err != nil {
		return nil, damaged(err)
	}
	b := &Bundle{Version: version, Header: f.Statement}
	if b.Work, err = b.Statement.decode(b.Header, maxWork); err != nil {
		return nil, err
	}
	for i, s := range f.Transcript {
		if s.Data == 0 || i > 0 && s.Label == f.Transcript[i-1].Label {
			return nil, errors.New("a section of the transcript is empty or split")
		}
	}
	if !b.locate(data, f) {
		return nil, errNotCanonical
	}
	return b, nil
}

// locate points b at its parts in the file, and reports whether all that lies between
// them is the one encoding of f. The library accepts many spellings of one value, and
// skips unknown keys. This comparison refuses all of them at once.
func (b *Bundle) locate(rest []byte, f file) bool {
	same := true
	take := func(before []byte, size int) (part []byte) {
		if same = same && bytes.HasPrefix(rest, before) && size <= len(rest)-len(before); same {
			part, rest = rest[len(before):][:size:size], rest[len(before)+size:]
		}
		return part
	}
	take(BeforeHeader(b.Version, f.Matrix != nil), 0)
	take(b.Header, 0)
	take(BeforeSections(len(f.Transcript)), 0)
	for _, s := range f.Transcript {
		b.Sections = append(b.Sections, Section{s.Label, take(BeforeSection(s.Label, int(s.Data)), int(s.Data))})
	}
	if f.Matrix != nil {
		b.Matrix = take(BeforeMatrix(int(*f.Matrix)), int(*f.Matrix))
	}
	return same
}

// BeforeHeader returns the bytes of a file up to its statement. The keys are in
// CBOR's deterministic order, which puts the version first.
func BeforeHeader(version int, embedded bool) []byte {
	keys := 3
	if embedded {
		keys++
	}
	return slices.Concat(head(majorMap, keys), text("wproof"), head(majorUint, version), text("statement"))
}

// BeforeSections returns the bytes between the statement and the first of so many sections.
func BeforeSections(count int) []byte { return append(text("transcript"), head(majorArray, count)...) }

// BeforeSection returns the bytes that lead to a section's data.
func BeforeSection(label string, size int) []byte {
	return slices.Concat(head(majorArray, 2), text(label), head(majorBytes, size))
}

// BeforeMatrix returns the bytes between the last section and the embedded matrix.
func BeforeMatrix(size int) []byte { return append(text("matrix-bytes"), head(majorBytes, size)...) }

// ErrNotAProof is the error for a file that does not even start as a proof does.
var ErrNotAProof = errors.New("this is not a wproof proof")

var errNotCanonical = errors.New("the file is not in the one encoding that the format allows")

// checkVersion reads the first key, which every version of the format shares.
func checkVersion(data []byte) (int, error) {
	if len(data) == 0 || data[0]>>5 != majorMap || !bytes.HasPrefix(data[1:], text("wproof")) {
		return 0, ErrNotAProof
	}
	var version uint64
	if _, err := cbor.UnmarshalFirst(data[1+len(text("wproof")):], &version); err != nil {
		return 0, damaged(err)
	}
	if version > FieldVersion {
		return 0, fmt.Errorf("the proof has format version %d and this program reads up to version %d: %w", version, FieldVersion, ErrNewer)
	}
	return max(int(version), Version), nil // the comparison of encodings refuses 0
}
