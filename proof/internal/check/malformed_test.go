package check_test

import (
	"bytes"
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"wproof/gf"
	"wproof/internal/base/claim"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
	"wproof/proof/internal/bundle"
)

// A flawed file must get a reason. Where it can, it is sealed and otherwise true.
type flawed struct {
	name   string
	data   []byte
	reason string
}

func with(base, changes object) object {
	out := maps.Clone(base)
	maps.Copy(out, changes)
	return out
}

func flawedStatements() []flawed {
	// A determinant with an empty row needs no messages.
	gap, one, none := fromTriples(2, 2, 0, 0, 3), fromTriples(1, 1, 0, 0, 1), testmat.Zero(0)
	v, empty := fromTriples(2, 1, 0, 0, 1).Encode(), fromTriples(0, 1).Encode()
	terms := object{"claim": "sequence", "terms": 0, "left": v, "right": v, "value": []byte{}}
	power := object{"claim": "power", "modulus": "7", "scheme": "log", "exponent": 0, "right": v, "value": []byte{1}}
	exactly := func(value string) []byte { return written(gap, object{"modulus": nil, "value": value}) }
	polynomial := func(claim string, c ...string) object {
		return object{"claim": claim, "value": append([]string{}, c...)}
	}
	const spelling = "not in the one spelling"

	return []flawed{
		{"a weak proof", written(gap, object{"security": 127}), "has 127 bits of security"},
		{"no security", written(gap, object{"security": 0}), "security level must be"},
		{"more security than the hash has", written(gap, object{"security": 257}), "security level must be"},
		{"another count of nonzeros", written(gap, object{"nonzeros": 2}), "misstates the size"},
		{"another order", written(gap, object{"rows": 3, "cols": 3}), "misstates the size"},
		{"an order out of range", written(gap, object{"rows": 1 << 31, "cols": 1 << 31}), "size is out of range"},
		{"a rectangle's determinant", written(fromTriples(2, 3, 0, 0, 1), nil), "not square"},
		{"an embedded matrix of another digest", written(gap, object{"digest": make([]byte, 64)}), "does not have the proof's digest"},
		{"a short digest", written(gap, object{"digest": make([]byte, 32)}), "one encoding"},
		{"a power of two as the modulus", written(gap, object{"modulus": "2305843009213693952"}), "not a prime"},
		{"a strong pseudoprime to nine bases", written(gap, object{"modulus": "3825123056546413051"}), "not a prime"},
		{"a strong pseudoprime to thirteen bases", written(gap, object{"modulus": "3317044064679887385961981"}), "not a prime"},
		{"the modulus 1", written(gap, object{"modulus": "1"}), "not a prime"},
		{"a modulus with a leading zero", written(gap, object{"modulus": "07"}), "not a positive decimal"},
		{"a prime that divides a denominator", written(sevenths(gap), object{"modulus": "7"}), "divides a denominator of the matrix"},
		{"a nonzero determinant with an empty row", written(gap, object{"value": "3"}), "has an empty row or column"},
		{"an empty matrix of determinant 2", written(none, object{"value": "2"}), "not the claimed one"},
		{"an unreduced value", written(none, object{"modulus": "7", "value": "8"}), "out of range"},
		{"minus zero", exactly("-0"), spelling},
		{"a leading zero", written(none, object{"modulus": nil, "value": "01"}), spelling},
		{"a plus sign", written(none, object{"modulus": nil, "value": "+1"}), spelling},
		{"the denominator 1", written(none, object{"modulus": nil, "value": "1/1"}), spelling},
		{"the denominator 0", exactly("1/0"), spelling},
		{"a fraction not in lowest terms", written(none, object{"modulus": nil, "value": "2/2"}), "not in lowest terms"},
		{"a number as the value", written(gap, object{"value": 0}), "damaged"},
		{"text as the order", written(gap, object{"rows": "2"}), "damaged"},
		{"an unknown key", written(gap, object{"note": 1}), "one encoding"},
		{"no claim", written(gap, object{"claim": nil}), "names no claim"},
		{"levels under another scheme", written(gap, object{"levels": 2}), "--levels applies"},
		{"no levels", written(gap, object{"scheme": "levels", "block": []int{1, 1}}), "--levels must be"},
		{"a block under compact", written(gap, object{"block": []int{1, 1}}), "--block applies only"},
		{"a block of no columns", written(gap, object{"scheme": "log", "block": []int{1, 0}}), "both sides of --block"},
		{"a block with the user's vectors", written(gap, with(power, object{"block": []int{1, 1}})), "its vectors set the widths"},

		{"a rank above the order", written(gap, object{"claim": "rank", "scheme": "elimination", "value": "3"}), "out of range"},
		{"a basis that is no matrix", written(gap, with(kernel(2, 0), object{"value": []byte{2}})), "the basis is damaged"},
		{"a basis that is text", written(gap, with(kernel(2, 0), object{"value": "1"})), "damaged"},
		{"a basis of another length", written(gap, kernel(3, 1, 1, 0, 1)), "the wrong length"},
		{"a zero vector in a basis", written(fromTriples(2, 2), kernel(2, 2, 1, 1, 1)), "is zero"},
		{"a repeated vector in a basis", written(gap, kernel(2, 2, 1, 0, 1, 1, 1, 1)), "not in reduced form"},
		{"a basis out of order", written(fromTriples(2, 2), kernel(2, 2, 0, 1, 1, 1, 0, 1)), "not in reduced form"},
		{"a basis that ends in 2", written(fromTriples(1, 1), kernel(1, 1, 0, 0, 2)), "not in reduced form"},
		{"a basis that is not cleared", written(fromTriples(2, 2), kernel(2, 2, 0, 0, 1, 0, 1, 1, 1, 1, 1)), "not in reduced form"},
		{"a basis with a negative residue", written(gap, kernel(2, 1, 0, 0, -1, 1, 0, 1)), "out of range"},
		{"a polynomial that is not monic", written(none, polynomial("minpoly", "2")), "not monic"},
		{"a polynomial of no terms", written(none, polynomial("minpoly")), "not monic"},
		{"the minimal polynomial 1", written(one, polynomial("minpoly", "1")), "impossible degree"},
		{"a short characteristic polynomial", written(gap, polynomial("charpoly", "0", "1")), "impossible degree"},
		{"a degree above the nonempty part", written(fromTriples(3, 3, 0, 0, 1), polynomial("minpoly", "0", "0", "0", "1")), "too high for the nonempty part"},
		{"a lost factor x", withPadding(), "lacks a factor x"},
		{"an extension of a wide prime",
			written(one, with(polynomial("charpoly", "1", "1"), object{"modulus": "170141183460469231731687303715884105727"}), word("field", 2)),
			"takes no extension field"},

		{"an exact sequence", written(gap, with(terms, object{"modulus": nil})), "needs a prime"},
		{"no left vectors", written(gap, with(terms, object{"left": nil})), "needs the vectors --left"},
		{"vectors with a determinant", written(gap, object{"right": v}), "--right does not apply"},
		{"vectors of another height", written(gap, with(terms, object{"right": empty})), "they need 2 rows"},
		{"damaged vectors", written(gap, with(terms, object{"left": v[:4]})), "left vectors are damaged"},
		{"vectors with the prime in a denominator",
			written(gap, with(terms, object{"modulus": "7", "left": sevenths(fromTriples(2, 1, 0, 0, 1)).Encode()})), "denominator of the vectors"},
		{"a packed value of the wrong length", written(gap, with(terms, object{"value": []byte{0}})), "wrong length"},
		{"text as a packed value", written(gap, with(terms, object{"value": ""})), "one encoding"},
		{"an unreduced packed value", written(gap, with(power, object{"value": []byte{1 | 7<<3}})), "malformed field element"},
		{"an exponent out of range", written(gap, with(power, object{"exponent": uint64(1<<62 + 1)})), "at most 2^62"},
		{"nonzero terms of an empty matrix",
			written(none, with(terms, object{"modulus": "7", "terms": 1, "left": empty, "right": empty, "value": []byte{1}})), "are zero"},
		{"a power with an entry in an empty row",
			written(fromTriples(3, 3, 0, 0, 3), with(power, object{"right": fromTriples(3, 1, 0, 0, 1).Encode(), "value": []byte{1 | 1<<6, 0}})), "not zero in an empty row"},
	}
}

