package cost

// The numbers in this file are round guesses for an x86-64 server core with AVX2. They choose
// the order of a signature's pivots and its scheme.

const (
	// ExactProduct is the time of a multiplication in a symmetric elimination modulo a large
	// prime, and ExactEntry that of an entry of its factor, which takes ExactEntryBytes.
	ExactProduct, ExactEntry, ExactEntryBytes = 2, 60, 40
	// TierRatio is how many times longer than the shortest the longest minor may be, among
	// those that are recovered from the same primes. All up to LastTier bits go together.
	TierRatio, LastTier = 8, 1024
	// DenseShare says that no order is searched for if one in so many entries is nonzero.
	DenseShare = 2
	// PointsOfAProof is about how many determinants prove a characteristic polynomial at one prime.
	PointsOfAProof = 3
	// ByteOfAProof is the time that is worth spending to make a signature's proof one byte shorter.
	ByteOfAProof = 200
)

// ExactPivot returns the time and the memory for a pivot whose column has so many entries below
// it. Its minor has that many bits, and the longest minor that it is part of has most.
func ExactPivot(outer int, bits, most float64) (ns, bytes float64) {
	const drawBits, inLanes, perResidue = 95, 300, 60
	entries := float64(outer)
	products := Mul(entries, entries+1) / 2
	large := Mul(products, ExactProduct) + Mul(entries+4, ExactEntry)
	lanes := Mul(products, LaneProduct) + Mul(entries, 8) + inLanes
	residues := Mul(min(Mul(bits, TierRatio/2), most)+64, 1.0/24)
	ns = Mul(large, PrimesOfAProof) + Mul(lanes, most/drawBits+1) + Mul(residues, perResidue+bits/48) + Mul(bits/4, ByteOfAProof)
	return ns, Mul(entries, ExactEntryBytes) + Mul(residues, 24) + 600
}

// SignatureByFactors returns the time for the signature of a matrix of order n by its characteristic
// polynomial, if Wiedemann's method takes so long. The minimal polynomial has that degree and that many bits.
func SignatureByFactors(wiedemann float64, n, degree int, bits float64) float64 {
	share, certificates := float64(degree)/float64(max(n, 1)), float64(PrimesOfAProof)
	if degree < n {
		certificates *= PointsOfAProof
	}
	return Mul(wiedemann, Mul(share, bits/62+2)+certificates) + Mul(Mul(float64(degree), bits/16), ByteOfAProof)
}
