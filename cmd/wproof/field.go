package main

import (
	"errors"
	"fmt"
	"math/big"
	"strings"

	"wproof/gf"
	"wproof/internal/files/field"
	"wproof/internal/present/report"
	"wproof/proof"
)

// A ground is the field that --mod or --field names. At most one of the two is set.
type ground struct {
	prime     *big.Int
	extension gf.Field[uint64]
}

func (g ground) isExact() bool { return g.prime == nil && g.extension == nil }

func readGround(v *values) ground {
	if v.err == nil && v.c.IsSet("mod") && v.c.IsSet("field") {
		v.err = errors.New("--mod and --field exclude each other")
	}
	if v.c.IsSet("field") {
		return read(v, "field", parseField)
	}
	return ground{prime: read(v, "mod", parseModulus)}
}

func parseField(text string) (ground, error) {
	if p, err := parseModulus(text); err == nil {
		return ground{prime: p}, nil
	}
	f, err := field.Parse(text)
	switch {
	case err != nil:
		return ground{}, err
	case !f.Kind().IsExtension():
		return ground{prime: f.Char()}, nil
	}
	return ground{extension: f}, nil
}

func parseModulus(text string) (*big.Int, error) {
	n, err := parseInteger(text)
	if err != nil || n.ProbablyPrime(0) {
		return n, err
	}
	if p, _ := field.PrimePower(n); p != 0 {
		return nil, fmt.Errorf("the modulus is not prime, so Z/%v is no field: for the field of that many elements use --field %s, "+
			"and for the matrix over that ring --claim smith", n, strings.TrimSpace(text))
	}
	return nil, errors.New("the modulus is not prime")
}

// fieldOfProof returns the extension over which to read a proof's matrix, or nil. A proof that is
// plainly not over the field of --field is rejected here, since its matrix may not be readable there.
func fieldOfProof(v *values, data []byte, o proof.CheckOptions) (gf.Field[uint64], error) {
	if !v.c.IsSet("field") {
		return report.FieldOf(data, o)
	}
	g := readGround(v)
	if v.err != nil {
		return nil, v.err
	}
	contents, err := proof.Inspect(data, o)
	if err != nil {
		return nil, err
	}
	return g.extension, report.MatchField(&contents.Statement, g.prime, g.extension)
}
