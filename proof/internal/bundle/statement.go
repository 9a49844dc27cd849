package bundle

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/fxamacker/cbor/v2"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
)

// A Statement is what a proof claims, with the parameters of its scheme.
type Statement struct {
	Claim                string
	Modulus              *big.Int         // nil over the integers and rationals
	Field                gf.Field[uint64] // nil, or the extension of GF(Modulus) whose elements the numbers stand for
	Polynomial           []uint64         // which defines it
	Rows, Cols, Nonzeros int
	Digest               [64]byte

	// The inputs of a power (Count is the exponent) or a sequence (the number of terms).
	Count       uint64
	Left, Right *rational.Matrix

	Shift big.Rat // about which a signature counts

	// The value: Packed field elements for a power or sequence, otherwise Numbers.
	// A kernel has its Basis too.
	Numbers  []*big.Rat
	Packed   []byte
	Basis    *rational.Matrix
	Solution *Solution // of the claim solve, unless there is none

	Scheme   string
	Security int
	Levels   int    // 0 unless the scheme is "levels"
	Block    [2]int // s₁ and s₂, or zeros where they do not apply
}

// header is the statement as it stands in the file.
type header struct {
	Claim      string          `cbor:"claim"`
	Modulus    string          `cbor:"modulus,omitempty"`
	Polynomial []uint64        `cbor:"polynomial,omitempty"`
	Rows       uint32          `cbor:"rows"`
	Cols       uint32          `cbor:"cols"`
	Nonzeros   uint64          `cbor:"nonzeros"`
	Digest     []byte          `cbor:"digest"`
	Exponent   *uint64         `cbor:"exponent,omitempty"`
	Terms      *uint64         `cbor:"terms,omitempty"`
	Left       []byte          `cbor:"left,omitempty"`
	Right      []byte          `cbor:"right,omitempty"`
	Shift      string          `cbor:"shift,omitempty"`
	Value      cbor.RawMessage `cbor:"value"`
	Scheme     string          `cbor:"scheme"`
	Security   uint16          `cbor:"security"`
	Levels     uint8           `cbor:"levels,omitempty"`
	Block      []uint16        `cbor:"block,omitempty"`
}

// Encode returns the statement's CBOR bytes.
func (s *Statement) Encode() []byte {
	var numbers []string
	for i := 0; i < len(s.Numbers) && s.Basis == nil && s.form() != claim.Solution; i++ {
		numbers = append(numbers, s.Numbers[i].RatString())
	}
	return s.encode(numbers)
}

// encode takes the numbers as text, which is slow to produce for long ones.
func (s *Statement) encode(numbers []string) []byte {
	h := header{
		Claim: s.Claim, Polynomial: s.Polynomial, Rows: uint32(s.Rows), Cols: uint32(s.Cols), Nonzeros: uint64(s.Nonzeros),
		Digest: s.Digest[:], Scheme: s.Scheme, Security: uint16(s.Security), Levels: uint8(s.Levels),
	}
	if s.Modulus != nil {
		h.Modulus = s.Modulus.String()
	}
	switch s.Claim {
	case claim.Power:
		h.Exponent = &s.Count
	case claim.Sequence:
		h.Terms = &s.Count
	}
	if s.Shift.Sign() != 0 {
		h.Shift = s.Shift.RatString()
	}
	if s.Left != nil {
		h.Left = s.Left.Encode()
	}
	if s.Right != nil {
		h.Right = s.Right.Encode()
	}
	if s.Block != [2]int{} {
		h.Block = []uint16{uint16(s.Block[0]), uint16(s.Block[1])}
	}
	switch {
	case s.form() == claim.Block:
		h.Value = append(head(majorBytes, len(s.Packed)), s.Packed...)
	case s.form() == claim.Basis:
		h.Value = must(encoder.Marshal(s.Basis.Encode()))
	case s.form() == claim.Solution:
		h.Value = s.encodeSolution()
	case s.form() == claim.Factors || s.form() == claim.Polynomial || s.form() == claim.Inertia:
		h.Value = must(encoder.Marshal(append([]string{}, numbers...))) // never null
	default:
		h.Value = text(numbers[0])
	}
	return must(encoder.Marshal(h))
}

