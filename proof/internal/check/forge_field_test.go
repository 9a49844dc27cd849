package check_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/element"
	"wproof/internal/base/rational"
	"wproof/internal/engine/modular/extension"
	"wproof/internal/files/expression"
	"wproof/internal/files/field"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// Two forms of GF(9), and a matrix that has another determinant in each, and again modulo 3.
var (
	nine, otherNine = testmat.Extension{P: 3, Polynomial: []uint64{2, 2, 1}}, testmat.Extension{P: 3, Polynomial: []uint64{1, 0, 1}}
	overNine        = testmat.FromRows([]int64{3, 1, 0}, []int64{2, 7, 5}, []int64{1, 0, 4})
)

func fieldOf(e testmat.Extension) gf.Field[uint64] { return must(gf.NewExtension(e.P, e.Polynomial)) }

// forgeOverNine plays a determinant or a characteristic polynomial of overNine.
func forgeOverNine(name, scheme, lie string) []byte {
	r := &record{s: cheat{claim: name, modulus: big.NewInt(3)}.statement(scheme), lie: lie}
	r.s.Field, r.s.Polynomial = fieldOf(nine), nine.Polynomial
	r.about(overNine)
	g, code := r.in(r.s.Field), element.CodeOf(r.s.Field)
	if r.lies("another polynomial") {
		g = r.in(fieldOf(otherNine))
	}
	constants := testmat.Map(r.a, func(_, _ int, v *big.Rat) *big.Rat { return big.NewRat(v.Num().Int64()%3, 1) })
	if r.lies("entries modulo the prime") || r.lies("a false root") {
		r.a = constants
	}
	a := g.dense(r.a)
	if name == claim.Det {
		value, play := g.det(a)
		if r.lies("a conjugate") {
			value = field.Power(g.f, value, 3)
		}
		r.s.Numbers = protocol.Numbers(g.f, []uint64{value})
		r.begin()
		play()
		return r.file()
	}
	for _, c := range nine.Value(name, r.a) {
		r.s.Numbers = append(r.s.Numbers, new(big.Rat).SetInt(c))
	}
	if r.lies("a wrong coefficient") {
		r.s.Numbers[1] = big.NewRat((r.s.Numbers[1].Num().Int64()+3)%9, 1)
	}
	r.begin()
	modulus := extension.Above(g.f, a.Rows)
	r.word("field", len(modulus)-1)
	r.in(must(gf.New[uint64](r.s.Modulus))).send("modulus", modulus[:len(modulus)-1])
	g = r.in(must(gf.NewExtension(3, modulus)))
	root := field.Root(g.f, nine.Polynomial)
	if lie == "a false root" { // which keeps only the constant coefficients, so that every point agrees
		root = 0
	}
	g.send("root", []uint64{root})
	a.Data = code.Embed(nil, a.Data, g.f, root)
	for _, point := range g.Points(a.Rows) {
		_, play := g.det(g.minus(g.at([]uint64{point}, a, identity(a.Rows)), a))
		play()
	}
	return r.file()
}

// overField is written, for a proof over GF(9).
func overField(a *rational.Matrix, changes object, moves ...move) []byte {
	return replaced(written(a, with(object{"modulus": "3", "polynomial": nine.Polynomial}, changes), moves...), "wproof\x01", "wproof\x03")
}

func flawedFields() (list []flawed) {
	for _, c := range [][4]string{
		{claim.Det, claim.Compact, "a conjugate", "not the claimed one"},
		{claim.Det, claim.Checkpoint, "a conjugate", "not the claimed one"},
		{claim.Det, claim.Elimination, "another polynomial", "the pivots are wrong"},
		{claim.Det, claim.Elimination, "entries modulo the prime", "kernel"},
		{claim.CharPoly, claim.Elimination, "a wrong coefficient", "not the claimed one"},
		{claim.CharPoly, claim.Elimination, "a false root", "the root is not one"},
	} {
		list = append(list, flawed{fmt.Sprint(c[0], " ", c[1], " ", c[2], " over GF(9)"), forgeOverNine(c[0], c[1], c[2]), c[3]})
	}
	gap, none := fromTriples(2, 2, 0, 0, 3), testmat.Zero(0)
	polynomial := func(c ...uint64) []byte { return overField(gap, object{"polynomial": append([]uint64{}, c...)}) }
	v := fromTriples(2, 1, 0, 0, 1).Encode()
	terms := object{"claim": "sequence", "terms": 0, "left": v, "right": fromTriples(2, 1, 0, 0, 9).Encode(), "value": []byte{}}
	const outside, needs = "outside the field", "needs a prime of one word"
	return append(list, []flawed{
		{"a reducible polynomial", polynomial(2, 0, 1), "reducible"},
		{"a field's polynomial that is not monic", polynomial(1, 1, 2), "must be monic"},
		{"a field's polynomial that is not reduced", polynomial(4, 0, 1), "not reduced"},
		{"a field's polynomial of degree 1", polynomial(1, 1), needs},
		{"a field's polynomial of no terms", polynomial(), needs},
		{"a field past a word", polynomial(slices.Repeat([]uint64{1}, 34)...), "too large"},
		{"a polynomial with no modulus", overField(gap, object{"modulus": nil}), needs},
		{"a polynomial over a prime that is 3 in its low word", overField(gap, object{"modulus": "147573952589676412931"}), needs},
		{"a polynomial over a composite", overField(gap, object{"modulus": "9"}), "not a prime"},
		{"a polynomial in version 1", replaced(overField(gap, nil), "wproof\x03", "wproof\x01"), "format version does not fit"},
		{"version 3 with no polynomial", overField(gap, object{"polynomial": nil}), "format version does not fit"},
		{"the entry 9 over GF(9)", overField(fromTriples(2, 2, 0, 0, 9), nil), outside},
		{"a negative entry over GF(9)", overField(fromTriples(2, 2, 0, 0, -1), nil), outside},
		{"a fraction over GF(9)", overField(sevenths(gap), nil), outside},
		{"the vector 9 over GF(9)", overField(gap, terms), outside},
		{"the value 10 over GF(9)", overField(none, object{"value": "10"}), "out of range"},
		{"the value 4 for 1 over GF(9)", overField(none, object{"value": "4"}), "not the claimed one"},
	}...)
}

