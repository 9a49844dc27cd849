package report

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"

	"wproof/proof/verify"
)

// A Proven is a checked statement, and the way in which its matrix was read.
type Proven struct {
	*verify.Statement
	Proof  string // the name of its file
	Source Source
}

// Result says what one claim or more show together: the homology that follows from them, if any does.
func Result(claims []Proven, homologies []Homology) Words {
	if len(homologies) > 0 {
		result := homologies[0].Words
		for _, h := range homologies[1:] {
			result = say("%v %v", result, h.Words)
		}
		return result
	}
	first := claims[0]
	if len(claims) == 1 {
		return Sentence(first.Statement, first.Source)
	}
	if slices.ContainsFunc(claims, func(p Proven) bool { return Subject(p.Statement) != Subject(first.Statement) || p.Right != nil }) {
		return say("The table gives %v results about matrices.", Count(len(claims)))
	}
	return say("The table gives %v results, each the %v of a matrix.", Count(len(claims)), Subject(first.Statement))
}

// Citation is for a paper. It follows a result with where its proofs are, of which weakest has the least security.
func Citation(result Words, proofs int, weakest *verify.Statement) Words {
	bits := Plural(weakest.Security, "bit")
	where := say("Proofs at %v of security, which anyone can check with wproof, are in the supplementary material.", bits)
	if proofs == 1 {
		digest := say("%v%v%v", literal(fmt.Sprintf("%x", weakest.Digest[:16])), Words{LaTeX: `\allowbreak`}, literal(fmt.Sprintf("%x", weakest.Digest[16:32])))
		where = say("A proof at %v of security, which anyone can check with wproof, is in the supplementary material; the digest of its matrix begins %v.", bits, digest)
	}
	if warning := Warning(weakest); warning != "" {
		return say("%v %v %v", warning, result, where)
	}
	return say("%v %v", result, where)
}

// WriteFolderJSON writes the verdict on a valid folder, as one line. Each claim is as [WriteValidJSON] writes it.
func WriteFolderJSON(w io.Writer, result Words, claims []Proven, homologies []Homology) error {
	head := line(struct {
		Valid bool `json:"valid"`
		Words
		Homology []Homology `json:"homology"`
	}{true, result, append([]Homology{}, homologies...)})
	out := bufio.NewWriter(w)
	put(out, string(bytes.TrimSuffix(head, []byte("}\n"))), `,"claims":[`)
	for i, p := range claims {
		end := ","
		if i == len(claims)-1 {
			end = "]}\n"
		}
		if err := validJSON(out, p, 0, end); err != nil {
			return err
		}
	}
	return out.Flush()
}
