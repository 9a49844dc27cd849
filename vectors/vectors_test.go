package vectors_test

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/rational"
	"wproof/internal/files/expression"
	"wproof/internal/option"
	"wproof/internal/present/report"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
	"wproof/transcript"
)

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func lines[T any](t *testing.T, name string) (list []T) {
	t.Helper()
	for line := range bytes.Lines(read(t, name)) {
		var item T
		if err := json.Unmarshal(line, &item); err != nil {
			t.Fatal(name, err)
		}
		list = append(list, item)
	}
	return list
}

type vector struct {
	File, Claim, Scheme, Modulus, Digest, Basis, Reason string
	Polynomial                                          []uint64
	Exit                                                int
	Value                                               []string
}

func TestProofs(t *testing.T) {
	index := lines[vector](t, "index.jsonl")
	files, _ := filepath.Glob("[^t]*/*.proof")
	if len(files) != len(index) || len(index) == 0 {
		t.Errorf("%d files, and %d lines in the index", len(files), len(index))
	}
	for _, v := range index {
		t.Run(v.File, func(t *testing.T) {
			data := read(t, v.File)
			s, err := proof.Check(t.Context(), data, proof.CheckOptions{})
			_, rejected := errors.AsType[*proof.RejectedError](err)
			switch {
			case err == nil && v.Exit == 0:
				compare(t, v, s, data)
			case err == nil || v.Exit == 0 || rejected != (v.Exit == 1) || !strings.Contains(option.AsFlags(err.Error()), v.Reason):
				t.Errorf("got %v, want exit %d and %q", err, v.Exit, v.Reason)
			}
		})
	}
}

func compare(t *testing.T, v vector, s *proof.Statement, data []byte) {
	modulus, got := "", texts(s.Value, (*big.Rat).RatString)
	if s.Claim == "solve" {
		got = strings.Fields(strings.NewReplacer("[", "", "]", "", ",", "").Replace(report.Value(s)))
	}
	if s.Modulus != nil {
		modulus = s.Modulus.String()
	}
	if s.Field != nil {
		modulus = s.Field.Char().String()
	}
	if !slices.Equal(s.Polynomial, v.Polynomial) || s.Claim != v.Claim || s.Scheme != v.Scheme || modulus != v.Modulus || hex.EncodeToString(s.Digest[:]) != v.Digest ||
		!slices.Equal(got, v.Value) {
		t.Errorf("got %+v", s)
	}
	contents, err := proof.Inspect(data, proof.CheckOptions{})
	if err != nil {
		t.Fatal(err)
	}
	a, err := contents.Matrix()
	if err != nil {
		t.Fatal(err)
	}
	a = (*matrix.Matrix)(expression.WriteOut((*rational.Matrix)(a), 1e9))
	if s.Field != nil {
		compareOverExtension(t, v, s, (*rational.Matrix)(a))
	} else if s.Claim == "solve" {
		compareSolution(t, s, (*rational.Matrix)(a))
	} else if s.Claim == "kernel" {
		want := testmat.Kernel((*rational.Matrix)(a), s.Modulus)
		if s.Basis.Digest() != want.Digest() || v.Basis != hex.EncodeToString(want.Encode()) {
			t.Errorf("the index has the basis %s, but math/big gives %x", v.Basis, want.Encode())
		}
	} else if want := reference(s, (*rational.Matrix)(a)); want != nil && !slices.Equal(want, v.Value) {
		t.Errorf("the index has %v, but math/big gives %v", v.Value, want)
	}
}

// compareSolution compares a solution with that of plain elimination, or if there are many their products with a.
func compareSolution(t *testing.T, s *proof.Statement, a *rational.Matrix) {
	v := (*rational.Matrix)(s.Right)
	want := testmat.Solution(a, v, s.Modulus)
	if (want == nil) != (s.Solution == nil) {
		t.Fatal("math/big disagrees on whether there is a solution")
	} else if want == nil {
		return
	}
	x, err := report.SolutionMatrix(s.Solution)
	if err != nil {
		t.Fatal(err)
	}
	got := (*rational.Matrix)(x)
	if s.Left != nil {
		want = testmat.Times(testmat.Transposed((*rational.Matrix)(s.Left)), want)
	} else {
		got, want = testmat.Times(a, got), v
	}
	if testmat.Reduced(got, s.Modulus).Digest() != testmat.Reduced(want, s.Modulus).Digest() {
		t.Error("math/big gives another value")
	}
}

