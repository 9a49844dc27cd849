package krylov

import (
	"context"

	"wproof/gf"
	"wproof/internal/algebra/polyalg"
	"wproof/internal/base/poly"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/kernel/bytewise"
	"wproof/internal/engine/kernel/matmul"
)

// Generator is polyalg.BlockGenerator, in bytes where that pays. The result is the same either way.
func Generator[E gf.Elem](ctx context.Context, f gf.Field[E], terms []E, s1, s2 int) (*polyalg.BlockGen[E], error) {
	if matmul.Level() == cost.Portable && !f.Kind().IsExtension() || !cost.ByteGeneratorPays(f.Kind(), f.Bits(), len(terms)/(s1*s2), s1, s2) {
		return polyalg.BlockGenerator(ctx, f, terms, s1, s2)
	}
	packing := bytewise.Plain(f)
	profile, columns, err := packing.Generator(ctx, any(terms).([]uint64), s1, s2)
	if err != nil {
		return nil, err
	}
	g := poly.NewMatrix[E](s2, s2, profile.Degree()+1)
	words := any(g.Data).([]uint64)
	for j, column := range columns {
		for at, x := range column {
			words[at*s2+j] = uint64(x)
		}
	}
	return polyalg.WithTerms(ctx, &poly.BlockGen[E]{Profile: profile, Field: f, G: g.Trimmed()}, terms, s1, packing), nil
}
