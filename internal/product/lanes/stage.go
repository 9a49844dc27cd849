package lanes

import (
	"cmp"
	"slices"
	"sort"

	"wproof/internal/product/crew"
	"wproof/internal/product/csr"
)

// partWords is the least data of a product that is worth handing to a thread that is awake.
const partWords = 1 << 13

// residues are the rows of a matrix.
type residues = csr.Lines[uint64]

// A stage is one matrix, laid out for a form's kernels. Within a window its rows
// are sorted by kind and length, so that branches are predictable, and the product
// is left in that order. Whoever reads it looks rows up in slot.
type stage struct {
	*form
	slot  []uint32 // of each row in the product
	slots int      // rows in the product, with padding and the pieces of long rows
	runs  []stretch
	joins [][]uint32 // the slots of a long row: its own, and those to add to it
	data  []uint32

	pieces []piece // by slot, until the data is written
}

// A piece is a row, or up to MaxTerms entries of one.
type piece struct {
	from  int
	row   int32 // -1 for padding
	terms int16
	full  bool
	units
}

// units counts the entries of 1 and of -1 that the unit kernel takes.
type units struct{ plus, minus int16 }

// fewestUnits is the fewest entries of ±1 for which that kernel pays.
const fewestUnits = 3

// unitsOf returns zeros unless at least half of the entries are ±1.
func (f *form) unitsOf(val []uint64) (u units) {
	most := min(f.mostUnits(), len(val)-1)
	if most < fewestUnits {
		return u
	}
	var plus, minus int
	for _, a := range val {
		switch a {
		case 1:
			plus++
		case f.P - 1:
			minus++
		}
	}
	if plus+minus < max(fewestUnits, (len(val)+1)/2) {
		return u
	}
	plus = min(plus, most)
	return units{int16(plus), int16(min(minus, most-plus))}
}

// A stretch is consecutive slots for one call of a kernel.
type stretch struct {
	slot, at     int // where it starts in the product, and in the data
	count, terms int
	full         bool
	units
}

// stretchTerms bounds the entries of a stretch, so that threads can share the stretches evenly.
const stretchTerms = 2048

// window is the number of rows that are sorted together. Their product should
// stay in the cache.
const window = 2048

// isFull reports whether entries are too large for the small kernel.
func (f *form) isFull(val []uint64) bool {
	var sum uint64
	for _, a := range val {
		if sum += min(a, f.P-a); sum >= f.limit() {
			return true
		}
	}
	return false
}

// cut returns the first piece of every row, then the second of those that have
// one, and so on. Long rows thus move through the columns together.
func (f *form) cut(m residues) []piece {
	pieces := make([]piece, 0, len(m.Ptr))
	add := func(row int32, from int) {
		terms := min(m.Ptr[row+1]-from, MaxTerms)
		p := piece{from: from, row: row, terms: int16(terms), full: f.isFull(m.Val[from : from+terms])}
		if !p.full {
			p.units = f.unitsOf(m.Val[from : from+terms])
		}
		pieces = append(pieces, p)
	}
	for i, from := range m.Ptr[:m.Count()] {
		add(int32(i), from)
	}
	for i := 0; i < len(pieces); i++ {
		if p := pieces[i]; p.from+MaxTerms < m.Ptr[p.row+1] {
			add(p.row, p.from+MaxTerms)
		}
	}
	return pieces
}

// order returns a piece's place in the sorting of a window.
func (p piece) order() int {
	if p.full {
		return MaxTerms + 1 + int(p.terms)
	}
	return int(p.terms)
}

// plan decides the order of m's rows.
func (f *form) plan(m residues) *stage {
	s := &stage{form: f, slot: make([]uint32, m.Count())}
	pieces := f.cut(m)
	s.pieces = make([]piece, 0, len(pieces)+(len(pieces)/window+1)*2*f.group)
	for w := range slices.Chunk(pieces, window) {
		s.sortWindow(w)
	}
	s.slots = len(s.pieces)

	join := map[int32]int{}
	for at, p := range s.pieces {
		if p.row >= 0 && p.from == m.Ptr[p.row] {
			s.slot[p.row] = uint32(at)
		}
	}
	for at, p := range s.pieces {
		if p.row < 0 || p.from == m.Ptr[p.row] {
			continue
		}
		if _, ok := join[p.row]; !ok {
			join[p.row] = len(s.joins)
			s.joins = append(s.joins, []uint32{s.slot[p.row]})
		}
		s.joins[join[p.row]] = append(s.joins[join[p.row]], uint32(at))
	}
	return s
}

// sortWindow appends the pieces in order, and their stretches. The rows of a
// group are all as long as its last, and of one kind.
func (s *stage) sortWindow(w []piece) {
	var next [2*MaxTerms + 3]int
	for _, p := range w {
		next[p.order()+1]++
	}
	first, small := len(s.pieces), 0
	for i := range len(next) - 1 {
		if next[i+1] += next[i]; i == MaxTerms {
			small = next[i+1]
			next[i+1] += padding(small, s.group)
		}
	}
	for range next[len(next)-1] + padding(len(w)-small, s.group) {
		s.pieces = append(s.pieces, piece{row: -1})
	}
	for _, p := range w {
		s.pieces[first+next[p.order()]] = p
		next[p.order()]++
	}
	if s.mostUnits() >= fewestUnits { // such a form has no groups, so no padding
		slices.SortStableFunc(s.pieces[first:], func(p, q piece) int {
			return cmp.Or(p.order()-q.order(), int(p.plus-q.plus), int(p.minus-q.minus))
		})
	}
	for at := first; at < len(s.pieces); at += s.group {
		r := stretch{slot: at, count: 1, terms: 1, full: s.pieces[at].full, units: s.pieces[at].units}
		for _, p := range s.pieces[at : at+s.group] {
			r.terms = max(r.terms, int(p.terms))
		}
		if last := len(s.runs) - 1; at > first && s.runs[last].takes(r, s.group) {
			s.runs[last].count++
		} else {
			s.runs = append(s.runs, r)
		}
	}
}

