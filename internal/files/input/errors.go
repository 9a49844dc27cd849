// Package input turns a file's bytes into numbered lines of text, through any
// compression, archive and character encoding. It knows nothing of matrices.
package input

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

var (
	// ErrLimit is wrapped by every refusal that a higher limit would lift.
	ErrLimit = errors.New("past the limit")
	// ErrProof is wrapped by the refusal of a proof.
	ErrProof = errors.New("this is a proof, not a matrix")
)

// An Error is a cause and its line, counted from 1.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

func (e *Error) Unwrap() error { return e.Err }

// Exceeds reports that what is described is past the limit that flag sets.
func Exceeds(what string, limit int64, flag string) error {
	return fmt.Errorf("%s is %w of %d; raise it with %s", what, ErrLimit, limit, flag)
}

// Quote makes text from a file short and safe to print. It does not show binary bytes.
func Quote[T string | []byte](text T) string {
	const limit = 48
	switch start := string(text[:min(len(text), limit)]); {
	case IsBinary([]byte(start)):
		return "binary data"
	case len(text) > limit:
		return strconv.QuoteToASCII(start) + "..."
	default:
		return strconv.QuoteToASCII(start)
	}
}

// QuoteName is Quote for a name that the user may have to type, and so must see whole.
func QuoteName(name string) string {
	const limit = 330 // five of MATLAB's longest names, parted by points
	if quoted := strconv.QuoteToASCII(name); len(quoted) <= limit && !IsBinary([]byte(name)) {
		return quoted
	}
	return Quote(name)
}

// IsBinary reports whether data has a control byte that no text has, or is mostly no UTF-8.
func IsBinary(data []byte) bool {
	const escape, endOfFile = 0x1b, 0x1a // from a terminal, and from DOS
	invalid := len(data) - len(bytes.ToValidUTF8(data, nil))
	return invalid > 3 && 3*invalid > len(data) ||
		slices.ContainsFunc(data, func(c byte) bool { return c < '\t' || '\r' < c && c < ' ' && c != escape && c != endOfFile })
}
