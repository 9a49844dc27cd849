// Package transcript turns a public-coin dialogue into a file, after Fiat and
// Shamir: every challenge is a BLAKE2b hash of all that was said before it.
//
// Section 3 of spec/PROOF_FORMAT.md defines the bytes.
package transcript

import (
	"encoding/binary"
	"io"

	"golang.org/x/crypto/blake2b"
)

// The byte after the state keeps the two uses of the hash apart.
const (
	tagAbsorb    = 0
	tagChallenge = 1
)

// A Transcript is the hash of a dialogue so far. Copying one forks the dialogue.
type Transcript struct {
	state [blake2b.Size]byte
	drawn uint64 // challenges since the last Absorb
}

// New starts a transcript. Different domains give unrelated challenges.
func New(domain string) *Transcript {
	t := new(Transcript)
	t.Absorb("domain", []byte(domain))
	return t
}

// Absorb binds every later challenge to the label and the data. Both are framed
// by their lengths, so no two lists of messages hash alike.
func (t *Transcript) Absorb(label string, data []byte) {
	var buf [2 * blake2b.BlockSize]byte
	head := t.frame(buf[:0], tagAbsorb, label, uint64(len(data)))
	if len(head)+len(data) <= len(buf) {
		t.state = blake2b.Sum512(append(head, data...))
	} else {
		t.state = sumLong(head, data)
	}
	t.drawn = 0
}

// Challenge returns an endless stream of bytes that depends on all that has
// been absorbed, on the label, and on how many challenges came since the last
// message. Later calls on t do not change the stream. Reading it never fails.
func (t *Transcript) Challenge(label string) io.Reader {
	s := &stream{used: blake2b.Size}
	s.input = append(t.frame(s.room[:0], tagChallenge, label, t.drawn), make([]byte, 8)...)
	t.drawn++
	return s
}

// frame appends what starts every input of the hash: the state, the tag, the label with its length,
// and a number. That is the length of a message, or the count of earlier challenges.
func (t *Transcript) frame(dst []byte, tag byte, label string, number uint64) []byte {
	dst = append(append(dst, t.state[:]...), tag)
	dst = append(binary.AppendUvarint(dst, uint64(len(label))), label...)
	return binary.LittleEndian.AppendUint64(dst, number)
}

// sumLong hashes head and data without joining them: data may be gigabytes.
func sumLong(head, data []byte) (sum [blake2b.Size]byte) {
	h, _ := blake2b.New512(nil)           // only a long key is an error
	h.Write(append([]byte(nil), head...)) // the copy lets the caller's buffer stay on its stack
	h.Write(data)
	copy(sum[:], h.Sum(nil))
	return sum
}

// A stream is BLAKE2b in counter mode.
type stream struct {
	input []byte // ends in the 8-byte counter
	room  [blake2b.BlockSize]byte
	block [blake2b.Size]byte
	used  int
}

// Read hands out the hashes of the input with the counter at 0, 1, 2 and so on.
func (s *stream) Read(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		if s.used == len(s.block) {
			s.block, s.used = blake2b.Sum512(s.input), 0
			counter := s.input[len(s.input)-8:]
			binary.LittleEndian.PutUint64(counter, binary.LittleEndian.Uint64(counter)+1)
		}
		n := copy(rest, s.block[s.used:])
		s.used += n
		rest = rest[n:]
	}
	return len(p), nil
}
