package main

import (
	"cmp"
	"fmt"
	"math/bits"
)

func signature(matrix string) problem {
	return problem{matrix: matrix, claim: "signature", modulus: integers}
}

func (p problem) about(shift string) problem {
	p.shift = shift
	return p
}

func signatureTargets() []target {
	small, large := auto(signature("gram 300 295 16 1")), auto(signature("gram 1000 990 16 1"))
	grid, cube := auto(signature("grid 100").about("1/3")), auto(signature("hypercube 12").about("2"))
	inTime := timed("signature", large)
	inTime.goal = goal{atMost: 300}
	all := []target{
		quotient("signature/charpoly/"+small.String(), "the second release's characteristic polynomial",
			job{problem: charpoly(small.matrix, integers), program: baseline}, "the signature", small, goal{atLeast: 5}),
		beats("signature", small, 10, by(pari)),
		inTime,
		memory(inTime.name+"/memory", large, 2000),
		{inTime.name + "/proof-size", "the proof, with its matrix", goal{}, " MB", func(b *bench) (float64, string) {
			return b.do(large).bytes / 1e6, fmt.Sprintf("%.0f bytes", b.do(large).bytes)
		}},
		quotient("signature/"+grid.String(), "the signature", grid, "the determinant", auto(det(grid.matrix, integers)), goal{atMost: 10}),
		quotient("signature/"+cube.String(), "the signature", cube, "the characteristic polynomial", auto(charpoly(cube.matrix, integers)), goal{atMost: 1.5}),
	}
	for _, j := range []job{small, large} {
		share := makeAgainstCheck("signature/"+j.String()+"/check", j)
		share.goal = goal{atLeast: 20}
		all = append(all, share)
	}
	return all
}

// isGramSignature reports whether an answer fits B·D·Bᵀ, where B is n x r of full rank and D has three negative entries.
func isGramSignature(answer string, n, r int) bool { return answer == fmt.Sprint(r-3, 3, n-r) }

// isHypercubeSignature counts the eigenvalues d - 2k, each of which occurs d choose k times.
func isHypercubeSignature(answer string, d int, shift string) bool {
	var about int
	var counts [3]int
	_, _ = fmt.Sscan(shift, &about) // none is 0
	for vertex := range uint(1) << d {
		counts[[]int{1, 2, 0}[1+cmp.Compare(d-2*bits.OnesCount(vertex), about)]]++
	}
	return answer == fmt.Sprint(counts[0], counts[1], counts[2])
}
