package scan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wproof/internal/files/entries"
	"wproof/internal/files/input"
)

// VertexBytes is about what a label takes in the maps, besides its text.
const VertexBytes = 64

// graphFacts is what a file has shown about its graph.
type graphFacts struct {
	IsGraph       bool
	SaysDirected  bool // but not in a way that the reader must follow
	EdgesOnce     bool // u v and v u are two edges, and not one that is listed twice
	repeatedEdges bool
	named         func(label string) (int, bool) // the place of a vertex, if the file labels them
	label         func(place int) string         // its inverse
}

// A Graph gathers edges, each in the direction in which it is written. It numbers the
// vertices' labels as they first appear.
type Graph struct {
	*Parser
	Edges    int64 // so far
	InOrder  bool  // the vertices stay as they first appear, even if all are numbers
	byNumber map[int64]int
	byName   map[string]int
	labels   []int64 // of each vertex, or -1 for a name
	listed   map[int]bool
}

// NewGraph begins a graph with no vertices.
func (p *Parser) NewGraph() *Graph {
	p.Entries, p.IsGraph = entries.NewBuilder(0, 0), true
	return &Graph{Parser: p, byNumber: map[int64]int{}, byName: map[string]int{}, listed: map[int]bool{}}
}

// Names returns the labels that are no numbers.
func (g *Graph) Names() map[string]int { return g.byName }

// List is Vertex where a file lists a vertex for its own sake, as it may do once.
func (g *Graph) List(label []byte) (int, error) {
	v := g.Vertex(label)
	if g.listed[v] {
		return 0, fmt.Errorf("the vertex %s is listed twice", input.Quote(label))
	}
	g.listed[v] = true
	n := int64(len(g.labels))
	return v, cmp.Or(g.CheckSize(n, n), g.Spend(VertexBytes))
}

// Listed reports whether List was given a vertex.
func (g *Graph) Listed(v int) bool { return g.listed[v] }

// AllListed refuses edges to vertices that List was not given.
func (g *Graph) AllListed() error {
	if n := len(g.labels) - len(g.listed); n > 0 {
		return fmt.Errorf("the file does not list %d of the vertices that its edges name: it may be cut off", n)
	}
	return nil
}

// Vertex returns the number of a label, which may be new.
func (g *Graph) Vertex(label []byte) int {
	if n, ok := Natural(label); ok && n < Huge {
		return g.Numbered(n)
	}
	v, known := g.byName[string(label)]
	if !known {
		v = len(g.labels)
		g.byName[string(label)], g.labels = v, append(g.labels, -1)
		g.Bytes += VertexBytes + int64(len(label))
	}
	return v
}

// Numbered is Vertex for a label that is a whole number.
func (g *Graph) Numbered(n int64) int {
	v, known := g.byNumber[n]
	if !known {
		v = len(g.labels)
		g.byNumber[n], g.labels = v, append(g.labels, n)
		g.Bytes += VertexBytes
	}
	return v
}

// Edge adds an edge of weight p.X.
func (g *Graph) Edge(u, v int) error {
	n := len(g.labels)
	g.Edges++
	if err := cmp.Or(g.CheckSize(int64(n), int64(n)), g.CheckEntries(g.Edges)); err != nil {
		return err
	}
	g.Entries.Grow(n, n)
	return g.Add(u, v)
}

