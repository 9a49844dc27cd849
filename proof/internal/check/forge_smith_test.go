package check_test

import (
	"context"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/present/formula"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// A smithScript is all that a prover of a Smith form says before the challenge primes. Matrices are
// written row by row, as in "1 0; 0 2". At the primes, the forger proves whatever is true.
type smithScript struct {
	name, a, value string
	rows, cols     []uint32    // of the pivots
	minors         [][3]string // P, Q and d
	det, tail      string      // for a nonsingular matrix
	x, y           string
	reason         string // empty if the script is honest
}

// parsed reads a matrix. An empty text stands for one of that shape.
func parsed(text string, rows, cols int) *rational.Matrix {
	lines := strings.Split(text, ";")
	if text != "" {
		rows, cols = len(lines), len(strings.Fields(lines[0]))
	}
	b := entries.NewBuilder(rows, cols)
	for i, line := range lines {
		for j, x := range strings.Fields(line) {
			value, ok := new(big.Rat).SetString(x)
			if !ok {
				value = must(formula.Rational(x))
			}
			b.AddRat(i, j, value)
		}
	}
	return must(b.Build())
}

func (c smithScript) file() []byte {
	r := &record{s: bundle.Statement{Claim: claim.Smith, Scheme: claim.Hybrid, Security: 128}}
	r.about(parsed(c.a, 0, 0))
	rank := 0
	for i, x := range strings.Fields(c.value) {
		r.s.Numbers = append(r.s.Numbers, must(formula.Rational(x)))
		rank += i % 2 * int(r.s.Numbers[i].Num().Int64())
	}
	r.begin()
	var fixed []*rational.Matrix
	send := func(label, text string, rows, cols int) *rational.Matrix {
		m := parsed(text, rows, cols)
		r.word("size", len(m.Encode()))
		r.bytes(label, m.Encode())
		return m
	}
	r.word("units", len(c.rows))
	for k, list := range [][]uint32{c.rows, c.cols} {
		var message []byte
		for _, i := range list {
			message = append(message, byte(i), 0, 0, 0)
		}
		r.bytes([]string{"rows", "cols"}[k], message)
	}
	n1, n2 := r.a.Rows(), r.a.Cols()
	if c.det == "" {
		r.word("minors", len(c.minors))
	} else {
		r.word("minors", 0)
		send("d", c.det, 1, 1)
		send("tail", c.tail, 1, 1)
	}
	for _, m := range c.minors {
		fixed = append(fixed, send("P", m[0], 0, n1), send("Q", m[1], n2, 0), send("d", m[2], 1, 1))
	}
	send("X", c.x, 0, n2)
	send("Y", c.y, 0, n1)

	counted := r.s
	for _, m := range fixed {
		for k := 0; k < m.Nonzeros() && !strings.Contains(c.name, "too few primes"); k++ {
			counted.Numbers = append(counted.Numbers, m.Rat(k))
		}
	}
	for at := range must(protocol.ChallengePrimes(context.Background(), r, &counted, r.stated)) {
		g := r.in(at.A.Field())
		det := func(a block) {
			if a.Rows > 0 && a.Rows == a.Cols {
				_, play := g.det(a)
				play()
			}
		}
		m := g.dense(r.a)
		if c.det != "" {
			det(m)
		}
		for k := 0; k < len(c.rows) && c.det == ""; k++ {
			row := block{Rows: 1, Cols: n2, Data: m.Row(int(c.rows[k]))}
			column := block{Rows: n1, Cols: 1, Data: tr(m).Row(int(c.cols[k]))}
			m = g.plus(m, g.f.Neg(g.f.Inv(row.Data[c.cols[k]])), g.mul(column, row))
		}
		for minor := range slices.Chunk(fixed, 3) {
			if minor[0].Cols() == n1 {
				det(g.mul(g.dense(minor[0]), g.mul(m, g.dense(minor[1]))))
			}
		}
		g.span(m, max(rank-len(c.rows), 0), false, rank < min(n1, n2))
	}
	return r.file()
}

func smithScripts() []smithScript {
	const (
		triangle, order, otherDet = "not a triangle", "do not give the order", "the determinant is not the claimed one"
		divides, dual, integers   = "the tail does not divide", "not dual", "is no matrix of"

		long, square = "10^20", "10^40"
	)
	first, both := []uint32{0}, []uint32{0, 1}
	type minors = [][3]string
	empty, corner := minors{{"", "", "1"}}, func(d string) minors { return minors{{"1 0", "1; 0", d}} }
	tall := minors{{"0x1p400000 1", "0; 1; 0", "2"}}
	return []smithScript{
		{name: "with two minors", a: "4 6; 8 12", value: "2 1", minors: minors{{"1 0", "1; 0", "4"}, {"1 0", "0; 1", "6"}}, x: "0 1", y: "1 0"},
		{name: "with entries at a pivot", a: "-1 2 0; 3 -3 3; 3 -3 3", value: "1 1 3 1", rows: first, cols: first,
			minors: minors{{"5 1 0", "7; 1; 0", "3"}}, x: "4 1 0", y: "2 1 0"},
		{name: "with a tail", a: "2 0; 0 -6", value: "2 1 6 1", det: "-12", tail: "3", minors: corner("2"), x: "1 0; 0 1", y: "1 0; 0 1"},
		{name: "with a pairing that is only triangular", a: "2 0; 0 4", value: "2 1 4 1", det: "8", tail: "1", x: "1 0; 0 1", y: "1 0; 2 1"},
		{name: "with long orders", a: long + " 0; 0 " + long, value: long + " 2", det: square, tail: "1", x: "1 0; 0 -1", y: "1 0; 0 -1"},
		{name: "with a tall minor", a: "1 0 0; 0 2 2", value: "1 1 2 1", rows: first, cols: first, minors: tall, x: "0 1 0", y: "0 1"},

		{name: "too few primes for a tall minor", a: "1 0 0; 0 2 2", value: "1 1 2 1", rows: first, cols: first, minors: tall, x: "0 1 0", y: "0 1", reason: "belongs"},
		{name: "a fraction", a: "1 1/2", value: "1 1", rows: first, cols: first, minors: empty, reason: "a list of integers"},
		{name: "a rank that counts an empty row", a: "1 1; 0 0", value: "1 2", reason: "that are not empty"},
		{name: "a pivot of 2", a: "2", value: "1 1", rows: first, cols: first, minors: empty, reason: triangle},
		{name: "a pivot of 0", a: "0 2; 1 0", value: "1 2", rows: both, cols: both, minors: empty, reason: triangle},
		{name: "a pivot of 2^64 + 1", a: "2^64+1", value: "1 1", rows: first, cols: first, minors: empty, reason: triangle},
		{name: "pivots in a cycle", a: "1 1; 1 -1", value: "1 2", rows: both, cols: both, minors: empty, reason: triangle},
		{name: "more pivots than the rank", a: "1 0; 0 1", value: "1 1", rows: both, cols: both, minors: empty, reason: "out of range"},
		{name: "a determinant of a wide matrix", a: "2 3", value: "2 1", det: "2", tail: "2", minors: empty, reason: "needs minors"},
		{name: "a determinant for a low rank", a: "1 0; 0 2", value: "2 1", det: "2", tail: "1", x: "0 1", y: "0 1", reason: "needs minors"},
		{name: "a missing prime", a: "6 12", value: "2 1", minors: minors{{"1", "1; 0", "6"}}, x: "1 0", y: "1", reason: order},
		{name: "a missing prime of a determinant", a: "6", value: "2 1", det: "6", tail: "1", x: "1", y: "1", reason: order},
		{name: "a false minor", a: "6 12", value: "2 1", minors: minors{{"1", "1; 0", "2"}}, x: "1 0", y: "1", reason: otherDet},
		{name: "a false second minor", a: "6 12", value: "2 1", minors: minors{{"1", "1; 0", "6"}, {"1", "0; 1", "4"}}, x: "1 0", y: "1", reason: otherDet},
		{name: "a false determinant", a: "6", value: "2 1", det: "2", tail: "1", x: "1", y: "1", reason: otherDet},
		{name: "a minor that divides", a: "6 12", value: "2 1", minors: minors{{"1/3", "1; 0", "2"}}, x: "1 0", y: "1", reason: integers},
		{name: "a minor of a lower order", a: "1 0 0; 0 2 2", value: "1 2", minors: minors{{"1 0", "1; 0; 0", "1"}}, reason: integers},
		{name: "a zero minor for a rank too high", a: "2 2; 2 2", value: "1 2", minors: minors{{"1 0; 0 1", "1 0; 0 1", "0"}}, reason: "is zero"},
		{name: "a rank too low", a: "1 0; 0 2", value: "1 1", minors: corner("1"), reason: "not in the kernel"},
		{name: "a tail that is no divisor", a: "1 0; 0 6", value: "1 1 6 1", det: "6", tail: "5", minors: corner("1"), reason: divides},
		{name: "a negative tail", a: "1 0; 0 6", value: "1 1 6 1", det: "6", tail: "-6", minors: corner("1"), reason: divides},
		{name: "a tail in a repeated prime", a: "1 0; 0 4", value: "2 2", det: "4", tail: "2", minors: corner("1"), x: "0 1", y: "0 1", reason: "shares a prime"},
		{name: "a tail that is not cyclic", a: "2 0; 0 2", value: "1 1 4 1", det: "4", tail: "4", minors: corner("2"), reason: "the tail is cyclic"},
		{name: "a false cofactor", a: "2 0; 0 2", value: "1 1 4 1", det: "4", tail: "4", minors: corner("1"), reason: otherDet},
		{name: "a false x", a: "1 0 0; 0 1 0; 0 0 4", value: "1 1 2 2", det: "4", tail: "1", x: "1 0 0; 0 1 0", y: "2 0 0; 0 2 0", reason: "Sx = 0"},
		{name: "a false y", a: "1 0 0; 0 1 0; 0 0 4", value: "1 1 2 2", det: "4", tail: "1", x: "2 0 0; 0 2 0", y: "1 0 0; 0 1 0", reason: "yS = 0"},
		{name: "a false long x", a: "1 0 0; 0 1 0; 0 0 " + square, value: "1 1 " + long + " 2", det: square, tail: "1",
			x: "1 0 0; 0 1 0", y: long + " 0 0; 0 " + long + " 0", reason: "Sx = 0"},
		{name: "a generator of a lower order", a: "2 0; 0 2", value: "1 1 4 1", det: "4", tail: "1", x: "2 0", y: "2 0", reason: dual},
		{name: "one generator thrice", a: "2 0 0; 0 4 0; 0 0 1", value: "2 3", det: "8", tail: "1",
			x: "1 0 0; 1 0 0; 1 0 0", y: "1 0 0; 1 0 0; 1 0 0", reason: dual},
		{name: "one long generator thrice", a: long + " 0 0; 0 " + square + " 0; 0 0 1", value: long + " 3", det: "10^60", tail: "1",
			x: "1 0 0; 1 0 0; 1 0 0", y: "1 0 0; 1 0 0; 1 0 0", reason: dual},
		{name: "one generator for two orders", a: "6 0 0; 0 4 0; 0 0 1", value: "2 2 6 1", det: "24", tail: "1",
			x: "1 0 0; 1 0 0; 1 0 0", y: "1 0 0; 1 0 0; 1 0 0", reason: dual},
		{name: "a summand in a larger one", a: "6 0; 0 2", value: "2 1 6 1", det: "12", tail: "1", x: "1 0; 1 0", y: "1 0; 1 0", reason: dual},
	}
}

// flawedGroups are the scripts that lie, and statements that are no Smith form.
func flawedGroups() (list []flawed) {
	for _, c := range smithScripts() {
		if c.reason != "" {
			list = append(list, flawed{"smith " + c.name, c.file(), c.reason})
		}
	}
	add := func(name, reason string, value ...string) {
		list = append(list, flawed{"smith " + name, written(regular, object{"claim": "smith", "scheme": "hybrid", "modulus": nil, "value": value}), reason})
	}
	add("a factor with no count", "pairs of positive", "1", "11", "2")
	add("a factor of zero", "pairs of positive", "0", "12")
	add("a count of zero", "pairs of positive", "1", "12", "2", "0")
	add("a fraction as a factor", "pairs of positive", "1/2", "12")
	add("more factors than rows", "more invariant factors", "1", "12", "2", "1")
	add("a factor listed twice", "no proper divisor", "1", "6", "1", "6")
	add("factors that do not divide", "no proper divisor", "2", "6", "3", "6")
	return append(list, flawed{"smith modulo a prime", written(regular, object{"claim": "smith", "scheme": "hybrid", "value": []string{"1", "12"}}), "no more than the rank"})
}

// hostileGroups are small files that declare a Smith form which is not.
func hostileGroups() []flawed {
	a := testmat.Permutation(3000, 1)
	stating := func(value ...string) object {
		return object{"claim": "smith", "scheme": "hybrid", "modulus": nil, "value": value}
	}
	integers := func(label string, m *rational.Matrix) []move {
		return []move{word("size", uint64(len(m.Encode()))), {label, m.Encode()}}
	}
	huge := "1" + strings.Repeat("0", 60000)
	start := []move{word("units", 0), word("minors", 0)}
	return []flawed{
		{"a group of a vast order", written(a, stating(huge, "3000")), "more time"},
		{"a generator of a vast order", written(a, stating("1", "2999", huge, "1"), slices.Concat(start, integers("d", parsed("1e60000", 1, 1)),
			integers("tail", parsed("1", 1, 1)), integers("X", parsed("", 1, 3000)), integers("Y", parsed("", 1, 3000)))...), "more memory"},
		{"a terabyte of determinant", written(a, stating("1", "3000"), append(start, word("size", 1<<40))...), "belongs"},
		{"a vast shape for a determinant", written(a, stating("1", "3000"), append(start, integers("d", parsed("", 1<<30, 1<<30))...)...), "is no matrix of"},
		{"2^63 minors", written(a, stating("1", "3000"), word("units", 0), word("minors", 1<<63)), "out of range"},
	}
}

// groupVectors are the honest scripts, which make choices that the prover does not, and some of its own proofs.
func groupVectors() (list []vector) {
	for _, c := range smithScripts() {
		if c.reason == "" {
			list = append(list, vector{File: fileName("valid", "smith "+c.name), data: c.file})
		}
	}
	for _, c := range [][2]string{
		{"of zeros", "0 0 0; 0 0 0"}, {"with empty lines", "0 0 0 0; 2 0 4 1; 6 0 8 1; 8 0 12 2"}, {"nonsingular", "4 -1 -1; -1 4 -1; -1 -1 4"},
		{"with a long tail", "2^89-1 2; 4 6"}, {"with a long generator", "2^89-1 0 2^90-2; 0 3 3"},
	} {
		list = append(list, vector{File: fileName("valid", "smith "+c[0]), data: func() []byte { return made(parsed(c[1], 0, 0), proof.Options{Claim: claim.Smith}) }})
	}
	return list
}

func TestHonestSmithScriptsAreBelieved(t *testing.T) {
	for _, c := range smithScripts() {
		if _, err := proof.Check(t.Context(), c.file(), proof.CheckOptions{}); c.reason == "" && err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}
