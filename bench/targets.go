package main

import (
	"cmp"
	"slices"
	"strings"
)

const (
	p16      = "65521"
	p25      = "33554393"
	p26      = "67108859"
	p61      = "2305843009213693951" // 2^61 - 1
	random61 = "1355829061481296657"
	p127     = "170141183460469231731687303715884105727" // 2^127 - 1
	integers = "0"
	// spasmPrime is SpaSM's default.
	spasmPrime = "42013"
)

var modulusNames = map[string]string{p16: "p16", p25: "p25", p26: "p26", p61: "p61", p127: "p127", integers: "exact"}

func det(matrix, modulus string) problem {
	return problem{matrix: matrix, claim: "det", modulus: modulus}
}
func rank(matrix, modulus string) problem {
	return problem{matrix: matrix, claim: "rank", modulus: modulus}
}
func charpoly(matrix, modulus string) problem {
	return problem{matrix: matrix, claim: "charpoly", modulus: modulus}
}

func (p problem) as(variant string) problem {
	p.variant = variant
	return p
}

func (p problem) String() string {
	if p.isOverExtension() {
		return p.stem()
	}
	return p.stem() + "-" + cmp.Or(modulusNames[p.modulus], p.modulus)
}

func auto(p problem) job       { return job{problem: p} }
func compact(p problem) job    { return job{problem: p, scheme: "compact"} }
func by(program string) job    { return job{program: program} }
func linBox(method string) job { return job{program: linbox, method: method} }

var (
	typical = det("sparse10 20000", p61)
	// paper has the size of the example in the paper of Dumas, Kaltofen and Thomé.
	paper = job{problem: det("sparse3 253008", p61), detached: true}
)

// targets returns every case. The files are square matrices on which to compare
// schemes, and matrices of any shape whose exact ranks to time.
func targets(squares, anyShape []string) []target {
	return slices.Concat(generalTargets(squares), determinantTargets(), rankTargets(anyShape), structuredTargets(),
		fieldTargets(), signatureTargets(), systemTargets(), groupTargets(), smallPrimeTargets())
}

func generalTargets(files []string) []target {
	all := []target{
		beats("compact", compact(typical), 10, linBox("wiedemann")),
		beats("compact", compact(det("sparse10 20000", p26)), 5, linBox("wiedemann")),
		beats("compact", compact(det("wide3 20000", p61)), 5, linBox("wiedemann")),
		beats("compact", compact(det("trefethen 20000", p26)), 5, linBox("wiedemann")),
		beats("compact", compact(det("sparse10 2000", p26)), 2, linBox("wiedemann")),
		quotient("compact/random-prime", "a random 61-bit prime", compact(det("sparse10 20000", random61)), "2^61-1", compact(typical), goal{atMost: 1.2}),
		quotient("compact/gf2", "2^61-1", compact(det("unit10 20000", p61)), "GF(2)", compact(det("unit10 20000", "2")), goal{atLeast: 5}),
		{"read/digest", "the speed of digest on sparse3 253008", goal{atLeast: 100}, " MB/s", readingSpeed},

		beats("det", auto(det("sparse3 20000", p61)), 15, linBox("elimination")),
		beats("det", auto(det("grid 100", p26)), 10, linBox("elimination")),
		beats("det", auto(det("sparse3 2000", integers)), 5, linBox("crt-elimination")),
		beats("det", auto(det("grid 40", integers)), 5, linBox("crt-elimination")),
		beats("det", auto(det("expander 2000", integers)), 5, linBox("crt-wiedemann")),
		beats("det", auto(det("trefethen 2000", integers)), 5, linBox("dense")),
		beats("det", auto(det("sparse10 2000", p127)), 5, linBox("wiedemann"), linBox("elimination")),

		beats("charpoly", auto(charpoly("sparse3 5000", p26)), 3, linBox("wiedemann")),
		beats("charpoly", auto(charpoly("sparse3 300", integers)), 2, linBox("dense")),
		{"charpoly/hypercube-time", "hypercube 14 over a determinant of sparse10 20000", goal{atMost: 10}, "×", hypercubeTime},
		memory("charpoly/hypercube-memory", auto(hypercube), 1000),

		{"paper/speed", "LinBox wiedemann, scaled by n² from 10000 rows, over make on sparse3 253008", goal{atLeast: 60}, "×", paperSpeed},
		{"paper/proof-size", "the detached proof", goal{atMost: 64}, " bytes a row", paperSize},
		makeAgainstCheck("paper/check-share", paper),
		checkAgainstDigest("paper/check-digest", paper, 3),
		memory("paper/memory", paper, 1000),
	}
	for _, p := range []problem{
		det("sparse3 20000", p61), det("grid 100", p26), det("sparse3 2000", integers), det("grid 40", integers),
		det("expander 2000", integers), det("trefethen 2000", integers), det("sparse10 2000", p26), typical,
	} {
		all = append(all, againstSchemes("auto/", auto(p)))
	}
	for _, file := range files {
		all = append(all, againstSchemes("auto/file/", auto(problem{file: file, claim: "det", modulus: p61})))
	}
	return append(all,
		timed("long/det", auto(det("grid 100", integers))),
		memory("long/grid-million", auto(det("grid 1000", p61)), 8000),
		target{"long/growth-time", "the power of n in the time of compact, from sparse10 10000 to 100000", goal{}, "", growth(func(r result) float64 { return r.Seconds })},
		target{"long/growth-memory", "the same for memory", goal{}, "", growth(func(r result) float64 { return r.memory })},
		againstSchemes("long/auto/", paper),
		checkAgainstDigest("long/paper-compact-check", compact(paper.problem), 3),
		memory("long/paper-compact-memory", compact(paper.problem), 1000),
	)
}

