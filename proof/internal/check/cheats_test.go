package check_test

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/option"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
	"wproof/proof/internal/bundle"
)

var (
	m61 = big.NewInt(1<<61 - 1)

	regular  = testmat.Trefethen(12)
	singular = testmat.Singular(9, 4, 1)
	// cube has constant row sums and four distinct eigenvalues.
	cube = testmat.Hypercube(3)
	// drops has rank 2, and rank 1 modulo the forger's own prime.
	drops = testmat.FromRows([]int64{1, 2, 3}, []int64{1, 2 + ownPrime, 3}, []int64{2, 4, 6})

	paper     = []string{claim.Checkpoint, claim.Dense, claim.Levels, claim.Log, claim.LogSingle}
	strided   = paper[:3]
	logs      = paper[3:]
	sequences = append([]string{claim.Compact}, paper...)
	linear    = []string{claim.Compact, claim.Elimination, claim.Hybrid}
	all       = slices.Concat(linear, paper)
	compact   = linear[:1]
	pivoting  = linear[1:]
	elim      = linear[1:2]
	hybrid    = linear[2:]
	withCore  = []string{claim.Compact, claim.Hybrid}
)

// A cheat is a lie, and the reason for which the checker must reject it.
type cheat struct {
	claim   string
	schemes []string
	modulus *big.Int
	a       *rational.Matrix
	lie     string
	reason  string

	left, right *rational.Matrix // of the claim solve

	block [2]int // 1x1 if zero
	count uint64 // 8 if zero
}

func (c cheat) statement(scheme string) bundle.Statement {
	s := bundle.Statement{Claim: c.claim, Scheme: scheme, Modulus: c.modulus, Security: 128}
	if scheme == claim.Levels {
		s.Levels = 2
	}
	if s.HasBlock() {
		s.Block = [2]int{max(c.block[0], 1), max(c.block[1], 1)}
	}
	if c.claim == claim.Solve {
		s.Left, s.Right = c.left, c.right
	} else if claim.Named(c.claim).Needs("right") {
		s.Count, s.Right = c.count, testmat.Rectangular(c.a.Rows(), max(c.block[1], 1), 1, 1)
		if c.count == 0 {
			s.Count = 8
		}
	}
	if c.claim == claim.Sequence {
		s.Left = testmat.Rectangular(c.a.Rows(), max(c.block[0], 1), 1, 2)
	}
	return s
}

func (c cheat) name(scheme string) string {
	name := fmt.Sprint(c.claim, " ", scheme, " ", c.lie)
	if c.modulus == nil {
		name = "exact " + name
	} else if c.modulus != m61 {
		name += fmt.Sprint(" mod ", c.modulus)
	}
	if c.a.IsExpression() {
		name += " of an expression"
	}
	if c.block != [2]int{} {
		name += fmt.Sprintf(" %dx%d", c.block[0], c.block[1])
	}
	if c.count != 0 {
		name += fmt.Sprint(" at ", c.count)
	}
	return name
}

