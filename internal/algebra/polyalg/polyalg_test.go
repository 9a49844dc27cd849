package polyalg

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"wproof/gf"
	"wproof/internal/base/poly"
	"wproof/internal/testkit/polytest"
)

func TestDivision(t *testing.T) { polytest.EachField(t, division, division) }

func TestGCD(t *testing.T) { polytest.EachField(t, gcds, gcds) }

func TestGenerator(t *testing.T) { polytest.EachField(t, generators, generators) }

func division[E gf.Elem](e polytest.Env[E]) {
	f := e.Field
	for _, n := range [][2]int{{0, 0}, {0, 3}, {5, 0}, {2000, 0}, {3000, 1}, {3001, 3}, {1500, 48}, {2500, 280}, {20, 500}, {400, 512}} {
		q, r, b := poly.Trim(e.Random(n[0])), poly.Trim(e.Random(n[1])), append(e.Random(n[1]), e.FromInt(-1))
		a := append(Add(f, e.Times(q, b), r), e.FromInt(0))
		gotQ, gotR := DivMod(f, a, b)
		e.Equal(fmt.Sprint("quotient ", n), gotQ, q)
		e.Equal(fmt.Sprint("remainder ", n), gotR, r)
		e.Equal(fmt.Sprint("Mod ", n), Mod(f, a, b), r)
		e.Equal(fmt.Sprint("plain Mod ", n), poly.Mod(f, a, b), r)
		e.Equal("Mod by zero", Mod(f, a, nil), poly.Trim(a))
		e.Equal("plain Mod by zero", poly.Mod(f, a, nil), poly.Trim(a))
		var y E
		x := e.Random(1)[0]
		for _, c := range slices.Backward(a) {
			y = e.Add(e.Mul(y, x), c)
		}
		e.Equal("Eval", []E{poly.Eval(f, a, x)}, []E{y})
	}
	for _, d := range []int{1, 4, 130} {
		a, m, want := e.Random(d+2), e.Monic(d), []E{e.One()}
		for k := range int64(7) {
			e.Equal("PowMod", PowMod(f, a, big.NewInt(k), m), want)
			e.Equal("plain PowMod", poly.PowMod(f, a, big.NewInt(k), m), want)
			want = Mod(f, e.Times(want, a), m)
		}
	}
}

func gcds[E gf.Elem](e polytest.Env[E]) {
	f := e.Field
	sizes := [][3]int{{400, 410, 30}, {500, 3, 0}, {2, 9, 400}}
	for range 60 {
		sizes = append(sizes, [3]int{e.Rand.IntN(7), e.Rand.IntN(7), e.Rand.IntN(3)})
	}
	for _, n := range sizes {
		common := e.Monic(n[2])
		a, b := e.Times(e.Random(n[0]), common), e.Times(e.Random(n[1]), common)
		rule := Add(f, e.Times(Derivative(f, a), b), e.Times(a, Derivative(f, b)))
		e.Equal("derivative", Derivative(f, e.Times(a, b)), rule)
		// A common divisor is the greatest if what it leaves of a is a unit modulo what it leaves of b.
		g := GCD(f, a, b)
		restA, _ := DivMod(f, a, g)
		if restB, _ := DivMod(f, b, g); len(restB) > 1 {
			e.Equal("inverse", Mod(f, e.Times(InvMod(f, restA, restB), restA), restB), []E{e.One()})
		}
		e.Equal("g divides", append(Mod(f, a, g), Mod(f, b, g)...), nil)
		e.Equal("g is monic", poly.Monic(f, g), g)
		e.Equal("Euclid", poly.Monic(f, poly.Euclid(f, slices.Clone(a), slices.Clone(b))), g)
		e.Equal("LCM", e.Times(LCM(f, a, b), g), poly.Monic(f, e.Times(a, b)))
		if len(g) != 1 || len(b) < 2 {
			e.Equal("no inverse", InvMod(f, a, b), nil)
		}
	}
}

func generators[E gf.Elem](e polytest.Env[E]) {
	f := e.Field
	for round := range 160 {
		s := e.Hostile(round%20+round/150*e.Rand.IntN(700), 1)
		H, phi, psi := Rational(f, s)
		e.Equal("Generator", poly.Generator(f, s), H)
		d := len(H) - 1
		if d != e.Complexity(s) || H[d] != e.One() {
			e.Fatalf("%d terms: degree %d, want a monic one of %d", len(s), d, e.Complexity(s))
		}
		for i := range len(s) - d {
			e.Equal("recurrence", poly.Trim([]E{e.Dot(H, s[i:i+d+1])}), nil)
		}
		h := make([]E, d)
		for i := range h {
			h[i] = e.Dot(H[i+1:], s[:d-i])
		}
		e.Equal("Bezout", Add(f, e.Times(phi, h), e.Times(psi, H)), []E{e.One()})
		if len(phi) > d || d > 0 && len(psi) > d-1 {
			e.Fatalf("degree %d: cofactors of %d and %d coefficients", d, len(phi), len(psi))
		}
	}
}

// The polynomials are too long for the textbook products, so an identity is
// checked at a point: a wrong one passes with a chance of 2^-45.
func TestLongPolynomials(t *testing.T) {
	e := polytest.New(t, polytest.Word(1<<61-1))
	x := e.Random(1)[0]
	at := func(a []uint64) (y uint64) {
		for _, c := range slices.Backward(a) {
			y = e.Add(e.Mul(y, x), c)
		}
		return y
	}
	common := e.Monic(5000)
	a, b := poly.Mul(e.Field, e.Random(40000), common), poly.Mul(e.Field, e.Random(17000), common)
	e.Equal("GCD", GCD(e.Field, a, b), common)
	if q, r := DivMod(e.Field, a, b); len(r) >= len(b) || e.Add(e.Mul(at(q), at(b)), at(r)) != at(a) {
		t.Error("the quotient or the remainder is wrong")
	}
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}