func determinantTargets() []target {
	var all []target
	for _, matrix := range []string{"trefethen 20000", "expander 50000"} {
		exact, modular := auto(det(matrix, integers)), job{problem: det(matrix, p61), program: release}
		name := "exact/" + exact.String()
		all = append(all,
			quotient(name, "exact", exact, "the release modulo 2^61-1", modular, goal{atMost: 20}),
			memory(name+"/memory", exact, 1000))
	}
	all = append(all,
		beats("exact", auto(det("trefethen 5000", integers)), 4, by(release)),
		beats("exact", auto(det("expander 10000", integers)), 4, by(release)),
		beats("exact", auto(det("cube 20", integers)), 4, by(release)),
		beats("exact", auto(det("grid 224", integers)), 3, by(release)),
		beats("dense", auto(det("dense 1000 8 1", integers)), 1, linBox("dense")),
		beats("dense", auto(det("dense 200 1000 1", integers)), 2, by(flint)),
		beatsAfterReading("dense", auto(det("dense 2000 8 1", p61)), 1, by(flint)),
		beatsAfterReading("dense", auto(det("dense 2000 8 1", p16)), 0.6, linBox("dense")),
		quotient("purego/"+typical.String(), "plain Go", job{problem: typical, program: purego}, "assembly", auto(typical), goal{atMost: 4}),
		beats("compact", compact(det("trefethen 20000", p25)), 5, linBox("wiedemann")),
		beats("charpoly", auto(charpoly("sparse3 5000", p25)), 3, linBox("wiedemann")),
	)
	for _, p := range []problem{typical, det("cube 30", p61), det("trefethen 8000", integers), det("cube 20", integers)} {
		all = append(all,
			quotient("threads/"+p.String(), "one thread", auto(p), "two threads", job{problem: p, threads: 2}, goal{atLeast: 1.7}),
			serialShares(p))
	}
	return all
}

func rankTargets(files []string) []target {
	var all []target
	// add follows a case with its memory and the time of its check.
	add := func(t target, p problem, megabytes float64) {
		all = append(all, t, memory(t.name+"/memory", auto(p), megabytes), checkAgainstDigest(t.name+"/check", auto(p), 5))
	}
	var complexes []problem
	for _, matrix := range []string{"matching 12 4", "chessboard 7 7 5", "chessboard 7 8 4", "chessboard 7 8 5", "chessboard 8 8 4", "matching 13 5"} {
		complexes = append(complexes, rank(matrix, spasmPrime))
	}
	for _, variant := range []string{"", transposed} {
		group := cmp.Or(variant, "rank")
		for _, p := range complexes {
			add(beats(group, auto(p.as(variant)), 1, by(spasm)), p.as(variant), 600)
		}
		p := rank("chessboard 7 8 4", spasmPrime).as(strings.TrimSpace(shuffled + " " + variant))
		add(beats(group, auto(p), 5, by(release)), p, 600)
		for _, c := range []struct {
			matrix            string
			factor, megabytes float64
		}{{"sieve 20000 60 1", 1, 0}, {"sieve 100000 60 1", 4, 600}, {"ldpc 100000 1", 5, 0}} {
			p := rank(c.matrix, "2").as(variant)
			add(beats(group, auto(p), c.factor, by(m4ri)), p, c.megabytes)
		}
		p = rank("deficient 100000 10 100 1", spasmPrime).as(variant)
		add(quotient(group+"/"+p.String(), "rank", auto(p), "determinant", auto(det(p.matrix, spasmPrime)), goal{atMost: 3}), p, 1000)
		all = append(all, beats(group, auto(rank("matching 12 4", integers).as(variant)), 3, by(release)))
	}
	all = append(all, meanAgainst("rank/mean", complexes, 3, by(spasm)))
	for _, file := range files {
		all = append(all, beats("rank/file", auto(problem{file: file, claim: "rank", modulus: integers}), 3, by(release)))
	}
	for _, p := range []problem{rank("deficient 1000000 10 100 1", "2"), rank("ldpc 1000000 1", "2")} {
		add(timed("long/rank", auto(p)), p, 4000)
	}
	return all
}

func structuredTargets() []target {
	return []target{
		{"structured/toeplitz", "the release on a Toeplitz matrix written out, scaled by n³ from order 2000, over make at 20000", goal{atLeast: 15}, "×", toeplitzSpeed},
		memory("structured/toeplitz/memory", auto(toeplitz), 500),
		makeAgainstCheck("structured/toeplitz/check", auto(toeplitz)),
		quotient("structured/plus-ones", "with ones added", auto(typical.as(plusOnes)), "without, under compact", compact(typical), goal{atMost: 2}),
	}
}
