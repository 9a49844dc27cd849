package main

import "fmt"

func smallPrimeTargets() []target {
	const deficient = "deficient 20000 10 100 1"
	yardstick := job{problem: rank(deficient, p16), program: baseline}
	var all []target
	for _, c := range []struct {
		prime  string
		factor float64
	}{{"3", 0.5}, {"7", 1}, {"251", 1}} {
		j := auto(rank(deficient, c.prime))
		name := "small-prime/" + j.String()
		all = append(all, quotient(name, "modulo "+c.prime, j, "the second release modulo 65521", yardstick, goal{atMost: c.factor}),
			memoryAgainst(name+"/memory", j, yardstick))
	}
	torsion, cube := auto(rank("matching 13 5", "3")), auto(charpoly("hypercube 12", "3"))
	return append(all,
		memory("small-prime/"+torsion.String()+"/memory", torsion, 400),
		quotient("small-prime/"+cube.String(), "modulo 3", cube, "exact", auto(charpoly(cube.matrix, integers)), goal{atMost: 3}),
		beats("long/small-prime", auto(rank("deficient 300000 10 100 1", "2")), 1.5, by(baseline)))
}

// memoryAgainst compares the peak memory of two runs. It repeats the other one, as a peer's kept result has no memory.
func memoryAgainst(name string, j, other job) target {
	about := fmt.Sprintf("the peak memory on %v over that of %s on %v", j.problem, other.who(), other.problem)
	return target{name, about, goal{atMost: 1}, "×", func(b *bench) (float64, string) {
		ours := b.do(j)
		theirs, err := b.prove(b.timeout, other)
		b.fail(err)
		return ours.memory / theirs.memory, fmt.Sprintf("%.0f MB against %.0f MB", ours.memory/1e6, theirs.memory/1e6)
	}}
}
