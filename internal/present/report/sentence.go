package report

import (
	"fmt"
	"math/big"
	"strings"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/internal/files/formats"
	"wproof/proof/verify"
)

// sentenceValue is the longest value that a sentence holds whole.
const sentenceValue = 120

// Sentence says what a valid proof shows, as a mathematician would. It speaks of a graph or a
// complex only if the source has one.
func Sentence(s *verify.Statement, from Source) Words {
	if s.Field != nil && !from.isGraph(formats.Adjacency) {
		from.Origin = nil // a degree is a sum of integers, and not of the field's elements
	}
	clause, found := theorem(s, from)
	if !found {
		clause = inField(s, ofMatrix(s, from))
	}
	return asserted(clause, s.Security)
}

// asserted makes a sentence of a clause, which under a weak proof is only a claim.
func asserted(clause Words, security int) Words {
	if security < verify.DefaultSecurity {
		clause = say("a weak proof claims this: %v", clause)
	}
	return clause.sentence()
}

// inField puts the field in front of a clause, unless that is the rationals.
func inField(s *verify.Statement, clause Words) Words {
	switch {
	case s.Modulus == nil:
		return clause
	case s.Field == nil:
		return say("modulo %v, %v", modulus(s), clause)
	}
	name, polynomial, _ := strings.Cut(field.Words(s.Field), " with the polynomial ")
	over := say("over %v with the polynomial %v", symbols(name), symbols(polynomial))
	if s.Claim != claim.Rank {
		over = say("%v, whose elements are written as numbers with their coefficients as digits in base %v", over, s.Field.Char())
	}
	return say("%v, %v", over, clause)
}

func modulus(s *verify.Statement) Words { return symbols(shiftText(new(big.Rat).SetInt(s.Modulus))) }

// minus writes a - shift·I.
func minus(a string, shift *big.Rat) string {
	if shift == nil || shift.Sign() == 0 {
		return a
	}
	sign := map[int]string{1: " - ", -1: " + "}[shift.Sign()]
	if size := shiftText(new(big.Rat).Abs(shift)); size != "1" {
		return a + sign + size + " I"
	}
	return a + sign + "I"
}

// shortValue is Short, as a formula wherever it is one.
func shortValue(s *verify.Statement) Words {
	text := Short(s, sentenceValue)
	if strings.HasPrefix(text, "a ") {
		return prose(text)
	}
	return symbols(text)
}

// ofMatrix states a claim as one about a matrix.
func ofMatrix(s *verify.Statement, from Source) Words {
	noun := from.noun(s)
	if whole := from.wholeExpression(s); whole != "" { // it shows any shift and transposing itself
		noun, from = say("the %v matrix %v", dimensions(s.Rows, s.Cols), literal(whole)), Source{}
	}
	if s.Right != nil {
		return withVectors(s, from, noun)
	}
	// Of these claims, only a kernel and the side of a cokernel change under transposing.
	subject, where := noun, Words{}
	if from.shifted() {
		subject, where = symbols(minus("A", from.Options.Shift)), say(", where %v is %v", symbols("A"), noun)
	}
	switch s.Claim {
	case claim.Signature:
		if s.Shift.Sign() == 0 {
			return say("%v is %v, with %v positive, %v negative and %v zero eigenvalues", noun, definiteness(s),
				s.Value[0].RatString(), s.Value[1].RatString(), s.Value[2].RatString())
		}
		return say("the matrix %v is %v, where %v is %v and has %v", symbols(minus("A", s.Shift)), definiteness(s), symbols("A"), noun, eigenvalues(s))
	case claim.Kernel:
		side := map[bool]string{false: "right", true: "left"}[from.Options.Transpose]
		return say("the %v kernel of %v %v%v", side, subject, span(s), where)
	case claim.Smith:
		rows, cols := from.size(s)
		side := map[bool]string{false: "columns", true: "rows"}[cols < rows]
		return say("by its Smith normal form, %v has rank %v, and %v modulo its %v is %v%v", subject, Count(smithRank(s)),
			symbols(fmt.Sprint("Z^", min(rows, cols))), side, directSum(cokernel(s, sentenceValue)), where)
	}
	return say("the %v of %v is %v%v", Name(s), subject, shortValue(s), where)
}

// span says how large a kernel is, and gives a short basis.
func span(s *verify.Statement) Words {
	if s.Basis.Cols() == 0 {
		return say("is zero")
	}
	dimension := say("has dimension %v", Count(s.Basis.Cols()))
	if 3*int64(s.Basis.Rows())*int64(s.Basis.Cols()) <= sentenceValue {
		if text := Value(s); len(text) <= sentenceValue {
			return say("%v, with the basis %v", dimension, symbols(text[1:len(text)-1]))
		}
	}
	return dimension
}

// withVectors is ofMatrix for the claims that have vectors V, and perhaps U.
func withVectors(s *verify.Statement, from Source, noun Words) Words {
	a := minus("A", from.Options.Shift)
	if from.shifted() {
		a = "(" + a + ")"
	}
	base, given := a, say("%v is", symbols("V"))
	if from.Options.Transpose {
		a += "^T"
		base = "(" + a + ")"
	}
	if s.Left != nil {
		given = say("%v and %v are", symbols("U"), symbols("V"))
	}
	where, system := say("where %v given in the proof and %v is %v", given, symbols("A"), noun), symbols(a+" X = V")
	switch i, j, isEntry := entryOf(s); {
	case s.Claim == claim.Power:
		return say("the product %v is %v, %v", symbols(fmt.Sprintf("%s^%d V", base, s.Exponent)), shortValue(s), where)
	case s.Claim == claim.Sequence:
		return say("the terms %v for %v are %v, %v", symbols("U^T "+base+"^i V"), symbols(fmt.Sprint("i < ", s.Terms)), shortValue(s), where)
	case unsolvable(s):
		return say("the system %v has no solution, %v", system, where)
	case isEntry:
		return say("the entry %v of the inverse of %v, or of every generalized inverse if there is none, is %v, where %v is %v",
			symbols(fmt.Sprintf("(%d, %d)", i, j)), symbols(a), shortValue(s), symbols("A"), noun)
	case s.Left != nil:
		return say("the system %v is solvable, and for every solution %v is %v, %v", system, symbols("U^T X"), shortValue(s), where)
	case s.Solution.Unique:
		return say("the only solution of %v is %v, %v", system, shortValue(s), where)
	}
	return say("one of the solutions of %v, which has several, is %v, %v", system, shortValue(s), where)
}