// withPadding proves the polynomial of the nonempty part, under a wrong low coefficient.
func withPadding() []byte {
	part := fromTriples(2, 2, 0, 0, 3)
	r := &record{s: bundle.Statement{Claim: claim.CharPoly, Scheme: claim.Compact, Modulus: m61, Security: 128}}
	r.about(fromTriples(3, 3, 0, 0, 3))
	r.s.Numbers = []*big.Rat{big.NewRat(5, 1), new(big.Rat), big.NewRat(1<<61-4, 1), big.NewRat(1, 1)}
	r.begin()
	g := r.in(must(gf.New[uint64](m61)))
	g.word("field", 0)
	g.lower(g.dense(part), g.polynomial(r.s.Numbers[1:]))
	return r.file()
}

// flawedMatrices are encodings that would mean a matrix with an empty row.
func flawedMatrices() (list []flawed) {
	for _, c := range []struct{ name, encoding, reason string }{
		{"a long form of its size", "\x82\x00\x02\x01\x00\x00\x04", "shortest form"},
		{"a size past 64 bits", strings.Repeat("\xff", 10) + "\x01\x02\x00", "longer than 64 bits"},
		{"too many rows", "\x80\x80\x80\x80\x08\x02\x00", "past 2^31"},
		{"more entries than bytes", "\x02\x02\x7f\x00\x00\x04", "cannot fit"},
		{"an entry outside it", "\x02\x02\x01\x00\x02\x04", "outside the matrix"},
		{"a zero entry", "\x02\x02\x01\x00\x00\x00", "short value is 0"},
		{"a cut-off number", "\x02\x02\x01\x00\x00\x84", "cut short"},
		{"a cut-off numerator", "\x02\x02\x01\x00\x00\x15\x01", "cut short"},
		{"a short integer in the long form", "\x02\x02\x01\x00\x00\x05\x03\x01\x01", "in the long form"},
		{"a leading zero", "\x02\x02\x01\x00\x00\x09\x00\x01\x01\x02", "leading zero"},
		{"a fraction not in lowest terms", "\x02\x02\x01\x00\x00\x05\x02\x01\x04", "lowest terms"},
		{"a trailing byte", "\x02\x02\x01\x00\x00\x04\x00", "follow the last"},
	} {
		list = append(list, flawed{"a matrix with " + c.name, embedding([]byte(c.encoding), fromTriples(2, 2, 0, 0, 1), nil), c.reason})
	}
	return list
}

