package field

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"wproof/internal/base/element"
	"wproof/internal/base/word"
	"wproof/internal/files/lazy"
)

// A Term is a multiple of a power of a variable. A constant has no Variable.
type Term struct {
	Negative    bool
	Coefficient uint64
	Variable    string
	Degree      uint64
}

// Residue returns the term's coefficient modulo p, with its sign.
func (t Term) Residue(p uint64) uint64 {
	if t.Negative {
		return word.Sub(0, t.Coefficient%p, p)
	}
	return t.Coefficient % p
}

var termForm = lazy.Regexp(`^\s*([-+]?)\s*(\d*)\s*(?:(\*?)\s*(Z\([\d^, ]+\)|[$A-Z]\.1|\pL+\d*)(?:\s*(?:\^|\*\*)\s*(\d+))?)?\s*`)

// Terms reads a polynomial that is multiplied out, such as 2*a^3 - a + 1. GAP's Z(4) counts as a variable.
func Terms(text string) (terms []Term, err error) {
	for rest := text; rest != "" || terms == nil; {
		m := termForm().FindStringSubmatch(rest)
		if m[2] == "" && (m[4] == "" || m[3] != "") || m[1] == "" && terms != nil {
			return nil, fmt.Errorf("%.40q is not a sum of terms such as 2*x^3", text)
		}
		t := Term{Negative: m[1] == "-", Coefficient: 1, Variable: m[4], Degree: min(uint64(len(m[4])), 1)}
		for into, digits := range map[*uint64]string{&t.Coefficient: m[2], &t.Degree: m[5]} {
			if digits != "" && err == nil {
				*into, err = strconv.ParseUint(digits, 10, 64)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("%.40q has a number of more than 64 bits", text)
		}
		terms, rest = append(terms, t), rest[len(m[0]):]
	}
	return terms, nil
}

// variableOf returns the first variable among terms.
func variableOf(terms []Term) string {
	for _, t := range terms {
		if t.Variable != "" {
			return t.Variable
		}
	}
	return ""
}

// Generator matches the names that the root of a field's polynomial may have: the usual letters,
// Sage's z8, Magma's $.1 and F.1, and GAP's Z(4), which may also lie in a subfield.
const Generator = `(?:Z\([\d^, ]+\)|[$A-Z]\.1|alpha|omega|z\d+|[abgtuwxzαω])`

var generatorForm = lazy.Regexp(`^` + Generator + `$`)

// Elements reads the elements of one text, which are written in a generator.
type Elements struct {
	element.Code
	name  string            // of the generator, once it has been seen
	roots map[string]uint64 // by their names
	seen  map[string]uint64 // some of the texts that have been read
}

// NewElements starts a text over the extension f.
func NewElements(f Field) *Elements {
	return &Elements{Code: element.CodeOf(f), roots: map[string]uint64{}, seen: map[string]uint64{}}
}

// Read returns the element that a text such as a^3 + 1 spells. There, a number is a multiple of 1.
func (r *Elements) Read(text string) (sum uint64, err error) {
	if e, known := r.seen[text]; known {
		return e, nil
	}
	terms, err := Terms(text)
	for _, t := range terms {
		root, known := r.roots[t.Variable]
		if !known && t.Variable != "" {
			if root, err = r.root(t.Variable); err != nil {
				return 0, err
			}
			r.roots[t.Variable] = root
		}
		sum = r.F.Add(sum, r.F.Mul(t.Residue(r.P), Power(r.F, root, t.Degree)))
	}
	if err == nil && len(r.seen) < 1<<16 && len(text) < 100 {
		r.seen[text] = sum
	}
	return sum, err
}

// root returns the element that a variable stands for.
func (r *Elements) root(name string) (uint64, error) {
	switch {
	case !generatorForm().MatchString(name):
		return 0, fmt.Errorf("%.20q is no number, and no name of a generator such as a, w, x or z", name)
	case strings.HasPrefix(name, "Z("):
		return r.gapRoot(name)
	case r.name != "":
		return 0, fmt.Errorf("the generator has two names, %s and %s", r.name, name)
	case name[0] == 'z' && name != "z" && name[1:] != strconv.Itoa(r.Degree):
		return 0, fmt.Errorf("%.20q is Sage's generator of a field of another degree than %d", name, r.Degree)
	}
	r.name = name
	return X(r.F), nil
}

// gapRoot returns Z(q), the root of Conway's polynomial for a subfield.
func (r *Elements) gapRoot(name string) (uint64, error) {
	p, k, err := Order(name[2 : len(name)-1])
	if err != nil || p != r.P || r.Degree%k != 0 {
		return 0, fmt.Errorf("%.40s is no element of GF(%s)", name, SpellOrder(r.P, r.Degree))
	}
	if k == 1 {
		return PrimitiveRoot(p), nil
	}
	conway, err := Conway(p, r.Degree)
	if err == nil && Name(conway) != Name(r.F) {
		err = errors.New("GAP's elements lie in " + Words(conway) + ", which is Conway's")
	}
	return Power(r.F, X(r.F), units(p, r.Degree)/units(p, k)), err
}

// X returns the root of the polynomial that defines an extension.
func X(f Field) uint64 { return 1 << (f.Bits() / element.CodeOf(f).Degree) }

// Power returns a^e.
func Power(f Field, a, e uint64) uint64 { return word.Power(1, a, new(big.Int).SetUint64(e), f.Mul) }
