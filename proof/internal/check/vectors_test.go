package check_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"wproof/internal/base/claim"
	"wproof/internal/base/rational"
	"wproof/internal/present/report"
	"wproof/internal/testkit/testmat"
	"wproof/matrix"
	"wproof/proof"
	"wproof/proof/internal/bundle"
	"wproof/transcript"
)

const vectorsDir = "../../../vectors"

var addMissing = flag.Bool("add-vectors", false, "write the vectors that are missing; none is ever replaced")

// A vector is a line of vectors/index.jsonl.
type vector struct {
	File       string   `json:"file"`
	Exit       int      `json:"exit"`
	Claim      string   `json:"claim,omitempty"`
	Scheme     string   `json:"scheme,omitempty"`
	Modulus    string   `json:"modulus,omitempty"`
	Polynomial []uint64 `json:"polynomial,omitempty"`
	Digest     string   `json:"digest,omitempty"`
	Value      []string `json:"value,omitempty"`
	Basis      string   `json:"basis,omitempty"`
	Shift      string   `json:"shift,omitempty"`
	Reason     string   `json:"reason,omitempty"`

	data func() []byte
}

func fileName(dir, name string) string {
	return dir + "/" + strings.Trim(regexp.MustCompile(`[^a-z0-9]+`).ReplaceAllString(strings.ToLower(name), "-"), "-") + ".proof"
}

