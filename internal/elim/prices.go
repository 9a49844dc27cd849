package elim

import (
	"unsafe"

	"wproof/gf"
)

// prices turn operation counts into nominal nanoseconds, the unit of
// krylov.Cost, and into bytes. They depend on the field alone.
type prices struct {
	dense   float64 // a multiplication within a large matrix product
	vector  float64 // one within Axpy
	inverse float64
	bytes   float64 // of an element
}

// visitPrice is the cost of reading or writing an entry of a sparse row.
const visitPrice = 2.0

func pricesOf[E gf.Elem](f gf.Field[E]) prices {
	var zero E
	bits := float64(f.Bits())
	p := prices{bytes: float64(unsafe.Sizeof(zero))}
	switch limbs := float64((f.Bits() + 63) / 64); {
	case p.bytes > 8:
		p.dense, p.vector, p.inverse = 1+0.8*limbs*limbs, 6+3*limbs*limbs, 1000*limbs
	case f.Char().Cmp(f.Order()) != 0:
		p.dense, p.vector, p.inverse = 4, 10, 1000
	case bits <= 31:
		p.dense, p.vector, p.inverse = 0.06, 0.5, 3*bits
	default:
		p.dense, p.vector, p.inverse = 0.2, 1, 3*bits
	}
	return p
}

// front is the cost of assembling a front of m rows and n columns, and taking
// k pivots in it.
func (p *prices) front(k, m, n float64) float64 {
	const setup, perPivot, perEntry = 500, 100, 1.2
	products := k * (m*n - k*(m+n)/2 + k*k/3)
	factors := k * (m + n - k)
	return setup + k*(perPivot+p.inverse) + m*n*perEntry*p.bytes/8 + factors*(4+6*p.vector) + products*p.dense
}

// singles is the cost of that many pivots by Markowitz's rule.
func (p *prices) singles(pivots, visits, updates float64) float64 {
	return pivots*p.inverse + visits*visitPrice + updates*p.vector
}

// sparseBytes is the memory for the entries of an active matrix, and for those
// of its factors. It allows for slices that have room to grow.
func (p *prices) sparseBytes(active, factors float64) float64 {
	return 1.5 * (active*(p.bytes+8) + factors*(p.bytes+4))
}
