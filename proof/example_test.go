package proof_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/big"
	"strings"

	"wproof/matrix"
	"wproof/proof"
)

// The determinant of a matrix from a file, and its proof.
func Example() {
	ctx := context.Background()
	file := strings.NewReader("%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 0.5\n1 2 7\n2 2 3\n")
	a, err := matrix.Read(ctx, file, matrix.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	data, _, err := proof.Make(ctx, a, proof.Options{})
	if err != nil {
		log.Fatal(err)
	}

	s, err := proof.Check(ctx, data, proof.CheckOptions{Matrix: a})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Claim, "=", s.Value[0].RatString())
	// Output: det = 3/2
}

// The characteristic polynomial of a cycle of five vertices, built in memory.
func ExampleMake() {
	b := matrix.NewBuilder(5, 5)
	for i := range 5 {
		b.AddInt(i, (i+1)%5, 1)
		b.AddInt((i+1)%5, i, 1)
	}
	a, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	_, s, err := proof.Make(context.Background(), a, proof.Options{
		Claim:    "charpoly",
		Modulus:  big.NewInt(101),
		Progress: func(p proof.Progress) { log.Println(p.Phase, p.Done, p.Total, p.Notice) },
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range s.Value { // x^5 - 5x^3 + 5x - 2, from degree 0
		fmt.Print(c.Num(), " ")
	}
	// Output: 99 5 0 96 0 1
}

// Only a RejectedError is a verdict.
func ExampleCheck() {
	_, err := proof.Check(context.Background(), []byte("trust me"), proof.CheckOptions{})
	var rejected *proof.RejectedError
	switch {
	case err == nil:
		fmt.Println("proven")
	case errors.As(err, &rejected):
		fmt.Println("rejected:", rejected.Reason)
	default:
		fmt.Println("no verdict:", err)
	}
	// Output: rejected: this is not a wproof proof
}
