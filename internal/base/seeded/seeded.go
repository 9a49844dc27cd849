// Package seeded expands the prover's free choices, projections and
// preconditioners, from the small seeds that stand for them in a proof.
//
// Nothing here needs to be unpredictable: the certificates hold for every
// choice. Section 5 of spec/PROOF_FORMAT.md defines the expansions.
package seeded

import (
	"encoding/binary"
	"io"

	"wproof/gf"
	"wproof/transcript"
)

// Stream returns the endless byte stream of a label and a seed.
func Stream(label string, seed uint64) io.Reader {
	t := transcript.New("wproof seed")
	t.Absorb("seed", binary.LittleEndian.AppendUint64(nil, seed))
	return t.Challenge(label)
}

// Block returns the block of a label and a seed. Seed 0 gives all ones, which
// projects with additions alone; any other seed gives uniform elements.
func Block[E gf.Elem](f gf.Field[E], label string, seed uint64, rows, cols int) gf.Block[E] {
	b := gf.NewBlock[E](rows, cols)
	if seed != 0 {
		Fill(f, b.Data, Stream(label, seed))
		return b
	}
	one := f.One()
	for i := range b.Data {
		b.Data[i] = one
	}
	return b
}

// Fill samples x uniformly from a stream that cannot fail, such as a
// transcript's challenge or crypto/rand's Reader.
func Fill[E gf.Elem](f gf.Field[E], x []E, endless io.Reader) {
	if err := f.Sample(x, endless); err != nil {
		panic("seeded: an endless stream ended: " + err.Error())
	}
}

// Uint64 reads a little-endian word from a stream that cannot fail.
func Uint64(endless io.Reader) uint64 {
	var word [8]byte
	read(endless, word[:])
	return binary.LittleEndian.Uint64(word[:])
}

// read fills b from a stream that cannot fail.
func read(endless io.Reader, b []byte) {
	if _, err := io.ReadFull(endless, b); err != nil {
		panic("seeded: an endless stream ended: " + err.Error())
	}
}
