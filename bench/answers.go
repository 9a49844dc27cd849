package main

import (
	"fmt"
	"math/big"
	"strings"
)

// known holds answers that other programs gave: SpaSM the ranks, and LinBox the rest.
var known = map[problem]string{
	rank("matching 12 4", spasmPrime):    "39535",
	rank("chessboard 7 7 5", spasmPrime): "29448",
	rank("chessboard 7 8 4", spasmPrime): "48161",
	rank("chessboard 7 8 5", spasmPrime): "92959",
	rank("chessboard 8 8 4", spasmPrime): "100289",
	smith("matching 11 4"):               "1 10098 3 45",
	smith("chessboard 6 7 4"):            "1 8988 3 1",
	det("sparse10 20000", p26):           "52896536",
	det("trefethen 20000", p26):          "39203720",
}

// subject leaves out the variants that cannot change the answer.
func (p problem) subject() problem {
	if p.claim == "rank" {
		return p.as("")
	}
	return p
}

// agrees reports whether p's answer fits q's. They can be compared if the problems
// are the same, or if q is p's determinant modulo a prime.
func agrees(p problem, answer string, q problem, other string) (same, compared bool) {
	p, q = p.subject(), q.subject()
	if answer == "" || other == "" {
		return false, false
	}
	if p.claim == "det" && p.modulus == integers && q.modulus != integers {
		x, isInteger := new(big.Int).SetString(answer, 10)
		if modulus, ok := new(big.Int).SetString(q.modulus, 10); ok && isInteger {
			p.modulus, answer = q.modulus, x.Mod(x, modulus).String()
		}
	}
	return answer == other, p == q
}

// compare fails the case if a result contradicts an earlier one.
func (b *bench) compare(j job, r result) {
	for other, s := range b.results {
		same, compared := agrees(j.problem, r.Answer, other.problem, s.Answer)
		if !compared {
			same, compared = agrees(other.problem, s.Answer, j.problem, r.Answer)
		}
		if compared && !same {
			b.fail(fmt.Errorf("the answers differ: %.40s from %s, %.40s from %s", r.Answer, j.who(), s.Answer, other.who()))
		}
	}
}

// confirm compares the answer of a job that has run with one from outside wproof, and says with which.
func (b *bench) confirm(j job) string {
	answer := b.results[j].Answer
	if b.err != nil || answer == "" {
		return ""
	}
	source, same := b.secondOpinion(j.problem, answer)
	if source == "" {
		return "no second opinion"
	}
	if !same {
		b.fail(fmt.Errorf("%.40s from %s is not the same as %s", answer, j.who(), source))
	}
	return "same as " + source
}

func (b *bench) secondOpinion(p problem, answer string) (source string, same bool) {
	if same, compared := closedForm(b.scaled(p), answer); compared {
		return "the closed form", same
	}
	for q, other := range known {
		if same, compared := agrees(b.scaled(p), answer, q, other); compared {
			return "the known value" + modulo(p, q), same
		}
	}
	// Results of this run have been compared already.
	for other, r := range b.results {
		if _, compared := agrees(p, answer, other.problem, r.Answer); compared && other.isPeer() {
			if source = other.who() + modulo(p, other.problem); !isRelease(other.program) {
				return source, true
			}
		}
	}
	// The jobs below serve only for their answers, so a kept result always does.
	reference, expected := linBox("wiedemann"), p
	switch {
	case p.variant == plusOnes:
		reference = job{problem: p.as(bordered), program: release, scheme: "compact"}
	case p.claim == "det" && p.modulus == integers && p.file == "":
		expected.modulus = p26
		reference.problem = expected
	default:
		return source, true
	}
	r, err := b.peer(b.peerTimeout, reference, true)
	b.fail(err)
	if same, compared := agrees(p, answer, expected, r.Answer); compared {
		return strings.TrimSpace(reference.who() + modulo(p, expected) + " " + reference.variant), same
	}
	return source, true
}

func modulo(p, q problem) string {
	if p.modulus == q.modulus {
		return ""
	}
	return " modulo " + q.modulus
}

func closedForm(p problem, answer string) (same, compared bool) {
	switch p.claim + " " + p.kind() {
	case "det grid":
		return countsGridTrees(answer, p.argument(1), 2, p.modulus)
	case "det cube":
		return countsGridTrees(answer, p.argument(1), 3, p.modulus)
	case "det toeplitz":
		column, row := randomToeplitz(p.argument(1))
		return answer == fmt.Sprint(toeplitzDeterminant(column, row, 1<<61-1)), p.modulus == p61
	case "charpoly hypercube":
		return isHypercubePolynomial(answer, p.argument(1)), p.modulus == p61
	case "signature gram":
		return isGramSignature(answer, p.argument(1), p.argument(2)), true
	case "signature hypercube":
		return isHypercubeSignature(answer, p.argument(1), p.shift), true
	case "rank deficient": // the rows that are not sums are random, and almost surely independent
		return answer == fmt.Sprint(p.argument(1)-p.argument(3)), true
	}
	return false, false
}
