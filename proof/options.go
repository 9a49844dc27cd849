package proof

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/files/field"
	"wproof/internal/option"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
)

// Options say what Make proves, and how. The zero value asks for the exact
// determinant. The proof's bytes do not depend on Threads or on the machine.
type Options struct {
	Claim   string   // as in Statement; "" is "det"
	Modulus *big.Int // a prime of up to 1,024 bits, or nil for the exact answer
	// Field takes the place of Modulus for a field from [gf.NewExtension] or [matrix.ParseField].
	// In an extension GF(p^k), each entry must be an integer below p^k, whose digits in base p are
	// the element's coefficients. No matrix may then be an expression.
	Field gf.Field[uint64]

	// The inputs of the claims "power" and "sequence", which need a field. The claim "solve"
	// is about A·X = Right. If Left is set, its value is Leftᵀ·X alone.
	Exponent    uint64
	Terms       int
	Left, Right *matrix.Matrix

	// Shift is the number about which the claim "signature" counts eigenvalues; nil is 0.
	// The proof records it, and is about the matrix as it is given.
	Shift *big.Rat

	// Scheme is "auto" or "", "compact", "elimination", "hybrid", "span",
	// "checkpoint", "dense", "levels", "log" or "log-single". docs/schemes.md compares them.
	Scheme string
	// The parameters of the last five schemes. Zeros choose the best.
	Stride, Levels int
	Block          [2]int

	Security int  // in bits; 0 is DefaultSecurity
	Detached bool // leave the matrix out of the proof

	Threads  int            // 0 is every core
	Memory   int64          // 0 is DefaultMemory
	Progress func(Progress) // may be nil; it is called once at a time
}

// Validate returns the [*OptionError] that Make would, without doing the work.
func (o Options) Validate(a *matrix.Matrix) error {
	_, err := o.statement(a)
	return err
}

// statement returns all of the statement but its value. Its scheme is empty for auto.
func (o Options) statement(m *matrix.Matrix) (*bundle.Statement, error) {
	if m == nil {
		return nil, &OptionError{Reason: "there is no matrix"}
	}
	a := (*rational.Matrix)(m)
	s := &bundle.Statement{
		Claim: cmp.Or(o.Claim, claim.Det), Modulus: o.Modulus,
		Rows: a.Rows(), Cols: a.Cols(), Nonzeros: a.Nonzeros(), Digest: a.Digest(),
		Count: o.Exponent + uint64(o.Terms), Left: (*rational.Matrix)(o.Left), Right: (*rational.Matrix)(o.Right),
		Security: cmp.Or(o.Security, DefaultSecurity), Levels: o.Levels, Block: o.Block,
	}
	if err := o.setField(s, a); err != nil {
		return nil, &OptionError{Reason: err.Error()}
	}
	for _, v := range []**rational.Matrix{&s.Left, &s.Right} {
		var err error
		if *v, err = expression.Vectors(*v, max(s.Rows, s.Cols)); err != nil {
			return nil, &OptionError{Reason: "the vectors: " + err.Error()}
		}
	}
	if o.Shift != nil {
		s.Shift.Set(o.Shift)
	}
	if o.Scheme != "auto" {
		s.Scheme = o.Scheme
	}
	if s.Scheme == claim.Levels {
		s.Levels = cmp.Or(s.Levels, 2)
	}
	if s.HasBlock() {
		s.Block = cmp.Or(s.Block, [2]int{1, 1})
	}
	if err := cmp.Or(o.checkChoices(s), s.CheckParameters(), checkModulus(s, a), checkIntegers(s, a)); err != nil {
		return nil, &OptionError{Reason: err.Error()}
	}
	if err := o.checkSymmetry(a); err != nil {
		return nil, &OptionError{Reason: err.Error()}
	}
	return s, nil
}

