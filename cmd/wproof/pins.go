package main

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"strings"

	"github.com/urfave/cli/v2"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"wproof/internal/base/claim"
	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

func pinFlags() []cli.Flag {
	return []cli.Flag{
		textFlag("expect", "reject unless `VALUE` is proven, as in 2^4*5^3 or psd; @FILE reads it. Alone, it means the exact determinant"),
		textFlag("claim", "reject unless the proof is of `CLAIM`"),
		textFlag("mod", "reject unless the proof is modulo `P`"),
		switchFlag("exact", "reject a proof that is modulo a prime"),
		textFlag("digest", "reject unless the matrix has the digest `HEX`"),
		textFlag("exponent", "reject unless the power's exponent is `D`"),
		textFlag("terms", "reject unless the sequence has `N` terms"),
		fileFlag("left", "reject unless U is the matrix in `FILE`"),
		fileFlag("right", "reject unless V is the matrix in `FILE`"),
		textFlag("entry", "reject unless the proof is of the entry `I,J` of the inverse"),
		textFlag("resistance", "reject unless the proof is of the resistance between the vertices `U,V`"),
		fileFlag("basis", "reject unless the kernel's reduced basis is the columns of the matrix in `FILE`. Alone, it means the exact kernel"),
	}
}

// pins are what the user demands of a statement. A zero field demands nothing.
type pins struct {
	claim              string
	ground             ground
	exact              bool
	digest             *[64]byte
	exponent, terms    *uint64
	left, right, basis *matrix.Matrix
	shift              *big.Rat
	shorthand          *shorthand
	value              *report.Expected
}

func readPins(c *cli.Context) (p pins, err error) {
	v := &values{c: c}
	p = pins{
		claim:  v.choice("claim", claims),
		ground: readGround(v),
		exact:  c.Bool("exact"),
		digest: read(v, "digest", parseDigest),
	}
	if c.IsSet("exponent") {
		p.exponent = new(v.number("exponent", 0, math.MaxUint64))
	}
	if c.IsSet("terms") {
		p.terms = new(v.number("terms", 0, math.MaxUint64))
	}
	if v.err != nil {
		return p, v.err
	}
	if p.exact && c.IsSet("field") {
		return p, errors.New("--exact and --field exclude each other")
	} else if p.exact && !p.ground.isExact() {
		return p, errors.New("--exact and --mod exclude each other")
	}
	if p.shorthand, err = readShorthand(c); err != nil {
		return p, err
	} else if p.shorthand != nil {
		p.claim = claim.Solve
	}
	// A value means nothing without its question, so --basis and --expect pin all of that.
	if c.IsSet("basis") {
		p.claim, p.exact = cmp.Or(p.claim, claim.Kernel), p.ground.isExact()
	}
	expect := c.IsSet("expect")
	if report.IsDefiniteness(c.String("expect")) {
		p.claim = cmp.Or(p.claim, claim.Signature)
	}
	if expect && p.claim == claim.Signature && !c.IsSet("shift") { // verify pins one that is given
		p.shift = new(big.Rat)
	}
	if expect {
		p.claim, p.exact = cmp.Or(p.claim, claim.Det), p.ground.isExact()
	}
	if p.claim != "" {
		if err := checkClaimFlags(c, p.claim, expect && p.shorthand == nil); err != nil {
			if expect {
				err = fmt.Errorf("with --expect, %w", err)
			}
			return p, err
		}
	}
	if expect {
		if p.value, err = readExpected(c, p.claim, p.ground); err != nil {
			return p, about("--expect", err)
		}
	}
	if p.left, err = readVectors(c, "left"); err != nil {
		return p, err
	}
	if p.basis, err = readVectors(c, "basis"); err != nil {
		return p, err
	}
	p.right, err = readVectors(c, "right")
	return p, err
}

func parseDigest(text string) (*[64]byte, error) {
	digest, err := hex.DecodeString(strings.TrimSpace(text))
	if err != nil || len(digest) != 64 {
		return nil, errors.New("give all 128 hexadecimal digits, as wproof digest prints them")
	}
	return (*[64]byte)(digest), nil
}

