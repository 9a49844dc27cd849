package spec_test

import (
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/blake2b"
)

// A vector is a line of the vectors' index.
type vector struct {
	File                                  string
	Exit                                  int
	Claim, Scheme, Modulus, Digest, Basis string
	Value                                 []string
}

func vectors(t *testing.T) []vector {
	t.Helper()
	all := decodeAll[vector](t, string(read(t, "../vectors/index.jsonl")))
	for i := range all {
		all[i].File = filepath.Join("../vectors", all[i].File)
	}
	return all
}

// slow matches the vectors that take check.py seconds, because a tiny field needs challenges of over eighty columns.
var slow = regexp.MustCompile(`minpoly-(auto|compact)-.*mod-[23]\b|(det|minpoly|power|sequence)-compact-over-gf-9|sequence-compact-over-gf-4`)

// Each vector, honest or forged, must end as the index says. Package vectors demands the same of wproof.
func TestVectors(t *testing.T) {
	needPython(t)
	all := slices.DeleteFunc(vectors(t), func(v vector) bool {
		return slow.MatchString(v.File) && !strings.HasSuffix(v.File, "mod-2-derogatory.proof") &&
			os.Getenv("WPROOF_TEST_ALL") == ""
	})
	var calls [][]string
	for _, v := range all {
		calls = append(calls, []string{v.File})
	}
	for i, got := range checkAll(t, calls) {
		want := all[i]
		if got.Exit != want.Exit {
			t.Errorf("%s: exit %d, want %d: %s", want.File, got.Exit, want.Exit, got.Stderr)
		}
		if got.Exit != 0 {
			continue
		}
		facts := map[string]string{"claim": want.Claim, "scheme": want.Scheme, "modulus": want.Modulus, "digest": want.Digest}
		if want.Modulus == "" {
			facts["modulus"] = "none (exact)"
		}
		if basis, _ := hex.DecodeString(want.Basis); len(basis) > 0 {
			facts["basis-digest"] = fmt.Sprintf("%x", blake2b.Sum512(basis))
		} else {
			facts["value"] = strings.Join(want.Value, " ")
		}
		flat := strings.NewReplacer("[", "", "]", "", ",", "").Replace(got.Stdout)
		for key, text := range facts {
			if !strings.Contains(flat, "\n"+key+": "+text+"\n") {
				t.Errorf("%s: want the %s %s, got\n%s", want.File, key, text, got.Stdout)
			}
		}
	}
}

// Each fresh proof is checked with its matrix, and with the value that wproof prints.
func TestFreshProofs(t *testing.T) {
	needPython(t)
	const power = "petersen.mtx --claim power --right ../examples/vertex1.mtx "
	const sequence = "petersen.mtx --claim sequence --left ../examples/ones.mtx --right ../examples/vertex1.mtx "
	var trials []trial
	// After the bar come the flags that only make takes.
	for _, line := range []string{
		"trefethen500.mtx | --detached",
		"trefethen500.mtx --mod 2^61-1 | --scheme compact",
		"trefethen500.mtx --mod 65521 | --scheme hybrid",
		"grid-laplacian.mtx | --security 256",
		"grid-laplacian.mtx --mod 3",
		"grid-laplacian.mtx --mod 2^127-1 | --scheme levels --levels 2 --block 4x3",
		"petersen.mtx --mod 2",
		"grid-laplacian.mtx --claim rank",
		"grid-laplacian.mtx --claim rank --mod 2 | --scheme elimination",
		"trefethen500.mtx --claim rank --mod 2 | --scheme span --detached",
		"ones.mtx --claim rank",
		"rp2-edges.mtx --claim kernel | --detached",
		"rp2-triangles.mtx --claim kernel",
		"rp2-triangles.mtx --claim kernel --mod 2",
		"rp2-triangles.mtx --claim smith",
		"grid-laplacian.mtx --claim smith | --detached",
		"petersen.mtx --claim minpoly",
		"grid-laplacian.mtx --claim minpoly --mod 2^31-1",
		"grid-laplacian.mtx --claim charpoly",
		"petersen.mtx --claim charpoly",
		"petersen.mtx --claim charpoly --mod 2",
		"petersen.mtx --claim charpoly --mod 3 | --scheme compact",
		"petersen.mtx --claim charpoly --mod 2^31-1 | --scheme compact",
		"hilbert.expr --claim charpoly",
		"resultant.expr --mod 2^127-1 | --scheme compact",
		power + "--exponent 0 --mod 101",
		power + "--exponent 50 --mod 2^61-1",
		power + "--exponent 10^18 --mod 2^61-1",
		sequence + "--terms 0 --mod 101",
		sequence + "--terms 1000 --mod 65521",
	} {
		pins, flags, _ := strings.Cut("../examples/"+line, "|")
		args := strings.Fields(pins)
		proof := prove(t, args[0], append(strings.Fields(flags), args[1:]...)...)
		value := write(t, mustRun(t, nil, wproof(t), "check", "--value", proof, args[0]))
		if strings.HasSuffix(args[0], ".expr") {
			args[0] = "--digest=" + strings.TrimSpace(mustRun(t, nil, wproof(t), "digest", args[0]))
		}
		trials = append(trials, trial{0, append([]string{proof, "--expect", "@" + value}, args...)})
	}
	agree(t, trials)
}

