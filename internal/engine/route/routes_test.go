package route

import (
	"bytes"
	"context"
	"encoding/gob"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/integer/crt"
	"wproof/internal/engine/integer/numeric"
	"wproof/internal/engine/modular/attempt"
	"wproof/internal/engine/modular/elim"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
)

// checkModPrime compares a determinant with an elimination modulo a prime that the search does not use.
func checkModPrime(t *testing.T, what string, a *rational.Matrix, det *big.Rat) {
	t.Helper()
	f := crt.Field(1<<61 - 1)
	x := must(finite.NewImages(attempt.Options{}).Factor(t.Context(), must(sparse.Reduce(t.Context(), f, a)), elim.Options{Mode: elim.Full}))
	if want := must(x.Det(t.Context())); testmat.Residue(det, f.Char()).Uint64() != want || want == 0 {
		t.Errorf("%s: the determinant is not %d modulo the prime", what, want)
	}
}

// named returns the first of the names that contains part, or "".
func named(names []string, part string) string {
	if at := slices.IndexFunc(names, func(name string) bool { return strings.Contains(name, part) }); at >= 0 {
		return names[at]
	}
	return ""
}

// rarelySaving saves results into the store, but no snapshots.
func rarelySaving(ctx context.Context, store *resumetest.Store) context.Context {
	return resume.WithWork(ctx, resume.Work{Store: store, Every: 1 << 60})
}

func TestRoutesInFloatingPoint(t *testing.T) {
	// Modulo 2 and 3 only a few entries are left, so they divide hundreds of invariant factors.
	weighted := testmat.Map(testmat.Trefethen(1400), func(i, j int, v *big.Rat) *big.Rat {
		switch {
		case i == j:
			v.Add(v, big.NewRat(30, 1))
		case i^j == 1 || i^j == 2: // cycles of four, which have rank 2
			return v
		}
		return v.Mul(v, big.NewRat(6, 1))
	})
	dominant := testmat.Map(testmat.Trefethen(500), func(i, j int, v *big.Rat) *big.Rat {
		if i == j {
			return v.Add(v, big.NewRat(100, 7))
		}
		return big.NewRat(int64((i+2*j)%5*2-5), int64(1+i%3))
	})
	for _, c := range []struct {
		name   string
		a      *rational.Matrix
		method string
		unit   string
	}{
		{"trefethen", testmat.Trefethen(500), "conjugate gradients", "numeric-divisor"},
		{"unsymmetric fractions", dominant, "BiCGStab", "numeric-divisor"},
		{"grid", testmat.Grid(50), "Cholesky", "numeric-divisor"},
		{"dense", testmat.Wide(300, 300, 8, 1), "dense", "numeric-divisor"},
		{"repeated primes", weighted, "conjugate gradients", "smooth-primes"},
	} {
		var store resumetest.Store
		var record explain.Record
		det := must(exactDet(rarelySaving(explain.With(t.Context(), &record), &store), c.a, attempt.Options{}))
		checkModPrime(t, c.name, c.a, det[0])
		if taken := record.Taken(QuestionOfLifting); len(taken) != 1 || !strings.Contains(taken[0], c.method) {
			t.Errorf("%s: the lifting is %q", c.name, taken)
		}
		if names := store.Names(); named(names, c.unit) == "" || named(names, "/divisor") != "" || len(names) > 9 {
			t.Errorf("%s: the units are %v", c.name, names)
		}
	}
}

func TestFalseDivisorIsDropped(t *testing.T) {
	a := testmat.Grid(50)
	var store resumetest.Store
	want := must(exactDet(rarelySaving(t.Context(), &store), a, attempt.Options{}))
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(numeric.Result{Divisor: big.NewInt(1000003), Bits: 100, Denominator: big.NewInt(1)}); err != nil {
		t.Fatal(err)
	}
	if name := named(store.Names(), "numeric-divisor"); name == "" || store.Save(name, data.Bytes(), false) != nil {
		t.Fatalf("the units are %v", store.Names())
	}
	sameRats(t, "det", must(exactDet(rarelySaving(t.Context(), &store), a, attempt.Options{})), want)
}