func hostileFields() []flawed {
	a, wide := testmat.Permutation(3000, 1), extension.Choose(3, 3000)
	column := fromTriples(3000, 1, 0, 0, 1).Encode()
	return []flawed{
		{"a field's polynomial of a million terms", overField(a, object{"polynomial": slices.Repeat([]uint64{1}, 1e6)}), "too large"},
		{"a vast matrix over GF(9)", overField(fromTriples(1e8, 1e8, 5, 5, 8), object{"value": "1"}), "empty row"},
		{"one long stride over GF(3^32)", overField(a, object{
			"polynomial": wide, "claim": "sequence", "scheme": "checkpoint", "terms": 16000, "left": column, "right": column, "value": make([]byte, 128000),
		}, word("stride", 16000), move{"W", make([]byte, 24000)}), "more time"},
	}
}

func TestTheForgerIsBelievedOverAnExtension(t *testing.T) {
	for _, data := range [][]byte{
		forgeOverNine(claim.Det, claim.Compact, ""), forgeOverNine(claim.Det, claim.Checkpoint, ""), forgeOverNine(claim.Det, claim.Elimination, ""),
		forgeOverNine(claim.CharPoly, claim.Elimination, ""), overField(fromTriples(2, 2, 0, 0, 8), nil),
	} {
		if _, err := proof.Check(t.Context(), data, proof.CheckOptions{}); err != nil {
			t.Error(err)
		}
	}
}

// Only a detached proof can bring an expression this far.
func TestMalformedExpressionOverAnExtension(t *testing.T) {
	r := &record{s: bundle.Statement{Claim: claim.Det, Scheme: claim.Compact, Modulus: big.NewInt(3), Polynomial: nine.Polynomial, Security: 128}}
	r.about(must(expression.Identity(2)))
	r.s.Numbers = []*big.Rat{big.NewRat(1, 1)}
	r.begin()
	r.out.Version = bundle.FieldVersion
	_, err := proof.Check(t.Context(), r.out.Finish(nil), proof.CheckOptions{Matrix: (*matrix.Matrix)(r.stated)})
	expectRejection(t, err, "does not fit its matrix")
}

// addFieldVectors covers every claim in an even and an odd extension, and takes the schemes and other fields in turn.
func addFieldVectors(add func(string, *rational.Matrix, proof.Options)) {
	fields, turn := testmat.Extensions(), 0
	for _, c := range claim.Table {
		if !slices.Contains([]string{"det", "rank", "kernel", "minpoly", "charpoly", "power", "sequence"}, c.Name) {
			continue
		}
		for k, scheme := range c.Schemes {
			chosen := fields[:2]
			if turn++; k > 0 {
				chosen = fields[2+turn%6:][:1]
			}
			for _, e := range chosen {
				a := testmat.FromRows([]int64{1, 5, 0}, []int64{0, 2, 4}, []int64{6, 0, 3})
				if c.Name == claim.CharPoly && k < 2 || c.Rectangular {
					a = testmat.FromRows([]int64{1, 2, 0, 0}, []int64{1, 2, 0, 0}, []int64{0, 0, 1, 2}, []int64{0, 0, 1, 2})
				}
				add("", e.Fill(a, 1), proof.Options{Claim: c.Name, Scheme: scheme, Field: fieldOf(e)})
			}
		}
	}
}

// fieldSystems have one solution, many and none over GF(9), and ask for a part of one.
func fieldSystems() (list []vector) {
	v, flat := testmat.FromRows([]int64{8}, []int64{3}, []int64{0}), testmat.FromRows([]int64{3, 4, 0}, []int64{3, 4, 0}, []int64{0, 0, 7})
	for name, c := range map[string][3]*rational.Matrix{
		"one": {overNine, v}, "part": {overNine, v, v}, "none": {flat, v}, "many": {flat, testmat.FromRows([]int64{5}, []int64{5}, []int64{6})},
	} {
		o := proof.Options{Claim: claim.Solve, Field: fieldOf(nine), Right: (*matrix.Matrix)(c[1]), Left: (*matrix.Matrix)(c[2])}
		list = append(list, vector{File: fileName("valid", "solve over GF(9) "+name), data: func() []byte { return made(c[0], o) }})
	}
	return list
}
