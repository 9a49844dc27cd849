package folder

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/internal/present/report"
	"wproof/matrix"
	"wproof/proof"
)

// The Laplacian of one edge, which doubles (1, -1) and kills (1, 1).
const (
	edge      = "a b\n"
	laplacian = "2 2 M\n1 1 1\n1 2 -1\n2 1 -1\n2 2 1\n0 0 0\n"
	first     = "2 1 M\n1 1 1\n0 0 0\n"
	opposite  = "2 1 M\n1 1 1\n2 1 -1\n0 0 0\n"
	ones      = "2 1 M\n1 1 1\n2 1 1\n0 0 0\n"
)

func parse(t *testing.T, text string) *matrix.Matrix {
	m, err := matrix.Read(t.Context(), strings.NewReader(text), matrix.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func published(t *testing.T, o proof.Options, texts map[Role]string) []File {
	data, _, err := proof.Make(t.Context(), parse(t, laplacian), o)
	if err != nil {
		t.Fatal(err)
	}
	files := []File{
		{Name: "a.proof", Role: Proof, Data: data},
		{Name: "a.sms", Role: Matrix, Data: []byte(laplacian)},
		{Name: "a.edges", Role: Source, Data: []byte(edge), Reading: report.Reading{Graph: "laplacian"}},
		{Name: "check.py", Data: []byte("print(1)\n")},
	}
	for role, text := range texts {
		files = append(files, File{Name: string(role) + ".txt", Role: role, Data: []byte(text)})
	}
	for i := range files {
		files[i].SHA256 = fmt.Sprintf("%x", sha256.Sum256(files[i].Data))
	}
	return files
}

func check(t *testing.T, files []File) (*Result, error) {
	return (&Folder{Files: files}).Check(t.Context(), proof.CheckOptions{}, matrix.Limits{})
}

func TestEveryFileIsChecked(t *testing.T) {
	sequence := proof.Options{Claim: "sequence", Modulus: big.NewInt(101), Terms: 3, Left: parse(t, first), Right: parse(t, opposite)}
	for _, files := range [][]File{
		published(t, sequence, map[Role]string{Left: first, Right: opposite, Value: "[[[1]], [[2]], [[4]]]\n"}),
		published(t, proof.Options{Claim: "kernel"}, map[Role]string{Basis: ones, Value: "[[1, 1]]\n"}),
	} {
		if r, err := check(t, files); err != nil || !strings.Contains(r.Scope, "a.edges, read with --graph laplacian") {
			t.Fatalf("got %v and the error %v", r, err)
		}
		for i, file := range files {
			rejected := func(data, sum string) {
				changed := slices.Clone(files)
				changed[i].Data, changed[i].SHA256 = []byte(data), sum
				_, err := check(t, changed)
				if e, ok := errors.AsType[*proof.RejectedError](err); !ok || !strings.Contains(e.Reason, file.Name) {
					t.Errorf("%s as %.20q gave the error %v", file.Name, data, err)
				}
			}
			rejected(string(file.Data)+"\n", file.SHA256)
			// A checksum that was changed with its file does not help.
			if file.Role != "" && file.Role != Proof {
				rejected("2 2 M\n1 2 5\n2 1 5\n0 0 0\n", "")
			}
		}
	}
}

func TestAServerMayUnpackAMatrix(t *testing.T) {
	files := published(t, proof.Options{}, nil)
	files[1].Name, files[1].SHA256 = "a.sms.gz", strings.Repeat("0", 64)
	if _, err := check(t, files); err != nil {
		t.Error(err)
	}
	files[1].Data = []byte(ones)
	if _, err := check(t, files); err == nil {
		t.Error("another matrix passed")
	}
}

func TestFilesAreReadInTheProofsField(t *testing.T) {
	f, _ := matrix.ParseField("9")
	data, _, err := proof.Make(t.Context(), parse(t, "2 2 M\n1 1 1\n1 2 2\n2 1 2\n2 2 1\n0 0 0\n"), proof.Options{Claim: "rank", Field: f})
	if err != nil {
		t.Fatal(err)
	}
	files := []File{
		{Name: "a.proof", Role: Proof, Data: data},
		{Name: "a.txt", Role: Matrix, Data: []byte("[[Z(3)^0, Z(9)^4], [Z(3), Z(3)^0]]\n")},
		{Name: "a.edges", Role: Source, Data: []byte(edge), Reading: report.Reading{Graph: "laplacian"}},
	}
	if _, err := check(t, files); err != nil {
		t.Error(err)
	}
}
