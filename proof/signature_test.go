package proof_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/engine/route"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

func expectSignature(t *testing.T, a *rational.Matrix, shift *big.Rat, scheme string, want [3]int) {
	t.Helper()
	o := proof.Options{Claim: proof.ClaimSignature, Scheme: scheme, Shift: shift}
	o.Progress = func(p proof.Progress) {
		if strings.Contains(p.Notice, "trying again") {
			t.Error(p.Notice)
		}
	}
	data, _, err := proof.Make(t.Context(), public(a), o)
	if err != nil {
		t.Fatalf("%s about %v: %v", scheme, shift, err)
	}
	s, err := proof.Check(t.Context(), data, proof.CheckOptions{})
	if err != nil {
		t.Fatalf("%s about %v: %v", scheme, shift, err)
	}
	if got := fmt.Sprint(s.Value); got != fmt.Sprintf("[%d/1 %d/1 %d/1]", want[0], want[1], want[2]) {
		t.Errorf("%s about %v: got %s, want %v", scheme, shift, got, want)
	}
}

// symmetricOf returns the symmetric matrix with those entries on and below its diagonal.
func symmetricOf(n int, entry func(i, j int) *big.Rat) *rational.Matrix {
	b := entries.NewBuilder(n, n)
	for i := range n {
		for j := range i + 1 {
			if x := entry(i, j); x != nil {
				if b.AddRat(i, j, x); i != j {
					b.AddRat(j, i, x)
				}
			}
		}
	}
	return testmat.Build(b)
}

// Sylvester's law: elementary congruences keep the signs of a diagonal.
func TestSignaturesOfCongruentImages(t *testing.T) {
	tiny := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Exp(big.NewInt(10), big.NewInt(60), nil))
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 27))
		n := 2 + random.IntN(40)
		m, want := make([]big.Rat, n*n), [3]int{}
		for i := range n {
			place := random.IntN(3)
			size := []*big.Rat{big.NewRat(1+random.Int64N(1<<40), 1), big.NewRat(3, 1+random.Int64N(50)), tiny}[random.IntN(1+int(seed%3))]
			m[i*n+i].Mul(size, big.NewRat([]int64{1, -1, 0}[place], 1))
			want[place]++
		}
		for range n * int(1+seed%4) / 2 { // few leave several blocks
			i, c := random.IntN(n), big.NewRat(random.Int64N(9)-4, 1+int64(seed%2)*random.Int64N(3))
			j := (i + 1 + random.IntN(n-1)) % n
			for _, stride := range [][2]int{{n, 1}, {1, n}} {
				for k := range n {
					x := &m[i*stride[0]+k*stride[1]]
					x.Add(x, new(big.Rat).Mul(c, &m[j*stride[0]+k*stride[1]]))
				}
			}
		}
		a := symmetricOf(n, func(i, j int) *big.Rat { return &m[i*n+j] })
		for _, scheme := range []string{"auto", []string{"elimination", "hybrid", "compact"}[seed/3%3]} {
			expectSignature(t, a, nil, scheme, want)
		}
	}
}

// sturmCounts counts the roots of f, which are all real, by Sturm's sequences. Each ends in
// the gcd with the derivative, whose roots are the repeated ones.
func sturmCounts(f []*big.Rat, shift *big.Rat) (counts [3]int) {
	divide := func(a, b []*big.Rat) (q, r []*big.Rat) {
		r, q = slices.Clone(a), make([]*big.Rat, len(a)-len(b)+1)
		for k := range slices.Backward(q) {
			q[k] = new(big.Rat).Quo(r[k+len(b)-1], b[len(b)-1])
			for i, x := range b {
				r[k+i] = new(big.Rat).Sub(r[k+i], new(big.Rat).Mul(q[k], x))
			}
		}
		for len(r) > 0 && r[len(r)-1].Sign() == 0 {
			r = r[:len(r)-1]
		}
		return q, r
	}
	root, degree := []*big.Rat{new(big.Rat).Neg(shift), big.NewRat(1, 1)}, len(f)-1
	for q, r := divide(f, root); len(r) == 0; q, r = divide(f, root) {
		if f, counts[2] = q, counts[2]+1; len(f) == 1 {
			break
		}
	}
	for len(f) > 1 {
		var next []*big.Rat
		for i, x := range f[1:] {
			next = append(next, new(big.Rat).Mul(x, big.NewRat(int64(i+1), 1)))
		}
		var atShift, atInfinity []int
		for {
			value := new(big.Rat)
			for _, x := range slices.Backward(f) {
				value.Add(value.Mul(value, shift), x)
			}
			if atInfinity = append(atInfinity, f[len(f)-1].Sign()); value.Sign() != 0 {
				atShift = append(atShift, value.Sign())
			}
			if len(next) == 0 {
				break
			}
			_, r := divide(f, next)
			for i, x := range r {
				r[i] = new(big.Rat).Neg(x)
			}
			f, next = next, r
		}
		counts[0] += len(slices.Compact(atShift)) - len(slices.Compact(atInfinity))
	}
	counts[1] = degree - counts[0] - counts[2]
	return counts
}

func TestSignaturesAgreeWithSturm(t *testing.T) {
	for seed := range uint64(90) {
		random := rand.New(rand.NewPCG(seed, 28))
		n := 1 + random.IntN(14)
		a := symmetricOf(n, func(i, j int) *big.Rat {
			if i == j && (seed%2 == 0 || random.IntN(2) == 0) || random.IntN(2+int(seed%5)) > 0 {
				return nil
			}
			return []*big.Rat{big.NewRat(1, 1), big.NewRat(-1, 1), big.NewRat(2, 3)}[random.IntN(1+int(seed%3))]
		})
		for _, shift := range []*big.Rat{new(big.Rat), big.NewRat(random.Int64N(7)-3, 1+random.Int64N(2))} {
			for _, scheme := range []string{"elimination", "hybrid"} {
				expectSignature(t, a, shift, scheme, sturmCounts(testmat.CharPoly(a), shift))
			}
		}
	}
}

