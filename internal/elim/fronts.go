package elim

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"wproof/gf"
	"wproof/internal/dense"
	"wproof/internal/run"
)

// A frontal elimination is Duff and Reid's multifrontal method. A front is the
// sum of some entries of the matrix and of what its children left. A row or
// column that gets no pivot at home is delayed: it stays ready in the parent.
type frontal[E gf.Elem] struct {
	*job[E]
	tree *tree
	ops  kernels[E]

	// The entries that each node brings in: their columns and values, and their rows.
	own     lines[E]
	ownRows []uint32

	panels [][]dense.Panel[E] // of each node
	left   []dense.Front[E]   // by each node, until its parent takes it
	room   atomic.Int64       // for more elements of the factors
	meter  *run.Meter
}

// eliminateFronts returns the panels of each node of r.tree.
func (j *job[E]) eliminateFronts(ctx context.Context, r *route[E]) ([][]dense.Panel[E], error) {
	t := r.tree
	m := &frontal[E]{job: j, tree: t, ops: newKernels(j.a.F)}
	m.panels, m.left = make([][]dense.Panel[E], len(t.nodes)), make([]dense.Front[E], len(t.nodes))
	m.room.Store(int64(min(max(j.budget/j.prices.bytes, 2*t.entries()), 1<<62)))
	if !m.distribute(r.rest) {
		return nil, errUnfit
	}
	r.rest = lines[E]{}
	m.meter = run.Phase(ctx, "eliminating", int64(t.cost))
	defer m.meter.Done()

	// Small subtrees go to one thread each. The fronts above share theirs out.
	var idle sync.Pool
	idle.New = func() any { return m.newWorker() }
	subtrees, top := t.split(run.Threads(ctx))
	err := run.Parallel(ctx, len(subtrees), func(ctx context.Context, i int) error {
		w := idle.Get().(*worker[E])
		for v := subtrees[i].from; v < subtrees[i].to; v++ {
			if err := w.process(ctx, v); err != nil {
				return err
			}
		}
		idle.Put(w)
		return nil
	})
	if err != nil {
		return nil, err
	}
	w := idle.Get().(*worker[E])
	for _, v := range top {
		if err := w.process(ctx, v); err != nil {
			return nil, err
		}
	}
	return m.panels, nil
}

// A stretch is a range of nodes that is made of whole subtrees.
type stretch struct{ from, to int }

// split divides the nodes into stretches of about equal cost, and those above them.
func (t *tree) split(threads int) (subtrees []stretch, top []int) {
	const least, most = 1e6, 1e9
	share := min(max(t.cost/float64(8*threads), least), most)
	load := share
	for v := len(t.nodes) - 1; v >= 0; {
		n := &t.nodes[v]
		if n.cost > share {
			top, load = append(top, v), share
			v--
			continue
		}
		if load >= share {
			subtrees, load = append(subtrees, stretch{to: v + 1}), 0
		}
		subtrees[len(subtrees)-1].from = int(n.first)
		load += n.cost
		v = int(n.first) - 1
	}
	slices.Reverse(top)
	return subtrees, top
}

// distribute gives each entry to the earlier of its row's and its column's
// home. It reports whether they all have one.
func (m *frontal[E]) distribute(a lines[E]) bool {
	t := m.tree
	next := make([]int, len(t.nodes)+2)
	for i, home := range t.rowHome {
		for _, j := range a.at(i) {
			v := min(home, t.colHome[j])
			if v == none {
				return false
			}
			next[v+2]++
		}
	}
	for v := range t.nodes {
		next[v+2] += next[v+1]
	}
	m.own = lines[E]{pattern{next[:len(t.nodes)+1], make([]uint32, len(a.idx))}, make([]E, len(a.idx))}
	m.ownRows = make([]uint32, len(a.idx))
	for i, home := range t.rowHome {
		idx, val := a.line(i)
		for k, j := range idx {
			at := &next[min(home, t.colHome[j])+1]
			m.ownRows[*at], m.own.idx[*at], m.own.val[*at] = uint32(i), j, val[k]
			*at++
		}
	}
	return true
}

// A worker is what one goroutine needs to process nodes.
type worker[E gf.Elem] struct {
	*frontal[E]
	eliminator *dense.Eliminator[E]
	rows, cols side
	places     []uint32

	spare    [pooledBits + 1][][]E // fronts' storage, by the logarithm of its capacity
	elements slab[E]
	names    slab[uint32]
	headers  slab[dense.Panel[E]]
	made     []dense.Panel[E]
}

// pooledBits is the logarithm of the largest front whose storage is used again.
const pooledBits = 18

func (m *frontal[E]) newWorker() *worker[E] {
	return &worker[E]{
		frontal:    m,
		eliminator: dense.NewEliminator(m.a.F),
		rows:       side{home: m.tree.rowHome, place: make([]uint32, m.a.Rows)},
		cols:       side{home: m.tree.colHome, place: make([]uint32, m.a.Cols)},
	}
}

// A side collects the rows, or the columns, of a front.
type side struct {
	home         []int32
	place        []uint32 // 1 + where each is in the front, or 0
	ready, later []uint32
}

// add takes in names, of which the first so many were delayed.
func (s *side) add(names []uint32, delayed int, v int32) {
	for t, i := range names {
		if s.place[i] != 0 {
			continue
		}
		s.place[i] = 1
		if t < delayed || s.home[i] == v {
			s.ready = append(s.ready, i)
		} else {
			s.later = append(s.later, i)
		}
	}
}

