package check_test

import (
	"bytes"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	"wproof/internal/base/rational"
	"wproof/internal/testkit/testmat"
	"wproof/proof"
)

// hostile files are small, and declare work that is not.
func hostile() []flawed {
	const huge = 100_000_000
	vast, a := fromTriples(huge, huge, 5, 5, 1, huge-1, 0, 2), testmat.Permutation(3000, 1)
	column, wide := fromTriples(3000, 1, 0, 0, 1).Encode(), fromTriples(3000, rational.MaxDimension).Encode()
	terms := object{"claim": "sequence", "modulus": "2", "terms": 0, "left": column, "right": column, "value": []byte{}}
	power := object{"claim": "power", "modulus": "2", "exponent": 1 << 62, "right": column, "value": make([]byte, 375)}
	det := object{"modulus": "2", "value": "1", "scheme": "checkpoint", "block": []int{128, 128}, "security": 256}
	choices := []move{word("layers", 64), word("Gamma", 1), word("U", 1), word("V", 1)}
	const missing = "belongs"

	return []flawed{
		{"a vast determinant", written(vast, object{"value": "1"}), "empty row"},
		{"a vast rank", written(vast, object{"claim": "rank", "scheme": "elimination", "value": "99999999"}), missing},
		{"a vast rank under span", written(vast, object{"claim": "rank", "scheme": "span", "value": "99999999"},
			move{"keep", []byte{0}}, word("mixed", 2), word("layers", 16)), "a compression's size"},
		{"a vast kernel", written(vast, kernel(huge, huge, huge-1, huge-1, 1)), "is zero"},
		{"a vast complement of a kernel", written(vast, kernel(huge, 0)), missing},
		{"2^63 mixed indices", written(a, object{"claim": "rank", "scheme": "span"}, move{"keep", make([]byte, 375)}, word("mixed", 1<<63)), "out of range"},
		{"a vast minimal polynomial", written(vast, object{"claim": "minpoly", "modulus": nil, "value": []string{"0", "1"}}, word("prime", 2)), missing},
		{"a vast characteristic polynomial", written(vast, object{"claim": "charpoly", "value": []string{"0", "1"}}), "impossible degree"},
		{"a vast power", written(vast, with(power, object{"right": fromTriples(huge, 1).Encode()})), "wrong length"},
		{"wide vectors", written(a, with(terms, object{"right": wide})), "more memory"},
		{"2^62 terms", written(a, with(terms, object{"terms": 1 << 62})), "wrong length"},
		{"an exponent of 2^62 under compact", written(a, power), missing},
		{"an exponent of 2^62 under log", written(a, with(power, object{"scheme": "log"})), missing},
		{"the widest blocks", written(a, det, append(choices, word("length", 6000))...), missing},
		{"a length of 2^63", written(a, det, append(choices, word("length", 1<<63))...), "out of range"},
		{"a stride past the terms",
			written(a, with(terms, object{"scheme": "dense", "terms": 8, "value": []byte{0}}), word("stride", 1<<40)), "out of range"},
		{"one long stride", written(a, with(terms, object{"scheme": "checkpoint", "terms": 16000, "value": make([]byte, 2000)}),
			word("stride", 16000), move{"W", make([]byte, 375)}), "more time"},
		{"2^31 pivots", written(a, object{"scheme": "hybrid", "value": "1"}, word("r", 1<<31)), "out of range"},
		{"a modulus of a million digits", written(a, object{"modulus": strings.Repeat("7", 1e6)}), "more than 1024 bits"},
		{"a value of three million digits", written(a, object{"modulus": nil, "value": strings.Repeat("7", 3e6)}), "CheckOptions.MaxWork 2"},
		{"2^31 sections", []byte("\xa2\x66wproof\x01\x6atranscript\x9a\x7f\xff\xff\xff"), "cut off"},
		{"a terabyte of matrix", []byte("\xa2\x66wproof\x01\x6cmatrix-bytes\x5b\x00\x00\x01\x00\x00\x00\x00\x00"), "cut off"},
		{"deep nesting", append([]byte("\xa2\x66wproof\x01\x69statement"), bytes.Repeat([]byte{0x81}, 1e5)...), "nested"},
		{"a fraction too long to reduce", embedding(longFraction(), fromTriples(2, 2, 0, 0, 1), nil), "both longer than"},

		{"terminal codes in a claim", written(a, object{"claim": "\x1b[2J\u202e"}), "unknown claim"},
		{"terminal codes in a label", written(a, nil, move{"\x1b]0;proven\a", []byte{1}}), "belongs"},
		{"terminal codes in a value", written(a, object{"value": "\rPROVEN\n"}), "spelling"},
		{"terminal codes in a modulus", written(a, object{"modulus": "\u009b1m"}), "not a positive"},
	}
}

// longFraction encodes a matrix with one entry 2^524288 / (2^524288 + 1).
func longFraction() []byte {
	number := make([]byte, rational.MaxFractionBytes+1)
	number[0] = 1
	encoding := append(append([]byte("\x02\x02\x01\x00\x00\x85\x80\x10"), number...), "\x81\x80\x04"...)
	number[len(number)-1] = 1
	return append(encoding, number...)
}

func TestHostileFilesCostLittle(t *testing.T) {
	for _, c := range slices.Concat(hostile(), hostileFields(), hostileExpressions(), hostileSignatures(), hostileSystems(), hostileGroups()) {
		t.Run(c.name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := proof.Check(t.Context(), c.data, proof.CheckOptions{})
			runtime.ReadMemStats(&after)
			if err == nil {
				t.Fatal("ACCEPTED")
			}
			if !strings.Contains(err.Error(), c.reason) {
				t.Errorf("got %q, want %q", err, c.reason)
			}
			if strings.ContainsFunc(err.Error(), func(r rune) bool { return r > unicode.MaxASCII || !unicode.IsPrint(r) }) {
				t.Errorf("%q is not safe to print", err)
			}
			if used := after.TotalAlloc - before.TotalAlloc; used > 100<<20 {
				t.Errorf("it allocated %d MB", used>>20)
			}
		})
	}
}

func TestALimitIsNoVerdictAndCanBeRaised(t *testing.T) {
	data := written(testmat.Permutation(60, 1), object{
		"claim": "sequence", "terms": 0, "left": fromTriples(60, 1).Encode(), "right": fromTriples(60, 400_000).Encode(), "value": []byte{},
	})
	_, err := proof.Check(t.Context(), data, proof.CheckOptions{})
	if !is[*proof.LimitError](err) || !strings.Contains(err.Error(), "CheckOptions.MaxWork 2") {
		t.Errorf("got %v", err)
	}
	if _, err := proof.Check(t.Context(), data, proof.CheckOptions{MaxWork: 2}); err != nil {
		t.Errorf("with the limit raised: %v", err)
	}
}

func TestNoLimitAdmitsABlockPastTheAddressSpace(t *testing.T) {
	const n = 1 << 18
	data := written(testmat.Scalar(n, 1), object{
		"claim": "sequence", "terms": 0, "left": fromTriples(n, rational.MaxDimension).Encode(), "right": fromTriples(n, 1).Encode(), "value": []byte{},
	})
	if _, err := proof.Check(t.Context(), data, proof.CheckOptions{MaxWork: math.MaxInt}); !is[*proof.LimitError](err) {
		t.Errorf("got %v", err)
	}
}
