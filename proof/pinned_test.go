package proof_test

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"math/big"
	"os"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

var update = flag.Bool("update", false, "rewrite "+pinnedFile)

const pinnedFile = "testdata/pinned.txt"

// A pinnedCase is a question that is large enough for the planner to have a real choice.
type pinnedCase struct {
	matrix string
	proof.Options
}

func (c pinnedCase) String() string {
	field := "exact"
	if p := c.Modulus; p != nil && p.BitLen() > 20 {
		field = fmt.Sprint(p.BitLen(), "-bits")
	} else if p != nil {
		field = "mod-" + p.String()
	}
	if c.Field != nil {
		field = fmt.Sprint("over-", c.Field.Order())
	}
	return strings.TrimSuffix(strings.Join([]string{c.Claim, c.matrix, field, c.Scheme}, ","), ",")
}

func fromText(text string) *rational.Matrix {
	a, err := matrix.Read(context.Background(), strings.NewReader(text), matrix.ReadOptions{Format: "expression"})
	if err != nil {
		panic(err)
	}
	return (*rational.Matrix)(a)
}

var pinnedMatrices = map[string]func() *rational.Matrix{
	"sparse3":    func() *rational.Matrix { return testmat.Sparse(1500, 3, 1) },
	"sparse10":   func() *rational.Matrix { return testmat.Sparse(1200, 10, 1) },
	"small":      func() *rational.Matrix { return testmat.Sparse(150, 5, 2) },
	"singular":   func() *rational.Matrix { return testmat.Singular(700, 6, 3) },
	"fractions":  func() *rational.Matrix { return testmat.Fractions(200, 4, 4) },
	"long":       func() *rational.Matrix { return testmat.Wide(60, 30, 200, 5) },
	"grid":       func() *rational.Matrix { return testmat.Grid(40) },
	"expander":   func() *rational.Matrix { return testmat.Expander(1500, 6) },
	"trefethen":  func() *rational.Matrix { return testmat.Trefethen(500) },
	"hypercube":  func() *rational.Matrix { return testmat.Hypercube(8) },
	"chessboard": func() *rational.Matrix { return testmat.Chessboard(6, 6, 3) },
	"copies":     func() *rational.Matrix { return testmat.WithCopies(testmat.Sparse(900, 12, 7), 30, 20, 8) },
	"wide":       func() *rational.Matrix { return testmat.Rectangular(100, 104, 6, 9) },
	"blocks":     func() *rational.Matrix { return testmat.Repeated(testmat.Sparse(40, 6, 10), 12) },
	"kronecker": func() *rational.Matrix {
		return fromText("kron([[2, 1, 0], [1, 3, 1], [0, 1, 5]], identity(150) + ones(150, 150))")
	},
	"toeplitz": func() *rational.Matrix {
		var list []string
		for i := range 900 {
			list = append(list, fmt.Sprint((i*i*i+7*i)%101-50))
		}
		return fromText("toeplitz([" + strings.Join(list, ", ") + "])")
	},
}

