package bundle

import (
	"errors"
	"fmt"
	"io"
	"strconv"
)

// damaged words an error of the CBOR library, which may repeat text from the file.
func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("the proof is cut off")
	}
	return fmt.Errorf("the proof is damaged: %s", quote(err.Error(), 120))
}

// Quote makes text from a proof safe to print, and short.
func Quote(s string) string { return quote(s, 40) }

// quote cuts s at limit bytes, and escapes all that is not printable ASCII.
func quote(s string, limit int) string {
	if len(s) > limit {
		return strconv.QuoteToASCII(s[:limit]) + "..."
	}
	return strconv.QuoteToASCII(s)
}
