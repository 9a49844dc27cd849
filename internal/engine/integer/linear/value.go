package linear

import (
	"math/big"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/engine/integer/lift"
	"wproof/internal/engine/integer/submatrix"
	"wproof/internal/engine/kernel/blockform"
	"wproof/internal/files/entries"
)

// longestFraction is the most bits that the encoding of a matrix allows the shorter term of an entry.
const longestFraction = 8 * 65536

// A Piece is some rows and columns of a value, in lowest terms. The pieces of X do not
// overlap, and those of UᵀX add up.
type Piece struct {
	Rows, Cols []uint32
	*lift.Fractions
}

// Pieces returns a piece for each entry in the first so many rows of m.
func Pieces(m *rational.Matrix, count int) (pieces []Piece) {
	rows, cols := m.Pattern()
	for k := 0; k < len(rows) && int(rows[k]) < count; k++ {
		x := m.Rat(k)
		pieces = append(pieces, Piece{rows[k : k+1], cols[k : k+1], &lift.Fractions{Num: lift.Block{{x.Num()}}, Den: x.Denom()}})
	}
	return pieces
}

// Each calls visit for every entry of the piece that is not zero.
func (p Piece) Each(visit func(i, j int, num *big.Int)) {
	for t, i := range p.Rows {
		for at, j := range p.Cols {
			if x := p.Num[at][t]; x.Sign() != 0 {
				visit(int(i), int(j), x)
			}
		}
	}
}

// Value returns the sum of the pieces as a matrix over a denominator. How it was cut makes no difference.
//
// The entries for a connected matrix share most of their denominators, so they get a common one.
// That halves their size, and needs no gcd. But those of many blocks would all grow to the length
// of their least common multiple, so they stay fractions, over 1.
func (s *System) Value(pieces []Piece) (*rational.Matrix, *big.Int, error) {
	rows, den := s.A.Cols(), big.NewInt(1)
	if s.U != nil {
		rows = s.U.Cols()
		pieces = []Piece{sum(pieces, rows, s.V.Cols())}
	}
	common := s.U != nil || s.A.IsExpression() || slices.ContainsFunc(pieces, func(p Piece) bool { return p.Den.BitLen() > longestFraction })
	if !common {
		blocks, _ := s.Split(blockform.Whole(s.A.Rows(), s.A.Cols()))
		common = len(blocks) == 1
	}
	if common {
		den = commonDenominator(pieces)
	}
	var factor big.Int
	var x big.Rat
	b := entries.NewBuilder(rows, s.V.Cols())
	for _, p := range pieces {
		factor.Quo(den, p.Den)
		p.Each(func(i, j int, num *big.Int) {
			if common {
				b.AddRat(i, j, x.SetInt(num.Mul(num, &factor)))
			} else {
				b.AddRat(i, j, x.SetFrac(num, p.Den))
			}
			num.SetBits(nil) // as the builder now has it
		})
	}
	m, err := b.Build()
	return m, den, err
}

func commonDenominator(pieces []Piece) *big.Int {
	den := big.NewInt(1)
	for _, p := range pieces {
		submatrix.LCM(den, p.Den)
	}
	return den
}

// sum adds pieces of a small value, which has that many rows and columns.
func sum(pieces []Piece, rows, cols int) Piece {
	var factor, term big.Int
	whole, num, den := blockform.Whole(rows, cols), lift.NewBlock(rows, cols), commonDenominator(pieces)
	for _, p := range pieces {
		factor.Quo(den, p.Den)
		p.Each(func(i, j int, x *big.Int) { num[j][i].Add(num[j][i], term.Mul(x, &factor)) })
	}
	if len(pieces) == 1 {
		return Piece{whole.Rows, whole.Cols, &lift.Fractions{Num: num, Den: den}}
	}
	return Piece{whole.Rows, whole.Cols, lift.Lowest(num, den)}
}
