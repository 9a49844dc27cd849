package proof

import (
	"context"
	"errors"
	"math/big"

	"wproof/matrix"
)

// Options say what Make proves, and how. The zero value asks for the exact
// determinant. The proof's bytes do not depend on Threads or on the machine.
type Options struct {
	Claim   string   // as in Statement; "" is "det"
	Modulus *big.Int // a prime of up to 1,024 bits, or nil for the exact answer

	// The inputs of the claims "power" and "sequence", which need a Modulus.
	Exponent    uint64
	Terms       int
	Left, Right *matrix.Matrix

	// Scheme is "auto" or "", "compact", "elimination", "hybrid", "checkpoint",
	// "dense", "levels", "log" or "log-single". docs/schemes.md compares them.
	Scheme string
	// The parameters of the last five schemes. Zeros choose the best.
	Stride, Levels int
	Block          [2]int

	Security int  // in bits; 0 is DefaultSecurity
	Detached bool // leave the matrix out of the proof

	Threads  int            // 0 is every core
	Memory   int64          // 0 is DefaultMemory
	Progress func(Progress) // may be nil; it is called once at a time
}

// Validate returns the *OptionError that Make would, without doing the work.
func (o Options) Validate(*matrix.Matrix) error { return nil }

// Make computes a claim about a, and returns its proof after checking it.
func Make(context.Context, *matrix.Matrix, Options) ([]byte, *Statement, error) {
	return nil, nil, errors.New("the prover is not built yet")
}
