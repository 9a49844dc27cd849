package formats

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"wproof/internal/base/run"
	"wproof/internal/files/input"
	"wproof/internal/files/scan"
)

// A ColumnError is a cause and its column in a line, counted in characters from 1.
type ColumnError struct {
	Column int
	Err    error
}

func (e *ColumnError) Error() string { return fmt.Sprintf("column %d: %v", e.Column, e.Err) }

func (e *ColumnError) Unwrap() error { return e.Err }

// The kinds of token. Any other token is one character, which is its kind.
const (
	endToken    = 0
	numberToken = '0'
	nameToken   = 'a'
	stringToken = '"'
)

// A token is a word of an expression, and where it starts.
type token struct {
	kind         byte
	text         string
	line, column int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the file"
	}
	return input.Quote(t.text)
}

// A scanner cuts an expression into tokens. Line ends are spaces.
type scanner struct {
	*parser
	token  token  // the next one
	rest   []byte // of its line
	column int    // where rest starts
}

// failIf ends the reading with an error about the place of a token.
func (s *scanner) failIf(at token, err error) {
	if err != nil {
		s.Line = at.line
		run.StopIf(&ColumnError{at.column, err})
	}
}

func (s *scanner) fail(at token, format string, args ...any) {
	s.failIf(at, fmt.Errorf(format, args...))
}

func (s *scanner) skip(n int) {
	s.column, s.rest = s.column+utf8.RuneCount(s.rest[:n]), s.rest[n:]
}

func isNameByte(c byte) bool { return c|0x20-'a' < 26 || c == '_' || scan.IsDigit(c) }

// advance returns the next token, and reads the one after it.
func (s *scanner) advance() token {
	taken := s.token
	for scan.Ended(s.rest) {
		line, ok := s.Next()
		if !ok {
			s.token = token{endToken, "", max(taken.line, 1), s.column}
			return taken
		}
		s.rest, s.column = line, 1
	}
	s.skip(len(s.rest) - len(scan.SkipSpace(s.rest)))
	s.token = token{kind: s.rest[0], line: s.Line, column: s.column}
	_, n := utf8.DecodeRune(s.rest)
	switch c := s.rest[0]; {
	case scan.IsDigit(c) || c == '.':
		s.token.kind = numberToken
		for n < len(s.rest) && (isNameByte(s.rest[n]) || s.rest[n] == '.' || s.rest[n-1]|0x20 == 'e' && (s.rest[n] == '-' || s.rest[n] == '+')) {
			n++
		}
	case isNameByte(c):
		s.token.kind = nameToken
		for n < len(s.rest) && isNameByte(s.rest[n]) {
			n++
		}
	case c == '"' || c == '\'':
		if s.token.kind, n = stringToken, bytes.IndexByte(s.rest[1:], c)+2; n == 1 {
			s.failIf(s.token, errors.New("this quotation mark is not closed on its line"))
		}
	case c == 0:
		s.failIf(s.token, errors.New("the text has a zero byte"))
	}
	s.token.text = string(s.rest[:n])
	s.skip(n)
	return taken
}

// accept takes the next token if it is of the given kind.
func (s *scanner) accept(kind byte) bool {
	if s.token.kind != kind {
		return false
	}
	s.advance()
	return true
}

// close takes the bracket that closes an earlier one.
func (s *scanner) close(open token, bracket byte) {
	if !s.accept(bracket) {
		s.fail(s.token, "expected %q to close the %q in line %d, column %d, but found %v", bracket, open.kind, open.line, open.column, s.token)
	}
}

// commas reads items, with commas between them, up to a closing bracket.
func (s *scanner) commas(open token, bracket byte, item func()) {
	for s.token.kind != bracket {
		if item(); !s.accept(',') {
			break
		}
	}
	s.close(open, bracket)
}
