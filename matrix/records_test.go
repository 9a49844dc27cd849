package matrix_test

import (
	"encoding/binary"
	"strings"
	"testing"

	"wproof/matrix"
)

func words64(words ...int64) string {
	b, _ := binary.Append(nil, binary.LittleEndian, words)
	return string(b)
}

func TestRecords(t *testing.T) {
	const mark = "\x93WPROOF\x01"
	read := func(text string, graph matrix.Graph) (*matrix.Matrix, error) {
		return matrix.Read(t.Context(), strings.NewReader(text), matrix.ReadOptions{Graph: graph})
	}
	names := words64(1) + "9" + words64(1) + "2"
	for _, c := range []struct {
		file, want string
		graph      matrix.Graph
	}{
		{words64(0, 'i', 1, 2, 3, 0, 1, 1<<62, 0, 0, -3, 0, 1, 1<<62), "[[-3, 9223372036854775808]]", ""},
		{words64(0, 'u', 1, 1, 1, 0, 0, -1), "[[18446744073709551615]]", ""},
		{words64(0, 'r', 1, 1, 1, 0, 0, -2, 1) + "\x01\x00\x06", "[[-128/3]]", ""},
		{words64(2, 'i', 2, 2, 1) + names + words64(0, 1, 5), "[[0, 5], [0, 0]]", "adjacency"},
		{words64(1, 'i', 2, 2, 2) + names + words64(0, 1, 1, 1, 0, 1), "[[2, -2], [-2, 2]]", "laplacian"},
	} {
		want, _ := read(c.want, "")
		if got, err := read(mark+c.file, c.graph); err != nil || got.Digest() != want.Digest() {
			t.Errorf("%s was not read: %v", c.want, err)
		}
		for n := range len(c.file) {
			if _, err := read(mark+c.file[:n], c.graph); err == nil {
				t.Errorf("%s passed when cut at %d", c.want, n)
			}
		}
	}
	for cause, file := range map[string]string{
		"row index 1":    words64(0, 'i', 1, 1, 1, 1, 0, 1),
		"more data":      words64(0, 'i', 1, 1, 0, 0),
		"is not known":   words64(0, 'x', 1, 1, 0),
		"is zero":        words64(0, 'r', 1, 1, 1, 0, 0, 1, 1) + "\x01\x00",
		"digits":         words64(0, 'r', 1, 1, 1, 0, 0, 1<<40, 1),
		"must be square": words64(1, 'i', 1, 2, 0),
		"listed twice":   words64(1, 'i', 2, 2, 0, 1) + "a" + words64(1) + "a",
	} {
		if _, err := read(mark+file, ""); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
