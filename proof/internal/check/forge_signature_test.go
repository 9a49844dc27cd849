package check_test

import (
	"context"
	"math/big"
	"slices"

	"wproof/internal/base/blocks"
	"wproof/internal/base/claim"
	"wproof/internal/base/poly"
	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
	"wproof/proof/internal/protocol"
)

var (
	definite     = testmat.FromRows([]int64{2, 1, 1}, []int64{1, 2, 1}, []int64{1, 1, 2})
	semidefinite = testmat.FromRows([]int64{2, -1, -1}, []int64{-1, 2, -1}, []int64{-1, -1, 2})
	// rotation has no real eigenvalue, though its pivots and its polynomial have signs.
	rotation = testmat.FromRows([]int64{1, 2}, []int64{-2, 1})
)

func signatureCheats() (list []cheat) {
	add := func(schemes []string, a *rational.Matrix, lie, reason string) {
		list = append(list, cheat{claim: claim.Signature, schemes: schemes, a: a, lie: lie, reason: reason})
	}
	const remainder, mirror = "the pivots are wrong, or leave", "not followed by its mirror image"
	add(linear, cube, "a wrong count", "the signs do not give")
	add(linear, semidefinite, "a zero eigenvalue counted as positive", "the signs do not give")
	add(linear, definite, "an unsymmetric matrix", "not symmetric")
	add(elim, definite, "a pivot of the wrong sign", remainder)
	add(elim, definite, "a pivot that is right modulo a fixed prime", remainder)
	add(elim, definite, "a pivot left out", remainder)
	add(elim, semidefinite, "an extra pivot", remainder)
	add(elim, semidefinite, "a pivot of zero", "an exact pivot is zero")
	add(elim, definite, "a negative denominator", "is not positive")
	add(elim, definite, "a pair that is no congruence", "differ in sign")
	add(elim, definite, "a pair with no mirror image", mirror)
	add(elim, testmat.FromRows([]int64{1, 1}, []int64{1, 1}), "half a pair", mirror)
	add(withCore, definite, "a factor with a root of the wrong sign", "the determinant is not the claimed one")
	add(withCore, definite, "a wrong multiplicity", "the determinant is not the claimed one")
	add(compact, definite, "factors of too high a degree", `"exponent" is out of range`)
	return list
}

// signature plays the claim about the shift 0, so that M is -A.
func (r *record) signature() {
	if r.lies("an unsymmetric matrix") {
		r.about(rotation)
	}
	m := testmat.Map(r.a, func(_, _ int, v *big.Rat) *big.Rat { return new(big.Rat).Neg(v) })
	var places [][2]uint32
	var ratios []protocol.Ratio
	counts := map[int]int{} // by the signs of M's eigenvalues
	if r.s.Scheme == claim.Elimination {
		places, ratios = r.exactPivots(m)
		counts[0] = m.Rows() - len(places)
		for k, at := range places {
			if at[0] == at[1] {
				counts[ratios[k].Integers[0].Sign()]++
			} else {
				counts[1-k%2*2]++ // two in a row
			}
		}
	} else {
		ratios = r.exactFactors(m)
		for _, g := range ratios {
			signs := slices.DeleteFunc(slices.Clone(g.Integers), func(x *big.Int) bool { return x.Sign() == 0 })
			zeros := slices.Index(g.Integers, signs[0])
			positive := len(slices.CompactFunc(signs, func(x, y *big.Int) bool { return x.Sign() == y.Sign() })) - 1
			counts[0], counts[1] = counts[0]+g.Exponent*zeros, counts[1]+g.Exponent*positive
			counts[-1] += g.Exponent * (len(g.Integers) - 1 - zeros - positive)
		}
	}
	switch {
	case r.lies("a wrong count"):
		counts[-1], counts[1] = counts[-1]+1, counts[1]-1
	case r.lies("a zero eigenvalue counted as positive"), r.lie == "a pivot of zero", r.lie == "factors of too high a degree":
		counts = map[int]int{-1: m.Rows()}
	}
	r.s.Numbers = []*big.Rat{big.NewRat(int64(counts[-1]), 1), big.NewRat(int64(counts[1]), 1), big.NewRat(int64(counts[0]), 1)}
	r.begin()
	r.sendRatios(places, ratios)
	if r.lie == "a pivot of zero" { // no prime avoids it
		return
	}

	for at := range must(protocol.SignaturePrimes(context.Background(), r, &r.s, r.stated, ratios)) {
		g, quotients := r.in(at.A.Field()), make([][]uint64, len(ratios))
		for k, ratio := range ratios {
			for _, x := range ratio.Integers {
				quotients[k] = append(quotients[k], g.residue(new(big.Rat).SetFrac(x, ratio.Integers[len(ratio.Integers)-1])))
			}
		}
		g.Challenge("X")
		if r.s.Scheme == claim.Elimination {
			x := g.divideBy(g.dense(m), places, quotients)
			rows, cols := x.others()
			g.form(x, g.Draw("Lambda", len(rows), g.Width(2)), g.Draw("Phi", len(cols), g.Width(2)))
			continue
		}
		h := []uint64{1}
		for k, base := range quotients {
			for range ratios[k].Exponent {
				h = poly.Mul(g.f, h, base)
			}
		}
		g.charPoly(g.dense(m), h)
	}
}

