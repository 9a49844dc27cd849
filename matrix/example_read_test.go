package matrix_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"wproof/matrix"
)

func ExampleRead() {
	file := strings.NewReader("0.1, 0\n2/3, -4\n")
	m, err := matrix.Read(context.Background(), file, matrix.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for e := range m.All() {
		fmt.Println(e.Row, e.Col, e.Value.RatString())
	}
	// Output:
	// 0 0 1/10
	// 1 0 2/3
	// 1 1 -4
}
