package spec_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"wproof/matrix"
)

const (
	coordinate = "%%MatrixMarket matrix coordinate "
	array      = "%%MatrixMarket matrix array "
)

// matrixFiles has each form of file that check.py reads.
var matrixFiles = []string{
	coordinate + "integer general\n% a comment\n\n2 3 4\n2 3 -7\n1 1 +5 # five\n 1 1 012\n2 1 0\n",
	coordinate + "integer general\n2 2 4\n1 1 4611686018427387903\n1 2 -4611686018427387904\n2 1 5\n2 1 -5",
	coordinate + "integer general\n% Field: GF(7)\n300 200 2\n300 200 6\n2 130 1\n",
	coordinate + "integer general\n0 0 0\n",
	coordinate + "real general\r\n3 2 6\r\n1 1 .45\r\n1 2 12.\r\n2 1 1e+16\r\n2 2 -1D-3\r\n3 1 -6/14\r\n3 2 1E310\r\n",
	coordinate + "real symmetric\n3 3 3\n1 1 0.1\n3 1 2\n3 2 -4\n",
	coordinate + "integer symmetric\r3 3 2\r1 3 2\r2 2 9\r",
	coordinate + "integer skew-symmetric\n3 3 3\n2 1 2\n3 1 -4\n2 2 0\n",
	coordinate + "integer skew-symmetric\n3 3 2\n1 2 2\n2 3 5\n",
	coordinate + "pattern general\n2 3 3\n1 2\n2 3\n1 2\n",
	"%%MATRIXMARKET Matrix Coordinate Pattern Symmetric\n3 3 2\n2\t1\n3\t3\n",
	array + "integer general\n2 3\n1\n2\n3\n0\n5\n6\n",
	array + "real symmetric\n3 3\n1\n2.5\n3\n4\n5\n6\n",
	array + "integer skew-symmetric\n3 3\n1\n2\n3\n",
	"2 3 M\n1 3 4\n2 1 -1\n0 0 0\n",
	"# a comment\n2 2 R\n1 1 1/3\n2 2 2.50\n1 1 1/6\n0 0 0",
}

const pack = `import importlib, sys
module, data = importlib.import_module(sys.argv[1]), sys.stdin.buffer.read()
sys.stdout.buffer.write(module.compress(data[:-2]) + module.compress(data[-2:]))`

// A detached proof passes only if check.py encodes its matrix to the very bytes that wproof did.
func TestMatrixFiles(t *testing.T) {
	needPython(t)
	var trials []trial
	for _, text := range matrixFiles {
		path := write(t, text)
		flags := []string{"--claim", "rank", "--detached", "--mod", "2^61-1"}
		if strings.Contains(text, "GF(7)") {
			flags[4] = "7"
		}
		trials = append(trials, trial{0, []string{prove(t, path, flags...), path}})
	}

	// Each compressed file has two streams, and the first alone would be another valid matrix.
	const text = coordinate + "integer general\n1 1 1\n1 1 12\n"
	proof := prove(t, write(t, text), "--detached")
	for _, module := range []string{"gzip", "bz2", "lzma"} {
		packed := mustRun(t, []byte(text), "python3", "-c", pack, module)
		damaged := []byte(packed)
		damaged[strings.LastIndex(packed, packed[:3])]++
		trials = append(trials, trial{0, []string{proof, write(t, packed)}},
			trial{2, []string{proof, write(t, packed[:len(packed)-3])}}, trial{2, []string{proof, write(t, string(damaged))}})
	}

	for _, text := range []string{
		"",
		coordinate + "integer general\n2 2 2\n1 1 1\n",
		coordinate + "integer general\n2 2 1\n1 1 1\n2 2 1\n",
		coordinate + "integer general\n2 2 1\n0 1 1\n",
		coordinate + "integer general\n2 2 1\n1 3 1\n",
		coordinate + "integer general\n2 2 1\n1 1 2.5\n",
		coordinate + "integer general\n2 2 1\n1 1 1_000\n",
		coordinate + "integer general\n% Field: GF(9)\n2 2 1\n1 1 1\n",
		coordinate + "real general\n2 2 1\n1 1 nan\n",
		coordinate + "real general\n2 2 1\n1 1 1/0\n",
		coordinate + "real general\n2 2 1\n1 1 1e99999\n",
		coordinate + "complex general\n2 2 1\n1 1 1 1\n",
		coordinate + "pattern general\n2 2 1\n1 1 2\n",
		coordinate + "pattern skew-symmetric\n2 2 1\n2 1\n",
		coordinate + "integer symmetric\n2 2 2\n1 2 1\n2 1 1\n",
		coordinate + "integer symmetric\n2 3 1\n1 1 1\n",
		coordinate + "integer skew-symmetric\n2 2 1\n1 1 1\n",
		array + "integer general\n2 2\n1 2\n3 4\n",
		array + "integer general\n2000000000 2000000000\n1\n",
		"2 2 M\n1 1 1\n",
		"2 2 M\n1 1 1\n0 0 0\n2 2 1\n0 0 0\n",
	} {
		trials = append(trials, trial{2, []string{proof, write(t, text)}})
	}
	agree(t, trials)
}

const digests = `
import check, json, sys
for text in json.load(sys.stdin):
    check.read_bytes = lambda name: text.encode()
    try:
        print(json.dumps(check.blake(check.read_matrix("a file", False)).hex()))
    except check.NoVerdict:
        print('""')
`

// check.py may refuse a damaged file that wproof reads. But if it reads one, wproof must read the same matrix.
func TestDamagedMatrixFiles(t *testing.T) {
	needPython(t)
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split("|0|1|2|3|-|+|.|/|e|D|,|_|%|#| |\t|\n|\r|\v|\f|\x00|\u00a0|\u0662|\u2028|0 0 0\n|1 2 3\n|\n%", "|")
	var texts []string
	for range 10000 {
		text := matrixFiles[random.IntN(len(matrixFiles))]
		for range 1 + random.IntN(2) {
			at := max(random.IntN(len(text)), random.IntN(len(text))) // mostly past the banner
			text = text[:at] + pieces[random.IntN(len(pieces))] + text[at+random.IntN(2):]
		}
		texts = append(texts, strings.ToValidUTF8(text, "?"))
	}
	accepted := 0
	for i, digest := range decodeAll[string](t, mustRun(t, encode(t, texts), "python3", "-B", "-c", digests)) {
		if digest == "" {
			continue
		}
		accepted++
		m, err := matrix.Read(t.Context(), strings.NewReader(texts[i]), matrix.ReadOptions{})
		if err != nil || fmt.Sprintf("%x", m.Digest()) != digest {
			t.Errorf("%q: check.py reads it, but wproof reads another matrix or none: %v", texts[i], err)
		}
	}
	if accepted < len(texts)/20 {
		t.Errorf("check.py read only %d files, so the test shows little", accepted)
	}
}
