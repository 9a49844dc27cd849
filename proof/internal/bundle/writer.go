package bundle

import (
	"io"
	"runtime/debug"

	"wproof/transcript"
)

const (
	// Shorter messages are gathered into chunks of about this size.
	chunkSize = 1 << 16
	// Finish gives memory back to the system each time it has moved this much.
	releaseSize = 1 << 26
)

// chunked is a section whose data is not yet joined.
type chunked struct {
	label  string
	chunks [][]byte
}

// A Writer is the prover's twin of Reader.
type Writer struct {
	t        *transcript.Transcript
	header   []byte
	sections []chunked
}

// NewWriter starts the transcript with a statement's CBOR bytes.
func NewWriter(header []byte) *Writer { return &Writer{t: begin(header), header: header} }

// Send absorbs a message and adds it to the proof. It may keep the slice.
func (w *Writer) Send(label string, message []byte) {
	if len(message) == 0 {
		return
	}
	w.t.Absorb(label, message)
	if len(w.sections) == 0 || w.sections[len(w.sections)-1].label != label {
		w.sections = append(w.sections, chunked{label: label})
	}
	s := &w.sections[len(w.sections)-1]
	if last := len(s.chunks) - 1; last >= 0 && len(s.chunks[last])+len(message) <= chunkSize {
		s.chunks[last] = append(s.chunks[last], message...)
	} else {
		s.chunks = append(s.chunks, message[:len(message):len(message)])
	}
}

// Challenge returns the bytes of the next challenge.
func (w *Writer) Challenge(label string) io.Reader { return w.t.Challenge(label) }

// Finish seals the proof and returns the file. matrix is nil for a detached
// proof. The messages are released as they move into the file, whose untouched
// pages cost nothing, so a proof of gigabytes is never in memory twice.
func (w *Writer) Finish(matrix []byte) []byte {
	w.Send("seal", seal(w.t))
	list := pieces(w.header, matrix, w.sections)
	w.sections = nil
	file := make([]byte, 0, totalSize(list))
	released := 0
	for i := range list {
		file, list[i] = append(file, list[i]...), nil
		if len(file)-released >= releaseSize {
			debug.FreeOSMemory()
			released = len(file)
		}
	}
	return file
}
