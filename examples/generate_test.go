package main

import (
	"math"
	"math/big"
	"os"
	"strings"
	"testing"

	"wproof/matrix"
)

func TestFilesAreCurrent(t *testing.T) {
	for name, want := range files() {
		got, err := os.ReadFile(name)
		if err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
			t.Errorf("%s is not what the generator writes (%v): run go generate", name, err)
		}
	}
}

func dense(t *testing.T, name string) [][]int64 {
	t.Helper()
	m, err := matrix.Read(t.Context(), strings.NewReader(files()[name]), matrix.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	a := make([][]int64, m.Rows())
	for i := range a {
		a[i] = make([]int64, m.Cols())
	}
	for e := range m.All() {
		a[e.Row][e.Col] = e.Value.Num().Int64()
	}
	return a
}

// determinant works modulo p, on a matrix that needs no pivoting there.
func determinant(a [][]int64, p int64) int64 {
	det := int64(1)
	for k, pivot := range a {
		det = det * pivot[k] % p
		inverse := new(big.Int).ModInverse(big.NewInt(pivot[k]), big.NewInt(p)).Int64()
		for _, row := range a[k+1:] {
			for j, c := k, row[k]*inverse%p; j < len(row) && c != 0; j++ {
				row[j] = (row[j] - c*pivot[j]) % p
			}
		}
	}
	return (det + p) % p
}

func TestTrefethen(t *testing.T) {
	const want = 62512514 // from FLINT and from PARI/GP
	if got := determinant(dense(t, "trefethen500.mtx"), 67108859); got != want {
		t.Errorf("determinant %d, want %d", got, want)
	}
}

// The Petersen graph is the only one with A² + A = 2I + J.
func TestPetersen(t *testing.T) {
	a := dense(t, "petersen.mtx")
	for i := range a {
		for j := range a {
			sum := a[i][j]
			for k := range a {
				sum += a[i][k] * a[k][j]
			}
			if i == j {
				sum -= 2
			}
			if sum != 1 {
				t.Errorf("A² + A - 2I has %d at (%d, %d)", sum, i, j)
			}
		}
	}
	if len(a) != 10 || len(dense(t, "vertex1.mtx")) != 10 || len(dense(t, "ones.mtx")) != 10 {
		t.Error("the graph and its vectors must have 10 rows")
	}
}

// The spanning trees of a grid are a product over its Laplacian's eigenvalues.
func TestGrid(t *testing.T) {
	want := 1.0 / 100
	for k := 1; k < 100; k++ {
		want *= 4 - 2*math.Cos(math.Pi*float64(k/10)/10) - 2*math.Cos(math.Pi*float64(k%10)/10)
	}
	var a [][]float64
	for i, row := range dense(t, "grid-laplacian.mtx") {
		a = append(a, nil)
		for _, v := range row {
			a[i] = append(a[i], float64(v))
		}
	}
	got := 1.0
	for k, pivot := range a {
		got *= pivot[k]
		for _, row := range a[k+1:] {
			for j, c := k, row[k]/pivot[k]; j < len(row); j++ {
				row[j] -= c * pivot[j]
			}
		}
	}
	if math.Abs(got/want-1) > 1e-9 {
		t.Errorf("determinant %g, want %g", got, want)
	}
}