// validVectors cover every claim, scheme and kind of field, with small files.
func validVectors() (list []vector) {
	add := func(name string, a *rational.Matrix, o proof.Options) {
		field := "exact"
		if o.Modulus != nil {
			field = fmt.Sprint("mod ", o.Modulus)
			if o.Modulus.BitLen() > 16 {
				field = fmt.Sprint(o.Modulus.BitLen(), " bits")
			}
		}
		vectors := func(cols int, seed uint64) *matrix.Matrix {
			v := testmat.Rectangular(a.Rows(), cols, 1, seed)
			if o.Field != nil {
				v = testmat.Extensions()[0].Fill(v, seed) // the numbers of GF(4) stand for elements of every extension
			}
			return (*matrix.Matrix)(v)
		}
		if o.Field != nil {
			field = fmt.Sprint("over GF ", o.Field.Order())
		}
		if claim.Named(o.Claim).Needs("right") {
			o.Right = vectors(2, 1)
		}
		switch o.Claim {
		case claim.Sequence:
			o.Terms, o.Left = 9, vectors(1, 2)
		case claim.Power:
			o.Exponent += 11
		}
		list = append(list, vector{File: fileName("valid", fmt.Sprint(o.Claim, " ", o.Scheme, " ", field, " ", name)), data: func() []byte { return made(a, o) }})
	}
	power := func(e uint, less int64) *big.Int {
		return new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), e), big.NewInt(less))
	}
	fields := []*big.Int{m61, nil, big.NewInt(2), big.NewInt(3), big.NewInt(101), big.NewInt(65521), power(64, 59), power(127, 1), power(255, 19), power(521, 1)}
	cyclic := testmat.FromRows([]int64{1, 5, 0, 0}, []int64{0, 1, -4, 0}, []int64{6, 0, 1, 1}, []int64{0, 6, 0, 1})
	derogatory := testmat.WithFactors(1, testmat.Poly(1, 1), testmat.Poly(1, 2, 2, 1)).A

	for _, name := range []string{"det", "rank", "kernel", "minpoly", "charpoly", "power", "sequence"} {
		for k, scheme := range claim.Named(name).Schemes {
			for j, p := range fields {
				// The paper's schemes take the first two fields, and one more in turn.
				if p == nil && claim.Named(name).Needs("right") || claim.IsPaper(scheme) && j > 1 && j != 3+k%7 {
					continue
				}
				o := proof.Options{Claim: name, Scheme: scheme, Modulus: p}
				if name != "det" && !claim.Named(name).Needs("right") {
					add("derogatory", derogatory, o)
				}
				if name == "det" || claim.Named(name).Needs("right") || j < 3 {
					add("", cyclic, o)
				}
			}
		}
	}
	for _, p := range fields[:3] {
		for _, scheme := range linear {
			add("singular", singular, proof.Options{Claim: "det", Scheme: scheme, Modulus: p})
		}
		for _, name := range []string{"det", "rank", "minpoly", "charpoly"} {
			o := proof.Options{Claim: name, Scheme: "auto", Modulus: p}
			add("order 0", testmat.Zero(0), o)
			add("order 1", testmat.Scalar(1, -3), o)
			add("empty rows", fromTriples(9, 9, 1, 1, 3, 1, 6, 1, 6, 1, 2), o)
			add("fractions", sevenths(testmat.Wide(3, 2, 80, 1)), o)
		}
		add("rectangle", testmat.Rectangular(7, 5, 2, 1), proof.Options{Claim: "rank", Scheme: "auto", Modulus: p})
	}
	for _, p := range fields[:4] {
		for _, name := range []string{"rank", "kernel"} {
			o := proof.Options{Claim: name, Scheme: "span", Modulus: p}
			add("order 0", testmat.Zero(0), o)
			add("empty rows", fromTriples(9, 7, 1, 1, 3, 1, 6, 1, 6, 1, 2), o)
			add("fractions", sevenths(testmat.WithCopies(testmat.Wide(3, 2, 80, 1), 1, 2, 1)), o)
			add("a boundary matrix", testmat.Chessboard(3, 4, 1), o)
			// The forger mixes with layers, which the prover seldom does for a small matrix.
			s := bundle.Statement{Claim: name, Scheme: "span", Modulus: p, Security: 128}
			list = append(list, vector{File: fileName("valid", strings.Replace(fmt.Sprint(name, " span with layers mod ", p), "mod <nil>", "exact", 1)),
				data: func() []byte { return forge(s, testmat.WithCopies(regular, 15, 17, 1), "").file() }})
		}
	}
	for _, scheme := range paper {
		add("block 3x2", regular, proof.Options{Claim: "det", Scheme: scheme, Modulus: m61, Block: [2]int{3, 2}})
	}
	add("", cyclic, proof.Options{Claim: "det", Scheme: "checkpoint", Modulus: fields[2]})
	add("three", regular, proof.Options{Claim: "det", Scheme: "levels", Modulus: m61, Levels: 3})
	add("block 2x2", derogatory, proof.Options{Claim: "minpoly", Scheme: "dense", Modulus: m61, Block: [2]int{2, 2}})
	add("256 bits of security", cyclic, proof.Options{Claim: "det", Scheme: "auto", Security: 256})
	add("empty rows", fromTriples(9, 9, 1, 1, 3, 1, 6, 1), proof.Options{Claim: "power", Scheme: "auto", Modulus: m61})
	add("huge exponent", cyclic, proof.Options{Claim: "power", Scheme: "auto", Modulus: m61, Exponent: 1e9})

	addExpressionVectors(add)
	list = append(list, solveVectors(fields)...)
	addFieldVectors(add)
	list = append(list, fieldSystems()...)
	addSignatureVectors(add)
	list = append(list, groupVectors()...)

	// The forger, when honest, makes choices that the prover seldom does.
	for _, p := range []*big.Int{m61, nil, fields[3], fields[2]} {
		s := bundle.Statement{Claim: "det", Scheme: "hybrid", Modulus: p, Security: 128}
		a := testmat.WithFactors(2, testmat.Poly(1, 1), testmat.Poly(1, 1), testmat.Poly(1, 2, 1), testmat.Poly(1, 3, 3, 1)).A
		list = append(list, vector{File: fileName("valid", strings.Replace(fmt.Sprint("det hybrid with a core mod ", p), "mod <nil>", "exact", 1)),
			data: func() []byte { return forge(s, a, "").file() }})
	}
	s := bundle.Statement{Claim: "charpoly", Scheme: "compact", Modulus: big.NewInt(1<<31 - 1), Security: 128}
	return append(list, vector{File: fileName("valid", "charpoly compact in an extension of 31 bits"),
		data: func() []byte { return forge(s, derogatory, "").file() }})
}

