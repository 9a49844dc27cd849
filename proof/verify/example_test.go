package verify_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"wproof/proof/verify"
)

// A valid proof may be about another question, so the caller looks at the statement too.
func ExampleCheck() {
	data, err := os.ReadFile("testdata/petersen.proof")
	if err != nil {
		log.Fatal(err)
	}
	s, err := verify.Check(context.Background(), data, verify.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	if s.Claim == verify.ClaimDet && s.Modulus == nil {
		fmt.Printf("the %d x %d matrix has the determinant %s\n", s.Rows, s.Cols, s.Value[0].RatString())
	}
	// Output: the 10 x 10 matrix has the determinant 48
}
