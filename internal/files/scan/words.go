package scan

import (
	"bytes"

	"wproof/internal/files/lazy"
)

func IsSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

func IsComment(c byte) bool { return c == '%' || c == '#' }

func IsDigit(c byte) bool { return c-'0' <= 9 }

func SkipSpace(text []byte) []byte {
	for len(text) > 0 && IsSpace(text[0]) {
		text = text[1:]
	}
	return text
}

func TrimSpace(text []byte) []byte {
	for len(text) > 0 && IsSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return SkipSpace(text)
}

// Ended reports whether text holds at most a comment.
func Ended(text []byte) bool {
	text = SkipSpace(text)
	return len(text) == 0 || IsComment(text[0])
}

// Word cuts off the first word of text. It is empty at the end or a comment.
// A comment must follow a space: 5% and 1.#INF are words, and not numbers.
func Word(text []byte) (word, rest []byte) {
	text = SkipSpace(text)
	if len(text) == 0 || IsComment(text[0]) {
		return nil, nil
	}
	n := 1
	for n < len(text) && (text[n] > ' ' || !IsSpace(text[n])) {
		n++
	}
	return text[:n], text[n:]
}

// Words returns the first words of text, up to limit.
func Words(text []byte, limit int) (words [][]byte) {
	for word, rest := Word(text); word != nil && len(words) < limit; word, rest = Word(rest) {
		words = append(words, word)
	}
	return words
}

// Uncommented returns text up to its comment, which starts a word.
func Uncommented(text []byte) []byte {
	if bytes.IndexByte(text, '%') < 0 && bytes.IndexByte(text, '#') < 0 {
		return text
	}
	for k := 1; k < len(text); k++ {
		if IsComment(text[k]) && IsSpace(text[k-1]) && !IsCellError(text[k:]) {
			return text[:k-1]
		}
	}
	return text
}

var cellError = lazy.Regexp(`^#(N/A|NV|N/D|[A-Z/0]{3,8}[!?])([,;\t]|$| +[-+.\d])`)

// IsCellError reports whether text starts with a spreadsheet's #N/A or the like.
func IsCellError(text []byte) bool {
	return len(text) > 2 && text[0] == '#' && 'A' <= text[1] && text[1] <= 'Z' && cellError().Match(text)
}

// Spaced returns text with spaces for its commas or semicolons, if separator is
// one of those and all three cells of a triplet are there.
func Spaced(text []byte, separator byte) []byte {
	if separator != ',' && separator != ';' || bytes.Count(text, []byte{separator}) != 2 {
		return text
	}
	return bytes.ReplaceAll(text, []byte{separator}, []byte{' '})
}

// Closing reports whether text is three zeros.
func Closing(text []byte) bool {
	if c := SkipSpace(text)[0]; '1' <= c && c <= '9' {
		return false
	}
	words := Words(text, 4)
	for _, word := range words {
		if n, ok := Natural(bytes.TrimSuffix(word, []byte("/1"))); !ok || n != 0 {
			return false
		}
	}
	return len(words) == 3
}
