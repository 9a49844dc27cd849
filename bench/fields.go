package main

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// overField starts the variant that keeps a matrix's pattern, and gives it random nonzero elements
// of the extension whose order follows.
const overField = "over-"

// over returns the problem on the same pattern over the extension of that order.
func (p problem) over(order string) problem {
	p.variant, p.modulus = overField+order, order
	return p
}

func (p problem) isOverExtension() bool { return strings.HasPrefix(p.variant, overField) }

// fieldFlag returns the flag that takes the problem's modulus.
func (p problem) fieldFlag() string {
	if p.isOverExtension() {
		return "--field"
	}
	return "--mod"
}

// fillFromField makes that variant.
func (l *listing) fillFromField(order string) {
	q, _ := strconv.Atoi(order) // the targets below hold only numbers there
	random := rand.New(rand.NewPCG(1, 1))
	for k := range l.entries {
		l.entries[k].value = strconv.Itoa(1 + random.IntN(q-1))
	}
}

func fieldTargets() []target {
	prime := det("sparse10 20000", p16)
	all := []target{beats("field/rank", auto(rank(prime.matrix, p16).over("256")), 1, by(m4rie))}
	for _, c := range []struct {
		order  string
		factor float64
	}{{"4", 2}, {"256", 2}, {"9", 4}, {"59049", 10}} {
		j := auto(prime.over(c.order))
		all = append(all, quotient("field/det/"+j.String(), "over GF("+c.order+")", j,
			"the second release modulo 65521", job{problem: prime, program: baseline}, goal{atMost: c.factor}))
	}
	return all
}