// The eigenvalues of the s x s grid graph are 2cos(iπ/(s+1)) + 2cos(jπ/(s+1)). So they are symmetric
// about 0, and s of them are 0. Weights that come from a congruence make the minors long enough for the lanes.
func TestSignatureOfAMeshWithAZeroDiagonal(t *testing.T) {
	const s = 24
	a := symmetricOf(s*s, func(i, j int) *big.Rat {
		if i-j == s || i-j == 1 && i%s != 0 {
			return big.NewRat(int64((i+2)*(j+2)), 1)
		}
		return nil
	})
	expectSignature(t, a, nil, "elimination", [3]int{(s*s - s) / 2, (s*s - s) / 2, s})
}

// A star's leaves must not be joined to each other, whatever its centre holds.
func TestSignatureOfALargeStar(t *testing.T) {
	const n = 20000
	for centre := range int64(2) {
		b := entries.NewBuilder(n, n)
		b.AddInt(0, 0, centre)
		for i := 1; i < n; i++ {
			b.AddInt(0, i, 1)
			b.AddInt(i, 0, 1)
		}
		expectSignature(t, testmat.Build(b), nil, "elimination", [3]int{1, 1, n - 2})
	}
}

// A path has the eigenvalues 2cos(kπ/(n+1)). In its own order, its pivots would have n² bits in all.
func TestTheSignatureOfAPathHasAShortProof(t *testing.T) {
	const n = 6000
	b := entries.NewBuilder(n, n)
	for i := 1; i < n; i++ {
		b.AddInt(i-1, i, 1)
		b.AddInt(i, i-1, 1)
	}
	data, s, err := proof.Make(t.Context(), public(testmat.Build(b)), proof.Options{Claim: proof.ClaimSignature, Shift: big.NewRat(1, 2)})
	if err != nil {
		t.Fatal(err)
	}
	if above := int64((n + 1) * math.Acos(0.25) / math.Pi); s.Value[0].Num().Int64() != above || len(data) > 300*n {
		t.Errorf("got %v in %d bytes, want %d above", s.Value, len(data), above)
	}
}

func TestSignatureOfEdgeCases(t *testing.T) {
	vast := entries.NewBuilder(1e8, 1e8)
	vast.AddInt(7, 7, 2)
	a := testmat.Build(vast)
	for _, scheme := range []string{"auto", "elimination", "compact"} {
		expectSignature(t, testmat.Zero(0), nil, scheme, [3]int{})
		expectSignature(t, testmat.Zero(3), nil, scheme, [3]int{0, 0, 3})
		expectSignature(t, a, big.NewRat(1, 1), scheme, [3]int{1, 1e8 - 1, 0})
		expectSignature(t, a, big.NewRat(-1, 1), scheme, [3]int{1e8, 0, 0})
		expectSignature(t, fromText("kron([[0, 1], [1, 0]], identity(40) + ones(40, 40))"), big.NewRat(1, 1), scheme, [3]int{1, 40, 39})
	}
}

func TestThePlannerWeighsBothWaysToASignature(t *testing.T) {
	for want, a := range map[string]*rational.Matrix{"exact pivots": testmat.Grid(20), "characteristic polynomial": testmat.Hypercube(10)} {
		_, record := explained(t, a, proof.Options{Claim: proof.ClaimSignature, Shift: big.NewRat(1, 3)})
		if taken := record.Taken(route.QuestionOfSignature); len(taken) != 1 || !strings.Contains(taken[0], want) {
			t.Errorf("took %q, want %q", taken, want)
		}
	}
}

func TestASignatureResumesAndIsShared(t *testing.T) {
	a, o := public(testmat.Grid(24)), proof.Options{Claim: proof.ClaimSignature, Scheme: "elimination", Shift: big.NewRat(1, 3)}
	want := mustMake(t, testmat.Grid(24), o)
	program := func(ctx context.Context) error {
		data, _, err := proof.Make(ctx, a, o)
		if err == nil && !bytes.Equal(data, want) {
			t.Error("the proof differs from that of a plain run")
		}
		return err
	}
	var store resumetest.Store
	runs := 1
	for ; errors.Is(program(store.Interrupted(t.Context(), 8)), context.Canceled); runs++ {
		if runs > 100 {
			t.Fatal("the saved units are not used")
		}
	}
	if runs < 2 {
		t.Error("nothing was saved")
	}
	if shared, err := new(resumetest.Store).Cluster(t.Context(), 8, program); err != nil || shared == 0 {
		t.Errorf("%d rounds were shared: %v", shared, err)
	}
}

func TestASignatureRefusesWhatHasNone(t *testing.T) {
	for want, a := range map[string]*rational.Matrix{
		"row 1, column 3 holds 0, and row 3, column 1 holds 5":             testmat.FromRows([]int64{1, 2, 0}, []int64{2, 1, 7}, []int64{5, 6, 1}),
		"holds 0, and row 2, column 1 holds 2; only the lower triangle is": testmat.FromRows([]int64{1, 0}, []int64{2, 1}),
		"holds 2, and row 2, column 1 holds 0; only the upper triangle is": testmat.FromRows([]int64{1, 2}, []int64{0, 1}),
		"row 4, column 7 differs from that in row 7, column 4":             fromText("kron([[1, 0, 0], [0, 1, 2], [0, 3, 1]], identity(3))"),
	} {
		err := proof.Options{Claim: proof.ClaimSignature}.Validate(public(a))
		if _, ok := errors.AsType[*proof.OptionError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
