// Package cost holds the models and cut-offs by which the prover chooses among
// methods. Times are nominal nanoseconds on one thread. They serve to compare
// routes, and are never read from a clock.
//
// The files are of two kinds:
//
//   - bytes_*.go decide what a proof holds: which pivots, how large a core, which
//     strides. A change there changes the bytes of new proofs, though old proofs
//     stay valid. Nothing in them may depend on the CPU or the threads.
//   - speed_*.go choose among ways to the same result. A change there leaves every
//     proof as it is, but may leave some saved units of an earlier run unused.
package cost

import (
	"unsafe"

	"wproof/gf"
)

// Mul is a product that the compiler may not fuse with a sum. Only some CPUs
// would round that differently, and then perhaps choose another route.
func Mul(a, b float64) float64 { return float64(a * b) }

func elemBytes[E gf.Elem]() float64 { return float64(unsafe.Sizeof(*new(E))) }
