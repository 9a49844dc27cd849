package guess

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"wproof/internal/base/rational"
	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

// An edgeReader reads lines that name vertices.
type edgeReader struct {
	*Reader
	graph *scan.Graph
	marks
}

func (p *Reader) newEdgeReader() *edgeReader { return &edgeReader{Reader: p, graph: p.NewGraph()} }

var (
	tuples     = lazy.Regexp(`^\s*\(\S+\)([ \t;]+|,)\(\S+\)(\s*$|[ \t;,]+[-{\d])`)
	attributes = lazy.Regexp(`^\{\s*(?:['"]weight['"]:\s*(?:np\.(?:u?int|float)(?:8|16|32|64)\(([^()]*)\)|([^,{}]*))\s*)?\}$`)
	edgeHeads  = lazy.Regexp(`(?i)^(source|from|src|start|tail|(node|vertex|id)[ _]?[1a])\w* (target|to|dst|dest|end|head|(node|vertex|id)[ _]?[2b])\w*$`)
)

// foldTuples returns text with other bytes for the commas and spaces within a name such as
// (0, 1), which NetworkX gives to the vertices of a grid or a product.
func foldTuples(text []byte) []byte {
	if bytes.IndexByte(text, '(') < 0 {
		return text
	}
	folded, depth := bytes.Clone(text), 0
	for k, c := range text {
		switch {
		case c == '(' && (depth > 0 || k == 0 || isListSeparator(rune(text[k-1]))):
			depth++
		case depth == 0:
		case c == ')':
			depth--
		case c == ',':
			folded[k] = 0xfe // these two are in no UTF-8
		case c == ' ':
			folded[k] = 0xff
		}
	}
	if depth > 0 {
		return text
	}
	return folded
}

// joinsTuples reports whether the first line is an edge between two such names.
func (p *Reader) joinsTuples() bool {
	first := scan.SkipSpace(p.Peek(0))
	if first[0] != '(' || len(first) > 1<<12 {
		return false
	}
	cells, _ := edgeCells(nil, first)
	return len(cells) > 1 && (len(cells) == 2 || !bytes.HasPrefix(cells[2], []byte("("))) && tuples().Match(foldTuples(first)) && p.Peek(1) != nil
}

