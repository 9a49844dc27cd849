package padic

import (
	"math/big"

	"wproof/internal/job/resume"
)

// A snapshot is the state of a lifter.
type snapshot struct {
	Residual []uint64
	Terms    []*big.Int
}

func (l *lifter) save(slot *resume.Slot) error {
	return slot.Save(resume.Gob[snapshot]().Encode(snapshot{l.r, l.terms}))
}

// restore takes up a saved state, unless it is malformed.
func (l *lifter) restore(data []byte) {
	if s, ok := resume.Gob[snapshot]().Decode(data); ok && len(s.Residual) == len(l.r) {
		l.r, l.terms = s.Residual, s.Terms
	}
}

// A blockSnapshot is the state of a block.
type blockSnapshot struct {
	Residuals [][]uint64
	Terms     [][]*big.Int
}

func (b *block) save(slot *resume.Slot) error {
	s := blockSnapshot{Terms: b.terms}
	for _, l := range b.columns {
		s.Residuals = append(s.Residuals, l.r)
	}
	return slot.Save(resume.Gob[blockSnapshot]().Encode(s))
}

// restore takes up a saved state, unless it is malformed.
func (b *block) restore(s blockSnapshot) {
	if len(s.Terms) == len(b.terms) && len(s.Residuals[0]) == len(b.columns[0].r) {
		b.terms = s.Terms
		for j, l := range b.columns {
			l.r = s.Residuals[j]
		}
	}
}
