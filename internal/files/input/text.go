package input

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Text returns r as UTF-8, or in whatever superset of ASCII it has, without a
// byte-order mark. It refuses the binary files that it can name.
func Text(r *bufio.Reader) (io.Reader, error) {
	start, _ := r.Peek(headSize)
	if isProof(start) {
		return nil, ErrProof
	}
	for _, kind := range binaryKinds {
		if bytes.HasPrefix(start, []byte(kind.magic)) {
			return nil, errors.New("this is " + kind.advice)
		}
	}
	if wide := wideEncoding(start); wide != nil {
		r = bufio.NewReader(wide.NewDecoder().Reader(r))
		if start, _ = r.Peek(headSize); isProof(start) {
			return nil, fmt.Errorf("%w, and it was turned into UTF-16 text, as a Windows shell does with '>': make it again with -o FILE", ErrProof)
		}
	}
	for {
		if start, _ = r.Peek(3); string(start) != "\uFEFF" {
			return r, nil
		}
		_, _ = r.Discard(3) // cannot fail after Peek
	}
}

// isProof looks for a CBOR map whose first key is the text "wproof". The map's
// head may have grown to a few bytes, if the file was handled as text.
func isProof(start []byte) bool {
	at := bytes.Index(start[:min(len(start), 16)], []byte("\x66wproof"))
	return at > 0 && (start[at-1] >= 0x80 || start[at-1] == '?') && !bytes.ContainsAny(start[:at], "%#")
}

const (
	pickle = "a Python pickle, which is never loaded: save the matrix with numpy.save or scipy.sparse.save_npz"
	rData  = "a data file of R: save the matrix with write.csv or Matrix::writeMM"
)

// SageExport is the line with which Sage writes a matrix as text.
const SageExport = `print(A.str(), file=open("a.txt", "w"))`

var binaryKinds = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an Office file: save the sheet as CSV"},
	{"MATLAB 7.3 MAT-file", "a MATLAB file of version 7.3: save it with -v7"},
	{"\x89HDF", "an HDF5 file: export the matrix as Matrix Market"},
	{"Octave-1-", "a binary file of Octave: save it with -text or -v7"},
	{"\x80\x02", pickle}, {"\x80\x03", pickle}, {"\x80\x04", pickle}, {"\x80\x05", pickle},
	{"RDX2\n", rData}, {"RDX3\n", rData}, {"X\n\x00\x00", rData},
	{"\x78\x9c", "compressed with zlib, as Sage's save does it to a pickle, which is never loaded: in Sage, export the matrix with " + SageExport},
	{"%PDF-", "a PDF document: save the matrix from the program that made it"},
	{"PAR1", "a Parquet file: save the table as CSV"},
	{"7z\xbc\xaf", "a 7-Zip archive: unpack it first"},
	{"\x1f\x9d", "a .Z file: unpack it first, with gzip -d"},
	{"\x04\x22\x4d\x18", "an LZ4 file: unpack it first"},
	{"version https://git-lfs", "a Git LFS pointer, not the file itself: run git lfs pull"},
}

// wideEncoding knows UTF-16 and UTF-32 by a byte-order mark, or else by the
// zero bytes of a first character in ASCII.
func wideEncoding(start []byte) encoding.Encoding {
	var b [4]byte
	n := copy(b[:], start)
	switch {
	case n == 4 && (string(b[:]) == "\xff\xfe\x00\x00" || b[0] != 0 && string(b[1:]) == "\x00\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case n == 4 && (string(b[:]) == "\x00\x00\xfe\xff" || b[3] != 0 && string(b[:3]) == "\x00\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case n >= 2 && (string(b[:2]) == "\xff\xfe" || b[0] != 0 && b[1] == 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case n >= 2 && (string(b[:2]) == "\xfe\xff" || b[0] == 0 && b[1] != 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
