package report_test

import (
	"math/big"
	"strings"
	"testing"

	"wproof/internal/present/report"
	"wproof/proof/verify"
)

func smithForm(rows, cols int, value string) *verify.Statement {
	s := &verify.Statement{Claim: verify.ClaimSmith, Rows: rows, Cols: cols}
	for _, text := range strings.Fields(value) {
		x, _ := new(big.Rat).SetString(text)
		s.Value = append(s.Value, x)
	}
	return s
}

func TestGroupsAreWritten(t *testing.T) {
	for want, s := range map[string]*verify.Statement{
		"Z^12440 + (Z/3)^56": smithForm(62370, 51975, "1 39479 3 56"),
		"Z + Z/2 + (Z/6)^2":  smithForm(4, 9, "2 1 6 2"),
		"0":                  smithForm(2, 5, "1 2"),
		"Z^3":                smithForm(3, 3, ""),
	} {
		if got := report.Value(s); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		if e, err := report.Parse(s.Claim, want); err != nil || !e.Matches(s) {
			t.Errorf("%s is not read back: %v", want, err)
		}
	}
	long := smithForm(9, 9, "2 1 4 1 8 1 16 1 32 1 64e99 4")
	if got, want := report.Short(long, 40), "Z/2 + Z/4 + ... + Z/32 + (Z/640000000000000...000000000000000 (101 digits))^4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	const want = `$\mathbb{Z}/2 \oplus \mathbb{Z}/4 \oplus \mathbb{Z}/8 \oplus \mathbb{Z}/16 \oplus \mathbb{Z}/32 \oplus ` +
		`(\mathbb{Z}/640000000000000\dots 000000000000000$ (101 digits)$)^{4}$.`
	if got := report.Sentence(long, report.Source{}).LaTeX; !strings.HasSuffix(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestExpectedGroups(t *testing.T) {
	s := smithForm(8, 6, "1 2 2 1 12 2") // the free ranks are 3 and 1
	for texts, want := range map[string]string{
		`Z + Z/2 + (Z/12)^2;Z^3+Z/2+Z/12+Z/12;(Z/4)^2 + (Z/3)^2 + Z/2 + Z;Z/6 + Z/2^2 + Z/12Z + Z/1 + Z;Z_2 x Z_12^2 x Z;C6 × C4 × C12 × Z;` +
			`ℤ ⊕ ℤ/2ℤ ⊕ (ℤ/12ℤ)^2;\mathbb{Z}^{3} \oplus \mathbb{Z}_{2} \oplus \mathbb{Z}_{12}^{2};[1, 1, 2, 12, 12];1, 1, 2, 12, 12, 0;[12, 12, 2];[2, 3, 3, 4, 4];` +
			`[["1","2"],["2","1"],["12","2"]];[[2, 1], [12, 2]]`: "match",
		`Z/2 + (Z/12)^2;Z^2 + Z/2 + (Z/12)^2;Z + Z/24 + Z/12;Z + (Z/2)^3 + (Z/6)^2;Z + Z/2 + Z/12^2;Z + Z/2 + (Z/12)^2 + Z/5;0;[];` +
			`[1, 2, 12, 12];[1, 1, 2, 12, 12, 0, 0];[[1, 3], [2, 1], [12, 2]];[2, 12]`: "differ",
		`;Z/;Z + ;(Z/2;Z/-2;Q/Z;Z^-1;[1/2];[-2];[[2, 1, 1]];(Z/2)^99999999999;Z/2 Z/3`: "error",
	} {
		for text := range strings.SplitSeq(texts, ";") {
			got := "differ"
			if e, err := report.Parse(s.Claim, text); err != nil {
				got = "error"
			} else if e.Matches(s) {
				got = "match"
			}
			if got != want {
				t.Errorf("%q: got %s, want %s", text, got, want)
			}
		}
	}
}
