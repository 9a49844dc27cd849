//go:build !purego

package floats

import "testing"

func TestProductsWithoutAVX512(t *testing.T) {
	defer func(was bool) { wide = was }(wide)
	wide = false
	checkProducts(t)
}
