package gf

import (
	"io"
	"math/big"
	"slices"

	"wproof/internal/base/simd"
	"wproof/internal/base/word"
)

// wide is GF(p) on two or more limbs. It stores x as x R mod p (Montgomery's
// form). The prime decides the number of limbs, and any further words of an E stay zero.
type wide[E Elem] struct {
	m     *word.Wide
	fast  *simd.Limbs // nil beyond four limbs
	p     *big.Int
	width uint // bit length of p
	unit  E    // the limbs of 1: a product with it leaves Montgomery's form
	r     E    // R, the form of 1
	r2    E    // R²: a product with it enters the form
}

func newWide[E Elem](p *big.Int) *wide[E] {
	f := &wide[E]{p: new(big.Int).Set(p), width: uint(p.BitLen())}
	n := word.Limbs(p.BitLen())
	f.m = word.NewWide(p, n)
	if n <= 4 {
		f.fast = simd.NewLimbs(f.m, word.Size[E]())
	}
	for i, power := range []*E{&f.unit, &f.r, &f.r2} {
		x := new(big.Int).Lsh(big.NewInt(1), uint(64*n*i))
		word.SetLimbs(limbs(power), x.Mod(x, p))
	}
	return f
}

func (f *wide[E]) sealed() {}

func (f *wide[E]) Kind() Kind { return WidePrime }

func (f *wide[E]) Order() *big.Int { return f.Char() }
func (f *wide[E]) Char() *big.Int  { return new(big.Int).Set(f.p) }
func (f *wide[E]) Bits() int       { return int(f.width) }
func (f *wide[E]) One() E          { return f.r }

func (f *wide[E]) FromInt(x int64) (a E) {
	limbs(&a)[0] = uint64(max(x, -x))
	f.mul(&a, &f.r2, &a)
	if x < 0 {
		return f.Neg(a)
	}
	return a
}

func (f *wide[E]) FromBig(x *big.Int) (a E) {
	if x.Sign() < 0 || x.BitLen() > 64*f.m.N {
		x = new(big.Int).Mod(x, f.p)
	}
	word.SetLimbs(limbs(&a), x)
	f.mul(&a, &f.r2, &a)
	return a
}

func (f *wide[E]) Big(a E) *big.Int {
	f.mul(&a, &a, &f.unit)
	return word.FromLimbs(limbs(&a)[:f.m.N])
}

func (f *wide[E]) add(z, x, y *E) {
	switch f.m.N {
	case 2:
		two(z)[0], two(z)[1] = f.m.Add2(two(x)[0], two(x)[1], two(y)[0], two(y)[1])
	case 4:
		f.m.Add4(four(z), four(x), four(y))
	default:
		f.m.Add(limbs(z), limbs(x), limbs(y))
	}
}

func (f *wide[E]) sub(z, x, y *E) {
	switch f.m.N {
	case 2:
		two(z)[0], two(z)[1] = f.m.Sub2(two(x)[0], two(x)[1], two(y)[0], two(y)[1])
	case 4:
		f.m.Sub4(four(z), four(x), four(y))
	default:
		f.m.Sub(limbs(z), limbs(x), limbs(y))
	}
}

// mul sets z = x y / R. Only x need be reduced.
func (f *wide[E]) mul(z, x, y *E) {
	switch f.m.N {
	case 2:
		two(z)[0], two(z)[1] = f.m.Mul2(two(x)[0], two(x)[1], two(y)[0], two(y)[1])
	case 4:
		f.m.Mul4(four(z), four(x), four(y))
	default:
		f.m.Mul(limbs(z), limbs(x), limbs(y))
	}
}

func (f *wide[E]) Add(a, b E) (z E) { f.add(&z, &a, &b); return z }
func (f *wide[E]) Sub(a, b E) (z E) { f.sub(&z, &a, &b); return z }
func (f *wide[E]) Mul(a, b E) (z E) { f.mul(&z, &a, &b); return z }
func (f *wide[E]) Neg(a E) (z E)    { f.sub(&z, &z, &a); return z }

func (f *wide[E]) Inv(a E) E {
	x := f.Big(a)
	x.ModInverse(x, f.p) // leaves 0 as it is
	return f.FromBig(x)
}

func (f *wide[E]) Pack(dst []byte, x []E) []byte {
	w := bitWriter{buf: slices.Grow(dst, int(packedSize(len(x), f.width)))}
	var a E
	for i := range x {
		f.mul(&a, &x[i], &f.unit)
		for at := uint(0); at < f.width; at += 64 {
			w.write(limbs(&a)[at/64], min(f.width-at, 64))
		}
	}
	return w.finish()
}

// read sets z to the residue at bit pos of src, or reports that it is not one.
func (f *wide[E]) read(z *E, src []byte, pos uint64) bool {
	var a E
	for at := uint(0); at < f.width; at += 64 {
		limbs(&a)[at/64] = readBits(src, pos+uint64(at), min(f.width-at, 64))
	}
	if !f.m.Reduced(limbs(&a)) {
		return false
	}
	f.mul(&a, &a, &f.r2)
	*z = a
	return true
}

func (f *wide[E]) Unpack(x []E, src []byte) error {
	if err := checkFrame(src, len(x), f.width); err != nil {
		return err
	}
	for i := range x {
		if !f.read(&x[i], src, uint64(i)*uint64(f.width)) {
			return errUnreduced(i)
		}
	}
	return nil
}

func (f *wide[E]) Sample(x []E, r io.Reader) error {
	size := int(f.width+7) / 8
	buf := make([]byte, min(len(x), sampleBatch)*size)
	for len(x) > 0 {
		end := min(len(x), sampleBatch) * size
		if _, err := io.ReadFull(r, buf[:end]); err != nil {
			return err
		}
		for at := 0; at < end; at += size {
			if f.read(&x[0], buf, 8*uint64(at)) {
				x = x[1:]
			}
		}
	}
	return nil
}
