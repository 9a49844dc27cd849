package guess

import (
	"bytes"
	"cmp"
	"errors"
	"math/big"

	"wproof/internal/files/field"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var errElided = errors.New("the print leaves out entries, where it has dots: print the matrix in full, or save it to a file")

func isEllipsis(text []byte) bool {
	for _, dots := range []string{"..", "…", "⋮", "⋱", "⋯", "<<"} {
		if bytes.HasPrefix(text, []byte(dots)) {
			return true
		}
	}
	return false
}

var (
	numberCall = lazy.Regexp(`^(?:\w+\.)?(?:Fraction|Rational|Integer|mp[zq]|fmp[zq]|(?:u?int|float)(?:8|16|32|64))\(\s*([^,\s]+)\s*(?:,\s*(\d+)\s*)?\)$`)
	residue    = lazy.Regexp(`^(?:Mod|Zmod[pn]ZObj)\(\s*(-?\d+),\s*(\d+)\s*\)$`)
	gapElement = lazy.Regexp(`^(0\*)?Z\(([\d^]{1,9})\)(?:\^(\d{1,9}))?$`)
)

// spelling returns the number that a word such as True stands for, or nil. A dot is how
// GAP, R and Julia print a zero.
func spelling(word []byte) []byte {
	switch string(word) {
	case "True", "TRUE", "true":
		return []byte("1")
	case "False", "FALSE", "false", "⋅", ".":
		return []byte("0")
	}
	return nil
}

// spelt is value, but also takes the ways in which other programs spell a number.
func (p *Reader) spelt(word []byte) error {
	if n := len(word); n > 2 && (word[0] == '"' || word[0] == '\'') && word[n-1] == word[0] {
		word = word[1 : n-1]
	}
	if scan.IsNumber(word) {
		return p.Value(word)
	}
	if plain := spelling(word); plain != nil {
		return p.Value(plain)
	}
	if isEllipsis(word) {
		return errElided
	}
	if m := numberCall().FindSubmatch(word); m != nil && m[2] == nil {
		return p.Value(m[1])
	} else if m != nil {
		return p.Value(bytes.Join(m[1:], []byte("/")))
	}
	if m := residue().FindSubmatch(word); m != nil {
		return cmp.Or(p.InRing(m[2]), p.Value(m[1]))
	}
	if m := gapElement().FindSubmatch(word); m != nil && p.Extension == nil {
		return p.powerOfRoot(m[1] != nil, m[2], m[3])
	}
	// Julia writes 1//2, and Mathematica 1.5*^3.
	if plain := bytes.Replace(bytes.Replace(word, []byte("//"), []byte("/"), 1), []byte("*^"), []byte("e"), 1); scan.IsNumber(plain) {
		return p.Value(plain)
	}
	if p.Extension != nil {
		return p.Value(word)
	}
	return scan.NotANumber(word)
}

// powerOfRoot sets p.X to GAP's Z(order)^exponent, a power of the least primitive root.
func (p *Reader) powerOfRoot(zero bool, order, exponent []byte) error {
	if err := p.InField(order); err != nil || zero {
		p.X.SetInt64(0)
		return err
	}
	if p.root == 0 {
		p.root = field.PrimitiveRoot(p.Prime.Uint64())
	}
	e := int64(1)
	if exponent != nil {
		e = scan.Saturated(exponent)
	}
	p.X.SetInt64(new(big.Int).Exp(new(big.Int).SetUint64(p.root), big.NewInt(e), p.Prime).Int64())
	return nil
}