func flawedFiles() []flawed {
	good := made(testmat.Trefethen(3), proof.Options{Modulus: m61, Scheme: "elimination"})
	sections := func(change func(s []any) []any) []byte {
		return edited(good, func(_ object, s []any) []any { return change(s) })
	}
	data := func(section any) []byte { return section.([]any)[1].([]byte) }
	const other = "one encoding"

	return []flawed{
		{"an empty file", []byte{}, "is empty"},
		{"a matrix file", []byte("%%MatrixMarket matrix coordinate integer general\n"), "looks like a matrix file"},
		{"a cut-off file", good[:len(good)-1], "cut off"},
		{"a file cut off at its version", good[:8], "cut off"},
		{"a trailing byte", append(slices.Clone(good), 0), "extraneous data"},
		{"the version 0", replaced(good, "wproof\x01", "wproof\x00"), other},
		{"a long form of the version", replaced(good, "wproof\x01", "wproof\x18\x01"), other},
		{"a long form of the order", replaced(good, "rows\x03", "rows\x18\x03"), other},
		{"a long form of a length", replaced(good, "seal\x58\x20", "seal\x59\x00\x20"), other},
		{"keys out of order", replaced(good, "dcols\x03drows\x03", "drows\x03dcols\x03"), other},
		{"an indefinite length", append(append([]byte{0xbf}, good[1:]...), 0xff), "indefinite"},
		{"an unknown outer key", edited(good, func(f object, s []any) []any { f["zzzzzzzzzzzzz"] = 1; return s }), other},
		{"null for a detached matrix", edited(good, func(f object, s []any) []any { f["matrix-bytes"] = nil; return s }), other},
		{"an array for a byte string", sections(func(s []any) []any { s[0] = []any{"rows", []any{1, 0, 0, 0}}; return s }), other},
		{"an empty section", sections(func(s []any) []any { return slices.Insert(s, 0, any([]any{"x", []byte{}})) }), "empty or split"},
		{"a split section", sections(func(s []any) []any {
			sums := data(s[3])
			return slices.Replace(s, 3, 4, any([]any{"sums", sums[:len(sums)/3]}), any([]any{"sums", sums[len(sums)/3:]}))
		}), "empty or split"},
		{"a wrong label", replaced(good, "dsums", "dsumz"), `"sumz" where "sums" belongs`},
		{"a short message", sections(func(s []any) []any { s[2] = []any{"D", data(s[2])[1:]}; return s }), "missing or too short"},
		{"no seal", sections(func(s []any) []any { return s[:len(s)-1] }), `"seal" is missing`},
		{"a wrong seal", sections(func(s []any) []any { data(s[len(s)-1])[0]++; return s }), "seal does not match"},
		{"an unread message", sections(func(s []any) []any { return append(s, []any{"x", []byte{1}}) }), "goes on after its seal"},
	}
}

