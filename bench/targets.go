package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"
)

const (
	p26      = "67108859"
	p61      = "2305843009213693951" // 2^61 - 1
	random61 = "1355829061481296657"
	p127     = "170141183460469231731687303715884105727" // 2^127 - 1
	integers = "0"
)

var modulusNames = map[string]string{p26: "p26", p61: "p61", p127: "p127", integers: "exact"}

// A target is one row of the report.
type target struct {
	name, what string
	goal       goal
	unit       string
	measure    func(*bench) (figure float64, detail string)
}

// A goal bounds a figure from one side, or from neither.
type goal struct{ atLeast, atMost float64 }

func (g goal) text(unit string) string {
	switch {
	case g.atLeast > 0:
		return "≥ " + number(g.atLeast) + unit
	case g.atMost > 0:
		return "≤ " + number(g.atMost) + unit
	}
	return ""
}

func (g goal) verdict(figure float64) string {
	switch {
	case g == goal{}:
		return "reported"
	case figure >= g.atLeast && (g.atMost == 0 || figure <= g.atMost):
		return "met"
	}
	return "MISSED"
}

func det(kind string, n int, modulus string) problem {
	return problem{kind: kind, n: n, claim: "det", modulus: modulus}
}

func charpoly(kind string, n int, modulus string) problem {
	return problem{kind: kind, n: n, claim: "charpoly", modulus: modulus}
}

func (p problem) String() string {
	if p.file != "" {
		return filepath.Base(p.file)
	}
	return fmt.Sprintf("%s-%d-%s", p.kind, p.n, cmp.Or(modulusNames[p.modulus], p.modulus))
}

func auto(p problem) job    { return job{problem: p} }
func compact(p problem) job { return job{problem: p, scheme: "compact"} }

var (
	typical = det("sparse10", 20000, p61)
	// paper has the size of the example in the paper of Dumas, Kaltofen and Thomé.
	paper = job{problem: det("sparse3", 253008, p61), detached: true}
)

func targets(files []string) []target {
	twoThreads := compact(typical)
	twoThreads.threads = 2
	all := []target{
		beats("compact", compact(typical), 10, "wiedemann"),
		beats("compact", compact(det("sparse10", 20000, p26)), 5, "wiedemann"),
		beats("compact", compact(det("wide3", 20000, p61)), 5, "wiedemann"),
		beats("compact", compact(det("trefethen", 20000, p26)), 5, "wiedemann"),
		beats("compact", compact(det("sparse10", 2000, p26)), 2, "wiedemann"),
		quotient("compact/threads", "one thread", compact(typical), "two threads", twoThreads, goal{atLeast: 1.6}),
		quotient("compact/random-prime", "a random 61-bit prime", compact(det("sparse10", 20000, random61)), "2^61-1", compact(typical), goal{atMost: 1.2}),
		quotient("compact/gf2", "2^61-1", compact(det("unit10", 20000, p61)), "GF(2)", compact(det("unit10", 20000, "2")), goal{atLeast: 5}),
		{"read/digest", "the speed of digest on sparse3 253008", goal{atLeast: 100}, " MB/s", readingSpeed},

		beats("det", auto(det("sparse3", 20000, p61)), 15, "elimination"),
		beats("det", auto(det("grid", 100, p26)), 10, "elimination"),
		beats("det", auto(det("sparse3", 2000, integers)), 5, "crt-elimination"),
		beats("det", auto(det("grid", 40, integers)), 5, "crt-elimination"),
		beats("det", auto(det("expander", 2000, integers)), 5, "crt-wiedemann"),
		beats("det", auto(det("trefethen", 2000, integers)), 5, "dense"),
		beats("det", auto(det("sparse10", 2000, p127)), 5, "wiedemann", "elimination"),

		beats("charpoly", auto(charpoly("sparse3", 5000, p26)), 3, "wiedemann"),
		beats("charpoly", auto(charpoly("sparse3", 300, integers)), 2, "dense"),
		{"charpoly/hypercube-time", "hypercube 14 over a determinant of sparse10 20000", goal{atMost: 10}, "×", hypercubeTime},
		memory("charpoly/hypercube-memory", auto(hypercube), 1000),

		{"paper/speed", "LinBox wiedemann, scaled by n² from 10000 rows, over make on sparse3 253008", goal{atLeast: 60}, "×", paperSpeed},
		{"paper/proof-size", "the detached proof", goal{atMost: 64}, " bytes a row", paperSize},
		{"paper/check-share", "make over check", goal{atLeast: 100}, "×", paperCheck},
		checkAgainstDigest("paper/check-digest", paper),
		memory("paper/memory", paper, 1000),
	}
	for _, p := range []problem{
		det("sparse3", 20000, p61), det("grid", 100, p26), det("sparse3", 2000, integers), det("grid", 40, integers),
		det("expander", 2000, integers), det("trefethen", 2000, integers), det("sparse10", 2000, p26), typical,
	} {
		all = append(all, againstSchemes("auto/", auto(p)))
	}
	for _, file := range files {
		all = append(all, againstSchemes("auto/file/", auto(problem{file: file, claim: "det", modulus: p61})))
	}
	return append(all,
		target{"long/grid-trees", "the spanning trees of grid 100, checked against the closed form", goal{}, " s", gridTrees},
		memory("long/grid-million", auto(det("grid", 1000, p61)), 8000),
		target{"long/growth-time", "the power of n in the time of compact, from sparse10 10000 to 100000", goal{}, "", growth(func(r result) float64 { return r.Seconds })},
		target{"long/growth-memory", "the same for memory", goal{}, "", growth(func(r result) float64 { return r.memory })},
		againstSchemes("long/auto/", paper),
		checkAgainstDigest("long/paper-compact-check", compact(paper.problem)),
		memory("long/paper-compact-memory", compact(paper.problem), 1000),
	)
}