// setField puts Options.Field into the statement, and checks that the matrices lie in it.
func (o Options) setField(s *bundle.Statement, a *rational.Matrix) error {
	switch {
	case o.Field == nil:
		return nil
	case o.Modulus != nil:
		return errors.New("Options.Field and Options.Modulus exclude each other")
	case s.Claim == claim.Smith || s.Claim == claim.Signature:
		return fmt.Errorf("the claim %s is about integers or rationals: leave out Options.Field", s.Claim)
	}
	if s.Modulus = o.Field.Char(); !o.Field.Kind().IsExtension() {
		return nil
	}
	s.Field, s.Polynomial = o.Field, field.Polynomial(o.Field)
	for i, m := range []*rational.Matrix{a, s.Left, s.Right} {
		if m == nil {
			continue
		}
		if err := field.Check(o.Field, m); err != nil {
			return fmt.Errorf("%s: %w", []string{"the matrix", "Options.Left", "Options.Right"}[i], err)
		}
	}
	return nil
}

// checkChoices checks what the statement does not record.
func (o Options) checkChoices(s *bundle.Statement) error {
	schemes := claim.Named(s.Claim).Schemes
	scheme := cmp.Or(s.Scheme, "auto")
	switch {
	case schemes == nil:
		return fmt.Errorf("Options.Claim %s is unknown: choose from %s",
			bundle.Quote(s.Claim), strings.Join(slices.Sorted(slices.Values(option.Claims(nil))), ", "))
	case s.Scheme != "" && !slices.Contains(schemes, s.Scheme):
		return fmt.Errorf("Options.Scheme %s does not prove the claim %s: choose from auto, %s",
			bundle.Quote(s.Scheme), s.Claim, strings.Join(schemes, ", "))
	case o.Exponent != 0 && s.Claim != claim.Power:
		return fmt.Errorf("Options.Exponent applies to the claim power, not to %s", s.Claim)
	case o.Terms != 0 && s.Claim != claim.Sequence:
		return fmt.Errorf("Options.Terms applies to the claim sequence, not to %s", s.Claim)
	case o.Stride != 0 && scheme != claim.Checkpoint && scheme != claim.Dense && scheme != claim.Levels:
		return fmt.Errorf("Options.Stride applies to the schemes checkpoint, dense and levels, not to %s", scheme)
	case o.Levels != 0 && scheme != claim.Levels:
		return fmt.Errorf("Options.Levels applies to the scheme levels, not to %s", scheme)
	case o.Terms < 0 || o.Stride < 0 || o.Threads < 0 || o.Memory < 0:
		return errors.New("Options.Terms, Options.Stride, Options.Threads and Options.Memory cannot be negative")
	}
	return nil
}

func checkModulus(s *bundle.Statement, a *rational.Matrix) error {
	switch p := s.Modulus; {
	case p == nil:
		return nil
	case p.BitLen() > gf.MaxBits:
		return fmt.Errorf("the modulus has %d bits, and the limit is %d", p.BitLen(), gf.MaxBits)
	case !gf.IsPrime(p):
		return fmt.Errorf("the modulus %v is not a prime", p)
	}
	return cmp.Or(
		checkDenominators(s.Modulus, a, "the matrix"),
		checkDenominators(s.Modulus, s.Left, "Options.Left"),
		checkDenominators(s.Modulus, s.Right, "Options.Right"),
	)
}

func checkDenominators(p *big.Int, a *rational.Matrix, name string) error {
	if a == nil || a.IsInteger() {
		return nil
	}
	if a.IsExpression() {
		for _, part := range a.Parts() {
			if err := checkDenominators(p, part, "a list in the expression"); err != nil {
				return err
			}
		}
		return nil
	}
	rows, cols := a.Pattern()
	var num, den big.Int
	for k := range rows {
		if a.Fraction(k, &num, &den); den.Mod(&den, p).Sign() == 0 {
			return fmt.Errorf("the prime %v divides the denominator in row %d, column %d of %s: choose another, or leave out Options.Modulus",
				p, rows[k]+1, cols[k]+1, name)
		}
	}
	return nil
}
