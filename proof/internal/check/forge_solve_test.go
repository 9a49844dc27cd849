package check_test

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// solveCheats lists the lies about linear systems.
func solveCheats() (list []cheat) {
	small := testmat.Trefethen(4)
	v, first := testmat.Rectangular(4, 2, 1, 1), fromTriples(3, 1, 0, 0, 1)
	inImage := testmat.Times(drops, first)
	inRows := testmat.Times(testmat.Transposed(drops), first)
	for _, p := range []*big.Int{m61, nil} {
		add := func(a, u, v *rational.Matrix, lie, reason string) {
			list = append(list, cheat{claim: claim.Solve, schemes: []string{claim.Span}, modulus: p, a: a, left: u, right: v, lie: lie, reason: reason})
		}
		add(small, nil, v, "none, with a y outside the kernel", "not in the left kernel")
		add(drops, nil, inImage, "none, with a y that refutes nothing", "does not refute")
		add(drops, inRows, inImage, "none for a few numbers, with a y that refutes nothing", "does not refute")
		add(small, nil, v, "a wrong entry", "does not solve the system")
		add(must(expression.Transpose(small)), nil, v, "a wrong entry", "does not solve the system")
		add(drops, nil, first, "a solution of another system", "does not solve the system")
		add(small, nil, v, "many solutions, with a zero kernel vector", "the kernel vector is zero")
		add(small, nil, v, "many solutions, with a vector outside the kernel", "not in the kernel")
		add(drops, nil, inImage, "the only solution", "the response Y does not solve")
		add(small, v, v, "a wrong value", "the value is not the claimed one")
		add(drops, inRows, first, "a value from a solution of another system", "the response X does not solve")
		add(drops, first, inImage, "a value that depends on the solution", "the response Z does not solve")
		add(small, nil, v, "a solution with a row too many", "the wrong shape")
		add(small, v, v, "a value with a column too many", "the wrong shape")
		add(small, v, v, "a value that is called unique", "cannot be claimed to be unique")
		if p != nil {
			add(small, nil, v, "a denominator", "has no denominator")
			add(small, nil, v, "an entry past the modulus", "out of range")
			continue
		}
		add(small, nil, v, "a wrong entry that is right modulo its own prime", "does not solve the system")
		add(small, v, v, "a wrong value that is right modulo the primes of an earlier attempt", "the value is not the claimed one")
		add(small, nil, v, "a negative denominator", "encod")
		add(small, nil, v, "a zero denominator", "spelling")
	}
	return list
}

// claimSolution puts the value that the forger states into the statement.
func (r *record) claimSolution(more *big.Int) {
	s, lie := &r.s, r.lie
	r.told = true
	value := testmat.Solution(r.a, s.Right, s.Modulus)
	if strings.HasPrefix(lie, "none") || value == nil && lie == "" {
		s.SetSolution(nil)
		return
	} else if value == nil {
		value = fromTriples(s.Cols, s.Right.Cols())
	}
	x := &bundle.Solution{Denominator: big.NewInt(1), Unique: s.Left == nil && testmat.RankIn(r.a, s.Modulus) == s.Cols}
	if s.Left != nil {
		value = testmat.Reduced(testmat.Times(testmat.Transposed(s.Left), value), s.Modulus)
	}
	switch {
	case lie == "a wrong entry", lie == "a wrong value":
		value = firstEntryPlus(value, -1)
	case strings.HasSuffix(lie, "its own prime"):
		value = firstEntryPlus(value, ownPrime+16)
	case lie == "an entry past the modulus":
		value = firstEntryPlus(value, s.Modulus.Int64())
	case more != nil:
		value = testmat.Map(value, func(_, _ int, v *big.Rat) *big.Rat { return new(big.Rat).Add(v, new(big.Rat).SetInt(more)) })
	case strings.HasPrefix(lie, "many solutions"), lie == "the only solution", lie == "a value that is called unique":
		x.Unique = !x.Unique
	case lie == "a solution with a row too many":
		value = testmat.Diagonal(value, fromTriples(1, 0))
	case lie == "a value with a column too many":
		value = testmat.Diagonal(value, fromTriples(0, 1))
	case lie == "a denominator", lie == "a negative denominator":
		x.Denominator.SetInt64(-1)
		if s.Modulus != nil {
			x.Denominator.Mod(x.Denominator, s.Modulus)
		}
		value = testmat.Reduced(testmat.Map(value, func(_, _ int, v *big.Rat) *big.Rat { return new(big.Rat).Neg(v) }), s.Modulus)
	}
	x.Numerators = value
	if s.SetSolution(x); lie == "a zero denominator" {
		x.Denominator = new(big.Int)
	}
}

// solveClaim plays the claim solve, for a matrix with no empty row or column.
func (r *record) solveClaim() {
	primes := r.playSolve(nil)
	if strings.HasSuffix(r.lie, "an earlier attempt") {
		r.playSolve(primes)
	}
}