// decode also returns the least maxWork that it needs.
func (s *Statement) decode(data []byte, maxWork int64) (work int64, err error) {
	if err := checkNames(data); err != nil {
		return 0, err
	}
	var h header
	if err := decoder.Unmarshal(data, &h); err != nil {
		return 0, damaged(err)
	}
	*s = Statement{
		Claim: h.Claim, Polynomial: h.Polynomial, Rows: int(h.Rows), Cols: int(h.Cols), Nonzeros: int(h.Nonzeros),
		Scheme: h.Scheme, Security: int(h.Security), Levels: int(h.Levels),
	}
	copy(s.Digest[:], h.Digest)
	if len(h.Block) == 2 {
		s.Block = [2]int{int(h.Block[0]), int(h.Block[1])}
	}
	if h.Exponent != nil {
		s.Count = *h.Exponent
	} else if h.Terms != nil {
		s.Count = *h.Terms
	}
	if s.Modulus, err = parseModulus(h.Modulus); err != nil {
		return 0, err
	}
	if s.Field, err = parseField(s.Modulus, h.Polynomial); err != nil {
		return 0, err
	}
	if s.Left, err = decodeVectors("left", h.Left); err != nil {
		return 0, err
	}
	if s.Right, err = decodeVectors("right", h.Right); err != nil {
		return 0, err
	}
	if h.Shift != "" {
		shift, err := parseNumber(h.Shift, maxWork)
		if err != nil {
			return 0, err
		}
		s.Shift, work = *shift, workFor(h.Shift)
	}
	numbers, err := s.decodeValue(h.Value, maxWork)
	if err != nil {
		return 0, err
	}
	if !bytes.Equal(s.encode(numbers), data) {
		return 0, errNotCanonical
	}
	if err := s.CheckParameters(); err != nil {
		return 0, err
	}
	for _, number := range numbers {
		work = max(work, workFor(number))
	}
	return work, s.checkValue()
}

// checkNames comes before the rest, since a later claim or scheme may bring new keys.
func checkNames(data []byte) error {
	var names struct {
		Claim  *string `cbor:"claim"`
		Scheme *string `cbor:"scheme"`
	}
	if err := decoder.Unmarshal(data, &names); err != nil {
		return damaged(err)
	}
	if names.Claim == nil || names.Scheme == nil {
		return errors.New("the proof is damaged: it names no claim or no scheme")
	}
	schemes := claim.Named(*names.Claim).Schemes
	if schemes == nil {
		return fmt.Errorf("the proof has the unknown claim %s: %w", Quote(*names.Claim), ErrNewer)
	}
	if !slices.Contains(schemes, *names.Scheme) {
		return fmt.Errorf("the proof has the scheme %s, which is unknown for the claim %s: %w", Quote(*names.Scheme), *names.Claim, ErrNewer)
	}
	return nil
}

// decodeVectors returns U or V, or nil if the statement has none.
func decodeVectors(name string, data []byte) (*rational.Matrix, error) {
	if data == nil {
		return nil, nil
	}
	m, err := rational.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("the %s vectors are damaged: %w", name, err)
	}
	return m, nil
}

// decodeValue fills the value, and returns its numbers' text.
func (s *Statement) decodeValue(data []byte, maxWork int64) (numbers []string, err error) {
	switch {
	case len(data) == 0:
		return nil, errors.New("the proof is damaged: it claims no value")
	case s.form() == claim.Block:
		s.Packed = content(data)
	case s.form() == claim.Basis:
		return nil, s.decodeBasis(data)
	case s.form() == claim.Solution:
		return s.decodeSolution(data, maxWork)
	case s.form() == claim.Factors || s.form() == claim.Polynomial || s.form() == claim.Inertia:
		err = decoder.Unmarshal(data, &numbers)
	default:
		numbers = make([]string, 1)
		err = decoder.Unmarshal(data, &numbers[0])
	}
	if err != nil {
		return nil, damaged(err)
	}
	zero := new(big.Rat)
	for _, number := range numbers {
		if number == "0" { // a polynomial may have millions
			s.Numbers = append(s.Numbers, zero)
			continue
		}
		x, err := parseNumber(number, maxWork)
		if err != nil {
			return nil, err
		}
		s.Numbers = append(s.Numbers, x)
	}
	return numbers, nil
}
