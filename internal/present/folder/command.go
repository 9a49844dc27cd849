package folder

import (
	"fmt"

	"wproof/internal/base/claim"
	"wproof/internal/files/field"
	"wproof/matrix"
	"wproof/proof/verify"
)

// commands returns the command that pins all of a claim, and the same for check.py, or "" if that cannot check it.
func (f *Folder) commands(s *verify.Statement, files roles) (first, second string) {
	pins := " --claim " + s.Claim
	if s.Field != nil {
		pins += " --field '" + field.Name(s.Field) + "'"
	} else if s.Modulus != nil {
		pins += " --mod " + s.Modulus.String()
	}
	switch s.Claim {
	case claim.Signature:
		pins += " --shift " + s.Shift.RatString()
	case claim.Power:
		pins += fmt.Sprintf(" --exponent %d", s.Exponent)
	case claim.Sequence:
		pins += fmt.Sprintf(" --terms %d", s.Terms)
	}
	flags := map[Role]string{Left: " --left ", Right: " --right ", Basis: " --basis ", Value: " --expect @"}
	for _, part := range Parts(s) {
		pins += flags[part.Role] + files[part.Role].Name
	}
	proof, written := files[Proof].Name, files[Matrix].Name
	given := written
	if source, found := files[Source]; found {
		given = source.Name + source.Reading.Flags()
	}
	first = "wproof check " + proof + " " + given + pins + limitFlags(f.Limits) + f.allowances(s)

	// check.py reads no file of an expression, so it needs the proof's own copy of one, and pins that by its digest.
	if s.Expression != "" && !s.Embedded {
		return first, ""
	} else if s.Expression != "" {
		written = fmt.Sprintf("--digest %x", s.Digest)
	}
	// With -I, Python imports nothing from the folder.
	return first, "python3 -I check.py " + proof + " " + written + pins + f.allowances(s)
}

// allowances returns the flags without which a weak or a costly proof does not pass.
func (f *Folder) allowances(s *verify.Statement) (flags string) {
	if s.Security < verify.DefaultSecurity {
		flags += fmt.Sprintf(" --min-security %d", s.Security)
	}
	if f.MaxWork > 1 {
		flags += fmt.Sprintf(" --max-work %d", f.MaxWork)
	}
	return flags
}

// limitFlags returns the flags that set the limits which are not the defaults.
func limitFlags(limits matrix.Limits) (flags string) {
	add := func(name string, value, usual int64) {
		if value != usual {
			flags += fmt.Sprintf(" --max-%s %d", name, value)
		}
	}
	usual := matrix.DefaultLimits()
	add("dimension", limits.Dimension, usual.Dimension)
	add("entries", limits.Entries, usual.Entries)
	add("digits", limits.Digits, usual.Digits)
	add("exponent", limits.Exponent, usual.Exponent)
	add("line", limits.Line, usual.Line)
	add("bytes", limits.Bytes, usual.Bytes)
	return flags
}