func compareOverExtension(t *testing.T, v vector, s *proof.Statement, a *rational.Matrix) {
	e := testmat.Extension{P: s.Field.Char().Uint64(), Polynomial: v.Polynomial}
	if want := texts(e.Value(s.Claim, a), (*big.Int).String); want != nil && !slices.Equal(want, v.Value) {
		t.Errorf("the index has %v, but the schoolbook gives %v", v.Value, want)
	}
	if basis := (*rational.Matrix)(s.Basis); basis != nil && (e.Mul(a, basis).Nonzeros() > 0 || v.Basis != hex.EncodeToString(basis.Encode())) {
		t.Errorf("the basis %s is not in the kernel", v.Basis)
	}
	if x := s.Solution; x != nil && s.Left == nil && e.Mul(a, (*rational.Matrix)(x.Numerators)).Digest() != s.Right.Digest() {
		t.Errorf("%v is no solution", v.Value)
	}
}

func texts[T any](numbers []T, text func(T) string) (out []string) {
	for _, x := range numbers {
		out = append(out, text(x))
	}
	return out
}

// reference returns the value of a claim about the matrix alone.
func reference(s *proof.Statement, a *rational.Matrix) []string {
	if p := s.Modulus; p != nil {
		return texts(map[string]func() []*big.Int{
			"det":      func() []*big.Int { return []*big.Int{testmat.DetMod(a, p)} },
			"rank":     func() []*big.Int { return []*big.Int{big.NewInt(int64(testmat.RankMod(a, p)))} },
			"minpoly":  func() []*big.Int { return testmat.MinPolyMod(a, p) },
			"charpoly": func() []*big.Int { return testmat.CharPolyMod(a, p) },
			"power":    func() []*big.Int { return nil },
			"sequence": func() []*big.Int { return nil },
		}[s.Claim](), (*big.Int).String)
	}
	return texts(map[string]func() []*big.Rat{
		"det":       func() []*big.Rat { return []*big.Rat{testmat.Det(a)} },
		"rank":      func() []*big.Rat { return []*big.Rat{big.NewRat(int64(testmat.Rank(a)), 1)} },
		"minpoly":   func() []*big.Rat { return testmat.MinPoly(a) },
		"charpoly":  func() []*big.Rat { return testmat.CharPoly(a) },
		"smith":     func() []*big.Rat { return smith(a) },
		"signature": func() []*big.Rat { return signature(a, s.Shift) },
	}[s.Claim](), (*big.Rat).RatString)
}

// smith lists each distinct invariant factor, and then its count.
func smith(a *rational.Matrix) (value []*big.Rat) {
	for _, factor := range testmat.Smith(a) {
		if n := len(value); n == 0 || value[n-2].Num().Cmp(factor) != 0 {
			value = append(value, new(big.Rat).SetInt(factor), new(big.Rat))
		}
		count := value[len(value)-1]
		count.Add(count, big.NewRat(1, 1))
	}
	return value
}

// signature counts the changes of sign in the characteristic polynomial of A - shift·I.
func signature(a *rational.Matrix, shift *big.Rat) []*big.Rat {
	if a.Rows() > 0 {
		shifted, _ := expression.Shift(a, shift)
		a = expression.WriteOut(shifted, 1e9)
	}
	chi := testmat.CharPoly(a)
	equal := slices.IndexFunc(chi, func(x *big.Rat) bool { return x.Sign() != 0 })
	chi = slices.DeleteFunc(chi, func(x *big.Rat) bool { return x.Sign() == 0 })
	above := len(slices.CompactFunc(chi, func(x, y *big.Rat) bool { return x.Sign() == y.Sign() })) - 1
	return []*big.Rat{big.NewRat(int64(above), 1), big.NewRat(int64(a.Rows()-above-equal), 1), big.NewRat(int64(equal), 1)}
}

func TestTranscripts(t *testing.T) {
	names, _ := filepath.Glob("transcripts/*.jsonl")
	if len(names) == 0 {
		t.Fatal("no transcripts")
	}
	for _, name := range names {
		steps := lines[struct{ Absorb, Challenge, Hex string }](t, name)
		tr, data := transcript.New("wproof 1"), []byte(nil)
		for i, step := range steps[1:] {
			data, _ = hex.DecodeString(step.Hex)
			if step.Absorb != "" {
				tr.Absorb(step.Absorb, data)
			} else if got, _ := io.ReadAll(io.LimitReader(tr.Challenge(step.Challenge), 72)); !bytes.Equal(got, data) {
				t.Errorf("%s, line %d: got %x", name, i+2, got)
			}
		}
		// The last challenge is the seal, which ties the dialogue to the checker's.
		file := read(t, strings.TrimSuffix(name, "jsonl")+"proof")
		if _, err := proof.Check(t.Context(), file, proof.CheckOptions{}); err != nil || !bytes.Contains(file, data[:32]) {
			t.Errorf("%s does not match its proof: %v", name, err)
		}
	}
}