func TestPins(t *testing.T) {
	needPython(t)
	const petersen, vertex, ones = "../examples/petersen.mtx", "../examples/vertex1.mtx", "../examples/ones.mtx"
	digest := strings.TrimSpace(mustRun(t, nil, wproof(t), "digest", petersen))
	fractions := write(t, "2 2 R\n1 1 -1/2\n2 2 3\n0 0 0\n")
	names := strings.NewReplacer(
		"EXACT", prove(t, petersen),
		"MOD7", prove(t, petersen, "--mod", "7"),
		"DETACHED", prove(t, petersen, "--detached"),
		"WEAK", prove(t, petersen, "--security", "40"),
		"RANK", prove(t, petersen, "--claim", "rank", "--mod", "7"),
		"MINPOLY", prove(t, petersen, "--claim", "minpoly"),
		"HALVES", prove(t, fractions),
		"CHARPOLY", prove(t, fractions, "--claim", "charpoly"),
		"KERNEL", prove(t, write(t, "1 2 M\n1 1 2\n1 2 1\n0 0 0\n"), "--claim", "kernel"),
		"WALKS", prove(t, petersen, "--claim", "sequence", "--mod", "101", "--terms", "2", "--left", ones, "--right", vertex),
		"POWER", prove(t, petersen, "--claim", "power", "--mod", "101", "--exponent", "1", "--right", ones),
		"HILBERT", prove(t, "../examples/hilbert.expr"),
		"BASIS", write(t, "2 1 R\n1 1 -1/2\n2 1 1\n0 0 0\n"),
		"FILE48", write(t, "48\r\n"),
		"DIGEST", digest, "UPPER", strings.ToUpper(digest), "ZEROS", strings.Repeat("0", 128),
		"PETERSEN", petersen, "VERTEX", vertex, "ONES", ones,
	)
	const walks, power = "WALKS --claim sequence --mod 101 --terms 2 ", "POWER --claim power --right ONES --exponent 1 "
	var trials []trial
	for exit, lines := range [][]string{
		0: {
			"EXACT PETERSEN", "DETACHED PETERSEN", "--claim=det --exact -- EXACT", "MOD7 --mod 2^3-1", "MOD7 --mod 3*2+01",
			"EXACT --digest DIGEST", "EXACT --digest UPPER", "EXACT --expect 48", "EXACT --expect @FILE48",
			"EXACT --expect 2^4*3", "MOD7 --mod 7 --expect -1", "MOD7 --mod 7 --expect 5/2", "HALVES --expect -3/2",
			"RANK --claim rank --mod 7 --expect 10", "MINPOLY --claim minpoly --expect x^3-2*x^2-5*x+6",
			`MINPOLY --claim minpoly --expect ["6","-5","-2","1"]`, "CHARPOLY --claim charpoly --expect x^2-5/2*x-3/2",
			"KERNEL --claim kernel --expect [[-1/2,1]]", "KERNEL --basis BASIS", "HILBERT --expect 1/266716800000",
			walks + "--left ONES --right VERTEX --expect [[[1]],[[3]]]",
			power + "--mod 101 --expect [[3],[3],[3],[3],[3],[3],[3],[3],[3],[104]]",
			"WEAK --min-security 40", "EXACT --max-work 2",
		},
		1: {
			"EXACT ONES", "DETACHED ONES", "HILBERT PETERSEN", "PETERSEN", "EXACT --claim rank", "EXACT --mod 7",
			"MOD7 --mod 11", "MOD7 --exact", "EXACT --digest ZEROS", "EXACT --expect -48", "HALVES --expect 3/2",
			"MOD7 --expect 6", "MOD7 --mod 7 --expect 1/7", "RANK --mod 7 --expect 10",
			"RANK --claim rank --mod 7 --expect 3", "MINPOLY --expect 48", "MINPOLY --claim minpoly --expect x^3-2*x^2-5*x",
			"KERNEL --claim kernel --expect [[-1,2]]", "KERNEL --claim kernel --expect []", "KERNEL --basis ONES",
			"EXACT --basis BASIS", "EXACT --exponent 1", "POWER --exponent 2", "POWER --right VERTEX", "WALKS --terms 3",
			"WALKS --left VERTEX", walks + "--left ONES --right VERTEX --expect [[[3]],[[1]]]",
			power + "--mod 101 --expect [[3,3,3,3,3,3,3,3,3,3]]",
			"WEAK", "WEAK --min-security 41", "EXACT --min-security 129",
		},
		2: {
			"DETACHED", "DETACHED --digest DIGEST", "no-such.proof", "EXACT no-such.mtx", "EXACT EXACT",
			"EXACT PETERSEN PETERSEN", "- -", "EXACT --claim trace", "EXACT --claim det --claim det", "MOD7 --mod 8",
			"MOD7 --mod 7 --exact", "EXACT --digest 00", "EXACT --expect x", "MINPOLY --claim minpoly --expect x2-1", "EXACT --expect [48]", "EXACT --expect 48.0",
			"EXACT --expect=", "EXACT --expect 1/0", "EXACT --expect @no-such.txt", "KERNEL --claim kernel --expect [[1,",
			walks + "--right VERTEX --expect [[[1]],[[3]]]", power + "--expect [[3]]",
			"EXACT --min-security 0", "EXACT --min-security 257",
		},
	} {
		for _, line := range lines {
			args := strings.Fields(line)
			for i := range args {
				args[i] = names.Replace(args[i])
			}
			trials = append(trials, trial{exit, args})
		}
	}
	for i, got := range agree(t, trials) {
		weak := slices.Contains(trials[i].args, "40")
		if got.Exit == 0 && (strings.Contains(got.Stdout, "WARNING: ") != weak || strings.Contains(got.Stdout, "PROVEN") == weak) {
			t.Errorf("%q: a proof must be called proven, or have a warning if it is weak, but got\n%s", trials[i].args, got.Stdout)
		}
	}
}