// cheats lists the lies. One that is "defended" is backed by further false
// messages, which move the contradiction to another check.
func cheats() (list []cheat) {
	add := func(claim string, schemes []string, p *big.Int, a *rational.Matrix, lie, reason string) *cheat {
		list = append(list, cheat{claim: claim, schemes: schemes, modulus: p, a: a, lie: lie, reason: reason})
		return &list[len(list)-1]
	}
	const (
		det, rank, minpoly, charpoly, power, sequence = "det", "rank", "minpoly", "charpoly", "power", "sequence"

		otherDet  = "the determinant is not the claimed one"
		remainder = "the pivots are wrong, or leave"
		core      = "the pivots, or the products with the core"
		generates = "H does not generate"
		solves    = "y does not solve"
	)
	small := testmat.Trefethen(4)
	list = append(list, solveCheats()...)

	add(det, all, m61, regular, "a wrong determinant", otherDet)
	add(det, all, m61, regular, "a wrong sign", otherDet)
	add(det, all, m61, regular, "a zero kernel vector", "the kernel vector is zero")
	add(det, all, m61, regular, "a vector outside the kernel", "not in the kernel")
	add(det, elim, m61, regular, "a wrong first pivot", remainder)
	add(det, elim, m61, regular, "a wrong last pivot", remainder)
	add(det, hybrid, m61, regular, "a wrong first pivot", core)
	add(det, hybrid, m61, regular, "a wrong last pivot", core)
	add(det, hybrid, m61, regular, "another core", core)
	add(det, compact, m61, regular, "another core", solves)
	add(det, elim, m61, singular, "a repeated pivot", "is repeated")
	add(det, pivoting, m61, regular, "a pivot outside the matrix", "row or column is out of range")
	add(det, elim, m61, regular, "padding that is not zero", "malformed field element")
	add(det, elim, m61, regular, "a preconditioner on an empty core", `"layers" where "sums" belongs`)
	add(det, withCore, m61, regular, "a singular preconditioner", solves)
	add(det, withCore, m61, regular, "too many layers", `"layers" is out of range`)
	add(det, withCore, m61, regular, "a wrong H", generates)
	add(det, withCore, m61, regular, "a wrong H, and a y to suit it", solves)
	add(det, withCore, m61, regular, "a wrong H, and long cofactors", `"phi" where "psi" belongs`)
	add(det, paper, m61, cube, "no preconditioner", "does not have the matrix's order")
	add(det, paper, m61, regular, "too short a sequence", "too short to determine")
	add(det, paper, m61, regular, "too short a sequence", "too short to determine").block = [2]int{3, 2}
	add(det, withCore, m61, regular, "a projection changed afterwards", solves)
	add(det, compact, m61, regular, "a matrix changed afterwards", solves)

	add(rank, elim, m61, singular, "a zero pivot", "a pivot is zero")
	add(rank, elim, m61, singular, "an extra pivot", remainder)
	add(rank, elim, m61, singular, "a missing pivot", remainder)
	add(rank, elim, m61, singular, "a repeated pivot", "is repeated")

	// The matrix has rank 6 in each of these fields, and room to compress on both sides.
	span, copies := []string{claim.Span}, testmat.WithCopies(testmat.WithFactors(1, testmat.Poly(1, 1, 0, 0, 0, 0, 1)).A, 15, 17, 1)
	for _, p := range []*big.Int{m61, big.NewInt(2), big.NewInt(3), nil} {
		add(rank, span, p, copies, "a rank too high", "Y does not solve PAQY")
		add(rank, span, p, copies, "a rank too high, and no C", "the columns of C are dependent")
		add(rank, span, p, copies, "a rank too low", "QK are not in the kernel")
		add(rank, span, p, copies, "a rank too low, and a zero in K", "QK are dependent")
		add(claim.Kernel, span, p, singular, "a missing vector", "Y does not solve PAQY")
	}
	for _, p := range []*big.Int{m61, nil} {
		add(rank, span, p, copies, "a rank too low, and a Q that hides the rest", "X does not solve")
		add(claim.Kernel, span, p, copies, "a wrong entry", "basis is not in the kernel")
	}
	add(rank, span, m61, copies, "a compression below the rank", "a compression's size")
	add(rank, span, m61, testmat.WithCopies(testmat.Scalar(1, 1), 1, 260, 1), "a compression with too much slack", "a compression's size")
	add(rank, span, m61, copies, "a kept index past the end", "padding of the kept indices")
	add(rank, span, nil, drops, "the rank at its own prime", "QK are not in the kernel")
	add(claim.Kernel, span, nil, copies, "a basis that is right modulo its own prime only", "basis is not in the kernel")

	add(minpoly, sequences, m61, cube, "a proper divisor", "does not annihilate")
	add(minpoly, compact, big.NewInt(2), testmat.FromRows([]int64{0, 1, 0}, []int64{0, 0, 1}, []int64{1, 0, 0}), "a proper divisor", "does not annihilate")
	add(minpoly, compact, m61, cube, "a multiple", generates)
	add(minpoly, paper, m61, cube, "a multiple", "not the sequence's generator")
	add(minpoly, compact, m61, regular, "a wrong coefficient", generates)
	add(charpoly, linear, m61, regular, "a wrong coefficient", generates)
	add(charpoly, paper, m61, regular, "a wrong coefficient", "not the sequence's generator")
	add(charpoly, all, m61, cube, "a wrong coefficient", otherDet)
	add(charpoly, elim, big.NewInt(101), cube, "a wrong coefficient", otherDet)
	add(charpoly, elim, big.NewInt(101), cube, "a reducible extension", "not a field that the format allows")
	add(charpoly, elim, big.NewInt(13), testmat.Scalar(7, 2), "points in too small a field", "too small for challenge points")

	for _, block := range [][2]int{{}, {2, 3}} {
		for _, c := range []struct {
			schemes     []string
			lie, reason string
		}{
			{compact, "a wrong first term", "do not match the response Y"},
			{compact, "a wrong last term", "do not match the response Y"},
			{compact, "a wrong last term, defended", "Y does not solve"},
			{strided, "a wrong first term", "do not match their checkpoint"},
			{strided, "a wrong last term", "do not match their checkpoint"},
			{strided, "a wrong checkpoint", "a checkpoint is wrong"},
			{paper[1:2], "a wrong last term, defended", "a Krylov space is wrong"},
			{paper[2:], "a wrong last term, defended", "the combination T is wrong"},
			{logs, "a wrong first term", "the first half of the terms"},
			{logs, "a wrong last term", "the second half of the terms"},
			{logs, "a wrong checkpoint", "the middle checkpoint is wrong"},
		} {
			add(sequence, c.schemes, m61, regular, c.lie, c.reason).block = block
		}
	}
	add(sequence, logs, m61, regular, "a wrong first term", "one of the first terms").count = 3
	add(sequence, logs, m61, regular, "a wrong last term", "one of the first terms").count = 3
	add(sequence, strided, m61, regular, "a wrong last term", "do not match their checkpoint").count = 9
	add(sequence, strided[:1], big.NewInt(2), regular, "a wrong last term", "do not match their checkpoint")
	add(det, strided, m61, regular, "a wrong last term", "do not match their checkpoint")
	add(minpoly, logs, m61, regular, "a wrong first term", "the first half of the terms")

	add(power, sequences[:4], m61, regular, "a wrong power", "does not match the last term")
	add(power, logs, m61, regular, "a wrong power", "the power is not the claimed one")
	add(power, logs[:1], m61, regular, "a wrong power, defended", "does not follow from its half").count = 11
	add(power, logs[:1], m61, regular, "a wrong half power", "a half power is wrong").count = 11
	add(power, logs[1:], m61, regular, "a wrong power, defended", "does not follow from the powers of two").count = 11
	add(power, logs[1:], m61, regular, "a wrong half power", "a power of two is wrong").count = 11
	add(power, logs[1:], m61, regular, "a wrong top power", "a power of two does not follow").count = 11
	add(power, compact, m61, regular, "a power changed afterwards", "do not match the response Y")

	add(det, all, nil, small, "a wrong determinant", otherDet)
	add(det, linear, nil, small, "a wrong sign", otherDet)
	add(det, all, nil, small, "right modulo the primes of an earlier attempt", otherDet)
	add(charpoly, hybrid, nil, small, "right modulo the primes of an earlier attempt", generates)
	add(charpoly, hybrid, nil, cube, "right modulo its own prime only", otherDet)
	add(minpoly, sequences, nil, small, "right modulo its own prime only", "does not annihilate")
	add(minpoly, compact, nil, cube, "a proper divisor", "does not annihilate")
	add(minpoly, compact, nil, cube, "a multiple", generates)
	add(minpoly, compact, nil, cube, "a composite of its own", "not a prime")
	add(rank, elim, nil, singular, "an extra pivot", remainder)
	add(rank, elim, nil, drops, "the rank at its own prime", `"r" is out of range`)
	add(rank, elim, nil, drops, "the rank at its own prime, and too few pivots", remainder)
	list = append(list, signatureCheats()...)
	return append(list, expressionCheats()...)
}

