// A program of another module, which uses only what wproof exports.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"wproof/matrix"
	"wproof/proof"
)

func main() {
	ctx := context.Background()
	a, err := matrix.Read(ctx, os.Stdin, matrix.ReadOptions{})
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
	fmt.Println(s.Value[0].RatString())

	_, err = proof.Check(ctx, data[:len(data)-1], proof.CheckOptions{})
	_, rejected := errors.AsType[*proof.RejectedError](err)
	fmt.Println("rejected:", rejected)
}
