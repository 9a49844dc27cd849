// Package write builds a proof file. It is the prover's twin of bundle.Reader.
package write

import (
	"io"
	"runtime/debug"

	"wproof/internal/base/rational"
	"wproof/proof/internal/bundle"
	"wproof/transcript"
)

const (
	// Shorter messages are gathered into chunks of about this size.
	chunkSize = 1 << 16
	// Finish gives memory back to the system each time it has moved this much.
	releaseSize = 1 << 26
)

// A Writer collects the messages of one proof, and hashes each as it is sent.
type Writer struct {
	Version int // of the format; New sets that for a list of entries

	t        *transcript.Transcript
	header   []byte
	sections []section
}

// A section is a run of messages with one label, not yet joined.
type section struct {
	label  string
	chunks [][]byte
}

// New starts the transcript with a statement's CBOR bytes.
func New(header []byte) *Writer {
	return &Writer{Version: bundle.Version, t: bundle.Begin(header), header: header}
}

// VersionOf returns the format version of a proof of s about a.
func VersionOf(s *bundle.Statement, a *rational.Matrix) int {
	switch {
	case s.Field != nil:
		return bundle.FieldVersion
	case a.IsExpression():
		return bundle.ExpressionVersion
	}
	return bundle.Version
}

// Send absorbs a message and adds it to the proof. It may keep the slice.
func (w *Writer) Send(label string, message []byte) {
	if len(message) == 0 {
		return
	}
	w.t.Absorb(label, message)
	if len(w.sections) == 0 || w.sections[len(w.sections)-1].label != label {
		w.sections = append(w.sections, section{label: label})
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

// A Mark is a point in the dialogue.
type Mark struct {
	t        transcript.Transcript
	sections int
}

// Mark returns the present point. The next message must have another label than the last.
func (w *Writer) Mark() Mark { return Mark{*w.t, len(w.sections)} }

// Rewind takes back the messages and challenges since m.
func (w *Writer) Rewind(m Mark) { *w.t, w.sections = m.t, w.sections[:m.sections] }

// Finish seals the proof and returns the file. matrix is nil for a detached
// proof. The messages are released as they move into the file, whose untouched
// pages cost nothing, so a proof of gigabytes is never in memory twice.
func (w *Writer) Finish(matrix []byte) []byte {
	w.Send("seal", bundle.Seal(w.t))
	list := w.pieces(matrix)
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

// pieces returns the file as a list of byte slices.
func (w *Writer) pieces(matrix []byte) [][]byte {
	list := [][]byte{bundle.BeforeHeader(w.Version, matrix != nil), w.header, bundle.BeforeSections(len(w.sections))}
	for _, s := range w.sections {
		list = append(append(list, bundle.BeforeSection(s.label, totalSize(s.chunks))), s.chunks...)
	}
	if matrix != nil {
		list = append(list, bundle.BeforeMatrix(len(matrix)), matrix)
	}
	return list
}

func totalSize(chunks [][]byte) (size int) {
	for _, chunk := range chunks {
		size += len(chunk)
	}
	return size
}
