package matmul

import (
	"wproof/internal/base/cpu"
	"wproof/internal/engine/cost"
)

// Level returns the level of this machine's kernels, for the price list.
func Level() cost.Level {
	switch {
	case cpu.AVX512:
		return cost.AVX512
	case cpu.AVX2:
		return cost.AVX2
	}
	return cost.Portable
}
