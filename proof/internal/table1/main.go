// Command table1 measures the paper's Table 1: for each scheme, what it costs to
// prove and check 2n terms of a sequence, on one thread and modulo 2^61-1.
//
//	go run ./proof/internal/table1 [-security BITS] N...
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/big"
	"strconv"
	"time"

	"wproof/internal/base/claim"
	"wproof/internal/base/run"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/testkit/testmat"
	"wproof/proof/internal/bundle"
	"wproof/proof/internal/check"
	"wproof/proof/internal/prove"
)

// A row is a scheme, with its levels, and what it cost.
type row struct {
	scheme string
	levels int

	checker      check.Usage
	columns      int64 // the prover's products with one column
	bytes        int
	make, verify time.Duration
}

func main() {
	security := flag.Int("security", 128, "the level in bits; up to 60, challenges have one column, as in the paper")
	flag.Parse()
	for _, arg := range flag.Args() {
		n, err := strconv.Atoi(arg)
		if err != nil || n < 3 {
			log.Fatalf("%q is not an order of 3 or more", arg)
		}
		fmt.Printf("\nn = %d, %d bits\n\n", n, *security)
		fmt.Println("| scheme | checker: block products | checker: columns | prover: columns / 2n | proof | prove | check |")
		fmt.Println("|---|--:|--:|--:|--:|--:|--:|")
		for _, r := range []row{
			{scheme: claim.Checkpoint}, {scheme: claim.Dense}, {scheme: claim.Levels, levels: 2}, {scheme: claim.Levels, levels: 3},
			{scheme: claim.Log}, {scheme: claim.LogSingle}, {scheme: claim.Compact},
		} {
			if err := r.measure(statement(claim.Sequence, n, uint64(2*n), *security)); err != nil {
				log.Fatal(err)
			}
			name := "`" + r.scheme + "`"
			if r.levels > 0 {
				name += fmt.Sprint(" ", r.levels)
			}
			fmt.Printf("| %s | %d | %d | %.2f | %.2f MB | %.2f s | %.1f ms |\n", name, r.checker.Products, r.checker.Columns,
				float64(r.columns)/float64(2*n), float64(r.bytes)/1e6, r.make.Seconds(), 1e3*r.verify.Seconds())
		}
	}
}

// statement is a sequence or a power of random vectors, without its matrix or scheme.
func statement(name string, n int, count uint64, security int) bundle.Statement {
	s := bundle.Statement{
		Claim: name, Modulus: big.NewInt(1<<61 - 1), Rows: n, Cols: n, Count: count, Security: security,
		Right: testmat.Rectangular(n, 1, 1, 2),
	}
	if name == claim.Sequence {
		s.Left = testmat.Rectangular(n, 1, 1, 3)
	}
	return s
}

// measure proves and checks s on a random matrix with three entries a row.
func (r *row) measure(s bundle.Statement) error {
	ctx, a := run.WithThreads(context.Background(), 1), testmat.Sparse(s.Rows, 3, 1)
	s.Scheme, s.Levels, s.Nonzeros, s.Digest = r.scheme, r.levels, a.Nonzeros(), a.Digest()

	start := time.Now()
	w, columns, err := prove.Prove(ctx, &s, a, prove.Options{Options: attempt.Options{Memory: math.MaxInt64}})
	if err != nil {
		return err
	}
	data := w.Finish(nil)
	r.columns, r.bytes, r.make = columns, len(data), time.Since(start)

	start = time.Now()
	b, err := bundle.Decode(data, 1)
	if err != nil {
		return err
	}
	r.checker, err = check.Verify(ctx, b, a, check.Options{MinSecurity: s.Security, Bytes: len(data), MaxWork: 1})
	r.verify = time.Since(start)
	return err
}
