package folder

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

func TestTheShiftOfASignatureIsAPin(t *testing.T) {
	const text = "[[2, 1], [1, 2]]"
	a, err := matrix.Read(t.Context(), strings.NewReader(text), matrix.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	data, _, err := proof.Make(t.Context(), a, proof.Options{Claim: proof.ClaimSignature, Shift: big.NewRat(1, 2)})
	if err != nil {
		t.Fatal(err)
	}
	for shift, passes := range map[string]bool{"": true, "0.5": true, "0": false, "2": false} {
		f := Folder{Files: []File{{Role: Proof, Data: data}, {Name: "a.txt", Role: Matrix, Data: []byte(text), Reading: report.Reading{Shift: shift}}}}
		_, err := f.Check(t.Context(), proof.CheckOptions{}, matrix.Limits{})
		if _, rejected := errors.AsType[*proof.RejectedError](err); passes && err != nil || !passes && !rejected {
			t.Errorf("with the shift %q: %v", shift, err)
		}
	}
}
