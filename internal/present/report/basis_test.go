package report

import (
	"io"
	"runtime"
	"strings"
	"testing"

	"wproof/matrix"
	"wproof/proof/verify"
)

// kernelOf has a basis with the given triples of row, column and value.
func kernelOf(t *testing.T, rows, cols int, triples ...int) *verify.Statement {
	t.Helper()
	b := matrix.NewBuilder(rows, cols)
	for ; len(triples) > 0; triples = triples[3:] {
		b.AddInt(triples[0], triples[1], int64(triples[2]))
	}
	basis, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &verify.Statement{Claim: verify.ClaimKernel, Basis: basis}
}

func TestABasisIsWrittenVectorByVector(t *testing.T) {
	s := kernelOf(t, 3, 2, 0, 0, -7, 0, 1, 5, 1, 0, 1, 2, 1, 1)
	if got := Value(s); got != "[[-7, 1, 0], [5, 0, 1]]" {
		t.Errorf("got %s", got)
	}
	for s, want := range map[*verify.Statement]string{
		s:                         `"value":[["-7","1","0"],["5","0","1"]],"dimension":2`,
		kernelOf(t, 3, 0):         `"value":[],"dimension":0`,
		kernelOf(t, 1<<13, 1<<12): `"value":null,"dimension":4096`,
	} {
		var line strings.Builder
		if err := WriteValidJSON(&line, s, Source{}, 0); err != nil || !strings.Contains(line.String(), want) {
			t.Errorf("got %s and %v, want %s", &line, err, want)
		}
	}
}

func TestTheZerosOfABasisTakeNoMemory(t *testing.T) {
	s := kernelOf(t, 1024, 1024, 1023, 1023, 1)
	for name, write := range map[string]func() error{
		"value": func() error { return WriteValue(io.Discard, s) },
		"check": func() error { return WriteValidJSON(io.Discard, s, Source{}, 0) },
		"show":  func() error { return WriteUncheckedJSON(io.Discard, &verify.Contents{Statement: *s}) },
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := write()
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err != nil || used > 500e3 {
			t.Errorf("%s: a million zeros took %d bytes: %v", name, used, err)
		}
	}
}
