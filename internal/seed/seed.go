// Package seed derives all of a run's randomness from one value.
package seed

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
)

// A Seed is 256 uniform bits.
type Seed [32]byte

// FromText hashes what a user typed.
func FromText(text string) Seed { return sha256.Sum256([]byte(text)) }

// Read takes a seed from r.
func Read(r io.Reader) (Seed, error) {
	var s Seed
	if _, err := io.ReadFull(r, s[:]); err != nil {
		return s, fmt.Errorf("reading randomness: %w", err)
	}
	return s, nil
}

// Derive returns a seed that is independent of those for other labels.
func (s Seed) Derive(label string) Seed {
	var buf [96]byte
	return sha256.Sum256(append(append(buf[:0], s[:]...), label...))
}

// Bytes expands the seed. A shorter expansion is a prefix of a longer one.
func (s Seed) Bytes(n int) []byte {
	b := make([]byte, n)
	var source rand.ChaCha8 // on the stack
	source.Seed(s)
	source.Read(b)
	return b
}

// Reader yields the seed and then its expansion. Because the seed comes first,
// it can cross the wire protocol and give the same reader on the other side.
func (s Seed) Reader() io.Reader { return &reader{seed: s} }

// A reader expands its seed only if it must, since most schemes read no more than that.
type reader struct {
	seed      Seed
	read      int
	expansion *rand.ChaCha8
}

func (r *reader) Read(b []byte) (int, error) {
	if r.read < len(r.seed) {
		n := copy(b, r.seed[r.read:])
		r.read += n
		return n, nil
	}
	if r.expansion == nil {
		r.expansion = rand.NewChaCha8(r.seed)
	}
	return r.expansion.Read(b)
}

// A Stream is a deterministic source of randomness.
type Stream struct {
	rand.Rand
	source rand.ChaCha8
}

// Stream starts a stream at the seed.
func (s Seed) Stream() *Stream {
	r := new(Stream)
	r.source.Seed(s)
	r.Rand = *rand.New(&r.source)
	return r
}

// Bytes returns the next n bytes.
func (s *Stream) Bytes(n int) []byte {
	b := make([]byte, n)
	s.source.Read(b)
	return b
}

// Seed returns the next seed.
func (s *Stream) Seed() (next Seed) {
	s.source.Read(next[:])
	return next
}
