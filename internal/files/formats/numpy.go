package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"wproof/internal/files/input"
	"wproof/internal/files/lazy"
	"wproof/internal/files/scan"
)

const npyMagic = "\x93NUMPY"

// The header of an .npy file is a dictionary in Python's syntax, with three keys.
var (
	npyType  = lazy.Regexp(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z])(\d*)[^'"]*['"]`)
	npyOrder = lazy.Regexp(`['"]fortran_order['"]\s*:\s*(True|False)`)
	npyShape = lazy.Regexp(`['"]shape['"]\s*:\s*\(([\dL, ]*)\)`)
)

// An npy is an open array of NumPy.
type npy struct {
	stream
	shape   []int64
	fortran bool
}

// openNpy reads the header. An array of objects is a pickle, and is never looked into.
func openNpy(r *bufio.Reader) (*npy, error) {
	var start [12]byte
	if _, err := io.ReadFull(r, start[:10]); err != nil || string(start[:6]) != npyMagic || start[6] < 1 || start[6] > 3 {
		return nil, cmp.Or(cut(err), errors.New("this is not a NumPy array of a known version"))
	}
	if start[6] > 1 {
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return nil, cut(err)
		}
	}
	length := binary.LittleEndian.Uint32(start[8:])
	header := make([]byte, min(length, 1<<16))
	if _, err := io.ReadFull(r, header); err != nil {
		return nil, cut(err)
	}
	descr, order, shape := npyType().FindSubmatch(header), npyOrder().FindSubmatch(header), npyShape().FindSubmatch(header)
	if descr == nil || order == nil || shape == nil || length > 1<<16 {
		return nil, errors.New("the NumPy header is damaged, or describes records: save a plain array of numbers")
	}
	a := &npy{stream: stream{r: r, order: binary.LittleEndian, kind: descr[2][0], left: 1}, fortran: order[1][0] == 'T'}
	if string(descr[1]) == ">" {
		a.order = binary.BigEndian
	}
	a.size, _ = strconv.Atoi(string(descr[3])) // objects have no size
	for word := range bytes.FieldsFuncSeq(shape[1], func(c rune) bool { return c < '0' || c > '9' }) {
		n := scan.Saturated(word)
		a.shape, a.left = append(a.shape, n), scan.Product(a.left, n)
	}
	return a, nil
}

// numeric refuses an array that does not hold plain real numbers.
func (a *npy) numeric() error {
	switch sized := a.size == 1 && a.kind != 'f' || a.size == 2 || a.size == 4 || a.size == 8; {
	case a.kind == 'O':
		return errors.New("the array holds pickled Python objects, which are never loaded: save a sparse matrix with scipy.sparse.save_npz, and long integers as text")
	case a.kind == 'c':
		return errors.New(scan.NoComplex)
	case !sized || !strings.ContainsRune("biuf", rune(a.kind)):
		return fmt.Errorf("the array's type, %c%d, is not supported: convert it to int64 or float64", a.kind, a.size)
	}
	return nil
}

// end demands that nothing follows the array. In an archive that verifies its checksum too.
func (a *npy) end() error {
	if a.left > 0 {
		return errors.New("an array is longer than the others imply")
	}
	_, err := a.r.Peek(1)
	switch {
	case err == nil:
		return errors.New("more data follows the array: save one matrix to a file")
	case errors.Is(err, io.EOF):
		return nil
	}
	return err
}

// offerNpy offers an array as a variable. One of a single dimension is a column.
func (p *parser) offerNpy(name string, a *npy) {
	size := append(a.shape[:len(a.shape):len(a.shape)], 1, 1)
	if len(a.shape) > 2 {
		p.Offer(name, 2, 2, func() error { return fmt.Errorf("the array has %d dimensions, and a matrix has two", len(a.shape)) })
		return
	}
	p.Offer(name, size[0], size[1], func() error {
		if err := a.numeric(); err != nil {
			return err
		}
		if err := p.storedDense(&a.stream, a.fortran); err != nil {
			return err
		}
		return a.end()
	})
}

func (p *parser) npy(r *bufio.Reader) error {
	a, err := openNpy(r)
	if err != nil {
		return err
	}
	p.offerNpy("", a)
	return p.Choose()
}

