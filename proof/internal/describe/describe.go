// Package describe says what a file looks like, and where a proof's bytes go. It only
// words what has been decided already, so no verdict rests on it.
package describe

import (
	"bytes"
	"slices"

	"wproof/proof/internal/bundle"
)

// NotAProof guesses what a file is that does not start as a proof does.
func NotAProof(data []byte) string {
	start := data[:min(len(data), 256)]
	startsWith := func(prefixes ...string) bool {
		for _, p := range prefixes {
			if bytes.HasPrefix(start, []byte(p)) {
				return true
			}
		}
		return false
	}
	switch {
	case len(data) == 0:
		return "the file is empty, so it is not a proof"
	case bytes.Contains(start, []byte("w\x00p\x00r\x00o\x00o\x00f")):
		return "the proof was turned into UTF-16 text, as a Windows shell does with '>', and cannot be recovered: make it again with wproof make -o FILE"
	case bytes.Contains(start[:min(len(start), 16)], []byte("fwproof")):
		return "the start of the proof is damaged, as if it had been handled as text: make it again with wproof make -o FILE"
	case startsWith("\x1f\x8b", "BZh", "\xfd7zXZ", "(\xb5/\xfd"):
		return "this is a compressed file, not a proof: unpack it if it holds a proof; if it holds a matrix, the proof comes first"
	case startsWith("%PDF-"):
		return "this is a PDF document, not a proof"
	case startsWith("%%MatrixMarket", "%%wproof") || startsWithNumbers(start):
		return "line 1: this looks like a matrix file, not a proof: the proof comes first, then the matrix"
	}
	return bundle.ErrNotAProof.Error()
}

// startsWithNumbers reports whether the first line that is no comment holds only numbers,
// and perhaps the letter with which an SMS file names its entries.
func startsWithNumbers(text []byte) bool {
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); len(line) > 0 && line[0] != '%' && line[0] != '#' {
			return bytes.ContainsAny(line, "0123456789") && len(bytes.Trim(line, "0123456789+-./,;eE \tMIR")) == 0
		}
	}
	return false
}

// A Part is the bytes of a proof that serve one purpose.
type Part struct {
	Name  string
	Bytes int
}

// maxParts keeps the list short whatever labels a file invents.
const maxParts = 40

// Parts divides a proof of that size into its statement, its matrix, the messages
// that share a label, and the CBOR framing.
func Parts(b *bundle.Bundle, size int) (parts []Part) {
	add := func(name string, bytes int) {
		size -= bytes
		if i := slices.IndexFunc(parts, func(p Part) bool { return p.Name == name }); i >= 0 {
			parts[i].Bytes += bytes
		} else if bytes > 0 {
			parts = append(parts, Part{name, bytes})
		}
	}
	add("statement", len(b.Header))
	add("matrix", len(b.Matrix))
	for _, section := range b.Sections {
		name := "message " + bundle.Quote(section.Label)
		if len(parts) >= maxParts {
			name = "other messages"
		}
		add(name, len(section.Data))
	}
	add("framing", size)
	return parts
}
