package formats

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

var xmlStart = lazy.Regexp(`^\s*<(\?xml|graphml|gexf|!--|!DOCTYPE)`)

// An xmlSource gives the lines of a text to a decoder of XML, which holds a token whole.
type xmlSource struct {
	*parser
	rest  []byte
	ended bool  // rest has had its line end
	token int64 // bytes since the last token
}

func (s *xmlSource) ReadByte() (byte, error) {
	if len(s.rest) == 0 && s.ended {
		var ok bool
		if s.rest, ok = s.Verbatim(); !ok {
			return 0, io.EOF
		}
	}
	if s.token++; s.token > s.Limits.Line {
		return 0, input.Exceeds("the length in bytes of a tag or a text", s.Limits.Line, "--max-line")
	}
	if s.ended = len(s.rest) == 0; s.ended {
		return '\n', nil
	}
	c := s.rest[0]
	s.rest = s.rest[1:]
	return c, nil
}

// Read completes io.Reader. The decoder calls only ReadByte.
func (s *xmlSource) Read(b []byte) (n int, err error) {
	if len(b) == 0 {
		return 0, nil
	}
	if b[0], err = s.ReadByte(); err != nil {
		return 0, err
	}
	return 1, nil
}

// A graphMLReader follows the elements of GraphML.
type graphMLReader struct {
	markupGraph
	path     []string          // the open elements
	names    map[string]string // of the keys that edges may have, by id
	key      string            // the id of the last key or data
	text     []byte            // since the last tag
	current  markupEdge
	fallback string // the default weight
}

func (p *parser) graphML() error {
	source := &xmlSource{parser: p, ended: true}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // package input has seen to it
	g := graphMLReader{markupGraph: markupGraph{Graph: p.NewGraph()}, names: map[string]string{}}
	for {
		token, err := decoder.Token()
		source.token = 0
		switch t := token.(type) {
		case xml.StartElement:
			err = g.start(t)
		case xml.EndElement:
			err = g.end()
		case xml.CharData:
			if g.text = append(g.text, t...); int64(len(g.text)) > p.Limits.Line {
				err = input.Exceeds("the length in bytes of a text", p.Limits.Line, "--max-line")
			}
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fmt.Errorf("the XML is damaged or cut off: %s", input.Quote(syntax.Msg))
		} else if errors.Is(err, io.EOF) {
			return g.finish()
		} else if err != nil {
			return err
		}
	}
}

func (g *graphMLReader) start(element xml.StartElement) error {
	get := func(name string) string {
		if k := slices.IndexFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); k >= 0 {
			return element.Attr[k].Value
		}
		return ""
	}
	name := element.Name.Local
	g.path, g.text = append(g.path, name), g.text[:0]
	switch place := strings.Join(g.path, "/"); {
	case len(g.path) > maxMarkupDepth || len(place) > 1<<12:
		return errMarkupDepth
	case g.path[0] != "graphml":
		return fmt.Errorf(`this XML holds %s, and not GraphML: in NetworkX, export a graph with networkx.write_graphml(G, "a.graphml")`, input.Quote(name))
	case place == "graphml/key":
		if g.key = get("id"); slices.Contains([]string{"", "edge", "all"}, get("for")) {
			g.names[g.key] = cmp.Or(get("attr.name"), g.key)
		}
		return g.Spend(scan.VertexBytes + int64(len(g.key)+len(g.names[g.key])))
	case place == "graphml/graph":
		if g.directed = get("edgedefault") == "directed"; !g.directed && get("edgedefault") != "undirected" {
			return errors.New(`the graph's edgedefault must be "directed" or "undirected"`)
		}
		return g.open()
	case place == "graphml/graph/node":
		return g.node(get("id"))
	case place == "graphml/graph/edge":
		if own := get("directed"); own != "" && (own == "true" || own == "1") != g.directed {
			return errors.New("this edge's direction differs from the graph's default: mixed graphs are not supported")
		}
		g.current = markupEdge{source: get("source"), target: get("target")}
	case place == "graphml/graph/edge/data":
		if g.key = get("key"); g.names[g.key] == "" {
			return fmt.Errorf("no key %s is declared for edges", input.Quote(g.key))
		}
	case slices.Contains([]string{"graph", "node", "edge", "hyperedge", "locator"}, name):
		return fmt.Errorf("a %s in this place is not supported: save a plain graph", name)
	}
	return nil
}

func (g *graphMLReader) end() (err error) {
	switch strings.Join(g.path, "/") {
	case "graphml/key/default":
		if strings.EqualFold(g.names[g.key], "weight") {
			g.fallback = strings.TrimSpace(string(g.text))
		}
	case "graphml/graph/edge/data":
		err = g.attribute(&g.current, g.names[g.key], string(g.text))
	case "graphml/graph/edge":
		g.current.weight = cmp.Or(g.current.weight, g.fallback)
		err = g.edge(g.current)
	}
	g.path, g.text = g.path[:len(g.path)-1], g.text[:0]
	return err
}
