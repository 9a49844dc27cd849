package main

import (
	"fmt"
	"io"
	"math/big"
	"strings"
)

// The questions about a system, beside the whole solution. Its right side is all ones.
const (
	firstEntry = "entry"      // of the inverse
	resistance = "resistance" // between the first and the last row of a reduced Laplacian
)

// problem7 is the answer of the SIAM hundred-digit challenge, as far as the README gives it.
const problem7 = "0.725078346268"

func system(matrix, question string) problem {
	return problem{matrix: matrix, claim: "solve", modulus: integers, question: question}
}

func kernel(matrix, modulus string) problem {
	return problem{matrix: matrix, claim: "kernel", modulus: modulus}
}

func systemTargets() []target {
	overDeterminant := func(group string, j job, most float64) target {
		return quotient(group+"/"+j.String(), "the "+group, j, "the second release's determinant", job{problem: det(j.matrix, integers), program: baseline}, goal{atMost: most})
	}
	entry := auto(system("trefethen 20000", firstEntry))
	name := "entry/" + entry.String()
	all := []target{
		overDeterminant(firstEntry, entry, 1.5),
		memory(name+"/memory", entry, 1000),
		{name + "/check", "the time of check", goal{atMost: 1}, " s", func(b *bench) (float64, string) {
			r := b.do(entry)
			x, _ := new(big.Rat).SetString(r.Answer)
			if x == nil || !b.tiny && !strings.HasPrefix(x.FloatString(20), problem7) {
				b.fail(fmt.Errorf("the entry %.40s is not %s", r.Answer, problem7))
				return 0, ""
			}
			return r.checkSeconds, fmt.Sprintf("%s, a proof of %.0f bytes", x.FloatString(12), r.bytes)
		}},
		overDeterminant(resistance, auto(system("expander 20000", resistance)), 1.5),
		overDeterminant(resistance, auto(system("grid 150", resistance)), 1.5),
		beats("solve", auto(system("trefethen 2000", "")), 3, by(flint), linBox("dense"), linBox("elimination")),
		beats("solve", auto(system("dense 1000 8 1", "")), 1, by(flint), linBox("dense")),
		overDeterminant("kernel", auto(kernel("trefethen 1000", integers).as(widened)), 10),
	}
	for _, j := range []job{auto(kernel("copies 100000 4 1", p16)), auto(kernel("matching 20 1", integers).as(transposed))} {
		inTime := timed("kernel", j)
		inTime.goal = goal{atMost: 5}
		all = append(all, inTime, memory(inTime.name+"/memory", j, 500))
	}
	return all
}

// systemFlags returns the flags of make that put a problem's question. All its matrices are square.
func (b *bench) systemFlags(p problem) []string {
	order := b.size(p)
	switch {
	case p.question == firstEntry:
		return []string{"--entry", "1,1"}
	case p.question == resistance && p.kind() == "grid":
		order = order*order - 1
		fallthrough
	case p.question == resistance:
		return []string{"--resistance", fmt.Sprint("1,", order)}
	}
	return []string{"--right", b.write(fmt.Sprint("ones-", order, ".mtx"), func(w io.Writer) error {
		ones := listing{rows: order, cols: 1}
		ones.fillLastColumn()
		ones.writeMatrixMarket(w)
		return nil
	})}
}

// fillLastColumn puts ones in a last column that is empty.
func (l *listing) fillLastColumn() {
	for i := range l.rows {
		l.entries = append(l.entries, entry{i + 1, l.cols, "1"})
	}
}

// answerOf returns what stands for a verdict's value. That of a solution is its first entry, as the
// peers print it, and that of a kernel its digest.
func answerOf(claim string, value any, basisDigest string) string {
	text := strings.Trim(fmt.Sprint(value), "[]")
	switch claim {
	case "solve":
		text, _, _ = strings.Cut(text, "]")
	case "smith":
		text = strings.ReplaceAll(text, "] [", " ")
	case "kernel":
		text = basisDigest
	}
	return text
}