// An npz is an archive of arrays, by name.
type npz struct {
	*parser
	members map[string]input.Member
	opened  []*npy
	err     error
}

func (z *npz) open(name string) (*npy, error) {
	member, ok := z.members[name]
	if !ok {
		return nil, fmt.Errorf("the sparse matrix lacks its array %q", name)
	}
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	return openNpy(bufio.NewReader(r))
}

// array opens a part of a sparse matrix, which must have that many dimensions. It keeps
// the first error.
func (z *npz) array(name string, dimensions int) *npy {
	a, err := z.open(name)
	if err == nil {
		err = cmp.Or(a.numeric(), z.CheckEntries(a.left/2))
	}
	if err == nil && (len(a.shape) != dimensions || a.fortran && dimensions > 2) {
		err = fmt.Errorf("the array %q has an unexpected layout: save the matrix after tocsr()", name)
	}
	z.err, z.opened = cmp.Or(z.err, err), append(z.opened, a)
	return a
}

// npz reads SciPy's sparse matrix, or else one of the arrays that numpy.savez packed.
func (p *parser) npz(members []input.Member) error {
	z := npz{parser: p, members: map[string]input.Member{}}
	if len(members) > scan.MaxVariables {
		return scan.ErrManyVariables
	}
	for _, m := range members {
		z.members[strings.TrimSuffix(m.Name, ".npy")] = m
	}
	has := func(name string) bool { _, ok := z.members[name]; return ok }
	if p.Variable == "" && has("data") && has("shape") && (has("format") || has("indptr") || has("row")) {
		return z.sparse()
	}
	for _, m := range members {
		name := strings.TrimSuffix(m.Name, ".npy")
		a, err := z.open(name)
		if err != nil {
			return fmt.Errorf("%w (in %s)", err, input.Quote(m.Name))
		}
		if a.kind != 'S' && a.kind != 'U' {
			p.offerNpy(name, a)
		}
	}
	return p.Choose()
}

func (z *npz) sparse() error {
	kind, err := z.open("format")
	if err != nil {
		return fmt.Errorf("%w: save it with scipy.sparse.save_npz", err)
	}
	name, err := io.ReadAll(io.LimitReader(kind.r, 64))
	shape := z.array("shape", 1)
	if err := cmp.Or(err, z.err); err != nil {
		return err
	}
	if shape.left != 2 {
		return fmt.Errorf("the array has %d dimensions, and a matrix has two", shape.left)
	}
	rows, errRows := shape.index("size", 0, scan.Huge)
	cols, errCols := shape.index("size", 0, scan.Huge)
	if err := cmp.Or(errRows, errCols, z.Begin(rows, cols)); err != nil {
		return err
	}
	z.ZeroBased = true
	switch format := string(bytes.ReplaceAll(name, []byte{0}, nil)); format {
	case "csr", "csc":
		err = z.compressed(z.array("data", 1), format == "csc")
	case "bsr":
		err = z.compressed(z.array("data", 3), false)
	case "coo":
		err = z.coordinates(z.array("data", 1))
	case "dia":
		err = z.diagonals(z.array("data", 2))
	default:
		err = fmt.Errorf("the sparse format %s is not known: save the matrix after tocsr()", input.Quote(format))
	}
	for _, a := range z.opened {
		if err == nil {
			err = a.end()
		}
	}
	if err != nil {
		return err
	}
	data := z.opened[1] // after the shape
	return z.sumAs(scan.MachineType{Kind: data.kind, Bits: 8 * data.size})
}

// sumAs builds a matrix whose repeated entries SciPy sums in the array's own type. There
// True + True is True, and a sum of integers wraps around.
func (z *npz) sumAs(t scan.MachineType) (err error) {
	if z.Built, err = z.Entries.Build(); err != nil || z.Entries.Repeats().Count == 0 || t.Misfit(z.Built) < 0 {
		return err
	}
	if t.Kind != 'b' {
		return errors.New("entries at one position have a sum that the array's type cannot hold: save the matrix after sum_duplicates()")
	}
	err = z.Rebuild(z.Built, z.Rows, z.Cols, func(i, j int) error {
		z.X.SetInt64(1)
		return z.Add(i, j)
	})
	z.Built = nil
	return err
}

