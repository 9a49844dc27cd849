package cost

// Cut-offs for writing an expression out. They are round guesses, in units of about
// one entry, and the first two are multiples of the cost of a product with the expression.
const (
	// WrittenForProducts is the most work if the entries will only serve for products.
	WrittenForProducts = 3
	// WrittenForPivots is the most if they may be eliminated, and SmallWritten comes on top:
	// up to an order of several hundred, dense elimination beats any Krylov method.
	WrittenForPivots, SmallWritten = 16, 1 << 19
	// WrittenForLifting is the most for an exact determinant, if a row of a product costs more than CheapRow.
	WrittenForLifting, CheapRow = 1 << 23, 8
	// WrittenBytes is the memory for each unit: the entry, its log, and its image in a field.
	WrittenBytes = 64
)

// WrittenInPlaceOf returns how many entries take as long to multiply by as an expression whose
// product takes so many operations, which are worth so many entries in the vector lanes. The two
// differ if it has transforms. Those take one column at a time, whereas entries over GF(2) take 64.
func WrittenInPlaceOf(entries, operations float64, binary bool) float64 {
	if binary && entries > operations {
		return 32 * entries
	}
	return entries
}
