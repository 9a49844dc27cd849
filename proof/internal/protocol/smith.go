package protocol

import (
	"math/big"
	"slices"

	"wproof/proof/internal/bundle"
)

// Orders returns the order of each generator in the proof of a Smith form: the invariant factors
// above 1, once the last has been divided by the tail. Equal ones share their memory.
func Orders(s *bundle.Statement, tail *big.Int) (orders []*big.Int) {
	for pair := range slices.Chunk(s.Numbers, 2) {
		orders = append(orders, slices.Repeat([]*big.Int{pair[0].Num()}, int(pair[1].Num().Int64()))...)
	}
	if last := len(orders) - 1; last >= 0 {
		orders[last] = new(big.Int).Quo(orders[last], tail)
	}
	return slices.DeleteFunc(orders, func(m *big.Int) bool { return m.BitLen() == 1 })
}
