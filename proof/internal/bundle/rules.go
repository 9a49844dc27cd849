package bundle

import (
	"errors"
	"fmt"
	"math/big"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
)

// The ranges of the parameters.
const (
	MaxSecurity = 256 // half the bits of BLAKE2b-512
	MaxLevels   = 32
	MaxBlock    = 128
	MaxCount    = 1 << 62
)

// form returns the kind of value that the statement's claim has.
func (s *Statement) form() claim.Form { return claim.Named(s.Claim).Value }

// HasBlock reports whether the statement's projections are the prover's choice
// of blocks, so that it must give their widths.
func (s *Statement) HasBlock() bool {
	return claim.IsPaper(s.Scheme) && !claim.Named(s.Claim).Needs("right")
}

// CheckParameters checks all of a statement with a known claim and scheme,
// except its value and that its modulus is prime.
func (s *Statement) CheckParameters() error {
	c := claim.Named(s.Claim)
	inRange := func(x, most int) bool { return 1 <= x && x <= most }
	switch {
	case !inRange(s.Security, MaxSecurity):
		return fmt.Errorf("the security level must be from 1 to %d bits, not %d", MaxSecurity, s.Security)
	case s.Claim == claim.Signature && s.Modulus != nil:
		return errors.New("a signature counts positive and negative eigenvalues, and numbers modulo a prime have no sign: leave out Options.Modulus")
	case s.Claim != claim.Signature && s.Shift.Sign() != 0:
		return fmt.Errorf("Options.Shift applies to the claim signature, not to %s", s.Claim)
	case !c.Rectangular && s.Rows != s.Cols:
		return fmt.Errorf("the matrix is %d x %d, not square: only the claims rank, kernel and smith apply to it", s.Rows, s.Cols)
	case s.Nonzeros < 0 || s.Rows >= 1<<31 || s.Cols >= 1<<31:
		return errors.New("the matrix's size is out of range")
	case s.Scheme != claim.Levels && s.Levels != 0:
		return fmt.Errorf("Options.Levels applies to the scheme levels, not to %s", s.Scheme)
	case s.Scheme == claim.Levels && !inRange(s.Levels, MaxLevels):
		return fmt.Errorf("Options.Levels must be from 1 to %d, not %d", MaxLevels, s.Levels)
	case c.Needs("right") && s.Block != [2]int{}:
		return fmt.Errorf("Options.Block does not apply to the claim %s: its vectors set the widths", s.Claim)
	case !s.HasBlock() && s.Block != [2]int{}:
		return errors.New("Options.Block applies only to the schemes checkpoint, dense, levels, log and log-single")
	case s.HasBlock() && (!inRange(s.Block[0], MaxBlock) || !inRange(s.Block[1], MaxBlock)):
		return fmt.Errorf("both sides of Options.Block must be from 1 to %d, not %dx%d", MaxBlock, s.Block[0], s.Block[1])
	case s.Claim == claim.Smith && s.Modulus != nil:
		return errors.New("modulo a prime, the Smith normal form says no more than the rank: ask for Options.Claim rank, or leave out Options.Modulus")
	case c.Needs("mod") && s.Modulus == nil:
		return fmt.Errorf("the claim %s needs a prime: give Options.Modulus", s.Claim)
	case s.Count > MaxCount:
		return errors.New("the exponent or number of terms must be at most 2^62")
	}
	if err := s.checkVectors("right", "Options.Right", s.Right, s.Rows); err != nil {
		return err
	}
	return s.checkVectors("left", "Options.Left", s.Left, s.Cols)
}

// checkVectors checks that U or V is there if the claim needs it, and only if it takes it, and
// that it has that many rows.
func (s *Statement) checkVectors(input, name string, v *rational.Matrix, rows int) error {
	switch c := claim.Named(s.Claim); {
	case v == nil && c.Needs(input):
		return fmt.Errorf("the claim %s needs the vectors %s", s.Claim, name)
	case v != nil && !c.Takes(input):
		return fmt.Errorf("%s does not apply to the claim %s", name, s.Claim)
	case v != nil && (v.Rows() != rows || v.Cols() == 0):
		return fmt.Errorf("the vectors %s are %d x %d, but the matrix is %d x %d, so they need %d rows and at least one column",
			name, v.Rows(), v.Cols(), s.Rows, s.Cols, rows)
	}
	return nil
}

// PackedCount returns how many elements the value of a power or sequence has.
func (s *Statement) PackedCount() *big.Int {
	count := big.NewInt(int64(s.Rows))
	if s.Claim == claim.Sequence {
		count.Mul(new(big.Int).SetUint64(s.Count), big.NewInt(int64(s.Left.Cols())))
	}
	return count.Mul(count, big.NewInt(int64(s.Right.Cols())))
}

// checkValue checks that the value has the shape that the claim gives it.
func (s *Statement) checkValue() error {
	if s.form() == claim.Block {
		bits := big.NewInt(int64(new(big.Int).Sub(s.Modulus, big.NewInt(1)).BitLen() * max(len(s.Polynomial)-1, 1)))
		bits.Mul(bits, s.PackedCount()).Add(bits, big.NewInt(7))
		if bits.Rsh(bits, 3).Cmp(big.NewInt(int64(len(s.Packed)))) != 0 {
			return errors.New("the claimed value has the wrong length")
		}
		return nil
	}
	if s.form() == claim.Solution {
		return s.checkSolution()
	}
	below := s.Order()
	if s.form() == claim.Inertia && len(s.Numbers) != 3 {
		return errors.New("the claimed signature is not three counts")
	}
	if s.form() == claim.Count || s.form() == claim.Inertia {
		below = big.NewInt(int64(min(s.Rows, s.Cols)) + 1)
	}
	if err := checkRange(s.Numbers, below); err != nil {
		return err
	}
	if s.form() == claim.Factors {
		return s.checkFactors()
	}
	if s.form() == claim.Basis {
		return s.checkBasis()
	}
	if s.form() != claim.Polynomial {
		return nil
	}
	degree := len(s.Numbers) - 1
	switch {
	case degree < 0 || s.Numbers[degree].Cmp(big.NewRat(1, 1)) != 0:
		return errors.New("the claimed polynomial is not monic")
	case degree > s.Rows || degree < min(s.Rows, 1) || s.Claim == claim.CharPoly && degree != s.Rows:
		return errors.New("the claimed polynomial has an impossible degree")
	}
	return nil
}

// checkRange checks that the numbers are whole, from 0 up to below a bound, unless that is nil.
func checkRange(numbers []*big.Rat, below *big.Int) error {
	for _, x := range numbers {
		if below != nil && (!x.IsInt() || x.Sign() < 0 || x.Num().Cmp(below) >= 0) {
			return errors.New("a number of the claim is out of range")
		}
	}
	return nil
}
