package proof

import (
	"context"
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/base/ring"
	"wproof/internal/files/entries"
	"wproof/matrix"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/protocol"
)

// Torsion is the generators that the proof of a Smith form holds.
type Torsion struct {
	// Column j of OfColumns has the order Orders[j] in Z^Rows modulo the columns of the matrix. Column j
	// of OfRows has it in Z^Cols modulo the rows. In both, the torsion is the direct sum of the groups that
	// they generate, and of a cyclic group of order Tail, for which the proof needs no generator.
	OfColumns, OfRows *matrix.Matrix
	Orders            []*big.Int
	Tail              *big.Int
}

// Generators checks the proof of a Smith form, with the errors of [Check], and returns its generators.
func Generators(ctx context.Context, data []byte, o CheckOptions) (*Torsion, error) {
	s, err := Check(ctx, data, o)
	if err != nil {
		return nil, err
	} else if s.Claim != ClaimSmith {
		return nil, &OptionError{Reason: "only the proof of a Smith normal form holds generators, and this one is of the claim " + s.Claim}
	}
	// All of these bytes have just been checked, so they decode.
	b, _ := bundle.Decode(data, math.MaxInt64)
	a, first := (*rational.Matrix)(o.Matrix), map[string][]byte{}
	if a == nil {
		a, _ = rational.Decode(b.Matrix)
	}
	for _, section := range slices.Backward(b.Sections) {
		first[section.Label] = section.Data
	}
	message := func(label string) *rational.Matrix {
		m, _ := rational.Decode(first[label])
		return m
	}
	pivots := func(label string) []uint32 {
		list := make([]uint32, binary.LittleEndian.Uint64(first["units"]))
		for k := range list {
			list[k] = binary.LittleEndian.Uint32(first[label][4*k:])
		}
		return list
	}
	t := &Torsion{Tail: big.NewInt(1)}
	if first["tail"] != nil {
		t.Tail = message("tail").Rat(0).Num()
	}
	t.Orders = protocol.Orders(&b.Statement, t.Tail)
	part := protocol.Restrict(&b.Statement, a)
	core := ring.NewCore(part.A, pivots("rows"), pivots("cols"))
	if t.OfColumns, err = generatorsOf(ctx, a, core, message("X"), t.Orders, false); err == nil {
		t.OfRows, err = generatorsOf(ctx, a, core, message("Y"), t.Orders, true)
	}
	return t, err
}

// generatorsOf returns A·x/m, or Aᵀ·x/m, for each row x of a message and its order m. It first
// extends x over the pivots of the core, which is that of A without its empty rows and columns.
func generatorsOf(ctx context.Context, a *rational.Matrix, core *ring.Core, message *rational.Matrix, orders []*big.Int, transposed bool) (*matrix.Matrix, error) {
	n, length := a.Rows(), core.A.Rows()
	places, _ := a.Pattern()
	to, from := core.A.Pattern()
	if transposed {
		_, places = a.Pattern()
		n, length, to, from = a.Cols(), core.A.Cols(), from, to
	}
	places = slices.Compact(slices.Sorted(slices.Values(places)))
	b := entries.NewBuilder(n, len(orders))
	var image *ring.Image[big.Int]
	var entry, term big.Int
	for j, m := range orders {
		if j == 0 || m.Cmp(orders[j-1]) != 0 {
			image = ring.Reduce(core, ring.Long{Modulus: m})
		}
		x, sums := ring.Columns(image.Ring, message, j, 1), make([]big.Int, length)
		if transposed {
			image.TimesT(x, 1)
		} else {
			image.Times(x, 1)
		}
		image.Ring.Reduce(x)
		for k := range to {
			core.A.Fraction(k, &entry, &term)
			sums[to[k]].Add(&sums[to[k]], term.Mul(&entry, &x[from[k]]))
		}
		for i := range sums {
			if sums[i].Sign() != 0 {
				b.AddRat(int(places[i]), j, new(big.Rat).SetInt(sums[i].Quo(&sums[i], m)))
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	built, err := b.Build()
	return (*matrix.Matrix)(built), err
}
