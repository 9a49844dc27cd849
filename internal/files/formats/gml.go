package formats

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// GML is Michael Himsolt's list of keys and values. A value is a number, a string, or such a
// list in brackets.

var gmlStart = lazy.Regexp(`^\s*((Creator|Version)\b.*\s+)*graph\s*\[\s*[a-zA-Z]`)

func (p *parser) isGML() bool {
	if first := scan.SkipSpace(p.Peek(0)); !bytes.HasPrefix(first, []byte("graph")) && !bytes.HasPrefix(first, []byte("Creator")) && !bytes.HasPrefix(first, []byte("Version")) {
		return false
	}
	var start []byte
	for k := range 5 {
		text := p.Peek(k)
		start = append(append(start, text[:min(len(text), 400)]...), '\n')
	}
	return gmlStart().Match(start)
}

// A gmlReader walks the tokens of GML.
type gmlReader struct {
	markupGraph
	rest []byte
}

// token returns a bracket, a word, or a string with its opening quotation mark. Of a string
// of several lines it returns the first. At the end it returns "".
func (g *gmlReader) token() string {
	var ok bool
	for scan.Ended(g.rest) {
		if g.rest, ok = g.Next(); !ok {
			return ""
		}
	}
	text := scan.SkipSpace(g.rest)
	if text[0] != '"' {
		n := bytes.IndexAny(text, "[]\" \t")
		if n < 0 {
			n = len(text)
		}
		g.rest = text[max(n, 1):]
		return string(text[:max(n, 1)])
	}
	inside, rest, closed := bytes.Cut(text[1:], []byte(`"`))
	token := `"` + string(inside)
	for ; !closed; _, rest, closed = bytes.Cut(text, []byte(`"`)) {
		if text, ok = g.Verbatim(); !ok {
			return ""
		}
	}
	g.rest = rest
	return token
}

// list reads keys and values up to the bracket that ends a list, or at the top to the end.
func (g *gmlReader) list(place string, depth int) error {
	var edge markupEdge
	var id string
	for {
		key := g.token()
		switch {
		case key == "]" && place == "/graph/node":
			return g.node(id)
		case key == "]" && place == "/graph/edge":
			return g.edge(edge)
		case key == "]" && depth > 0, key == "" && depth == 0:
			return nil
		case key == "":
			return errors.New("the file ends within a list: it may be cut off")
		case key[0]|0x20-'a' >= 26 && key[0] != '_' || len(key) > 256:
			return fmt.Errorf("expected a key of GML, found %s", input.Quote(key))
		}
		token := g.token()
		var err error
		switch at, value := place+"/"+key, strings.TrimPrefix(token, `"`); {
		case token == "" || token == "]":
			err = fmt.Errorf("the key %s has no value", input.Quote(key))
		case token == "[" && depth == maxMarkupDepth:
			err = errMarkupDepth
		case token == "[" && at == "/graph/edge/weight":
			err = errors.New("an edge's weight must be a number")
		case token == "[" && key == "graph":
			if err = g.open(); err == nil {
				err = g.list(at, depth+1)
			}
		case token == "[":
			err = g.list(at, depth+1)
		case at == "/graph/directed":
			if g.directed = value == "1"; !g.directed && value != "0" {
				err = errors.New("directed must be 0 or 1")
			}
		case at == "/graph/node/id":
			id = value
		case at == "/graph/edge/source":
			edge.source = value
		case at == "/graph/edge/target":
			edge.target = value
		case place == "/graph/edge" && key != "label":
			err = g.attribute(&edge, key, value)
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) gml() error {
	g := gmlReader{markupGraph: markupGraph{Graph: p.NewGraph()}}
	if err := g.list("", 0); err != nil {
		return err
	}
	return g.finish()
}