// The kernel of (1 2 3) has the reduced basis (-2 1 0), (-3 0 1).
func TestBasisPin(t *testing.T) {
	needPython(t)
	a := write(t, "1 3 M\n1 1 1\n1 2 2\n1 3 3\n0 0 0\n")
	exact, mod7 := prove(t, a, "--claim", "kernel"), prove(t, a, "--claim", "kernel", "--mod", "7")
	const other, unlike = "columns of --basis are a true basis of the kernel, but not the reduced one", "not of a kernel with the basis"
	for _, c := range []struct {
		proof, flags, size, columns string
		reason                      string // empty if it passes
	}{
		{exact, "", "3 2", "-2 1 0 -3 0 1", ""},
		{exact, "--expect [[-2,1,0],[-3,0,1]]", "3 2", "-2 1 0 -3 0 1", ""},
		{mod7, "--mod 7", "3 2", "5 1 0 4 0 1", ""},
		{mod7, "--mod 7", "3 2", "-2 1 7 -3 0 1", ""},
		{mod7, "", "3 2", "5 1 0 4 0 1", "modul"},
		{mod7, "--claim kernel", "3 2", "5 1 0 4 0 1", "modul"},
		{exact, "", "3 2", "1 1 -1 -2 1 0", other},
		{exact, "", "3 2", "-3 0 1 -2 1 0", other},
		{mod7, "--mod 7", "3 2", "1 1 6 0 2 1", other},
		{exact, "", "2 3", "1 -2 1 1 -1 0", "rows of --basis are a true basis of the kernel, but not the reduced one"},
		{exact, "", "2 3", "-2 -3 1 0 0 1", "reduced basis, but"},
		{exact, "", "3 2", "1 1 -1 2 2 -2", unlike},
		{exact, "", "3 2", "1 1 -1 0 2 1", unlike},
		{exact, "", "3 2", "170141183460469231731687303715884105725 1 0 -3 0 1", unlike}, // the basis modulo 2^127 - 1
		{exact, "", "3 1", "-2 1 0", unlike},
	} {
		basis := write(t, "%%MatrixMarket matrix array integer general\n"+c.size+"\n"+strings.ReplaceAll(c.columns, " ", "\n")+"\n")
		args := append([]string{c.proof, "--basis", basis}, strings.Fields(c.flags)...)
		for _, got := range append(checkAll(t, [][]string{args}), run(t, nil, wproof(t), append([]string{"check"}, args...)...)) {
			if got.Exit != min(len(c.reason), 1) || !strings.Contains(got.Stderr, c.reason) {
				t.Errorf("%s with %q: want %q, got %+v", c.columns, c.flags, c.reason, got)
			}
		}
	}
}

