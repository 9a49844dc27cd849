package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"wproof/internal/base/rational"
	"wproof/internal/files/entries"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// vertices numbers the labels of an edge list as they first appear.
type vertices struct {
	byNumber map[int64]int
	byName   map[string]int
	labels   []int64 // of each vertex, or -1 for a name
}

// An edgeReader gathers edges, each in the direction in which it is written.
type edgeReader struct {
	*Reader
	vertices
	count int64
}

func (p *Reader) newEdgeReader() *edgeReader {
	p.Entries, p.IsGraph = entries.NewBuilder(0, 0), true
	return &edgeReader{Reader: p, vertices: vertices{byNumber: map[int64]int{}, byName: map[string]int{}}}
}

func (e *edgeReader) vertex(label []byte) int {
	if n, ok := scan.Natural(label); ok && n < scan.Huge {
		return e.numbered(n)
	}
	v, known := e.byName[string(label)]
	if !known {
		v = len(e.labels)
		e.byName[string(label)], e.labels = v, append(e.labels, -1)
		e.Bytes += scan.VertexBytes + int64(len(label))
	}
	return v
}

func (e *edgeReader) numbered(n int64) int {
	v, known := e.byNumber[n]
	if !known {
		v = len(e.labels)
		e.byNumber[n], e.labels = v, append(e.labels, n)
		e.Bytes += scan.VertexBytes
	}
	return v
}

// edge adds an edge of weight p.X.
func (e *edgeReader) edge(u, v int) error {
	n := len(e.labels)
	e.count++
	if err := cmp.Or(e.CheckSize(int64(n), int64(n)), e.CheckEntries(e.count)); err != nil {
		return err
	}
	e.Entries.Grow(n, n)
	return e.Add(u, v)
}

var (
	attributes = lazy.Regexp(`^\{\s*(?:['"]weight['"]:\s*(?:np\.\w+\(([^()]*)\)|([^,{}]*))\s*)?\}$`)
	edgeHeads  = lazy.Regexp(`(?i)^(source|from|src|start|tail|(node|vertex|id)[ _]?[1a])\w* (target|to|dst|dest|end|head|(node|vertex|id)[ _]?[2b])\w*$`)
)

// edgeCells cuts a line of an edge list into its ends and its weight, which may be
// the dictionary that NetworkX writes. An arrow between the ends is dropped.
func edgeCells(cells [][]byte, text []byte) (_ [][]byte, arrow bool) {
	text = scan.TrimSpace(scan.Uncommented(text))
	var dictionary []byte
	if at := slices.Index(text, '{'); at > 0 {
		text, dictionary = scan.TrimSpace(text[:at]), text[at:]
	}
	separator := separatorOf(text)
	if separator == '\t' && scan.IsDigit(text[0]) {
		separator = ' '
	}
	reader := cellReader{rest: text, separator: separator}
	for cell, ok := reader.next(); ok && len(cells) < 5; cell, ok = reader.next() {
		if s := string(cell); len(cells) == 1 && (s == "-" || s == "--" || s == "->") {
			arrow = s == "->"
			continue
		}
		cells = append(cells, cell)
	}
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	if dictionary != nil {
		cells = append(cells, dictionary)
	}
	return cells, arrow
}

func isWeight(heading []byte) bool { return bytes.EqualFold(heading, []byte("weight")) }

// heads reports whether the first two cells, with a space between them, match form.
func heads(form lazy.Pattern, cells [][]byte) bool {
	return len(cells) >= 2 && len(cells[0])+len(cells[1]) < 100 && form().Match(bytes.Join(cells[:2], []byte(" ")))
}

// numbersEdges reports whether the headings of the two ends leave room for a column
// before them, in which pandas and R number the edges.
func (p *Reader) numbersEdges() bool {
	head, _ := edgeCells(nil, p.Peek(0))
	row, _ := edgeCells(nil, p.Peek(1))
	return len(head) > 2 && (len(head[0]) == 0 || heads(edgeHeads, head[1:])) ||
		len(head) == 2 && len(row) == 3 && (heads(edgeHeads, head) || isLabel(head[0]) && usualHeading().Match(head[0]) && usualHeading().Match(head[1]) && scan.IsNumber(row[0]))
}

// edgeTitles counts the lines above a list of edges that are a title or headings.
func (p *Reader) edgeTitles() int {
	for k := 0; k < maxTitles && p.Sampled(k); k++ {
		cells, _ := edgeCells(nil, p.Peek(k))
		if heads(edgeHeads, cells) || k == 0 && len(cells) == 3 && isLabel(cells[2]) && isLabel(cells[0]) {
			return k + 1
		}
		if slices.ContainsFunc(cells, scan.IsNumber) {
			break
		}
	}
	// Otherwise names are a title only above edges that are all between numbers.
	titles, k := 0, 0
	for ; p.Sampled(k); k++ {
		cells, _ := edgeCells(nil, p.Peek(k))
		ends := cells[:min(2, len(cells))]
		switch {
		case scan.Naturals(ends) != nil:
		case k == titles && k < maxTitles && !slices.ContainsFunc(ends, scan.IsNumber):
			titles++
		default:
			return 0
		}
	}
	if k <= 2*titles {
		return 0
	}
	return titles
}

