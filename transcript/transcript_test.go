package transcript_test

import (
	"encoding/hex"
	"fmt"
	"io"
	"testing"
	"testing/iotest"

	"wproof/transcript"
)

func read(r io.Reader, n int) string {
	b := make([]byte, n)
	if _, err := io.ReadFull(r, b); err != nil {
		panic(err)
	}
	return hex.EncodeToString(b)
}

// The expected bytes are from Python's hashlib, following the spec.
func TestKnownChallenges(t *testing.T) {
	tr := transcript.New("test")
	tr.Absorb("a", []byte("hello"))
	first, second := tr.Challenge("X"), tr.Challenge("X")
	tr.Absorb("long", make([]byte, 1000)) // must not change the streams above
	read(first, 56)
	for name, c := range map[string]struct {
		stream io.Reader
		want   string
	}{
		"across two blocks":    {iotest.OneByteReader(first), "8fc5f1fa831f048cda447c1d2af34d69"},
		"a second draw":        {second, "fbc9e2c8db807e0f909bae6cdfaafb2b"},
		"after a long message": {tr.Challenge("X"), "9cff8dcc97cae3a7b874271f81c185bf"},
	} {
		if got := read(c.stream, 16); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestFramingKeepsDialoguesApart(t *testing.T) {
	seen := map[string][]string{}
	for _, dialogue := range [][]string{ // labels and data in turn
		{}, {"", ""}, {"a", ""}, {"", "a"}, {"ab", "c"}, {"a", "bc"}, {"a", "b", "a", "c"}, {"a", "c", "a", "b"}, {"a", "bc", "", ""},
	} {
		for _, domain := range []string{"one", "two"} {
			tr := transcript.New(domain)
			for i := 0; i < len(dialogue); i += 2 {
				tr.Absorb(dialogue[i], []byte(dialogue[i+1]))
			}
			for _, label := range []string{"X", "R"} {
				fork := *tr
				challenge := read(fork.Challenge(label), 16)
				if other, clash := seen[challenge]; clash {
					t.Errorf("%q and %q give one challenge", dialogue, other)
				}
				seen[challenge] = dialogue
			}
		}
	}
}

func Example() {
	t := transcript.New("test")
	t.Absorb("a", []byte("hello"))
	t.Challenge("X")
	fmt.Println(read(t.Challenge("X"), 8))
	// Output: fbc9e2c8db807e0f
}
