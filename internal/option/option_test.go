package option

import "testing"

func TestBothNamesOfAnOption(t *testing.T) {
	for fields, flags := range map[string]string{
		"raise Options.Stride, or use Options.Scheme compact":      "raise --stride, or use --scheme compact",
		"(see CheckOptions.MinSecurity)":                           "(see --min-security)",
		"Limits.Exponent is not Options.Exponent.":                 "--max-exponent is not --exponent.",
		`the word "--header Options.Left" needs ReadOptions.Index`: `the word "--header Options.Left" needs --index`,
		`a lone " before ReadOptions.Format`:                       `a lone " before --format`,
		"my--mod.mtx: --modern Options.Blocks --vector-format":     "my--mod.mtx: --modern Options.Blocks --vector-format",
	} {
		if got := AsFlags(fields); got != flags {
			t.Errorf("got %q, want %q", got, flags)
		}
		if got := AsFields(flags); got != fields {
			t.Errorf("got %q, want %q", got, fields)
		}
	}
}
