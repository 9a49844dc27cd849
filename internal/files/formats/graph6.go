package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// The encodings graph6, sparse6 and digraph6 are Brendan McKay's. Each byte holds six
// bits, from the highest, plus 63.

var graph6Header = lazy.Regexp(`^>>(graph6|sparse6|digraph6)<<`)

// A sixBits is the line of one graph.
type sixBits struct {
	kind   byte // ':' for sparse6, '&' for digraph6, or 0
	order  int64
	body   []byte
	at     int64 // bits taken from the body
	marked bool  // it has a header
}

func parseSixBits(text []byte) (s sixBits, ok bool) {
	text = scan.TrimSpace(text)
	header := graph6Header().Find(text)
	s.marked, text = header != nil, text[len(header):]
	if len(text) > 0 && (text[0] == ':' || text[0] == '&') {
		s.kind, text = text[0], text[1:]
	}
	for _, c := range text {
		if c < 63 || c > 126 {
			return s, false
		}
	}
	skip, length := 0, 1
	if bytes.HasPrefix(text, []byte("~~")) {
		skip, length = 2, 6
	} else if bytes.HasPrefix(text, []byte("~")) {
		skip, length = 1, 3
	}
	if len(text) < skip+length {
		return s, false
	}
	s.body = text[skip:]
	s.order = s.take(6 * length)
	s.body, s.at = s.body[length:], 0
	return s, true
}

func (s *sixBits) take(n int) (x int64) {
	for range n {
		x = x<<1 | int64(s.body[s.at/6]-63)>>(5-s.at%6)&1
		s.at++
	}
	return x
}

// whole reports whether the body is as long as the order implies, and is padded with zeros.
func (s *sixBits) whole() bool {
	n := scan.Product(s.order, s.order)
	if s.kind == 0 {
		n = (n - s.order) / 2
	}
	if s.kind == ':' || n >= scan.Huge || int64(len(s.body)) != (n+5)/6 {
		return s.kind == ':'
	}
	return n%6 == 0 || (s.body[n/6]-63)&(63>>(n%6)) == 0
}

// isGraph6 reports whether the file starts with such a line. A title can look like one,
// but is not the whole file.
func (p *parser) isGraph6() bool {
	s, ok := parseSixBits(p.Peek(0))
	_, again := parseSixBits(p.Peek(1))
	return s.marked || ok && s.whole() && (again || p.Peek(1) == nil)
}

func (p *parser) graph6() error {
	text, _ := p.Next()
	s, ok := parseSixBits(text)
	switch {
	case !ok:
		return errors.New("this line is not in graph6, sparse6 or digraph6")
	case !s.whole():
		return fmt.Errorf("the line's length does not fit a graph of %d vertices: it may be cut off", s.order)
	}
	if err := p.Begin(s.order, s.order); err != nil {
		return err
	}
	p.IsGraph, p.Directed = true, p.Directed || s.kind == '&'
	p.X.SetInt64(1)
	var count int64
	edge := func(u, v int64) error {
		count++
		return cmp.Or(p.CheckEntries(count), p.Link(int(u), int(v), s.kind != '&'))
	}
	walk := s.dense
	if s.kind == ':' {
		walk = s.sparse
	}
	if err := walk(edge); err != nil {
		return err
	}
	if _, more := p.Next(); more {
		return errors.New("the file holds more than one graph: give one line of it, as sed -n 1p FILE prints")
	}
	return nil
}

// dense walks the upper triangle by columns, or for a digraph the matrix by rows.
func (s *sixBits) dense(edge func(u, v int64) error) error {
	for u := range s.order {
		end := u
		if s.kind == '&' {
			end = s.order
		}
		for v := range end {
			if s.take(1) == 0 {
				continue
			}
			if err := edge(u, v); err != nil {
				return err
			}
		}
	}
	return nil
}

// sparse walks pairs of a bit, which steps the current vertex, and a number, which is
// either a later vertex to go to or a neighbour. Padding leads past the last vertex.
func (s *sixBits) sparse(edge func(u, v int64) error) error {
	width := bits.Len64(uint64(max(s.order, 1) - 1))
	for v := int64(0); s.at+int64(width) < 6*int64(len(s.body)); {
		v += s.take(1)
		x := s.take(width)
		if max(x, v) >= s.order {
			if 6*int64(len(s.body))-s.at >= 6 {
				return errors.New("the line goes on past its last vertex: it is damaged")
			}
			break
		}
		if x > v {
			v = x
		} else if err := edge(x, v); err != nil {
			return err
		}
	}
	return nil
}
