package krylov

import "wproof/gf"

// compile picks the kernel for a circuit's field.
func compile[E gf.Elem](c *circuit[E], cols int) engine[E] {
	return plain[E]{c, cols}
}

// lanesOf returns the fewest columns that fill a kernel over f, and the most
// that one chain takes.
func lanesOf[E gf.Elem](gf.Field[E]) (least, most int) { return 1, 4 }
