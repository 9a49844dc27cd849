package check_test

import (
	"testing"

	"wproof/internal/testkit/testmat"
	"wproof/proof"
	"wproof/proof/internal/bundle"
)

func TestMalformedStatementsWithNoValue(t *testing.T) {
	a := testmat.Scalar(2, 1)
	for _, s := range []object{{"claim": "det"}, {"claim": "kernel", "scheme": "span"}, {"claim": "power", "exponent": 1, "right": a.Encode()}} {
		s["value"] = nil
		_, err := proof.Check(t.Context(), written(a, s), proof.CheckOptions{})
		expectRejection(t, err, "claims no value")
	}
}

// A proof may fill most of the memory, so its large parts must not be copied.
func TestDecodedPartsPointIntoTheFile(t *testing.T) {
	data := written(testmat.Scalar(2, 1), nil, move{"kernel", []byte{1, 2, 3}})
	b := must(bundle.Decode(data, 1))
	clear(data)
	if got := b.Sections[0].Data; string(got) != "\x00\x00\x00" || b.Matrix[0] != 0 {
		t.Errorf("after the file was cleared, the message is %v and the matrix %v", got, b.Matrix)
	}
}