// graphCells cuts a line into at most limit cells and a dictionary, as NetworkX writes one.
// An arrow after the first cell is dropped.
func graphCells(cells [][]byte, text []byte, limit int) (_ [][]byte, arrow bool) {
	text = scan.TrimSpace(scan.Uncommented(text))
	var dictionary []byte
	if at := slices.Index(text, '{'); at > 0 {
		text, dictionary = scan.TrimSpace(text[:at]), text[at:]
	}
	text = foldTuples(text)
	separator := separatorOf(text)
	if separator == '\t' && scan.IsDigit(text[0]) {
		separator = ' '
	}
	reader := cellReader{rest: text, separator: separator}
	for cell, ok := reader.next(); ok && len(cells) < limit; cell, ok = reader.next() {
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

// edgeCells cuts a line of an edge list into its ends and its weight.
func edgeCells(cells [][]byte, text []byte) (_ [][]byte, arrow bool) {
	return graphCells(cells, text, 5)
}

// untimed drops the fourth column of KONECT, which holds the time of each edge.
func (p *Reader) untimed(cells [][]byte) [][]byte {
	if !p.konect || len(cells) != 4 || !scan.IsNumber(cells[3]) {
		return cells
	}
	if !p.timed {
		p.timed = true
		p.Notice("the fourth column of KONECT holds times, which are ignored (the first is %s on line %d)", input.Quote(cells[3]), p.Line)
	}
	return cells[:3]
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
	if p.konect {
		return true
	}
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
	top := p.Peek(0)
	first, _ := edgeCells(nil, top)
	if bytes.IndexByte(top, ';') >= 0 {
		p.separator = ';'
	}
	size, sizeLine := scan.Naturals(first), 0
	if len(size) > 0 && len(size) < 4 && (p.Format != scan.Edges && !p.konect || p.Header) || p.Header && titles == 0 {
		p.Next()
		sizeLine = p.Line
	}
	if len(size) > 1 && sizeLine > 0 && !p.Header {
		e.graph.Vertex(first[0]) // they keep their turn, in case later vertices have names
		e.graph.Vertex(first[1])
	}
	var cells [][]byte
	width, largest := 0, int64(0)
	for text, ok := p.Next(); ok; text, ok = p.Next() {
		var arrow bool
		if cells, arrow = edgeCells(cells[:0], text); len(cells) == 0 { // a spreadsheet's empty row
			continue
		}
		p.Directed = p.Directed || arrow
		if err := e.listed(p.untimed(cells), &width); err != nil {
			return err
		}
		if sizeLine > 0 || p.counts != nil {
			u, _ := scan.Natural(cells[0])
			v, _ := scan.Natural(cells[1])
			largest = max(largest, u, v)
		}
	}
	if _, lettered := e.graph.Names()["e"]; lettered && len(e.graph.Names()) == 1 && width == 3 && p.Format == "" {
		return errors.New(`these are edges in DIMACS's form, but the line "p edge vertices edges" is missing above them`)
	}
	if err := e.settle(p.Parser); err != nil {
		return err
	}
	if sizeLine == 0 {
		return e.graph.Finish(e.declared(largest))
	}
	if p.Line = sizeLine; p.Header {
		p.Skip(sizeLine, top)
	}
	return e.settleFirstLine(first, size, width, largest)
}

// declared returns the number of vertices that a comment of KONECT gives, or else -1.
func (e *edgeReader) declared(largest int64) int64 {
	switch {
	case e.counts == nil:
	case e.counts[0] != e.graph.Edges || e.counts[1] != e.counts[2] || largest > e.counts[1] || len(e.graph.Names()) > 0:
		e.Warn("a comment gives %d edges on %d vertices, which does not fit the %d edges that follow: the file may be cut off", e.counts[0], e.counts[1], e.graph.Edges)
	default:
		return e.counts[1]
	}
	return -1
}

// settleFirstLine takes the first line as "vertices", "vertices edges" or "vertices
// vertices edges" if the other lines, of that width and largest label, agree with it.
func (e *edgeReader) settleFirstLine(first [][]byte, size []int64, width int, largest int64) error {
	fits := len(size) > 0 && len(e.graph.Names()) == 0 && largest <= size[0] &&
		(len(size) == 1 || size[len(size)-1] == e.graph.Edges && e.graph.Edges > 0) && (len(size) < 3 || size[0] == size[1])
	switch {
	case fits && len(size) == 2 && width == 2 && size[1] < size[0] && !e.Header:
		return errors.New("this line could be an edge, or the numbers of vertices and edges: say which with --format edges or --header")
	case fits:
		if len(size) == width && !e.Header {
			e.Warn("line %d is taken as the size of the graph; if it is an edge, use --format %s", e.Line, scan.Edges)
		}
		return e.graph.Finish(size[0])
	case e.Header:
		return e.graph.Finish(-1)
	case len(size) == 2 && width == 2 && largest <= size[0] && size[1] > size[0]:
		e.Warn("line %d is taken as an edge, since %d edges follow; if it gives the size, the file is damaged", e.Line, e.graph.Edges)
	}
	if err := e.listed(first, &width); err != nil {
		return fmt.Errorf("%w; nor is this line the size, since %d edges follow", err, e.graph.Edges)
	}
	return e.graph.Finish(-1)
}

// listed adds the edge that a line's cells describe. All lines must have one width.
func (e *edgeReader) listed(cells [][]byte, width *int) error {
	if *width = cmp.Or(*width, len(cells)); len(cells) < 2 || len(cells) > 3 || len(cells[0]) == 0 || len(cells[1]) == 0 {
		return errors.New("an edge is two vertices and at most a weight")
	}
	if len(cells) != *width {
		return fmt.Errorf("this edge has %d fields, but another has %d: give a weight to all edges or to none", len(cells), *width)
	}
	if bytes.HasSuffix(cells[0], []byte(":")) || cells[1][0] == '{' {
		return errors.New("this lists a vertex's neighbours: write each edge on a line of its own")
	}
	if err := e.weight(cells[2:]); err != nil {
		return err
	}
	return e.graph.Edge(e.graph.Vertex(cells[0]), e.graph.Vertex(cells[1]))
}

// weight sets X to what the cell after an edge's ends says, or to 1 if there is none.
func (e *edgeReader) weight(cells [][]byte) (err error) {
	weight := []byte("1")
	if len(cells) > 0 && cells[0][0] != '{' {
		weight, err = e.withPoint(cells[0], cmp.Or(e.separator, ' '), e.Line)
	} else if len(cells) > 0 {
		m := attributes().FindSubmatch(cells[0])
		if m == nil {
			return fmt.Errorf("%s holds more than a weight: write a list of edges with data=[\"weight\"] or data=False", input.Quote(cells[0]))
		}
		if given := slices.Concat(m[1], m[2]); len(given) > 0 {
			weight = scan.TrimSpace(given)
		}
	}
	if err == nil {
		err = e.Value(weight)
	}
	if err != nil {
		return fmt.Errorf("the edge's weight: %w", err)
	}
	return nil
}

// edgesOf returns the graph whose edges are the rows of m, or nil if they cannot be.
func (p *Reader) edgesOf(m *rational.Matrix) (*rational.Matrix, error) {
	g := p.NewGraph()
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
		if err := g.Edge(g.Numbered(ends[0]), g.Numbered(ends[1])); err != nil {
			return nil, err
		}
	}
	if err := g.Finish(-1); err != nil {
		return nil, err
	}
	return p.Entries.Build()
}
