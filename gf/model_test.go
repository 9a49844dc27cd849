package gf

import (
	"math/big"
	"math/rand/v2"
)

// model is the reference for a field: polynomials over math/big, sharing no
// code with the package. An element is a number whose digits, of as many bits
// as p-1 has, are its coefficients. A prime field has the modulus x.
type model struct {
	p       *big.Int
	modulus []uint64
}

func (m model) width() uint { return uint(new(big.Int).Sub(m.p, big.NewInt(1)).BitLen()) }

func (m model) digits(a *big.Int) []*big.Int {
	out := make([]*big.Int, len(m.modulus))
	for i := range out {
		out[i] = field(a, uint(i)*m.width(), m.width())
	}
	return out
}

// field returns width bits of a, from bit pos on.
func field(a *big.Int, pos, width uint) *big.Int {
	x := new(big.Int).Rsh(a, pos)
	high := new(big.Int).Rsh(x, width)
	return x.Sub(x, high.Lsh(high, width))
}

// element builds an element from its coefficients, of any size.
func (m model) element(digit func(i int) *big.Int) *big.Int {
	a := new(big.Int)
	for i := range m.modulus {
		d := new(big.Int).Mod(digit(i), m.p)
		a.Or(a, d.Lsh(d, uint(i)*m.width()))
	}
	return a
}

func (m model) add(a, b *big.Int) *big.Int {
	x, y := m.digits(a), m.digits(b)
	return m.element(func(i int) *big.Int { return x[i].Add(x[i], y[i]) })
}

func (m model) neg(a *big.Int) *big.Int {
	x := m.digits(a)
	return m.element(func(i int) *big.Int { return x[i].Neg(x[i]) })
}

func (m model) mul(a, b *big.Int) *big.Int {
	d := len(m.modulus)
	x, y, z := m.digits(a), m.digits(b), make([]big.Int, 2*d)
	var t big.Int
	for i := range x {
		for j := range y {
			z[i+j].Add(&z[i+j], t.Mul(x[i], y[j]))
		}
	}
	for i := d - 2; i >= 0; i-- {
		z[i+d].Mod(&z[i+d], m.p)
		for j, c := range m.modulus {
			z[i+j].Sub(&z[i+j], t.Mul(t.SetUint64(c), &z[i+d]))
		}
	}
	return m.element(func(i int) *big.Int { return &z[i] })
}

func (m model) random(rng *rand.Rand) *big.Int {
	return m.element(func(int) *big.Int {
		x := new(big.Int)
		for range m.width()/64 + 2 {
			x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(rng.Uint64()))
		}
		return x
	})
}

// largest has every digit at p-1, the worst case for delayed reduction.
func (m model) largest() *big.Int {
	return m.element(func(int) *big.Int { return big.NewInt(-1) })
}

// edges returns values next to 0, p, p/2 and the boundaries of limbs.
func (m model) edges() []*big.Int {
	one := big.NewInt(1)
	out := []*big.Int{new(big.Int), one, new(big.Int).Sub(m.p, one), m.largest()}
	digits := []*big.Int{big.NewInt(-2), new(big.Int).Rsh(m.p, 1), new(big.Int).Rsh(new(big.Int).Add(m.p, one), 1)}
	for _, bit := range []uint{26, 32, 52, 64, m.width() - 1} {
		if bit < m.width() {
			x := new(big.Int).Lsh(one, bit)
			digits = append(digits, x, new(big.Int).Sub(x, one))
		}
	}
	for _, d := range digits {
		out = append(out, m.element(func(int) *big.Int { return d }))
	}
	return out
}
