// Package nullspace finds the kernel of a matrix over the rationals.
package nullspace

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"wproof/gf"
	"wproof/internal/base/rational"
	"wproof/internal/base/run"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/lattice"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
)

// An Image returns the reduced basis of the kernel modulo a prime, or nil if that is of no use.
type Image func(ctx context.Context, f gf.Field[uint64]) (*rational.Matrix, error)

// An Outline is what the primes so far show of a basis.
type Outline struct {
	Primes, Entries int
	Lasts           []uint32 // the last row of each vector
}

// ByPrimes returns the reduced basis of a kernel, from its images modulo primes. The digest
// is the whole matrix's, which has so many more columns that are empty. A wrong result is rare, and fails its
// proof. After each round that has not settled it, shortcut may end the search with a basis or an error.
func ByPrimes(ctx context.Context, digest []byte, empty int, image Image, o attempt.Options, shortcut func(Outline) (*rational.Matrix, error)) (*rational.Matrix, error) {
	ctx, seed := o.Begin(ctx, "kernel", digest)
	primes := crt.NewPrimes(seed)
	var sum residues
	for taken, count := 0, 1; ; taken, count = taken+count, 1+(taken+count)/3 {
		batch := primes.Range(taken, count)
		meter := run.Phase(ctx, fmt.Sprintf("kernels modulo primes %d to %d", taken+1, taken+count), int64(count))
		images, err := resume.Spread(resume.Counting(ctx, meter, 1), fmt.Sprint("primes-", taken), count, func(ctx context.Context, i int) ([]byte, error) {
			defer meter.Add(1)
			if taken > 0 {
				ctx = run.Silent(ctx)
			}
			basis, err := image(ctx, crt.Field(batch[i]))
			if basis == nil {
				return nil, err
			}
			return basis.Encode(), nil
		})
		if meter.Done(); err != nil {
			return nil, err
		}
		for i, data := range images {
			if len(data) == 0 {
				continue
			}
			basis, err := rational.Decode(data)
			if err != nil {
				resume.Unit(resume.Scope(ctx, fmt.Sprint("primes-", taken)), fmt.Sprint(i)).Discard()
				return nil, resume.ErrMalformed
			}
			sum.add(basis, batch[i])
		}
		if sum.modulus == nil {
			continue
		}
		// An entry is held as a residue, and then as a fraction of half that length on each side.
		bytes := float64(len(sum.values)) * (bytesPerNumber + float64(sum.modulus.BitLen())/2)
		if err := o.Reserve(ctx, fmt.Sprintf("the kernel has a basis of %d vectors of length %d, whose fractions", len(sum.lasts)+empty, sum.rows+empty), bytes); err != nil {
			return nil, err
		}
		if basis, err := sum.fractions(ctx, crt.Margin(o.Number)); basis != nil || err != nil {
			return basis, err
		}
		if basis, err := shortcut(Outline{taken + count, len(sum.values), sum.lasts}); basis != nil || err != nil {
			return basis, err
		}
	}
}

// bytesPerNumber is about what a big number takes in a map, beside its digits.
const bytesPerNumber = 100

// residues are the entries of a basis modulo a product of primes.
type residues struct {
	rows    int
	lasts   []uint32 // the last row of each column
	modulus *big.Int
	values  map[[2]uint32]*big.Int // by row and column; those that are zero so far are absent
}

// add takes in the basis modulo another prime. An unlucky prime makes more columns of
// the matrix depend on earlier ones, or makes one do so sooner. It is left out.
func (s *residues) add(basis *rational.Matrix, p uint64) {
	rows, cols := basis.Pattern()
	lasts := make([]uint32, basis.Cols())
	for k, j := range cols {
		lasts[j] = rows[k]
	}
	switch luck := cmp.Or(len(s.lasts)-len(lasts), slices.Compare(lasts, s.lasts)); {
	case s.modulus == nil || luck > 0:
		*s = residues{basis.Rows(), lasts, big.NewInt(1), map[[2]uint32]*big.Int{}}
	case luck < 0:
		return
	}
	here := make(map[[2]uint32]uint64, len(rows))
	for k := range rows {
		at := [2]uint32{rows[k], cols[k]}
		x, _ := basis.Small(k)
		if here[at] = uint64(x); s.values[at] == nil {
			s.values[at] = new(big.Int)
		}
	}
	// Garner's step adds the multiple of the modulus that sets the new residue right.
	m, step := crt.NewReducer(p), new(big.Int)
	inverse := m.Inv(m.Residue(s.modulus))
	for at, x := range s.values {
		step.SetUint64(m.Mul(m.Sub(here[at], m.Residue(x)), inverse))
		x.Add(x, step.Mul(step, s.modulus))
	}
	s.modulus.Mul(s.modulus, step.SetUint64(p))
}

// fractions returns the matrix of short fractions that have these residues, or nil if
// the modulus is not yet margin bits longer than one of them.
func (s *residues) fractions(ctx context.Context, margin int) (*rational.Matrix, error) {
	b, m := entries.NewBuilder(s.rows, len(s.lasts)), s.modulus
	half, den := new(big.Int).Rsh(m, 1), big.NewInt(1)
	var num big.Int
	var value big.Rat
	isShort := func(x *big.Int) bool {
		if num.Mod(num.Mul(x, den), m).Cmp(half) > 0 {
			num.Sub(&num, m)
		}
		return num.BitLen()+den.BitLen()+margin <= m.BitLen()
	}
	for _, at := range slices.SortedFunc(maps.Keys(s.values), func(a, b [2]uint32) int { return slices.Compare(a[:], b[:]) }) {
		// The denominators all divide one minor, so that of the last entry often serves.
		if x := s.values[at]; !isShort(x) {
			if den = lattice.Denominator(x, m, margin); den == nil || !isShort(x) {
				return nil, nil
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		b.AddRat(int(at[0]), int(at[1]), value.SetFrac(&num, den))
	}
	return b.Build()
}