func pinnedCases() (cases []pinnedCase) {
	two, three, p16 := big.NewInt(2), big.NewInt(3), big.NewInt(65521)
	add := func(claim, scheme string, p *big.Int, matrices ...string) {
		for _, name := range matrices {
			cases = append(cases, pinnedCase{name, proof.Options{Claim: claim, Scheme: scheme, Modulus: p}})
		}
	}
	add("det", "", nil, "sparse3", "singular", "fractions", "long", "grid", "expander", "trefethen", "blocks", "kronecker")
	add("det", "", m61, "sparse3", "sparse10", "singular", "grid", "expander", "kronecker", "toeplitz")
	add("det", "", two, "expander", "trefethen")
	add("det", "", three, "trefethen", "grid")
	add("det", "", m127, "sparse3", "trefethen")
	add("det", "", p255, "small")
	add("det", "", m521, "small")
	for _, scheme := range []string{"compact", "elimination", "hybrid"} {
		add("det", scheme, p16, "sparse3")
		add("det", scheme, nil, "small")
	}
	for _, scheme := range paperSchemes {
		add("det", scheme, m61, "small")
	}
	add("rank", "", nil, "singular", "chessboard", "copies", "kronecker")
	add("smith", "", nil, "chessboard", "hypercube", "small")
	add("rank", "", two, "sparse10", "chessboard", "grid")
	add("rank", "", three, "chessboard", "copies")
	add("rank", "", m61, "grid", "copies", "blocks", "toeplitz")
	add("rank", "", m127, "singular")
	add("rank", "elimination", nil, "singular")
	add("rank", "span", p16, "grid", "singular")
	add("kernel", "", nil, "wide")
	add("kernel", "", two, "sparse10")
	add("kernel", "", p16, "copies", "singular")
	add("minpoly", "", nil, "small", "hypercube")
	add("minpoly", "", two, "small")
	add("minpoly", "", p16, "sparse3", "blocks", "kronecker")
	add("minpoly", "log", m61, "hypercube")
	add("charpoly", "", nil, "small", "hypercube", "blocks")
	add("charpoly", "", two, "hypercube")
	add("charpoly", "", three, "small", "blocks")
	add("charpoly", "", m61, "sparse3", "hypercube", "kronecker")
	add("charpoly", "", m127, "hypercube")
	add("charpoly", "elimination", p16, "small")
	add("charpoly", "checkpoint", m61, "blocks")
	add("signature", "", nil, "grid", "hypercube")
	vectors := public(testmat.Rectangular(500, 2, 1, 11))
	return append(cases,
		pinnedCase{"hypercube", proof.Options{Claim: "charpoly", Scheme: "elimination", Field: fieldOf(testmat.Extensions()[0])}},
		pinnedCase{"hypercube", proof.Options{Claim: "kernel", Field: fieldOf(testmat.Extensions()[1])}},
		pinnedCase{"trefethen", proof.Options{Claim: "solve", Left: vectors, Right: vectors}},
		pinnedCase{"trefethen", proof.Options{Claim: "solve", Modulus: p16, Right: vectors}},
		pinnedCase{"trefethen", proof.Options{Claim: "power", Modulus: m61, Exponent: 700, Right: vectors}},
		pinnedCase{"trefethen", proof.Options{Claim: "power", Modulus: p16, Exponent: 1 << 40, Right: vectors}},
		pinnedCase{"trefethen", proof.Options{Claim: "sequence", Modulus: m61, Terms: 600, Left: vectors, Right: vectors}},
		pinnedCase{"trefethen", proof.Options{Claim: "sequence", Modulus: p16, Terms: 600, Left: vectors, Right: vectors, Scheme: "levels"}},
	)
}

// A proof's bytes follow from the planner's choices, and from nothing else. So they are
// the same on any number of threads, and change only when a choice does. After such a
// change, run this test with -update, and read the difference.
func TestPinnedProofs(t *testing.T) {
	pinned, err := os.ReadFile(pinnedFile)
	if err != nil && !*update {
		t.Fatal(err)
	}
	var lines strings.Builder
	for i, c := range pinnedCases() {
		if testing.Short() && i%3 != 0 && !*update {
			continue
		}
		t.Run(c.String(), func(t *testing.T) {
			a := pinnedMatrices[c.matrix]()
			for _, c.Threads = range []int{1, 3} {
				line := fmt.Sprintf("%.12x %s\n", sha256.Sum256(mustMake(t, a, c.Options)), c)
				if *update {
					lines.WriteString(line)
					return
				} else if !strings.Contains(string(pinned), line) {
					t.Errorf("with Threads = %d the proof is %s", c.Threads, line)
				}
			}
		})
	}
	if *update {
		if err := os.WriteFile(pinnedFile, []byte(lines.String()), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
