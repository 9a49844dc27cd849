package guess

import (
	"bytes"

	"wproof/internal/files/lazy"
)

var (
	latexBegin    = lazy.Regexp(`^(?:\$\$?|\\\[)?\s*(?:\w+\s*=\s*)?(?:\\left[\[(]\s*)?\\begin\{(?:[pbB]?matrix|smallmatrix|array\}\s*\{[lcr| ]*)\}`)
	latexEnd      = lazy.Regexp(`^\\end\{\w+\}\s*(?:\\right[\])])?\s*[.,]?\s*(?:\$\$?|\\\])?`)
	latexBreak    = lazy.Regexp(`^\\\\(?:\s*\\hline)?`)
	latexFraction = lazy.Regexp(`^(-?)\s*\\[dt]?frac\{(-?\d+)\}\{(\d+)\}`)
	latexNumber   = lazy.Regexp(`^(-?)\s*([^\s&\\]+)`)
)

// latex reads the rows of one of LaTeX's matrix environments, after its beginning.
func (r *printReader) latex() error {
	for r.skip(latexEnd) == nil {
		for more := true; more; more = r.takes('&') {
			var word []byte
			if m := r.skip(latexFraction); m != nil {
				word = bytes.Join([][]byte{m[1], m[2], []byte("/"), m[3]}, nil)
			} else if m = r.skip(latexNumber); m != nil {
				word = bytes.Join(m[1:], nil)
			} else {
				return r.unexpected("a number")
			}
			if err := r.entry(word); err != nil {
				return err
			}
			if err := r.place(); err != nil {
				return err
			}
		}
		if err := r.endRow(); err != nil {
			return err
		}
		if r.skip(latexBreak) == nil && !latexEnd().Match(r.rest) {
			return r.unexpected(`& or \\`)
		}
	}
	return nil
}
