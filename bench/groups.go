package main

import "fmt"

func smith(matrix string) problem { return problem{matrix: matrix, claim: "smith", modulus: integers} }

func groupTargets() (all []target) {
	// add follows a case with its memory, the size of its proof and the time of its check.
	add := func(t target, matrix string, megabytes float64, isComplex bool) {
		j := auto(smith(matrix))
		check := checkAgainstDigest(t.name+"/check", j, 10)
		if !isComplex {
			check = target{t.name + "/check", "check over a fifth of make, or over 0.2 s if that is more", goal{atMost: 1}, "×", func(b *bench) (float64, string) {
				r := b.do(j)
				return r.checkSeconds / max(r.Seconds/5, 0.2), fmt.Sprintf("make %v, check %s s", r, number(r.checkSeconds))
			}}
		}
		size := target{t.name + "/proof-size", "the proof, with its matrix", goal{}, " MB", func(b *bench) (float64, string) {
			return b.do(j).bytes / 1e6, fmt.Sprintf("%.0f bytes", b.do(j).bytes)
		}}
		all = append(all, t, memory(t.name+"/memory", j, megabytes), size, check)
	}
	beside := func(p problem, name string, factor float64) target {
		j := auto(smith(p.matrix))
		return quotient("smith/"+j.String(), "the Smith form", j, "the second release's "+name, job{problem: p, program: baseline}, goal{atMost: factor})
	}
	for _, m := range []string{"matching 11 4", "chessboard 6 7 4"} {
		add(beats("smith", auto(smith(m)), 10, by(linboxSmith)), m, 0, true)
	}
	for _, m := range []string{"matching 12 4", "chessboard 7 7 5"} {
		add(beside(rank(m, integers), "rank", 20), m, 1000, true)
	}
	for _, m := range []string{"chessboard 7 8 5", "matching 13 5"} {
		add(timed("smith", auto(smith(m))), m, 4000, true)
	}
	for _, m := range []string{"sandpile 10", "johnson 12 5"} {
		add(beats("smith", auto(smith(m)), 1, by(linboxSmith)), m, 0, false)
	}
	for _, m := range []string{"sandpile 12", "grid 50"} {
		add(timed("smith", auto(smith(m))), m, 2000, false)
	}
	for _, m := range []string{"expander 10000", "dense 500 8 1"} {
		add(beside(det(m, integers), "determinant", 5), m, 0, false)
	}
	for _, m := range []string{"relations 2000 50 1", "sums 101 0 1 3"} {
		add(beats("smith", auto(smith(m)), 5, by(pari)), m, 0, false)
	}
	return all
}