// takes reports whether r can be extended by the rows of next.
func (r stretch) takes(next stretch, group int) bool {
	return r.terms == next.terms && r.full == next.full && r.units == next.units && r.count*r.terms*group < stretchTerms
}

func padding(count, group int) int { return (group - count%group) % group }

// sizes returns the 32-bit words that come before a row's entries, and in each.
func (f *form) sizes(full bool) (head, entry int) {
	switch {
	case !full && f.raise != 0:
		return 2, 2 // the head holds the sum of the entries
	case !full:
		return 0, 2
	case f.coding == thirds:
		return 0, 7
	case f.coding == halves:
		return 0, 3
	}
	return 3, 3 // the head is shaped like an entry, so that a prefetch may land on it
}

// lookahead is how many words past the data a kernel may read, to prefetch.
const lookahead = 512

// write lays out the entries of m for good, for a block whose row j is at source[j].
func (s *stage) write(m residues, source []uint32) {
	s.reserve()
	s.encode(m, source)
	s.pieces = nil
}

// reserve makes room for the data.
func (s *stage) reserve() {
	size := 0
	for i, r := range s.runs {
		head, entry := s.sizes(r.full)
		s.runs[i].at = size
		size += r.count * s.group * (head + entry*r.terms)
	}
	s.data = allocate[uint32](size + lookahead)
}

// encode fills in the data. The words of the rows of a group are interleaved.
func (s *stage) encode(m residues, source []uint32) {
	radix, stride, g := s.Pow(s.Reduce(2), s.radix), uint32(s.stride()), s.group
	scale := s.Mul(radix, s.down)
	for _, r := range s.runs {
		head, entry := s.sizes(r.full)
		for i, p := range s.pieces[r.slot:][:r.count*g] {
			out := s.data[r.at+i/g*g*(head+entry*r.terms)+i%g:]
			var sum uint64
			plus, minus, other := 0, int(p.plus), int(p.plus+p.minus) // the next place of each kind
			for t := range int(p.terms) {
				a, place := m.Val[p.from+t], &other
				if a == 1 && plus < int(p.plus) {
					place = &plus
				} else if a == s.P-1 && minus < int(p.plus+p.minus) {
					place = &minus
				}
				e := out[(head+entry**place)*g:]
				*place++
				e[0] = source[m.Idx[p.from+t]] * stride
				if !r.full {
					if a > s.P/2 {
						a -= s.P
					}
					e[g], sum = uint32(a), sum+a
					continue
				}
				a = s.Mul(a, scale)
				sum = s.Add(sum, a)
				s.code(e, a)
			}
			if head > 0 && !r.full {
				out[g] = uint32(sum)
			} else if head > 0 {
				bias := s.Sub(s.Mul(radix, s.half), s.Mul(sum, offset))
				s.code(out, bias)
			}
		}
	}
}

const third = 1<<22 - 1

// code writes a full-size entry after its offset.
func (f *form) code(e []uint32, a uint64) {
	g := f.group
	switch f.coding {
	case halves:
		e[g], e[2*g] = uint32(a&0xffff), uint32(a>>16)
	case whole:
		e[g], e[2*g] = uint32(a), uint32(a>>32)
	case thirds:
		b := f.Mul(a, f.up)
		for j := range 3 {
			e[(1+j)*g], e[(4+j)*g] = uint32(a>>(22*j)&third), uint32(b>>(22*j)&third)
		}
	}
}

// mul sets dst to the product with src, over 2^32.
func (s *stage) mul(dst, src []uint64, c *crew.Crew) {
	work := len(s.data) * (2 + s.stride()) / 4
	if parts := min(4*c.Threads(), work/partWords); parts > 1 && c.Threads() > 1 {
		start := func(part int) int {
			return sort.Search(len(s.runs), func(i int) bool { return int64(s.runs[i].at) >= int64(len(s.data))*int64(part)/int64(parts) })
		}
		c.Do(parts, func(part int) { s.call(dst, src, s.runs[start(part):start(part+1)]) })
	} else {
		s.call(dst, src, s.runs)
	}
	if len(s.joins) > 0 {
		s.add(dst)
	}
}

func (s *stage) call(dst, src []uint64, runs []stretch) {
	stride := s.stride()
	for _, r := range runs {
		out, data := dst[r.slot*stride:][:r.count*s.group*stride], s.data[r.at:]
		switch plus, minus := int(r.plus), int(r.minus); {
		case r.full:
			s.full(out, src, data, r.count, r.terms, s.constants)
		case plus+minus > 0:
			s.units(out, src, data, r.count, plus, minus, r.terms-plus-minus, s.constants)
		default:
			s.small(out, src, data, r.count, r.terms, s.constants)
		}
	}
}

// add sums the pieces of each long row.
func (s *stage) add(block []uint64) {
	var room [2][16]uint64
	sum, x, one := room[0][:s.width], room[1][:s.width], s.factor(1)
	for _, slots := range s.joins {
		clear(sum)
		for _, at := range slots {
			s.get(x, block, int(at), one)
			for j := range sum {
				sum[j] = s.Add(sum[j], x[j])
			}
		}
		s.put(block, int(slots[0]), sum)
	}
}
