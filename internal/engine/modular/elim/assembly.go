package elim

import (
	"context"
	"errors"
	"math/bits"
	"slices"

	"wproof/gf"
	"wproof/internal/base/bitvec"
	"wproof/internal/base/run"
	"wproof/internal/base/word"
	"wproof/internal/engine/cost"
	"wproof/internal/engine/modular/dense"
	"wproof/internal/job/fault"
	"wproof/internal/product/csr"
)

// A worker is what one goroutine needs to process nodes.
type worker[E gf.Elem] struct {
	job        *elimination[E]
	ops        kernels[E]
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

func (e *elimination[E]) newWorker() *worker[E] {
	return &worker[E]{
		job:        e,
		ops:        newKernels(e.a.F),
		eliminator: dense.NewEliminator(e.a.F),
		rows:       side{home: e.tree.rowHome, place: make([]uint32, e.a.Rows)},
		cols:       side{home: e.tree.colHome, place: make([]uint32, e.a.Cols)},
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

// process assembles and eliminates the front of node v, or goes on with that.
func (w *worker[E]) process(ctx context.Context, v int) error {
	n, f := &w.job.tree.nodes[v], &w.job.fronts[v]
	ahead := n.ownCost(&w.job.prices)
	switch f.stage {
	case eliminated:
		return nil
	case assembled:
		ahead = min(ahead, w.job.ahead(&f.Front))
	case waiting:
		if err := w.assemble(v, &f.Front); err != nil {
			return err
		}
		f.stage = assembled
	}

	w.made = append(w.made[:0], f.panels...)
	var threads int
	emit := func(p *dense.Panel[E]) error {
		if w.job.room.Add(-int64(p.Size())) < 0 {
			return errUnfit
		}
		w.made = append(w.made, w.store(p, &f.Front, n.root))
		if w.job.meter != nil {
			less := min(ahead, w.job.ahead(&f.Front))
			w.job.meter.Add(int64(ahead - less))
			ahead = less
		}
		if w.job.due != nil {
			if fault.Expose(ctx, "elimination", word.View[uint64](f.Data)); w.job.paused.Load() || w.job.due() {
				w.job.paused.Store(true)
				return errPaused
			}
		}
		if w.job.threadsEach() > threads {
			return errMoreThreads
		}
		return nil
	}
	err := errMoreThreads
	for errors.Is(err, errMoreThreads) {
		if threads = w.job.threadsEach(); threads != run.Threads(ctx) {
			ctx = run.WithThreads(ctx, threads)
		}
		err = w.eliminator.Eliminate(ctx, &f.Front, emit)
	}
	f.panels = w.headers.take(len(w.made))
	copy(f.panels, w.made)
	if err != nil {
		return err
	}
	w.job.meter.Add(int64(ahead))
	if f.stage = eliminated; n.root {
		if len(f.Rows)+len(f.Cols) > 0 {
			return errUnfit // an entry was not in the pattern that the tree was made for
		}
		w.release(&f.Front)
	}
	return nil
}

// store returns a copy of a panel of f.
func (w *worker[E]) store(p *dense.Panel[E], f *dense.Front[E], root bool) dense.Panel[E] {
	if k := len(p.D); !w.job.keep {
		return p.CopyPivots(w.names.take(2*k), w.elements.take(k))
	}
	names := w.names.take(len(p.Rows) + len(p.Cols))
	// A front shrinks by the size of each panel. A root leaves nothing, so its
	// panels can fill its storage from the end.
	if end := cap(f.Data) - p.Size(); root && end >= len(f.Data) {
		elements := f.Data[end:cap(f.Data)]
		f.Data = f.Data[:len(f.Data):end]
		return p.Copy(names, elements)
	}
	return p.Copy(names, w.elements.take(p.Size()))
}

// assemble sets front to that of node v.
func (w *worker[E]) assemble(v int, front *dense.Front[E]) error {
	ownCols, ownValues := w.job.own.Line(v)
	ownRows := w.job.ownRows[w.job.own.Ptr[v]:][:len(ownCols)]
	for c := range w.job.tree.children(v) {
		child := &w.job.fronts[c].Front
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
	if planned := &w.job.tree.nodes[v]; int64(m)*int64(n) > 2*int64(planned.rows+slack)*int64(planned.cols+slack) {
		return errUnfit
	}

	root, rowPlace, colPlace := w.job.tree.nodes[v].root, w.rows.place, w.cols.place
	front.Packed = root && w.job.a.F.Kind() == gf.Binary && m*n >= cost.PackedFrom && front.ReadyRows == m && front.ReadyCols == n
	if front.Packed {
		front.Data = newFrontData[E](m, n, true)
		for t := range ownValues {
			front.AddBits(int(rowPlace[ownRows[t]]-1), []uint32{colPlace[ownCols[t]] - 1}, ownValues[t:])
		}
	} else {
		data := w.acquire(m, n, root)
		for t, x := range ownValues {
			data[int(rowPlace[ownRows[t]]-1)*n+int(colPlace[ownCols[t]]-1)] = x
		}
		front.Data = data
	}
	for c := range w.job.tree.children(v) {
		child := &w.job.fronts[c].Front
		w.places = csr.Resize(w.places, len(child.Cols))
		for t, j := range child.Cols {
			w.places[t] = colPlace[j] - 1
		}
		for t, i := range child.Rows {
			if row, values := int(rowPlace[i]-1), child.Data[t*len(w.places):]; front.Packed {
				front.AddBits(row, w.places, values)
			} else {
				w.ops.extend(front.Data[row*n:][:n], w.places, values)
			}
		}
		w.release(child)
	}
	w.rows.forget(front.Rows)
	w.cols.forget(front.Cols)
	return nil
}

// newFrontData returns m by n zeros, with the capacity for all their panels unless they are packed.
func newFrontData[E gf.Elem](m, n int, packed bool) []E {
	if packed {
		return make([]E, m*bitvec.Words(n))
	}
	return make([]E, m*n, dense.PanelSize(min(m, n), m, n, false))
}

// acquire returns the zeros of a new front.
func (w *worker[E]) acquire(m, n int, root bool) []E {
	class := bits.Len(uint(m * n))
	if root || class > pooledBits {
		return newFrontData[E](m, n, false)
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
	if class := bits.Len(uint(cap(front.Data) - 1)); class <= pooledBits && cap(front.Data) == 1<<class && len(w.spare[class]) < most {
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