func (r *record) sendRatios(places [][2]uint32, ratios []protocol.Ratio) {
	label := "factor"
	if r.s.Scheme == claim.Elimination {
		r.word("r", len(places))
		for side, name := range []string{"rows", "cols"} {
			var message []byte
			for _, at := range places {
				message = append(message, byte(at[side]), 0, 0, 0)
			}
			r.bytes(name, message)
		}
		label = "D"
	}
	for _, g := range ratios {
		if label == "factor" {
			r.word("degree", len(g.Integers)-1)
			r.word("exponent", g.Exponent)
		}
		for _, x := range g.Integers {
			r.word(label, 2*len(x.Bytes())-min(x.Sign(), 0))
			r.bytes(label, x.Bytes())
		}
	}
}

// exactPivots eliminates in fractions, on the diagonal where it can, and otherwise in pairs.
func (r *record) exactPivots(a *rational.Matrix) (places [][2]uint32, values []protocol.Ratio) {
	n := a.Rows()
	m := make([]big.Rat, n*n)
	rows, cols := a.Pattern()
	for k := range rows {
		m[int(rows[k])*n+int(cols[k])].Set(a.Rat(k))
	}
	var todo [][2]int
	switch {
	case r.lies("a pair that is no congruence"):
		todo = [][2]int{{0, 1}, {1, 0}}
	case r.lies("a pair with no mirror image"):
		todo = [][2]int{{0, 1}, {2, 0}, {1, 2}}
	case r.lies("half a pair"):
		todo = [][2]int{{0, 1}}
	}
	for ; ; todo = todo[1:] {
		for i := 0; i < n && len(todo) == 0; i++ {
			if m[i*n+i].Sign() != 0 {
				todo = [][2]int{{i, i}}
			}
		}
		for k := 0; k < n*n && len(todo) == 0; k++ {
			if m[k].Sign() != 0 {
				todo = [][2]int{{k / n, k % n}, {k % n, k / n}}
			}
		}
		if len(todo) == 0 {
			break
		}
		i, j, next := todo[0][0], todo[0][1], make([]big.Rat, n*n)
		d := &m[i*n+j]
		for k := range next {
			z := &next[k]
			z.Sub(&m[k], z.Quo(z.Mul(&m[k/n*n+j], &m[i*n+k%n]), d))
		}
		places, m = append(places, [2]uint32{uint32(i), uint32(j)}), next
		values = append(values, protocol.Ratio{Integers: []*big.Int{d.Num(), new(big.Int).Set(d.Denom())}, Exponent: 1})
	}

	switch last := values[len(values)-1].Integers; {
	case r.lies("a pivot of the wrong sign"):
		last[0].Neg(last[0])
	case r.lies("a pivot that is right modulo a fixed prime"):
		last[0].Add(last[0], m61)
	case r.lies("a negative denominator"):
		last[0].Neg(last[0])
		last[1].Neg(last[1])
	case r.lies("a pivot left out"):
		return places[:len(places)-1], values[:len(values)-1]
	case r.lies("an extra pivot"):
		return append(places, [2]uint32{2, 2}), append(values, protocol.Ratio{Integers: testmat.Poly(-1, 1), Exponent: 1})
	case r.lies("a pivot of zero"):
		return append(places, [2]uint32{2, 2}), append(values, protocol.Ratio{Integers: testmat.Poly(0, 1), Exponent: 1})
	}
	return places, values
}