// listsEdges reports whether the first lines have the form of an edge list, and not
// that of an adjacency matrix.
func (p *Reader) listsEdges() bool {
	if p.numbersEdges() {
		return false
	}
	var rows [][][]byte
	for k := p.edgeTitles(); p.Sampled(k); k++ {
		cells, _ := edgeCells(nil, p.Peek(k))
		if len(cells) == 0 {
			continue
		}
		if len(cells) > 3 || len(cells[0]) == 0 || len(cells) == 1 && len(rows) > 0 {
			return false
		}
		rows = append(rows, cells)
	}
	if len(rows) == 0 || len(rows[len(rows)-1]) == 1 {
		return false
	}
	// Two or three lines may be a square matrix, perhaps under its size.
	n := len(rows[len(rows)-1])
	if size := scan.Naturals(rows[0]); len(rows) == n+1 && len(size) > 0 && len(size) < 3 && slices.Min(size) == int64(n) && slices.Max(size) == int64(n) {
		rows = rows[1:]
	}
	if len(rows) != n || slices.ContainsFunc(rows, func(row [][]byte) bool { return len(row) != n || scan.Naturals(row[:2]) == nil }) {
		return true
	}
	isZero := func(i, j int) bool { v, ok := scan.Natural(rows[i][j]); return ok && v == 0 }
	if n == 2 && isZero(0, 0) && isZero(1, 1) || n == 3 && (isZero(0, 2) || isZero(1, 2) || isZero(2, 2)) {
		return false // no edge has the weight zero
	}
	p.Warn("read as a list of %d edges; if it is an adjacency matrix, use --format %s", n, scan.Table)
	return true
}

// edges reads an edge on each line: two vertices, and perhaps a weight.
func (p *Reader) edges() error {
	e := p.newEdgeReader()
	if p.bipartite {
		return errors.New("this KONECT file is bipartite, and numbers each side from 1: read its biadjacency matrix with --format " + scan.Coo)
	}
	titles := p.edgeTitles()
	for range titles {
		text, _ := p.Next()
		cells, _ := edgeCells(nil, text)
		if len(cells) == 3 && (isWeight(cells[0]) || isWeight(cells[1])) {
			return errors.New("the weight must be the last column, after the two vertices")
		}
		tell := p.Warn
		if heads(edgeHeads, cells) && (len(cells) == 2 || isWeight(cells[2])) {
			tell = p.Notice
		}
		tell("line %d, %s, is taken as a heading; each edge is two vertices, and then its weight if it has one", p.Line, input.Quote(text))
	}
	// A first line of numbers may give the size, which only the rest can show.
	first, _ := edgeCells(nil, p.Peek(0))
	size, sizeLine := scan.Naturals(first), 0
	if len(size) > 0 && len(size) < 4 && (p.Format != scan.Edges || p.Header) || p.Header && titles == 0 {
		p.Next()
		sizeLine = p.Line
	}
	if len(size) > 1 && sizeLine > 0 && !p.Header {
		e.vertex(first[0]) // they keep their turn, in case later vertices have names
		e.vertex(first[1])
	}
	var cells [][]byte
	width, largest := 0, int64(0)
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		var arrow bool
		if cells, arrow = edgeCells(cells[:0], text); len(cells) == 0 { // a spreadsheet's empty row
			continue
		}
		p.Directed = p.Directed || arrow
		if err := e.listed(cells, &width); err != nil {
			return err
		}
		if sizeLine > 0 {
			u, _ := scan.Natural(cells[0])
			v, _ := scan.Natural(cells[1])
			largest = max(largest, u, v)
		}
	}
	if _, lettered := e.byName["e"]; lettered && len(e.byName) == 1 && width == 3 && p.Format == "" {
		return errors.New(`these are edges in DIMACS's form, but the line "p edge vertices edges" is missing above them`)
	}
	if sizeLine == 0 {
		return e.finish(-1)
	}
	p.Line = sizeLine
	return e.settleFirstLine(first, size, width, largest)
}