func readExpected(c *cli.Context, name string, g ground) (*report.Expected, error) {
	path, isFile := strings.CutPrefix(c.String("expect"), "@")
	if !isFile {
		return report.ParseOver(g.extension, name, c.String("expect"))
	}
	return readInput(c.Context, path, func(f *os.File) (*report.Expected, error) {
		data, err := readAll(c.Context, f)
		if err == nil { // a Windows shell saves the output of --value as UTF-16
			data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
		}
		if err != nil {
			return nil, err
		}
		return report.ParseOver(g.extension, name, string(data))
	})
}

// match rejects a proven statement that is not the one the user asked about.
func (p pins) match(s *proof.Statement) error {
	reject := func(format string, args ...any) error {
		return &proof.RejectedError{Reason: fmt.Sprintf(format, args...)}
	}
	subject, otherField := report.Subject(s), report.MatchField(s, p.ground.prime, p.ground.extension)
	switch {
	case p.claim != "" && p.claim != s.Claim:
		return reject("the proof is of the %s (--claim %s), not of --claim %s", subject, s.Claim, p.claim)
	case p.exact && s.Field != nil:
		return reject("the proof is of the %s, not of the exact one; --field would admit it", subject)
	case p.exact && s.Modulus != nil:
		return reject("the proof is of the %s, not of the exact one; --mod would admit it", subject)
	case otherField != nil:
		return otherField
	case p.digest != nil && *p.digest != s.Digest:
		return reject("the proof is about another matrix, with the digest %x", s.Digest)
	case p.exponent != nil && (s.Claim != claim.Power || *p.exponent != s.Exponent):
		return reject("the proof is of the %s, not of a power with the exponent %d", subject, *p.exponent)
	case p.terms != nil && (s.Claim != claim.Sequence || *p.terms != uint64(s.Terms)):
		return reject("the proof is of the %s, not of a sequence of %d terms", subject, *p.terms)
	case p.value != nil && p.shorthand == nil && p.left == nil && s.Left != nil:
		return reject("the proof is of the %s, not of a whole solution; --left, --entry or --resistance would admit it", subject)
	case differs(p.left, s.Left):
		return reject("the proof is not about the vectors of --left")
	case differs(p.right, s.Right):
		return reject("the proof is not about the vectors of --right")
	case p.basis != nil && s.Basis == nil:
		return reject("the proof is of the %s, not of a kernel with the basis of --basis", subject)
	}
	if err := report.MatchShift(s, p.shift); err != nil {
		return err
	}
	if h := p.shorthand; h != nil {
		u, v, err := h.vectors(s.Rows, s.Cols)
		if err != nil {
			return err
		} else if differs(u, s.Left) || differs(v, s.Right) {
			return reject("the proof is of the %s, and its vectors are not those of --%s %s", subject, h.flag, h.text)
		}
	}
	if p.basis != nil {
		if likeness := report.CompareBasis(p.basis, s); likeness != report.SameBasis {
			return reject("%s; wproof extract --basis writes the reduced basis, which is %s x %s",
				basisFaults[likeness], report.Count(s.Basis.Rows()), report.Count(s.Basis.Cols()))
		}
	}
	switch {
	case p.value == nil || p.value.Matches(s):
		return nil
	case p.value.Opposite(s):
		return reject("the %s is %s, not the expected value: only the sign differs", subject, report.Short(s, 100))
	}
	return reject("the %s is %s, not the expected value", subject, report.Short(s, 100))
}

var basisFaults = map[report.Likeness]string{
	report.Unlike:      "the proof is not of a kernel with the basis of --basis",
	report.SameInRows:  "the rows of --basis are the kernel's reduced basis, but its vectors must be columns",
	report.OtherBasis:  "the columns of --basis are a true basis of the kernel, but not the reduced one",
	report.OtherInRows: "the rows of --basis are a true basis of the kernel, but not the reduced one, and its vectors must be columns",
}

func differs(pinned, proven *matrix.Matrix) bool {
	return pinned != nil && (proven == nil || pinned.Digest() != proven.Digest())
}