// playSolve adds more to the value, unless it is nil, and returns the product of the challenge primes.
func (r *record) playSolve(more *big.Int) *big.Int {
	r.claimSolution(more)
	r.moves = nil
	r.begin()
	s, p, product := &r.s, r.s.Modulus, big.NewInt(1)
	if p == nil {
		p = big.NewInt(ownPrime + 16)
	}
	own := r.in(must(gf.New[uint64](p)))
	if s.Solution != nil && s.Solution.Unique {
		if s.Modulus == nil {
			r.word("prime", ownPrime+16)
		}
		own.span(own.dense(r.a), s.Cols, true, false)
	}
	if s.Modulus != nil {
		own.system()
		return product
	}
	r.word("nonce", 7)
	for at := range must(protocol.ChallengePrimes(context.Background(), r, s, r.stated)) {
		r.in(at.A.Field()).system()
		product.Mul(product, at.A.Field().Char())
	}
	return product
}

// system sends the best messages that exist for the statement's value.
func (g forger) system() {
	s, a, v := &g.s, g.dense(g.a), g.dense(g.s.Right)
	switch {
	case s.Solution == nil:
		g.send("y", g.nullVectors(tr(a), 1).Data)
	case s.Left != nil:
		x := g.solve(a, v)
		if g.lie == "a value from a solution of another system" {
			x = zeros(x.Rows, x.Cols)
		}
		g.send("X", x.Data)
		g.send("Z", g.solve(tr(a), g.dense(s.Left)).Data)
	case g.lie == "many solutions, with a zero kernel vector":
		g.send("kernel", make([]uint64, a.Cols))
	case !s.Solution.Unique && a.Rows >= a.Cols:
		g.send("kernel", g.nullVectors(a, 1).Data)
	}
}

// solveVectors are the valid vectors of the claim solve.
func solveVectors(fields []*big.Int) (list []vector) {
	small, gaps := testmat.Trefethen(4), fromTriples(5, 6, 1, 1, 3, 1, 4, 1, 3, 1, 2)
	v, first := testmat.Rectangular(4, 2, 1, 1), fromTriples(3, 1, 0, 0, 1)
	inImage, inRows := testmat.Times(drops, first), testmat.Times(testmat.Transposed(drops), first)
	for k, p := range fields {
		add := func(name string, a, u, v *rational.Matrix) {
			field := "exact"
			if p != nil {
				field = fmt.Sprint("mod ", p.BitLen(), " bits ", new(big.Int).Mod(p, big.NewInt(1000)))
			}
			o := proof.Options{Claim: claim.Solve, Modulus: p, Left: (*matrix.Matrix)(u), Right: (*matrix.Matrix)(v)}
			list = append(list, vector{File: fileName("valid", "solve "+field+" "+name), data: func() []byte { return made(a, o) }})
		}
		add("whole", small, nil, v)
		add("a few numbers", drops, inRows, inImage)
		if k > 2 {
			continue
		}
		add("none", drops, nil, first)
		add("many", drops, nil, inImage)
		add("order 0", testmat.Zero(0), nil, fromTriples(0, 1))
		add("empty rows", gaps, nil, fromTriples(5, 1, 1, 0, 1))
		add("none in an empty row", gaps, fromTriples(6, 1, 0, 0, 1), fromTriples(5, 1, 4, 0, 1))
		add("fractions", sevenths(testmat.Wide(4, 2, 80, 1)), nil, sevenths(v))
		add("blocks", fromTriples(2, 2, 0, 0, 3, 1, 1, 5), nil, fromTriples(2, 1, 0, 0, 1, 1, 0, 1))
		add("expression", must(expression.Transpose(drops)), inImage, inRows)
	}
	return list
}

// hostileSystems are small files that declare huge systems or solutions.
func hostileSystems() []flawed {
	const huge = 100_000_000
	vast, a, empty := fromTriples(huge, huge, 5, 5, 1), testmat.Permutation(3000, 1), fromTriples(0, 0)
	system := func(v *rational.Matrix, value any) object {
		return object{"claim": "solve", "scheme": "span", "right": v.Encode(), "value": value}
	}
	zeros := func(rows, cols int, unique bool) []any { return []any{fromTriples(rows, cols).Encode(), "1", unique} }
	widest := rational.MaxDimension
	return []flawed{
		{"a vast system", written(vast, system(fromTriples(huge, 1, 7, 0, 1), zeros(huge, 1, false))), "does not solve"},
		{"a vast solution that is called unique", written(vast, system(fromTriples(huge, 1), zeros(huge, 1, true)),
			move{"keep", []byte{1}}, word("mixed", 0), word("layers", 0)), "a compression's size"},
		{"a wide right side", written(a, system(fromTriples(3000, 1<<20), "none")), "more memory"},
		{"a wide right side of no rows", written(empty, system(fromTriples(0, widest), zeros(0, widest, false))), "more memory"},
		{"a wide left side of no rows",
			written(empty, with(system(fromTriples(0, 1), zeros(widest, 1, false)), object{"left": fromTriples(0, widest).Encode()})), "more memory"},
		{"a value of 2^32 numbers",
			written(empty, with(system(fromTriples(0, 1<<16), zeros(1<<16, 1<<16, false)), object{"left": fromTriples(0, 1<<16).Encode()})), "more memory"},
		{"a denominator of three million digits",
			written(a, with(system(fromTriples(3000, 1), []any{fromTriples(3000, 1).Encode(), strings.Repeat("7", 3e6), false}), object{"modulus": nil})), "CheckOptions.MaxWork 2"},
		{"numerators that are cut off", written(a, system(fromTriples(3000, 1), []any{[]byte{1}, "1", false})), "the solution is damaged"},
		{"a word for a solution", written(a, system(fromTriples(3000, 1), "some")), "cannot unmarshal"},
	}
}
