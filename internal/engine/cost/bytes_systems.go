package cost

// The cut-offs for linear systems and sparse kernels. They choose pivots, and so change a proof's bytes.
const (
	// SolvesInTurn is the most right sides for which Wiedemann's method runs once each.
	SolvesInTurn = 4
	// SparseKernelFrom is the least number of columns for which a kernel is sought sparsely.
	SparseKernelFrom = 512
	// BasisEntryBytes is the memory for an entry of a sparse basis, until its proof is checked.
	BasisEntryBytes = 200
)

// SparseKernelWork returns how many updates to risk on the sparse elimination of one block, in a matrix
// with that many columns in all. The rival holds a dense basis, and treats all blocks as one.
func SparseKernelWork(rows, cols, entries, all int) float64 {
	const perEntry, denseShare = 32, 16
	return Mul(perEntry, float64(entries)) + Mul(float64(cols)/denseShare, float64(max(cols-rows, 0)+all-cols))
}
