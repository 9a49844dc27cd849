package crt

import (
	"math/big"
	"slices"
)

// A residue is what one prime gave.
type residue struct {
	prime  uint64
	image  *Image // nil if the prime is of no use
	redone bool
}

// A group combines the images of one shape.
type group struct {
	shape   []uint64
	size    int
	modulus big.Int
	values  []big.Int // at most half the modulus in magnitude
}

// combine adds a residue to the group of its shape.
func (s *Solver) combine(r residue) {
	if r.image == nil {
		return
	}
	m, scale := NewReducer(r.prime), uint64(1)
	if s.divisor != nil {
		if scale = m.Inv(m.Residue(s.divisor)); scale == 0 {
			return
		}
	}
	at := slices.IndexFunc(s.groups, func(g *group) bool { return g.holds(r.image) })
	if at < 0 {
		at = len(s.groups)
		s.groups = append(s.groups, &group{shape: r.image.Shape, values: make([]big.Int, len(r.image.Values))})
		s.groups[at].modulus.SetInt64(1)
	}
	s.groups[at].add(m, r.image.Values, scale)
}

func (s *Solver) regroup() {
	s.groups = nil
	for _, r := range s.residues {
		s.combine(r)
	}
}

// leader returns the largest group. Of equals it is the one with most values,
// since an unlucky prime lowers a degree.
func (s *Solver) leader() (best *group) {
	for _, g := range s.groups {
		if best == nil || g.size > best.size || g.size == best.size && len(g.values) > len(best.values) {
			best = g
		}
	}
	return best
}

func (s *Solver) leaderSize() int {
	if g := s.leader(); g != nil {
		return g.size
	}
	return 0
}

func (g *group) holds(image *Image) bool {
	return image != nil && len(image.Values) == len(g.values) && slices.Equal(image.Shape, g.shape)
}

// add is a step of Garner's algorithm, with digits of either sign. The values
// become scale times the residues modulo m.
func (g *group) add(m *Reducer, residues []uint64, scale uint64) {
	inverse := m.Inv(m.Residue(&g.modulus))
	var digit, step big.Int
	for i, r := range residues {
		v := &g.values[i]
		d := m.Mul(inverse, m.Sub(m.Mul(scale, r), m.Residue(v)))
		if d == 0 {
			continue
		}
		if d > m.P/2 {
			d -= m.P
		}
		v.Add(v, step.Mul(&g.modulus, digit.SetInt64(int64(d))))
	}
	g.modulus.Mul(&g.modulus, digit.SetUint64(m.P))
	g.size++
}

// unsettled returns the longest value if it is within margin bits of the
// modulus, and otherwise nil.
func (g *group) unsettled(margin int) *big.Int {
	longest := new(big.Int)
	for i := range g.values {
		if g.values[i].BitLen() > longest.BitLen() {
			longest = &g.values[i]
		}
	}
	if longest.BitLen()+margin < g.modulus.BitLen() {
		return nil
	}
	return longest
}