func TestALongFractionIsGivenAsADecimal(t *testing.T) {
	needPython(t)
	proof := prove(t, write(t, "1 1 R\n1 1 -1"+strings.Repeat("0", 2100)+"/7\n0 0 0\n"))
	if got := checkAll(t, [][]string{{proof}})[0]; !strings.Contains(got.Stdout, "value: about -1.42857 x 10^2099\n") {
		t.Errorf("got %+v", got)
	}
}

func TestCommandLine(t *testing.T) {
	needPython(t)
	detached := prove(t, "../examples/petersen.mtx", "--detached")
	for _, c := range []struct {
		args   []string
		stdin  string
		exit   int
		prefix string
	}{
		{nil, "../vectors/valid/det-compact-exact.proof", 0, "PROVEN\n"},
		{[]string{"-", "../examples/petersen.mtx"}, detached, 0, "PROVEN\n"},
		{[]string{detached, "-"}, "../examples/petersen.mtx", 0, "PROVEN\n"},
		{nil, "../vectors/invalid/a-wrong-seal.proof", 1, "REJECTED: "},
		{[]string{"--help"}, detached, 2, "A second checker"},
		{[]string{"--no-such-flag"}, detached, 2, "A second checker"},
	} {
		got := run(t, read(t, c.stdin), "python3", append([]string{"check.py"}, c.args...)...)
		if got.Exit != c.exit || !strings.HasPrefix(got.Stdout+got.Stderr, c.prefix) {
			t.Errorf("check.py %q: got %+v, want exit %d and %q", c.args, got, c.exit, c.prefix)
		}
	}
}
