package krylov

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"wproof/gf"
	"wproof/internal/base/operator"
	"wproof/internal/base/seeded"
	"wproof/internal/base/sparse"
	"wproof/internal/engine/cost"
	"wproof/internal/job/resume"
)

// layout is part of the name of every saved unit. It changes whenever their
// bytes or their meaning do, so that older units are ignored.
const layout = 1

// An encoder writes a saved unit.
type encoder[E gf.Elem] struct {
	f    gf.Field[E]
	data []byte
}

func newEncoder[E gf.Elem](f gf.Field[E]) *encoder[E] { return &encoder[E]{f: f} }

func (e *encoder[E]) int(x int) *encoder[E] {
	e.data = binary.LittleEndian.AppendUint64(e.data, uint64(x))
	return e
}

func (e *encoder[E]) elems(x []E) *encoder[E] {
	e.data = e.f.Pack(e.int(len(x)).data, x)
	return e
}

// A decoder reads what an encoder wrote. After an error its results mean nothing.
type decoder[E gf.Elem] struct {
	f    gf.Field[E]
	data []byte
	err  error
}

func newDecoder[E gf.Elem](f gf.Field[E], data []byte) *decoder[E] {
	return &decoder[E]{f: f, data: data}
}

func (d *decoder[E]) int() int {
	if len(d.data) < 8 || binary.LittleEndian.Uint64(d.data) > math.MaxInt>>10 {
		d.err = resume.ErrMalformed
		return 0
	}
	x := int(binary.LittleEndian.Uint64(d.data))
	d.data = d.data[8:]
	return x
}

func (d *decoder[E]) elems() []E {
	count := d.int()
	size := ceilDiv(count*d.f.Bits(), 8)
	if size > len(d.data) {
		d.err = resume.ErrMalformed
		return nil
	}
	x := make([]E, count)
	if d.f.Unpack(x, d.data[:size]) != nil {
		d.err = resume.ErrMalformed
	}
	d.data = d.data[size:]
	return x
}

func (d *decoder[E]) block(rows, cols int) gf.Block[E] {
	x := d.elems()
	if len(x) != rows*cols {
		d.err = resume.ErrMalformed
	}
	return gf.Block[E]{Rows: rows, Cols: cols, Data: x}
}

// vectors is the codec for a list of vectors.
func vectors[E gf.Elem](f gf.Field[E]) resume.Codec[[][]E] {
	return resume.Codec[[][]E]{
		Encode: func(list [][]E) []byte {
			e := newEncoder(f)
			for _, x := range list {
				e.elems(x)
			}
			return e.data
		},
		Decode: func(data []byte) (list [][]E, ok bool) {
			d := newDecoder(f, data)
			for len(d.data) > 0 && d.err == nil {
				list = append(list, d.elems())
			}
			return list, d.err == nil
		},
	}
}

// A fingerprint is a hash of a computation's inputs. Saved units are named by
// it, so two computations never meet, whatever the scope of their callers.
type fingerprint [sha256.Size]byte

func (h fingerprint) bytes(data []byte) fingerprint {
	s := sha256.New()
	s.Write(h[:])
	s.Write(data)
	return fingerprint(s.Sum(nil))
}

func (h fingerprint) ints(x ...int) fingerprint {
	data := make([]byte, 0, 8*len(x))
	for _, a := range x {
		data = binary.LittleEndian.AppendUint64(data, uint64(a))
	}
	return h.bytes(data)
}

func (h fingerprint) name(kind string) string {
	h = h.ints(layout)
	return kind + "-" + hex.EncodeToString(h[:8])
}

// fingerprintOf hashes a matrix and its field.
func fingerprintOf[E gf.Elem](a operator.Operator[E]) fingerprint {
	f := a.Field()
	m, ok := a.(*sparse.Matrix[E])
	if !ok { // a black box is told from others by its product with a fixed block
		rows, cols := a.Shape()
		image := operator.Apply(a, seeded.Block(f, "fingerprint", 1, cols, cost.ColumnsFor(f, 48)))
		return fingerprint{}.bytes(f.Order().Bytes()).ints(rows, cols).bytes(f.Pack(nil, image.Data))
	}
	ptr, idx, val := m.Arrays()
	h := fingerprint{}.bytes(f.Order().Bytes()).ints(m.Rows, m.Cols).ints(ptr...)
	if f.Kind().IsExtension() {
		h = h.bytes(f.Pack(nil, extensionMark(f)))
	}
	const batch = 1 << 14
	var data []byte
	for at := 0; at < len(idx); at += batch {
		end := min(at+batch, len(idx))
		data = f.Pack(data[:0], val[at:end])
		for _, j := range idx[at:end] {
			data = binary.LittleEndian.AppendUint32(data, j)
		}
		h = h.bytes(data)
	}
	return h
}

// extensionMark returns products that tell extensions of one order apart.
func extensionMark[E gf.Elem](f gf.Field[E]) []E {
	x := seeded.Block(f, "mark", 1, 64, 1).Data
	f.MulVec(x, x, x)
	return x
}

// fingerprint hashes the matrices of a system.
func (c *system[E]) fingerprint() fingerprint {
	c.hashOnce.Do(func() {
		c.hash = c.hash.ints(len(c.factors), c.outputs(), c.inputs())
		add := func(a operator.Operator[E]) {
			h := fingerprintOf(a)
			c.hash = c.hash.bytes(h[:])
		}
		for _, m := range []operator.Operator[E]{c.project, c.inject} {
			if m != nil {
				add(m)
			}
		}
		for _, a := range c.factors {
			add(a)
		}
	})
	return c.hash
}

// name returns the name under which an iteration is saved.
func (w *iteration[E]) name() string {
	stride := 0
	if w.visit != nil {
		stride = w.stride
	}
	e := newEncoder(w.sys.f).int(w.steps).int(stride).elems(w.start.Data).elems(w.feed.Data)
	return w.sys.fingerprint().bytes(e.data).name("chain")
}