// beats compares with the fastest of LinBox's methods. A later method is stopped
// once it cannot be that.
func beats(group string, j job, factor float64, methods ...string) target {
	what := fmt.Sprintf("LinBox %s over %s", strings.Join(methods, " or "), j.who())
	return target{group + "/" + j.String(), what, goal{atLeast: factor}, "×", func(b *bench) (float64, string) {
		ours := b.do(j)
		best := job{problem: j.problem, method: methods[0]}
		theirs := b.do(best)
		for _, method := range methods[1:] {
			other := job{problem: j.problem, method: method}
			switch r, err := b.within(patience(theirs), other); {
			case err == nil && r.Seconds < theirs.Seconds:
				best, theirs = other, r
			case !errors.Is(err, errTimeout):
				b.fail(err)
			}
		}
		return theirs.Seconds / ours.Seconds, fmt.Sprintf("%s %v, %s %v, same answer", best.who(), theirs, j.who(), ours)
	}}
}

// patience is how long to wait for a run that matters only if it beats r.
func patience(r result) time.Duration { return time.Duration((r.Seconds + 0.5) * float64(time.Second)) }

func quotient(name, topName string, top job, bottomName string, bottom job, g goal) target {
	return target{name, fmt.Sprintf("%s over %s, on %s %d", topName, bottomName, top.kind, top.n), g, "×", func(b *bench) (float64, string) {
		x, y := b.do(top), b.do(bottom)
		return x.Seconds / y.Seconds, fmt.Sprintf("%s %v, %s %v", topName, x, bottomName, y)
	}}
}

func memory(name string, j job, megabytes float64) target {
	return target{name, fmt.Sprintf("the peak memory of %s on %v", j.who(), j.problem), goal{atMost: megabytes}, " MB", func(b *bench) (float64, string) {
		r := b.do(j)
		return r.memory / 1e6, fmt.Sprintf("%s %v", j.who(), r)
	}}
}