func wantedVectors() []vector {
	list := validVectors()
	for _, c := range cheats() {
		for _, scheme := range c.schemes {
			if c.modulus != nil || !claim.IsPaper(scheme) || scheme == claim.Checkpoint {
				list = append(list, vector{File: fileName("invalid", c.name(scheme)), Exit: 1, Reason: c.reason,
					data: func() []byte { return forge(c.statement(scheme), c.a, c.lie).file() }})
			}
		}
	}
	for _, c := range malformed() {
		list = append(list, vector{File: fileName("invalid", c.name), Exit: 1, Reason: c.reason, data: func() []byte { return c.data }})
	}
	for _, c := range newer() {
		list = append(list, vector{File: fileName("newer", c.name), Exit: 2, Reason: c.reason, data: func() []byte { return c.data }})
	}
	return list
}

// Every cheat and flaw of these tests must be on disk for other implementers.
// The tests in vectors/ check the files themselves.
func TestVectorsAreComplete(t *testing.T) {
	for _, v := range wantedVectors() {
		path := filepath.Join(vectorsDir, v.File)
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if !*addMissing {
			t.Errorf("%s is missing: run this test with -add-vectors", v.File)
			continue
		}
		data := v.data()
		if v.Exit == 0 {
			s := must(proof.Check(t.Context(), data, proof.CheckOptions{}))
			v.Claim, v.Scheme, v.Digest = s.Claim, s.Scheme, hex.EncodeToString(s.Digest[:])
			if s.Modulus != nil {
				v.Modulus = s.Modulus.String()
			}
			if s.Field != nil {
				v.Modulus, v.Polynomial = s.Field.Char().String(), s.Polynomial
			}
			if s.Shift != nil {
				v.Shift = s.Shift.RatString()
			}
			if s.Claim == claim.Solve {
				v.Value = strings.Fields(strings.NewReplacer("[", "", "]", "", ",", "").Replace(report.Value(s)))
			}
			if s.Basis != nil {
				v.Basis = hex.EncodeToString((*rational.Matrix)(s.Basis).Encode())
			}
			for _, x := range s.Value {
				v.Value = append(v.Value, x.RatString())
			}
		}
		index := must(os.OpenFile(filepath.Join(vectorsDir, "index.jsonl"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o644), json.NewEncoder(index).Encode(v), index.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

// Between them these dialogues draw every kind of challenge.
func TestTranscriptVectorsAreComplete(t *testing.T) {
	small := testmat.Trefethen(3)
	for name, c := range map[string]cheat{
		"det-compact": {claim: "det", schemes: compact, modulus: m61, a: small},
		"det-dense":   {claim: "det", schemes: paper[1:], modulus: m61, a: small},
		"det-log":     {claim: "det", schemes: logs, modulus: m61, a: small},
		"det-exact":   {claim: "det", schemes: elim, a: small},
		"minpoly":     {claim: "minpoly", schemes: compact, modulus: m61, a: testmat.Scalar(2, 5)},
		"charpoly":    {claim: "charpoly", schemes: elim, modulus: m61, a: testmat.Scalar(2, 5)},
	} {
		path := filepath.Join(vectorsDir, "transcripts", name)
		if _, err := os.Stat(path + ".jsonl"); err == nil {
			continue
		}
		if !*addMissing {
			t.Errorf("%s is missing: run this test with -add-vectors", path)
			continue
		}
		r := forge(c.statement(c.schemes[0]), c.a, "")
		tr := transcript.New("wproof 1")
		steps := fmt.Appendf(nil, "{\"absorb\":\"domain\",\"hex\":\"%x\"}\n", "wproof 1")
		for _, m := range slices.Concat([]move{{"statement", r.s.Encode()}}, r.moves, []move{{label: "seal"}}) {
			if m.data != nil {
				tr.Absorb(m.label, m.data)
				steps = fmt.Appendf(steps, "{\"absorb\":%q,\"hex\":\"%x\"}\n", m.label, m.data)
			} else {
				steps = fmt.Appendf(steps, "{\"challenge\":%q,\"hex\":\"%x\"}\n", m.label, must(io.ReadAll(io.LimitReader(tr.Challenge(m.label), 72))))
			}
		}
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path+".jsonl", steps, 0o644), os.WriteFile(path+".proof", r.file(), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}