// expectRejection demands the verdict, and its reason.
func expectRejection(t *testing.T, err error, reason string) {
	t.Helper()
	if err == nil {
		t.Fatal("ACCEPTED")
	}
	if _, verdict := errors.AsType[*proof.RejectedError](err); !verdict || !strings.Contains(option.AsFlags(err.Error()), reason) {
		t.Fatalf("got %q (%[1]T), want a rejection for %q", err, reason)
	}
}

func TestCheats(t *testing.T) {
	for _, c := range cheats() {
		for _, scheme := range c.schemes {
			t.Run(c.name(scheme), func(t *testing.T) {
				forged := forge(c.statement(scheme), c.a, c.lie)
				if !forged.told {
					t.Fatal("the lie was never told")
				}
				_, err := proof.Check(t.Context(), forged.file(), proof.CheckOptions{})
				expectRejection(t, err, c.reason)
			})
		}
	}
}

func TestTheForgerIsBelievedWhenHonest(t *testing.T) {
	seen := map[string]bool{}
	for _, c := range cheats() {
		if c.lie == "a value that depends on the solution" {
			continue // there is no true value
		}
		c.lie = ""
		for _, scheme := range c.schemes {
			if key := fmt.Sprintf("%s %p %p %p", c.name(scheme), c.a, c.left, c.right); !seen[key] {
				seen[key] = true
				if _, err := proof.Check(t.Context(), forge(c.statement(scheme), c.a, "").file(), proof.CheckOptions{}); err != nil {
					t.Errorf("%s: %v", c.name(scheme), err)
				}
			}
		}
	}
}
