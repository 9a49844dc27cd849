package matrix_test

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A reading is what a user learns about a file: its matrix, its field, and the notices.
type reading struct {
	digest      [64]byte
	field, said string
}

func readingOf(text, flags string) (r reading, err error) {
	o := optionsOf(flags)
	o.Notice = func(text string) { r.said += text + "\n" }
	o.Field = func(prime *big.Int) { r.field = prime.String() }
	m, err := readText(text, o)
	if err == nil {
		r.digest = m.Digest()
	}
	return r, err
}

// defined matches the samples of formats whose definition says which numbers are no data:
// an .npz, GraphML, GML, Octave, CADO-NFS, sparse6, DIMACS, alist and the ATLAS.
var defined = regexp.MustCompile(`^(PK|<\?xml|Creator|graph \[|# name|# Created by Octave|\x02|>>|c a paw|7 3\n3 4\n| 3    13)`)

// renamed matches the two graphs with a vertex to which any change of a digit only gives another name.
var renamed = regexp.MustCompile(`\n(30 45|\(2, 2\))\n$`)

var (
	digitRun  = regexp.MustCompile(`\d+`)
	laplacian = regexp.MustCompile(`=(reduced-)?laplacian`)
	ofZero    = regexp.MustCompile(`\b0(\.0+e\+|//)$`) // before the exponent or the denominator of a zero
)

// The rule of the readers that guess: a change to any number in a file changes the matrix or
// its field, or is refused, or is in a line that a notice quotes.
func TestNoNumberIsSkippedInSilence(t *testing.T) {
	samples := slices.Concat(forms, savedForms(t))
	for _, text := range prints {
		samples = append(samples, form{text: text})
	}
	for _, name := range slices.Concat(sampleNames(t, "general"), sampleNames(t, "decimal")) {
		if strings.HasSuffix(name, "sv") || strings.HasSuffix(name, ".txt") {
			samples = append(samples, form{text: sampleFile(t, name)})
		}
	}
	changes := 0
	for _, f := range samples {
		if defined.MatchString(f.text) || renamed.MatchString(f.text) {
			continue
		}
		f.flags = laplacian.ReplaceAllString(f.flags, "=adjacency") // which shows loops and the last vertex too
		before, err := readingOf(f.text, f.flags)
		if err != nil {
			t.Fatalf("%q: %v", f.text, err)
		}
		for _, at := range digitRun.FindAllStringIndex(f.text, -1) {
			if changes++; !ofZero.MatchString(f.text[max(at[0]-30, 0):at[0]]) && !counts(f, before, at[1]-1) {
				t.Errorf("%q with %q: the number %s after byte %d counts for nothing", f.text, f.flags, f.text[at[0]:at[1]], at[0])
			}
		}
	}
	if changes < 1000 {
		t.Errorf("only %d numbers were changed", changes)
	}
}

// counts reports whether a change of the digit at that place keeps the rule. In a graph or a
// complex one change may only rename a vertex, so the other digits are tried too.
func counts(f form, before reading, at int) bool {
	line := 1 + strings.Count(f.text[:at], "\n")
	changed := []byte(f.text)
	for range 9 {
		changed[at] = '0' + (changed[at]-'0'+1)%10
		after, err := readingOf(string(changed), f.flags)
		switch {
		case err != nil || after.digest != before.digest || after.field != before.field:
			return true
		case strings.Contains(after.said, fmt.Sprintf(`line %d, "`, line)):
			return true
		case strings.Contains(after.said, "KONECT holds times") && at > strings.LastIndex(f.text[:at], " ")+5:
			return true // it is in a time, and the notice speaks for the whole column
		case !strings.Contains(f.flags, "graph") && !strings.Contains(f.flags, "boundary"):
			return false
		}
	}
	return false
}
