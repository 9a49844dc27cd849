package option

import (
	"slices"

	"wproof/internal/base/claim"
)

// Claims lists the claims that pass a test, or all of them if it is nil.
func Claims(test func(claim.Claim) bool) (names []string) {
	for _, c := range claim.Table {
		if test == nil || test(c) {
			names = append(names, c.Name)
		}
	}
	return names
}

// Schemes lists every scheme once.
func Schemes() (names []string) {
	for _, c := range claim.Table {
		for _, scheme := range c.Schemes {
			if !slices.Contains(names, scheme) {
				names = append(names, scheme)
			}
		}
	}
	return names
}
