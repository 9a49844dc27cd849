package describe

import (
	"strings"
	"testing"
)

func TestOnlyAMatrixLooksLikeOne(t *testing.T) {
	for text, want := range map[string]string{
		"%PDF-1.5\n1 0 obj\n":         "a PDF document",
		"%!PS-Adobe-3.0\n/x 1 def\n":  "not a wproof proof",
		"#!/bin/sh\necho 1\n":         "not a wproof proof",
		"1 May 2020\n":                "not a wproof proof",
		"---\ntitle: Trees\n":         "not a wproof proof",
		"# two rows\n1, -2.5\n3, 4\n": "looks like a matrix file",
		"2 2 M\n1 1 5\n0 0 0\n":       "looks like a matrix file",
	} {
		if got := NotAProof([]byte(text)); !strings.Contains(got, want) {
			t.Errorf("%q: got %v, want %q", text, got, want)
		}
	}
}
