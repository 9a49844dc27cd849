package bundle

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// notAProof guesses what a file is that does not start as a proof does.
func notAProof(data []byte) error {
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
		return errors.New("the file is empty, so it is not a proof")
	case bytes.Contains(start, []byte("w\x00p\x00r\x00o\x00o\x00f")):
		return errors.New("the proof was turned into UTF-16 text, as a Windows shell does with '>', and cannot be recovered: make it again with -o FILE")
	case bytes.Contains(start[:min(len(start), 16)], []byte("fwproof")):
		return errors.New("the start of the proof is damaged, as if it had been handled as text: make it again with -o FILE")
	case startsWith("\x1f\x8b", "BZh", "\xfd7zXZ", "(\xb5/\xfd"):
		return errors.New("this is a compressed file, not a proof: unpack it if it holds a proof; if it holds a matrix, the proof comes first")
	case startsWith("%PDF-"):
		return errors.New("this is a PDF document, not a proof")
	case startsWith("%%MatrixMarket", "%%wproof") || startsWithNumbers(start):
		return errors.New("line 1: this looks like a matrix file, not a proof: the proof comes first, then the matrix")
	}
	return errors.New("this is not a wproof proof")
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

// damaged words an error of the CBOR library, which may repeat text from the file.
func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the proof is cut off")
	}
	return fmt.Errorf("the proof is damaged: %s", quote(err.Error(), 120))
}

// Quote makes text from a proof safe to print, and short.
func Quote(s string) string { return quote(s, 40) }

func quote(s string, limit int) string {
	if len(s) > limit {
		return strconv.QuoteToASCII(s[:limit]) + "..."
	}
	return strconv.QuoteToASCII(s)
}