func malformed() []flawed {
	return slices.Concat(flawedExpressions(), flawedFields(), flawedStatements(), flawedSignatures(), flawedMatrices(), flawedFiles(), flawedGroups())
}

func TestMalformed(t *testing.T) {
	for _, c := range malformed() {
		t.Run(c.name, func(t *testing.T) {
			_, err := proof.Check(t.Context(), c.data, proof.CheckOptions{})
			expectRejection(t, err, c.reason)
		})
	}
}

func newer() []flawed {
	gap := fromTriples(2, 2, 0, 0, 3)
	return []flawed{
		{"a later version", []byte("\xa2\x66wproof\x04\x61x\xf6"), "format version 4"},
		{"a later claim", written(gap, object{"claim": "jordan", "factors": []int{1, 3}}), "unknown claim"},
		{"a later scheme", written(gap, object{"scheme": "folding", "value": 0}), "unknown for the claim"},
		{"a later use of a scheme", written(gap, object{"claim": "rank", "value": "1"}), "unknown for the claim"},
	}
}

func TestNewerFormatsGetNoVerdict(t *testing.T) {
	for _, c := range newer() {
		if _, err := proof.Check(t.Context(), c.data, proof.CheckOptions{}); !errors.Is(err, proof.ErrNewer) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s: got %v", c.name, err)
		}
	}
}

// The reader's matrix, too, has an empty row, so only the digest tells them apart.
func TestAnotherMatrix(t *testing.T) {
	_, err := proof.Check(t.Context(), written(fromTriples(2, 2, 0, 0, 3), nil), proof.CheckOptions{Matrix: (*matrix.Matrix)(fromTriples(2, 2, 0, 0, 4))})
	expectRejection(t, err, "about another matrix")
}

func TestEveryFlippedBitAndEveryCutIsRefused(t *testing.T) {
	good := made(testmat.Trefethen(3), proof.Options{Modulus: big.NewInt(65521), Scheme: "compact"})
	for i := range good {
		bad := bytes.Clone(good)
		bad[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{bad, good[:i]} {
			if _, err := proof.Check(t.Context(), data, proof.CheckOptions{}); err == nil {
				t.Fatalf("ACCEPTED with byte %d flipped or cut", i)
			}
		}
	}
}

// kernel is the statement of a basis with these rows, columns and triples.
func kernel(rows, cols int, list ...int) object {
	return object{"claim": "kernel", "scheme": "span", "value": fromTriples(rows, cols, list...).Encode()}
}
