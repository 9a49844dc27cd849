package check_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"wproof/proof"
	"wproof/proof/internal/bundle"
)

func addVectors(f *testing.F, add func(data []byte)) {
	names := must(filepath.Glob(filepath.Join(vectorsDir, "*", "*.proof")))
	if len(names) == 0 {
		f.Fatal("no vectors")
	}
	for _, name := range names {
		if data := must(os.ReadFile(name)); len(data) < 4000 {
			add(data)
		}
	}
}

// Whatever opens must be in CBOR's one deterministic encoding, and be what its
// parts encode to. So no proof has a second encoding.
func FuzzOneEncoding(f *testing.F) {
	addVectors(f, func(data []byte) { f.Add(data) })
	f.Fuzz(func(t *testing.T, data []byte) {
		b, err := bundle.Decode(data, 1)
		if err != nil {
			return
		}
		var item any
		if err := cbor.Unmarshal(data, &item); err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(must(deterministic.Marshal(item)), data) || !bytes.Equal(b.Statement.Encode(), b.Header) {
			t.Fatal("a second encoding was opened")
		}
		if c, err := proof.Inspect(data, proof.CheckOptions{}); err == nil {
			if a, err := c.Matrix(); err == nil && a.Digest() != c.Digest {
				t.Fatal("a second encoding of the matrix was opened")
			}
		}
	})
}

// The checker must end without a panic, and accept no changed proof. The seal is
// its last step, so a change reaches the equations first.
func FuzzCheck(f *testing.F) {
	known := map[string]bool{}
	addVectors(f, func(data []byte) {
		known[string(data)] = true
		f.Add(data)
	})
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := proof.Check(t.Context(), data, proof.CheckOptions{MinSecurity: 1}); err == nil && !known[string(data)] {
			t.Fatal("ACCEPTED")
		}
	})
}