// settleFirstLine takes the first line as "vertices", "vertices edges" or "vertices
// vertices edges" if the other lines, of that width and largest label, agree with it.
func (e *edgeReader) settleFirstLine(first [][]byte, size []int64, width int, largest int64) error {
	fits := len(size) > 0 && len(e.byName) == 0 && largest <= size[0] &&
		(len(size) == 1 || size[len(size)-1] == e.count && e.count > 0) && (len(size) < 3 || size[0] == size[1])
	switch {
	case fits && len(size) == 2 && width == 2 && size[1] < size[0] && !e.Header:
		return errors.New("this line could be an edge, or the numbers of vertices and edges: say which with --format edges or --header")
	case fits:
		if len(size) == width && !e.Header {
			e.Warn("line %d is taken as the size of the graph; if it is an edge, use --format %s", e.Line, scan.Edges)
		}
		return e.finish(size[0])
	case e.Header:
		return e.finish(-1)
	case len(size) == 2 && width == 2 && largest <= size[0] && size[1] > size[0]:
		e.Warn("line %d is taken as an edge, since %d edges follow; if it gives the size, the file is damaged", e.Line, e.count)
	}
	if err := e.listed(first, &width); err != nil {
		return fmt.Errorf("%w; nor is this line the size, since %d edges follow", err, e.count)
	}
	return e.finish(-1)
}

// listed adds the edge that a line's cells describe. All lines must have one width.
func (e *edgeReader) listed(cells [][]byte, width *int) error {
	if *width = cmp.Or(*width, len(cells)); len(cells) < 2 || len(cells) > 3 || len(cells[0]) == 0 || len(cells[1]) == 0 {
		return errors.New("an edge is two vertices and at most a weight")
	}
	if len(cells) != *width {
		return fmt.Errorf("this edge has %d fields, but another has %d: give a weight to all edges or to none", len(cells), *width)
	}
	if bytes.HasSuffix(cells[0], []byte(":")) {
		return errors.New("this lists a vertex's neighbours: write each edge on a line of its own")
	}
	weight := []byte("1")
	if len(cells) == 3 && cells[2][0] != '{' {
		weight = cells[2]
	} else if len(cells) == 3 {
		m := attributes().FindSubmatch(cells[2])
		if m == nil {
			return fmt.Errorf("%s holds more than a weight: write the list with data=[\"weight\"] or data=False", input.Quote(cells[2]))
		}
		if given := slices.Concat(m[1], m[2]); len(given) > 0 {
			weight = scan.TrimSpace(given)
		}
	}
	if err := e.Value(weight); err != nil {
		return fmt.Errorf("the edge's weight: %w", err)
	}
	return e.edge(e.vertex(cells[0]), e.vertex(cells[1]))
}

// finish puts the vertices in order. Their number is declared, or else -1.
func (e *edgeReader) finish(declared int64) error {
	labels := e.labels
	n, place := int64(len(labels)), make([]int, len(labels))
	sorted := slices.Sorted(slices.Values(labels))
	if n == 0 && declared < 0 {
		return errors.New("the file holds no edges")
	}
	if alike := e.alike(); alike != "" {
		e.Warn("the vertices %s differ only in their letters' case, and are taken as two", alike)
	}
	base := int64(e.Base())
	if n > 0 && sorted[0] == 0 {
		base = 0
	}
	for v, label := range labels {
		switch {
		case len(e.byName) > 0:
			place[v] = v
		case declared >= 0:
			place[v] = int(label - base)
		default:
			place[v], _ = slices.BinarySearch(sorted, label)
		}
	}
	if declared >= 0 {
		n = declared
	} else if missing := sorted[n-1] - base + 1 - n; len(e.byName) == 0 && missing > 0 {
		e.Warn("the vertices are the %d numbers that appear, without the %d others from %d to %d; to keep those, put the number of vertices on a first line", n, missing, base, sorted[n-1])
	}
	return e.Orient(n, func(v uint32) int { return place[v] })
}

// alike returns the first two names that differ only in case, if there are any.
func (v *vertices) alike() string {
	first := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(v.byName)) {
		folded := strings.ToLower(name)
		if other, seen := first[folded]; seen && len(name) > 1 {
			return input.Quote(other) + " and " + input.Quote(name)
		}
		first[folded] = name
	}
	return ""
}

// edgesOf returns the graph whose edges are the rows of m, or nil if they cannot be.
func (p *Reader) edgesOf(m *rational.Matrix) (*rational.Matrix, error) {
	e := p.newEdgeReader()
	_, cols := m.Pattern()
	for first, end := range scan.RowsOf(m) {
		var ends [2]int64
		p.X.SetInt64(int64(3 - m.Cols())) // the weight, unless an entry gives it
		for k := first; k < end; k++ {
			if cols[k] == 2 {
				p.X.SetEntry(m, k)
			} else if ends[cols[k]], _ = m.Small(k); ends[cols[k]] <= 0 {
				return nil, nil
			}
		}
		if err := e.edge(e.numbered(ends[0]), e.numbered(ends[1])); err != nil {
			return nil, err
		}
	}
	if err := e.finish(-1); err != nil {
		return nil, err
	}
	return p.Entries.Build()
}