// compressed reads rows, or columns, whose entries may be blocks.
func (z *npz) compressed(data *npy, byColumns bool) error {
	pointers, indices := z.array("indptr", 1), z.array("indices", 1)
	if z.err != nil {
		return z.err
	}
	height, width := int64(1), int64(1)
	if len(data.shape) == 3 {
		height, width = data.shape[1], data.shape[2]
	}
	major, minor, n := int64(z.Rows), int64(z.Cols), indices.left
	if byColumns {
		major, minor = minor, major
	}
	if min(height, width) == 0 || major%height != 0 || minor%width != 0 || pointers.left != major/height+1 || data.shape[0] != n {
		return errors.New("the arrays of the sparse matrix do not fit its size")
	}
	at, err := pointers.index("first pointer", 0, 0)
	if err := cmp.Or(err, z.CheckEntries(data.left)); err != nil {
		return err
	}
	for outer := range major / height {
		// Repeats are summed, but so many that they outnumber a full row are damage.
		end, err := pointers.index("pointer", at, min(n, at+maxRepeats*minor))
		for ; err == nil && at < end; at++ {
			var inner int64
			inner, err = indices.index("index", 0, minor/width-1)
			for k := int64(0); err == nil && k < height*width; k++ {
				i, j := outer*height+k/width, inner*width+k%width
				if byColumns {
					i, j = j, i
				}
				err = z.storedAt(&data.stream, i, j)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// maxRepeats bounds the entries that a packed sparse matrix lists, over those that it has room for.
const maxRepeats = 1000

func (z *npz) coordinates(data *npy) error {
	var rows, cols *npy
	if _, joined := z.members["coords"]; joined { // its two rows are read side by side
		rows, cols = z.array("coords", 2), z.array("coords", 2)
		if z.err == nil && (rows.fortran || rows.shape[0] != 2) {
			z.err = errors.New(`the array "coords" has an unexpected layout: save the matrix after tocsr()`)
		}
		for k := int64(0); z.err == nil && k < rows.shape[1]; k++ {
			_, z.err = cols.bits()
		}
		z.opened = z.opened[:len(z.opened)-2]
		z.opened = append(z.opened, cols)
	} else {
		rows, cols = z.array("row", 1), z.array("col", 1)
	}
	if z.err != nil {
		return z.err
	}
	if err := z.CheckEntries(data.left); err != nil {
		return err
	}
	if data.left/maxRepeats > int64(z.Rows)*int64(z.Cols) {
		return fmt.Errorf("the file lists %d entries for a %d x %d matrix: save it after sum_duplicates()", data.left, z.Rows, z.Cols)
	}
	for data.left > 0 {
		i, errRow := rows.index("row index", 0, int64(z.Rows)-1)
		j, errCol := cols.index("column index", 0, int64(z.Cols)-1)
		if err := cmp.Or(errRow, errCol); err != nil {
			return err
		}
		if err := z.storedAt(&data.stream, i, j); err != nil {
			return err
		}
	}
	return nil
}

// diagonals reads data[d, j] into column j of diagonal d. What falls outside the matrix is padding.
func (z *npz) diagonals(data *npy) error {
	offsets := z.array("offsets", 1)
	if z.err != nil {
		return z.err
	}
	count, length := data.shape[0], data.shape[1]
	if offsets.left != count || count > int64(z.Rows)+int64(z.Cols)+maxRepeats {
		return errors.New("the arrays of the sparse matrix do not fit its size")
	}
	if err := z.CheckEntries(data.left); err != nil {
		return err
	}
	var shifts []int64
	for seen := map[int64]bool{}; offsets.left > 0; {
		shift, err := offsets.index("offset", -scan.Huge, scan.Huge)
		if err := cmp.Or(err, z.Spend(scan.VertexBytes)); err != nil || seen[shift] {
			return cmp.Or(err, errors.New("a diagonal is listed twice"))
		}
		seen[shift], shifts = true, append(shifts, shift)
	}
	for k := data.skipZeros(); data.left > 0; k += 1 + data.skipZeros() {
		d, j := k/length, k%length
		if data.fortran {
			d, j = k%count, k/count
		}
		var err error
		if i := j - shifts[d]; i >= 0 && i < int64(z.Rows) && j < int64(z.Cols) {
			err = z.storedAt(&data.stream, i, j)
		} else {
			_, err = data.bits()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
