package proof_test

import (
	"bytes"
	"context"
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/testkit/cputest"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

func is[T error](err error) bool {
	_, ok := errors.AsType[T](err)
	return ok
}

func TestBytesDoNotDependOnThreadsOrCPU(t *testing.T) {
	for _, c := range []struct {
		a *rational.Matrix
		o proof.Options
	}{
		{testmat.Sparse(700, 10, 1), proof.Options{Scheme: "compact", Modulus: m61}},
		{testmat.Sparse(700, 10, 1), proof.Options{Scheme: "compact", Modulus: big.NewInt(2)}},
		{testmat.Sparse(1500, 3, 2), proof.Options{Scheme: "hybrid", Modulus: big.NewInt(67108859)}},
		{testmat.Grid(14), proof.Options{}},
		{testmat.Hypercube(6), proof.Options{Claim: "charpoly", Modulus: big.NewInt(101)}},
		{testmat.Sparse(200, 3, 3), proof.Options{Scheme: "levels", Modulus: m61, Block: [2]int{4, 2}}},
	} {
		c.o.Threads = 1
		want := mustMake(t, c.a, c.o)
		cputest.Each(t, func(t *testing.T) {
			c.o.Threads = 1 + (c.o.Threads+1)%5
			if !bytes.Equal(mustMake(t, c.a, c.o), want) {
				t.Errorf("%+v: the proof differs from that of one thread", c.o)
			}
		})
	}
}

func TestCompactProofTakes33BytesARow(t *testing.T) {
	const n = 1500
	data := mustMake(t, testmat.Trefethen(n), proof.Options{Scheme: "compact", Modulus: m61, Detached: true})
	if len(data) > 33*n+1000 {
		t.Errorf("%d bytes for %d rows", len(data), n)
	}
}

func TestAnyCBORLibraryReadsTheClaim(t *testing.T) {
	var file struct {
		Wproof    int
		Statement struct{ Claim, Value string }
	}
	if err := cbor.Unmarshal(mustMake(t, testmat.FromRows([]int64{1, 2}, []int64{3, 4}), proof.Options{}), &file); err != nil {
		t.Fatal(err)
	}
	if file.Wproof != 1 || file.Statement.Claim != "det" || file.Statement.Value != "-2" {
		t.Errorf("got %+v", file)
	}
}

func TestOptionErrorsNameTheirCause(t *testing.T) {
	a, v := public(testmat.FromRows([]int64{1, 2}, []int64{3, 4})), public(testmat.Rectangular(2, 1, 1, 1))
	for want, o := range map[string]proof.Options{
		`Options.Claim "trace" is unknown`: {Claim: "trace"},
		"does not prove the claim rank":    {Claim: "rank", Scheme: "log"},
		"91 is not a prime":                {Modulus: big.NewInt(91)},
		"-7 is not a prime":                {Modulus: big.NewInt(-7)},
		"the limit is 1024":                {Modulus: mersenne(1279)},
		"Options.Stride applies":           {Scheme: "log", Stride: 4},
		"Options.Levels applies":           {Levels: 2},
		"Options.Levels must be":           {Scheme: "levels", Levels: 99},
		"Options.Block applies only":       {Block: [2]int{2, 2}},
		"both sides of Options.Block":      {Scheme: "dense", Block: [2]int{2, 0}},
		"Options.Exponent applies":         {Exponent: 3},
		"Options.Terms applies":            {Terms: 3},
		"cannot be negative":               {Claim: "sequence", Terms: -1},
		"needs a prime":                    {Claim: "power", Right: v},
		"needs the vectors Options.Left":   {Claim: "sequence", Modulus: m61, Right: v},
		"Options.Right does not apply":     {Right: v},
		"they need 2 rows":                 {Claim: "power", Modulus: m61, Right: public(testmat.Zero(3))},
		"the security level must be":       {Security: 257},
		"number of terms must be at mos":   {Claim: "power", Modulus: m61, Right: v, Exponent: 1<<62 + 1},
	} {
		if _, _, err := proof.Make(t.Context(), a, o); !is[*proof.OptionError](err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}

	b := entries.NewBuilder(9, 9)
	b.AddRat(4, 6, big.NewRat(1, 14))
	fraction, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	if err := (proof.Options{Modulus: big.NewInt(7)}).Validate(public(fraction)); err == nil || !strings.Contains(err.Error(), "row 5, column 7") {
		t.Errorf("a prime that divides a denominator: got %v", err)
	}
	if err := (proof.Options{}).Validate(v); err == nil || !strings.Contains(err.Error(), "not square") {
		t.Errorf("a rectangle: got %v", err)
	}
}

func TestMakeRefusesWhatCannotFit(t *testing.T) {
	a, v := public(testmat.Trefethen(300)), public(testmat.Rectangular(300, 1, 1, 1))
	for _, o := range []proof.Options{
		{Claim: "power", Scheme: "compact", Exponent: 1 << 50, Right: v},
		{Claim: "sequence", Terms: 1 << 50, Left: v, Right: v},
		{Claim: "rank", Scheme: "elimination", Memory: 1 << 12},
		{Scheme: "checkpoint", Stride: 1, Memory: 1 << 16},
	} {
		o.Modulus = m61
		if _, _, err := proof.Make(t.Context(), a, o); !is[*proof.LimitError](err) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}

func TestCancellation(t *testing.T) {
	a := testmat.Trefethen(50)
	data := mustMake(t, a, proof.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := proof.Make(ctx, public(a), proof.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Make: got %v", err)
	}
	if _, err := proof.Check(ctx, data, proof.CheckOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Check: got %v", err)
	}
}

func TestInspect(t *testing.T) {
	a := testmat.Fractions(6, 2, 1)
	data := mustMake(t, a, proof.Options{})
	c, err := proof.Inspect(data, proof.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, part := range c.Parts {
		total += part.Bytes
	}
	if total != len(data) || c.Value[0].Cmp(testmat.Det(a)) != 0 {
		t.Errorf("parts of %d bytes in %d, and the value %v", total, len(data), c.Value)
	}
	if m, err := c.Matrix(); err != nil || m.Digest() != a.Digest() {
		t.Errorf("the embedded matrix differs: %v", err)
	}
}