// exactFactors returns the characteristic polynomial of an integer matrix whole. Its lies are
// about the matrix definite, for which that is (x + 1)²(x + 4).
func (r *record) exactFactors(m *rational.Matrix) []protocol.Ratio {
	linear := func(first, second int64, exponent int) []protocol.Ratio {
		return []protocol.Ratio{{Integers: testmat.Poly(first, 1), Exponent: 1}, {Integers: testmat.Poly(second, 1), Exponent: exponent}}
	}
	switch {
	case r.lies("a factor with a root of the wrong sign"):
		return linear(-4, 1, 2)
	case r.lies("a wrong multiplicity"):
		return linear(1, 4, 2)
	case r.lies("factors of too high a degree"):
		return linear(4, 1, 3)
	}
	whole := protocol.Ratio{Exponent: 1}
	for _, x := range testmat.CharPoly(m) {
		whole.Integers = append(whole.Integers, x.Num())
	}
	return []protocol.Ratio{whole}
}

// divideBy is the elimination that takes the claimed pivots for true.
func (g algebra) divideBy(a block, places [][2]uint32, quotients [][]uint64) factors {
	x := factors{rest: a.Clone()}
	for k, at := range places {
		d, upper, lower := quotients[k][0], slices.Clone(x.rest.Row(int(at[0]))), tr(x.rest).Row(int(at[1]))
		g.f.Scale(upper, upper, g.f.Inv(d))
		x.rest = g.minus(x.rest, g.mul(blocks.Column(lower), tr(blocks.Column(upper))))
		g.f.Scale(lower, lower, g.f.Inv(d))
		lower[at[0]], upper[at[1]] = 0, 0
		x.add(at[0], at[1], d, lower, upper)
	}
	return x
}

// signatureOf is the statement of a signature with those counts, and some changes.
func signatureOf(changes object, counts ...string) object {
	return with(object{"claim": "signature", "scheme": "elimination", "modulus": nil, "value": counts}, changes)
}

func flawedSignatures() []flawed {
	none := testmat.Zero(0)
	return []flawed{
		{"a signature modulo a prime", written(none, signatureOf(object{"modulus": "7"}, "0", "0", "0"), word("r", 0)), "have no sign"},
		{"a signature of two counts", written(none, signatureOf(nil, "0", "0"), word("r", 0)), "not three counts"},
		{"a signature with a fraction", written(definite, signatureOf(nil, "3/2", "0", "0")), "out of range"},
		{"a signature with a shift of 0 written out", written(none, signatureOf(object{"shift": "0"}, "0", "0", "0"), word("r", 0)), "one spelling"},
		{"a determinant with a shift", written(none, object{"shift": "2", "value": "1"}), "--shift applies to the claim signature"},
	}
}

func hostileSignatures() []flawed {
	const huge = 100_000_000
	vast, byFactors := fromTriples(huge, huge, 5, 5, 1), object{"scheme": "compact"}
	return []flawed{
		{"a vast signature", written(vast, signatureOf(nil, "100000000", "0", "0"), word("r", huge)), "out of range"},
		{"a vast factor", written(vast, signatureOf(byFactors, "1", "0", "0"), word("degree", 1), word("exponent", huge)), "out of range"},
		{"an integer of 2^62 bytes", written(vast, signatureOf(byFactors, "1", "0", "0"), word("degree", 1), word("exponent", 1), word("factor", 1<<63)), "belongs"},
		{"a factor of zeros", written(vast, signatureOf(byFactors, "1", "0", "0"), word("degree", 1), word("exponent", 1), move{"factor", make([]byte, 16)}), "not positive"},
	}
}

// addSignatureVectors covers both routes, with pairs, zero eigenvalues, fractions and shifts.
func addSignatureVectors(add func(string, *rational.Matrix, proof.Options)) {
	for _, scheme := range claim.Named(claim.Signature).Schemes {
		about := func(num, den int64) proof.Options {
			return proof.Options{Claim: claim.Signature, Scheme: scheme, Shift: big.NewRat(num, den)}
		}
		add("order 0", testmat.Zero(0), about(0, 1))
		add("a zero diagonal", cube, about(0, 1))
		add("about an eigenvalue", cube, about(-1, 1))
		add("fractions", sevenths(semidefinite), about(2, 5))
		add("empty rows", fromTriples(9, 9, 1, 1, 3, 1, 6, 1, 6, 1, 1), about(-1, 9))
		add("expression", must(expression.Kron(definite, must(expression.Ones(2, 2)))), about(1, 2))
	}
}
