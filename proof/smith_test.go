package proof_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/explain"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
)

func expectSmith(t *testing.T, a *rational.Matrix, factors []*big.Int) []byte {
	t.Helper()
	data, s, err := proof.Make(t.Context(), public(a), proof.Options{Claim: proof.ClaimSmith, Progress: func(p proof.Progress) {
		if strings.Contains(p.Notice, "trying again") {
			t.Errorf("the first attempt failed: %s", p.Notice)
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	var got []*big.Int
	for pair := range slices.Chunk(s.Value, 2) {
		got = append(got, slices.Repeat([]*big.Int{pair[0].Num()}, int(pair[1].Num().Int64()))...)
	}
	if fmt.Sprint(got) != fmt.Sprint(factors) {
		t.Fatalf("got the factors %v, want %v", got, factors)
	}
	return data
}

// disguised returns a matrix with that diagonal, after so many random additions of rows and of columns.
func disguised(random *rand.Rand, rows, cols int, diagonal []*big.Int, steps int) *rational.Matrix {
	m := make([]big.Int, rows*cols)
	rowAt, colAt := random.Perm(rows), random.Perm(cols)
	for k, x := range diagonal {
		m[rowAt[k]*cols+colAt[k]].Set(x)
	}
	for step := range steps {
		lines, length, across, along := rows, cols, cols, 1
		if step%2 == 1 {
			lines, length, across, along = cols, rows, 1, cols
		}
		from, to, times := random.IntN(lines), random.IntN(lines), big.NewInt([]int64{1, -1, 1, -1, 2, -3, 67, 70001}[random.IntN(8)])
		for k := 0; k < length && from != to; k++ {
			x := &m[to*across+k*along]
			x.Add(x, new(big.Int).Mul(times, &m[from*across+k*along]))
		}
	}
	b := entries.NewBuilder(rows, cols)
	for k := range m {
		b.AddRat(k/cols, k%cols, new(big.Rat).SetInt(&m[k]))
	}
	built, _ := b.Build()
	return built
}

func TestSmithFormsAgreeWithAPlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for k := range 300 {
		rows, cols := 1+random.IntN(7), 1+random.IntN(7)
		if k%3 == 0 {
			cols = rows
		}
		values, b := [][]int64{{0, 0, 0, 1, -1, 2}, {0, 2, 4, 6, -9, 12}, {0, 0, 0, 0, 0, 3}, {65537, 1 << 40, -70001 * 65537, 0, 5, 1}}[k%4], entries.NewBuilder(rows, cols)
		for at := range rows * cols {
			b.AddInt(at/cols, at%cols, values[random.IntN(len(values))])
		}
		a, _ := b.Build()
		t.Run(fmt.Sprint(k), func(t *testing.T) { expectSmith(t, a, testmat.Smith(a)) })
	}
}

func TestSmithFormsOfDisguisedDiagonals(t *testing.T) {
	power := func(x *big.Int, e int64) *big.Int { return new(big.Int).Exp(x, big.NewInt(e), nil) }
	unfactorable := new(big.Int).Mul(mersenne(521), mersenne(607))
	atoms := []*big.Int{
		big.NewInt(2), big.NewInt(2), big.NewInt(3), big.NewInt(61), big.NewInt(67), big.NewInt(65537), power(big.NewInt(2), 70), power(big.NewInt(3), 45),
		mersenne(31), mersenne(61), mersenne(89), power(mersenne(89), 3), mersenne(521), unfactorable,
	}
	random := rand.New(rand.NewPCG(3, 4))
	for k := range 90 {
		rows, cols := 1+random.IntN(9), 1+random.IntN(9)
		if k%25 == 1 { // more than a first window holds
			rows, cols = 150, 130
		}
		rank := random.IntN(min(rows, cols, 12) + 1)
		if k%3 == 0 {
			cols, rank = rows, rows
		}
		chosen, diagonal := random.Perm(len(atoms))[:3], make([]*big.Int, rank)
		for i := range diagonal {
			diagonal[i] = big.NewInt(1)
			for range random.IntN(3) {
				diagonal[i].Mul(diagonal[i], atoms[chosen[random.IntN(3)]])
			}
		}
		a := disguised(random, rows, cols, diagonal, random.IntN(6*(rows+cols)))
		t.Run(fmt.Sprint(k), func(t *testing.T) { expectSmith(t, a, testmat.Chain(diagonal)) })
	}
}

// Each generator of these has its own few rows among many, so the windows must find them.
func TestSmithFormsWithRareRows(t *testing.T) {
	const n, copies = 40, 30
	for _, prime := range []int64{2, 101, 1<<31 - 1, 1<<61 - 1} {
		b := entries.NewBuilder(n*copies, n*3)
		for i := range n * copies {
			for j := range 3 {
				b.AddInt(i, i%n*3+j, 3*prime)
			}
		}
		for i := range n { // one row of each column has a coprime entry
			for j := range 3 {
				b.AddInt(i%copies*n+i, i*3+j, 3)
			}
		}
		a, _ := b.Build()
		expectSmith(t, a, slices.Repeat([]*big.Int{big.NewInt(3)}, n))
	}
}

func TestPublishedSmithForms(t *testing.T) {
	factors := func(pairs ...int64) (list []*big.Int) {
		for pair := range slices.Chunk(pairs, 2) {
			list = append(list, slices.Repeat([]*big.Int{big.NewInt(pair[0])}, int(pair[1]))...)
		}
		return list
	}
	// The 5 x 5 chessboard complex has H_2 = Z/3 (Björner, Lovász, Vrećica and Živaljević).
	expectSmith(t, testmat.Chessboard(5, 5, 3), factors(1, 423, 3, 1))
	// The sandpile group of the complete graph on n vertices is (Z/n)^(n-2).
	const n = 72
	b := entries.NewBuilder(n-1, n-1)
	for i := range n - 1 {
		for j := range n - 1 {
			b.AddInt(i, j, -1)
		}
		b.AddInt(i, i, n)
	}
	complete, _ := b.Build()
	expectSmith(t, complete, factors(1, 1, n, n-2))
	for _, a := range []*rational.Matrix{testmat.Grid(6), testmat.Expander(30, 1), testmat.Hypercube(4)} {
		expectSmith(t, a, testmat.Smith(a))
	}
}

func TestSmithRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		a       *rational.Matrix
		modulus *big.Int
	}{
		`row 2, column 1 holds the fraction "1/2"`: {a: fromText("[[1, 2], [1/2, 3]]")},
		"ask for Options.Claim rank":               {testmat.Grid(3), big.NewInt(3)},
		"wproof entries":                           {a: fromText("identity(3) + ones(3, 3)")},
	} {
		err := proof.Options{Claim: proof.ClaimSmith, Modulus: c.modulus}.Validate(public(c.a))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// With its generators as more columns, a matrix keeps its rank and loses all its torsion but the tail.
// With them times their orders it loses nothing.
func TestGeneratorsGenerate(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	diagonal := []*big.Int{big.NewInt(1), big.NewInt(1), big.NewInt(2), big.NewInt(12), new(big.Int).Mul(big.NewInt(12), mersenne(89))}
	for k := range 12 {
		a := disguised(random, 5+k%3, 5+k%2*3, diagonal, 3*k)
		torsion, err := proof.Generators(t.Context(), expectSmith(t, a, diagonal), proof.CheckOptions{})
		if err != nil {
			t.Fatal(err)
		}
		for side, g := range []*matrix.Matrix{torsion.OfColumns, torsion.OfRows} {
			beside := func(scaled bool) []*big.Int {
				b := entries.NewBuilder(g.Rows(), 8+g.Cols())
				for e := range public(a).All() {
					b.AddRat([]int{e.Row, e.Col}[side], []int{e.Col, e.Row}[side], e.Value)
				}
				for e := range g.All() {
					if scaled {
						e.Value = new(big.Rat).Mul(e.Value, new(big.Rat).SetInt(torsion.Orders[e.Col]))
					}
					b.AddRat(e.Row, 8+e.Col, e.Value)
				}
				joined, _ := b.Build()
				return testmat.Smith(joined)
			}
			if got, want := fmt.Sprint(beside(false), beside(true)), fmt.Sprint([]any{1, 1, 1, 1, torsion.Tail}, diagonal); got != want {
				t.Errorf("case %d, side %d: got %s, want %s", k, side, got, want)
			}
		}
	}
}

// These cores are large enough for lifting to beat an elimination modulo their large primes.
func TestSmithFormsByLifting(t *testing.T) {
	random, p, q := rand.New(rand.NewPCG(7, 8)), mersenne(521), mersenne(607)
	pq := new(big.Int).Mul(p, q)
	for k, top := range [][]*big.Int{{pq}, {p, pq}, {p, p, new(big.Int).Mul(p, pq)}} {
		for _, more := range []int{0, 3} {
			diagonal := testmat.Chain(slices.Concat(slices.Repeat([]*big.Int{big.NewInt(2)}, 90), top))
			a, record := disguised(random, len(diagonal)+more, len(diagonal)+more/2, diagonal, 300), &explain.Record{}
			expectSmith(t, a, diagonal)
			if _, _, err := proof.Make(explain.With(t.Context(), record), public(a), proof.Options{Claim: proof.ClaimSmith}); err != nil {
				t.Fatal(err)
			}
			if got := record.Taken(route.QuestionOfLargePrimes); k > 0 && !slices.Contains(got, "by lifting") {
				t.Errorf("case %d with %d more rows went %v", k, more, got)
			}
		}
	}
}

func TestSmithFormsOfDirectSums(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	for _, more := range []int{0, 1} {
		const copies, n = 60, 4
		b, rows, cols := entries.NewBuilder(copies*(n+more), copies*(n+2*more)), random.Perm(copies*(n+more)), random.Perm(copies*(n+2*more))
		var all []*big.Int
		for k := range copies {
			diagonal := []*big.Int{big.NewInt(2), big.NewInt(int64(2 + k%9)), big.NewInt(2 << (k % 20)), big.NewInt([]int64{2, 2 * 65537 * 65539, 65537}[k%3])}
			for e := range public(disguised(random, n+more, n+2*more, diagonal, 10)).All() {
				b.AddRat(rows[k*(n+more)+e.Row], cols[k*(n+2*more)+e.Col], e.Value)
			}
			all = append(all, diagonal...)
		}
		a, _ := b.Build()
		expectSmith(t, a, testmat.Chain(all))
	}
}
