package padic

import (
	"context"
	"math/big"

	"wproof/internal/job/resume"
)

// A snapshot is the state of an expansion of one column.
type snapshot struct {
	Residual []uint64
	Terms    []*big.Int
}

// A blockSnapshot is the state of a wider one.
type blockSnapshot struct {
	Residuals [][]uint64
	Terms     [][]*big.Int
}

// load returns a saved state that fits the system, and its slot. If there is none, it
// returns no residuals, and the slot for that many columns.
func (s *system) load(ctx context.Context, columns int) (*resume.Slot, blockSnapshot) {
	single, wide := resume.Unit(ctx, "expansion"), resume.Unit(ctx, "block-expansion")
	data, _ := wide.Load()
	b, ok := resume.Gob[blockSnapshot]().Decode(data)
	if count := len(b.Residuals); ok && count > 1 && len(b.Terms) == count*count && len(b.Residuals[0]) == s.at[s.order()] {
		return wide, b
	}
	data, _ = single.Load()
	if one, ok := resume.Gob[snapshot]().Decode(data); ok && len(one.Residual) == s.at[s.order()] {
		return single, blockSnapshot{[][]uint64{one.Residual}, [][]*big.Int{one.Terms}}
	}
	if columns > 1 {
		return wide, blockSnapshot{}
	}
	return single, blockSnapshot{}
}

func (e *expansion) save() error {
	if len(e.columns) == 1 {
		return e.slot.Save(resume.Gob[snapshot]().Encode(snapshot{e.columns[0].r, e.terms[0]}))
	}
	s := blockSnapshot{Terms: e.terms}
	for _, c := range e.columns {
		s.Residuals = append(s.Residuals, c.r)
	}
	return e.slot.Save(resume.Gob[blockSnapshot]().Encode(s))
}