// close returns the names, and how many are ready.
func (s *side) close(from *slab[uint32]) ([]uint32, int) {
	names, ready := from.take(len(s.ready)+len(s.later)), len(s.ready)
	slices.Sort(s.ready) // so that a symmetric matrix gets diagonal pivots
	copy(names[copy(names, s.ready):], s.later)
	for t, i := range names {
		s.place[i] = uint32(t + 1)
	}
	s.ready, s.later = s.ready[:0], s.later[:0]
	return names, ready
}

func (s *side) forget(names []uint32) {
	for _, i := range names {
		s.place[i] = 0
	}
}

// process assembles and eliminates the front of node v.
func (w *worker[E]) process(ctx context.Context, v int) error {
	n, front := &w.tree.nodes[v], &w.left[v]
	if err := w.assemble(v, front); err != nil {
		return err
	}

	// The front shrinks by just the size of each panel. A large root leaves
	// nothing, so its panels can fill its storage from the end.
	var storage []E
	if n.root && cap(front.Data) > 1<<pooledBits {
		storage = front.Data[:cap(front.Data)]
	}
	cost := n.ownCost(&w.prices)
	w.made = w.made[:0]
	err := w.eliminator.Eliminate(ctx, front, func(p *dense.Panel[E]) error {
		if w.room.Add(-int64(p.Size())) < 0 {
			return errUnfit
		}
		storage = w.keep(p, storage)
		if w.meter != nil {
			k := min(front.ReadyRows, front.ReadyCols)
			rest := min(cost, w.prices.front(float64(k), float64(len(front.Rows)), float64(len(front.Cols))))
			w.meter.Add(int64(cost - rest))
			cost = rest
		}
		return nil
	})
	if err != nil {
		return err
	}
	w.meter.Add(int64(cost))
	w.panels[v] = w.headers.take(len(w.made))
	copy(w.panels[v], w.made)
	if n.root {
		if len(front.Rows)+len(front.Cols) > 0 {
			return errUnfit // an entry was not in the pattern that the tree was made for
		}
		w.release(front)
	}
	return nil
}

// keep copies a panel, to the end of storage if there is any, and returns what
// is left of that.
func (w *worker[E]) keep(p *dense.Panel[E], storage []E) []E {
	var elements []E
	switch k := len(p.D); {
	case w.PivotsOnly:
		w.made = append(w.made, p.CopyPivots(w.names.take(2*k), w.elements.take(k)))
		return storage
	case storage != nil:
		storage, elements = storage[:len(storage)-p.Size()], storage[len(storage)-p.Size():]
	default:
		elements = w.elements.take(p.Size())
	}
	w.made = append(w.made, p.Copy(w.names.take(len(p.Rows)+len(p.Cols)), elements))
	return storage
}

// assemble sets front to that of node v.
func (w *worker[E]) assemble(v int, front *dense.Front[E]) error {
	ownCols, ownValues := w.own.line(v)
	ownRows := w.ownRows[w.own.ptr[v]:][:len(ownCols)]
	for c := range w.tree.children(v) {
		child := &w.left[c]
		w.rows.add(child.Rows, child.ReadyRows, int32(v))
		w.cols.add(child.Cols, child.ReadyCols, int32(v))
	}
	w.rows.add(ownRows, 0, int32(v))
	w.cols.add(ownCols, 0, int32(v))
	front.Rows, front.ReadyRows = w.rows.close(&w.names)
	front.Cols, front.ReadyCols = w.cols.close(&w.names)
	m, n := len(front.Rows), len(front.Cols)

	// So many delays mean that a symmetric order is wrong for the matrix.
	const slack = 100
	if planned := &w.tree.nodes[v]; int64(m)*int64(n) > 2*int64(planned.rows+slack)*int64(planned.cols+slack) {
		return errUnfit
	}

	front.Data = w.acquire(m, n)
	rowPlace, colPlace := w.rows.place, w.cols.place
	for t, x := range ownValues {
		front.Data[int(rowPlace[ownRows[t]]-1)*n+int(colPlace[ownCols[t]]-1)] = x
	}
	for c := range w.tree.children(v) {
		child := &w.left[c]
		w.places = resize(w.places, len(child.Cols))
		for t, j := range child.Cols {
			w.places[t] = colPlace[j] - 1
		}
		for t, i := range child.Rows {
			w.ops.extend(front.Data[int(rowPlace[i]-1)*n:][:n], w.places, child.Data[t*len(w.places):])
		}
		w.release(child)
	}
	w.rows.forget(front.Rows)
	w.cols.forget(front.Cols)
	return nil
}

// acquire returns a zero front of m rows and n columns, with the capacity for
// all its panels.
func (w *worker[E]) acquire(m, n int) []E {
	room := int(dense.PanelSize(min(m, n), m, n))
	class := bits.Len(uint(room))
	if class > pooledBits {
		return make([]E, m*n, max(room, 1<<pooledBits+1))
	}
	spare := w.spare[class]
	if len(spare) == 0 {
		return make([]E, m*n, 1<<class)
	}
	data := spare[len(spare)-1][:m*n]
	w.spare[class] = spare[:len(spare)-1]
	clear(data)
	return data
}

func (w *worker[E]) release(front *dense.Front[E]) {
	const most = 16
	if class := bits.Len(uint(cap(front.Data) - 1)); class <= pooledBits && len(w.spare[class]) < most {
		w.spare[class] = append(w.spare[class], front.Data)
	}
	*front = dense.Front[E]{}
}

// A slab hands out short slices from long ones, to spare the allocator.
type slab[T any] struct {
	free []T
	size int
}

func (s *slab[T]) take(n int) []T {
	const longest = 1 << 14
	if n > len(s.free) {
		if n > longest/8 {
			return make([]T, n)
		}
		s.size = min(max(2*s.size, 2*n), longest)
		s.free = make([]T, s.size)
	}
	part := s.free[:n:n]
	s.free = s.free[n:]
	return part
}