// againstSchemes compares auto with the best of the schemes that it chooses from.
func againstSchemes(prefix string, j job) target {
	return target{prefix + j.String(), "auto over the fastest scheme chosen by hand", goal{atMost: 1.3}, "×", func(b *bench) (float64, string) {
		ours := b.do(j)
		best, details := ours.Seconds, []string{"auto " + ours.String()}
		for _, scheme := range []string{"compact", "elimination", "hybrid"} {
			other := j
			other.scheme = scheme
			switch r, err := b.within(patience(ours), other); {
			case errors.Is(err, errTimeout):
				details = append(details, scheme+" slower")
			case err != nil && strings.Contains(err.Error(), "--memory"):
				details = append(details, scheme+" past the memory budget")
			default:
				b.fail(err)
				best, details = min(best, r.Seconds), append(details, scheme+" "+r.String())
			}
		}
		return ours.Seconds / best, strings.Join(details, ", ")
	}}
}

func checkAgainstDigest(name string, j job) target {
	return target{name, fmt.Sprintf("check over digest, for %s on %v", j.who(), j.problem), goal{atMost: 3}, "×", func(b *bench) (float64, string) {
		check, digest := b.do(j).checkSeconds, b.digestSeconds(j.problem)
		return check / digest, fmt.Sprintf("check %s s, digest %s s", number(check), number(digest))
	}}
}

func readingSpeed(b *bench) (float64, string) {
	seconds, megabytes := b.digestSeconds(paper.problem), b.fileSize(b.path(paper.problem))/1e6
	return megabytes / seconds, fmt.Sprintf("%s MB in %s s", number(megabytes), number(seconds))
}

func paperSpeed(b *bench) (float64, string) {
	small := det("sparse3", 10000, p61)
	b.do(auto(small)) // for its answer
	theirs, ours := b.do(job{problem: small, method: "wiedemann"}), b.do(paper)
	scaled := theirs.Seconds * math.Pow(float64(b.size(paper.problem))/float64(b.size(small)), 2)
	return scaled / ours.Seconds, fmt.Sprintf("LinBox wiedemann %s s, not run but scaled by n² from %v at %d rows; wproof auto %v", number(scaled), theirs, b.size(small), ours)
}

func paperSize(b *bench) (float64, string) {
	r := b.do(paper)
	return r.bytes / r.rows, fmt.Sprintf("%.0f bytes", r.bytes)
}

func paperCheck(b *bench) (float64, string) {
	r := b.do(paper)
	return r.Seconds / r.checkSeconds, fmt.Sprintf("make %v, check %s s", r, number(r.checkSeconds))
}

var hypercube = charpoly("hypercube", 14, p61)

func hypercubeTime(b *bench) (float64, string) {
	r, unit := b.do(auto(hypercube)), b.do(auto(typical))
	if b.err == nil && !isHypercubePolynomial(r.Answer, b.size(hypercube)) {
		b.fail(errors.New("the polynomial is not the closed form"))
	}
	return r.Seconds / unit.Seconds, fmt.Sprintf("charpoly %v, same as the closed form; determinant %v", r, unit)
}

func gridTrees(b *bench) (float64, string) {
	p := det("grid", 100, integers)
	r := b.do(auto(p))
	if b.err == nil && !countsGridTrees(r.Answer, b.size(p)) {
		b.fail(errors.New("the determinant is not the closed form"))
	}
	return r.Seconds, fmt.Sprintf("%.12s…%s, %d digits, same as the closed form modulo 3 primes", r.Answer, r.Answer[max(0, len(r.Answer)-12):], len(r.Answer))
}

func growth(of func(result) float64) func(*bench) (float64, string) {
	return func(b *bench) (float64, string) {
		x, y := b.do(compact(det("sparse10", 10000, p61))), b.do(compact(det("sparse10", 100000, p61)))
		return math.Log(of(y)/of(x)) / math.Log(y.rows/x.rows), fmt.Sprintf("%v and %s MB, then %v and %s MB", x, number(x.memory/1e6), y, number(y.memory/1e6))
	}
}
