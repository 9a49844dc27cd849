package check_test

import (
	"fmt"
	"math/big"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

func node(kind rational.Kind, rows, cols int, parts ...*rational.Matrix) *rational.Matrix {
	return must(rational.NewExpression(kind, rows, cols, parts...))
}

// doubled returns a full tree of that many levels above copies of a.
func doubled(kind rational.Kind, a *rational.Matrix, levels int) *rational.Matrix {
	for range levels {
		a = node(kind, a.Rows(), a.Cols(), a, a)
	}
	return a
}

func TestEveryNodeIsChargedInEveryProduct(t *testing.T) {
	one := testmat.Scalar(1, 1)
	for name, c := range map[string]struct {
		a       *rational.Matrix
		modulus int64
		terms   int
	}{
		"Kronecker products": {doubled(rational.Kronecker, fromTriples(1, 1), 13), 7000000000009, 800},
		"sums":               {doubled(rational.Sum, node(rational.Identity, 1, 1), 13), 7000000000009, 800},
		// One transform makes all the other nodes work on a few bits at a time.
		"packed bits": {node(rational.Sum, 1, 1, node(rational.Hankel, 1, 1, one), doubled(rational.Product, one, 12)), 2, 80},
	} {
		width := big.NewInt(c.modulus - 1).BitLen()
		data := inVersion(2, written(c.a, object{
			"claim": "sequence", "scheme": "checkpoint", "modulus": fmt.Sprint(c.modulus), "terms": c.terms,
			"left": one.Encode(), "right": one.Encode(), "value": make([]byte, c.terms*width/8),
		}, word("stride", uint64(c.terms)), move{"W", make([]byte, (width+7)/8)}))
		if _, err := proof.Check(t.Context(), data, proof.CheckOptions{}); !is[*proof.LimitError](err) || !strings.Contains(err.Error(), "more time") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// Garbage counts too, since the collector may leave it lying.
func TestAProductAllocatesNoMoreThanItIsCharged(t *testing.T) {
	const n = 500_000
	row, column := node(rational.Ones, 1, n), node(rational.Ones, n, 1)
	through := func(a *rational.Matrix) *rational.Matrix {
		return node(rational.Product, 1, 1, node(rational.Ones, 1, a.Rows()), a)
	}
	for name, a := range map[string]*rational.Matrix{
		"ones":       through(column),
		"many terms": doubled(rational.Sum, through(column), 3),
		"long terms": through(doubled(rational.Sum, column, 3)),
		"a stack":    through(node(rational.Stack, 2*n, 1, column, node(rational.Transpose, n, 1, row))),
		"Kronecker":  doubled(rational.Product, through(node(rational.Kronecker, 2*n, 1, node(rational.Ones, 2, 1), column)), 2),
	} {
		data := made(a, proof.Options{Claim: "power", Scheme: "log", Modulus: m61, Exponent: 1, Right: matrix.List(1)})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		used, err := verified(t.Context(), data, a)
		runtime.ReadMemStats(&after)
		if allocated := float64(after.TotalAlloc - before.TotalAlloc); err != nil || allocated > used.Memory+1e6 {
			t.Errorf("%s: it allocated %.0f bytes, and was charged %.0f: %v", name, allocated, used.Memory, err)
		}
	}
}

func namedWork(message string) int {
	found := regexp.MustCompile(`MaxWork (\d+)`).FindStringSubmatch(message)
	if found == nil {
		return 0
	}
	return must(strconv.Atoi(found[1]))
}

func TestTheWorkThatIsNamedIsEnough(t *testing.T) {
	a, v := (*matrix.Matrix)(doubled(rational.Sum, node(rational.Identity, 1, 1), 11)), matrix.List(1)
	var notices string
	data, _, err := proof.Make(t.Context(), a, proof.Options{
		Claim: proof.ClaimSequence, Scheme: proof.SchemeCheckpoint, Modulus: m61, Terms: 3000, Stride: 3000, Left: v, Right: v,
		Progress: func(p proof.Progress) { notices += p.Notice },
	})
	if err != nil {
		t.Fatal(err)
	}
	// 5,999 products of 4,095 nodes are over twice what the file's 35 KB allow.
	if namedWork(notices) != 3 {
		t.Errorf("Make said %q", notices)
	}
	for _, fresh := range []bool{false, true} {
		_, refusal := proof.Check(t.Context(), data, proof.CheckOptions{Fresh: fresh})
		if !is[*proof.LimitError](refusal) {
			t.Fatalf("got %v", refusal)
		}
		work := namedWork(refusal.Error())
		if _, err := proof.Check(t.Context(), data, proof.CheckOptions{Fresh: fresh, MaxWork: work}); err != nil || !fresh && work != 3 {
			t.Errorf("after %q: got %v", refusal, err)
		}
	}
}
