package proof_test

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/engine/route"
	"wproof/internal/engine/route/explain"
	"wproof/internal/engine/route/finite"
	"wproof/internal/files/entries"
	"wproof/internal/job/resume"
	"wproof/internal/testkit/resumetest"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

// explained makes a proof, and returns its statement with the planner's record.
func explained(t *testing.T, a *rational.Matrix, o proof.Options) (*proof.Statement, *explain.Record) {
	t.Helper()
	record := new(explain.Record)
	_, s, err := proof.Make(explain.With(t.Context(), record), public(a), o)
	if err != nil {
		t.Fatal(err)
	}
	return s, record
}

// times returns how often the step of that name ran.
func times(r *explain.Record, name string) int {
	if at := slices.IndexFunc(r.Steps(), func(s explain.Step) bool { return s.Name == name }); at >= 0 {
		return r.Steps()[at].Count
	}
	return 0
}

func TestThePlannerTakesTheRouteThatPays(t *testing.T) {
	rank, det := proof.Options{Claim: "rank", Modulus: m61}, proof.Options{Modulus: m61}
	for name, c := range map[string]struct {
		a              *rational.Matrix
		o              proof.Options
		question, want string
	}{
		"tree":        {testmat.Stacked(20000, 1, 1), rank, finite.QuestionOfRank, "elimination"},
		"planar":      {testmat.Stacked(10000, 3, 1), rank, finite.QuestionOfRank, "minimum degree"},
		"complex":     {testmat.Chessboard(6, 7, 4), rank, finite.QuestionOfRank, "span"},
		"grid":        {testmat.Grid(60), det, finite.QuestionOfPivots, "fronts"},
		"three a row": {testmat.Sparse(12000, 3, 1), det, finite.QuestionOfPivots, "single pivots"},
		"trefethen":   {testmat.Trefethen(2500), det, finite.QuestionOfPivots, "no pivots"},
		"identity":    {fromText("identity(900)"), det, route.QuestionOfForm, "written out"},
		"ones":        {fromText("ones(3000, 3000) + identity(3000)"), det, route.QuestionOfForm, "black box"},
	} {
		_, record := explained(t, c.a, c.o)
		if taken := record.Taken(c.question); len(taken) != 1 || !strings.Contains(taken[0], c.want) {
			t.Errorf("%s: the planner took %q, and not %q", name, taken, c.want)
		}
	}
}

func TestOnePlanServesEveryPrime(t *testing.T) {
	for _, name := range []string{"det", "rank"} {
		_, record := explained(t, testmat.Singular(300, 4, 1), proof.Options{Claim: name, Scheme: "elimination"})
		if want := map[string]int{"det": 2, "rank": 1}[name]; times(record, "choosing pivots") > want {
			t.Errorf("%s: %d searches for pivots", name, times(record, "choosing pivots"))
		}
	}
	if _, record := explained(t, testmat.Grid(30), proof.Options{}); times(record, "choosing pivots") != 1 {
		t.Errorf("the value and the proof took %d searches for pivots", times(record, "choosing pivots"))
	}
}

// The identity has more entries as a dense matrix than the budget allows, and few as a list.
func TestAWrittenExpressionServesEveryPrime(t *testing.T) {
	for _, name := range []string{"det", "charpoly"} {
		for _, threads := range []int{1, 4} {
			s, _ := explained(t, fromText("identity(600)"), proof.Options{Claim: name, Memory: 1 << 20, Threads: threads})
			if s.Value[0].Cmp(big.NewRat(1, 1)) != 0 {
				t.Errorf("%s: got %v", name, s.Value[0])
			}
		}
	}
}

func TestALowRankEndsTheSequenceEarly(t *testing.T) {
	terms := int64(0)
	count := func(p proof.Progress) {
		if p.Phase == "sequence" && p.Done == p.Total {
			terms += p.Total
		}
	}
	const n = 20000
	if s, _ := explained(t, fromText("ones(20000, 20000)"), proof.Options{Modulus: m61, Progress: count}); s.Value[0].Sign() != 0 || terms == 0 || terms > n/5 {
		t.Errorf("the determinant is %v after %d products", s.Value[0], terms)
	}
}

func TestABudgetHoldsOrNamesTheNeed(t *testing.T) {
	a := testmat.Scalar(400_000, 1)
	o := proof.Options{Claim: "rank", Modulus: big.NewInt(3), Memory: 100 << 20}
	for _, o.Scheme = range []string{"auto", "span", "elimination"} {
		_, _, err := proof.Make(t.Context(), public(a), o)
		if e, ok := errors.AsType[*proof.LimitError](err); !ok || !strings.Contains(e.Reason, " MB, and Options.Memory is 105 MB") || strings.Contains(e.Reason, "Scheme") {
			t.Errorf("%s: got %v", o.Scheme, err)
		}
	}
	// Over GF(2) span packs its challenges, so it fits where the quicker elimination does not.
	if s, _ := explained(t, testmat.Stacked(40_000, 1, 1), proof.Options{Claim: "rank", Modulus: big.NewInt(2), Memory: 100 << 20}); s.Scheme != "span" {
		t.Errorf("the scheme is %s", s.Scheme)
	}
}

func TestARefusedKernelNamesItsSize(t *testing.T) {
	// ch6-6.b3 has 5,400 rows and rank 1,985 in Dumas's collection, so 3,415 cycles. One more column is empty.
	ch66 := testmat.Chessboard(6, 6, 3)
	rows, cols := ch66.Pattern()
	b := entries.NewBuilder(2400, 5401)
	for k := range rows {
		b.AddRat(int(cols[k]), int(rows[k]), ch66.Rat(k))
	}
	_, _, err := proof.Make(t.Context(), public(testmat.Build(b)), proof.Options{Claim: "kernel", Memory: 1 << 20})
	if err == nil || !strings.Contains(err.Error(), "a basis of 3416 vectors of length 5401") {
		t.Errorf("got %v", err)
	}
	// Random columns fill in, so this basis is dense. The rows are independent.
	wide := testmat.WithCopies(testmat.Sparse(2000, 12, 1), 0, 3000, 1)
	_, _, err = proof.Make(t.Context(), public(wide), proof.Options{Claim: "kernel", Modulus: m61, Memory: 1 << 20})
	if err == nil || !strings.Contains(err.Error(), "3000 vectors of length 5000") {
		t.Errorf("got %v", err)
	}
}

// A run that an earlier release began must stay on span, whose units it may have saved.
func TestAnInheritedRunKeepsItsRoute(t *testing.T) {
	a := public(testmat.Stacked(6000, 3, 1))
	for inherited, want := range map[bool]string{false: "elimination", true: "span"} {
		ctx := resume.WithWork(t.Context(), resume.Work{Store: new(resumetest.Store), Every: 1 << 60, Inherited: inherited})
		if _, s, err := proof.Make(ctx, a, proof.Options{Claim: "rank", Modulus: m61}); err != nil || s.Scheme != want {
			t.Errorf("inherited %t: the scheme is not %s: %v", inherited, want, err)
		}
	}
}

// By Cayley's formula the complete graph on n + 1 vertices has (n + 1)^(n - 1) spanning trees.
func TestATermOfLowRankBecomesABorder(t *testing.T) {
	s, record := explained(t, fromText("1501*identity(1500) - ones(1500, 1500)"), proof.Options{})
	if s.Value[0].Num().Cmp(new(big.Int).Exp(big.NewInt(1501), big.NewInt(1499), nil)) != 0 || len(record.Taken(route.QuestionOfPrimes)) != 1 {
		t.Errorf("the value is wrong, or was not found from entries: %v", record.Choices())
	}
}