// Finish puts the vertices in order. Their number is declared, or else -1.
func (g *Graph) Finish(declared int64) error {
	labels := g.labels
	n, place := int64(len(labels)), make([]int, len(labels))
	sorted := slices.Sorted(slices.Values(labels))
	if n == 0 && declared < 0 {
		return errors.New("the file holds no edges")
	}
	if alike := g.alike(); alike != "" {
		g.Warn("the vertices %s differ only in their letters' case, and are taken as two", alike)
	}
	base := int64(g.Base())
	if n > 0 && sorted[0] == 0 {
		base = 0
	}
	for v, label := range labels {
		switch {
		case len(g.byName) > 0 || g.InOrder:
			place[v] = v
		case declared >= 0:
			place[v] = int(label - base)
		default:
			place[v], _ = slices.BinarySearch(sorted, label)
		}
	}
	if declared >= 0 {
		n = declared
	} else if missing := sorted[n-1] - base + 1 - n; len(g.byName) == 0 && missing > 0 && len(g.listed) == 0 {
		g.Warn("the vertices are the %d numbers that appear, without the %d others from %d to %d; to keep those, put the number of vertices on a first line", n, missing, base, sorted[n-1])
	}
	if declared < 0 || len(g.byName) > 0 {
		g.named = func(label string) (int, bool) {
			v, known := g.byName[label]
			if number, ok := Natural([]byte(label)); ok && number < Huge {
				v, known = g.byNumber[number]
			} else if !known { // the readers drop the spaces in a name such as (0, 1)
				v, known = g.byName[strings.ReplaceAll(label, " ", "")]
			}
			if !known {
				return 0, false
			}
			return place[v], true
		}
		g.label = labelsOf(g.byName, labels, place)
	} else {
		g.named, g.label = numbered(base, n), counted(base)
	}
	return g.Orient(n, func(v uint32) int { return place[v] })
}

// Vertices returns the function that finds a vertex of the graph by its label, given their number.
// A file that does not label them counts them as it counts rows.
func (p *Parser) Vertices(n int) func(label string) (place int, ok bool) {
	if p.named != nil {
		return p.named
	}
	return numbered(int64(p.Base()), int64(n))
}

// Labels returns the inverse of Vertices. It searches, so it is for a few vertices only.
func (p *Parser) Labels() func(place int) string {
	if p.label != nil {
		return p.label
	}
	return counted(int64(p.Base()))
}

func labelsOf(names map[string]int, numbers []int64, places []int) func(int) string {
	return func(place int) string {
		v := slices.Index(places, place)
		for name, named := range names {
			if named == v {
				return name
			}
		}
		if v < 0 { // it is declared, and in no edge
			return fmt.Sprint("number ", place+1)
		}
		return fmt.Sprint(numbers[v])
	}
}

func counted(base int64) func(int) string {
	return func(place int) string { return fmt.Sprint(base + int64(place)) }
}

func numbered(base, n int64) func(string) (int, bool) {
	return func(label string) (int, bool) {
		number, ok := Natural([]byte(label))
		return int(number - base), ok && base <= number && number-base < n
	}
}

// alike returns the first two names that differ only in case, if there are any.
func (g *Graph) alike() string {
	first := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(g.byName)) {
		folded := strings.ToLower(name)
		if other, seen := first[folded]; seen && len(name) > 1 {
			return input.Quote(other) + " and " + input.Quote(name)
		}
		first[folded] = name
	}
	return ""
}

// Orient turns the edges in p.Entries into the adjacency matrix on n vertices.
func (p *Parser) Orient(n int64, place func(uint32) int) error {
	arcs, err := p.Entries.Build()
	if err != nil {
		return err
	}
	p.repeatedEdges = p.Entries.Repeats().Count > 0
	if err := p.Begin(n, n); err != nil {
		return err
	}
	from, to := arcs.Pattern()
	mirrored := !p.Directed
	if mirrored && !p.EdgesOnce && !slices.Equal(from, to) && Asymmetry(arcs) < 0 {
		mirrored = false
		p.Warn("every edge is listed in both directions, and is counted once")
	} else if mirrored && p.SaysDirected {
		p.Warn("the file shows the graph to be directed, but its edges are taken as undirected: --directed keeps their directions")
	}
	for k := range from {
		u, v := place(from[k]), place(to[k])
		if max(u, v) >= p.Rows {
			return fmt.Errorf("there are vertices 0 and %d, but only %d are declared", max(u, v), n)
		}
		p.X.SetEntry(arcs, k)
		if err := p.Link(u, v, mirrored); err != nil {
			return err
		}
	}
	return nil
}

// Link adds p.X from u to v, and if both is set from v to u. A loop counts once.
func (p *Parser) Link(u, v int, both bool) error {
	if err := p.Add(u, v); err != nil || !both || u == v {
		return err
	}
	return p.Add(v, u)
}
