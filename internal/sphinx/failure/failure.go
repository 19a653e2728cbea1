// Package failure adds failure onions to the reference Sphinx. The paper has none,
// so they serve only as controls. As in package format, a flawed variant passes a
// different parameter.
package failure

import (
	"bytes"
	"crypto/subtle"
	"slices"

	"golang.org/x/crypto/blake2b"

	"example.com/sphinxgames/internal/seed"
)

// A failure is a MAC, a byte of length and the padded message, under one keystream for each hop.
const (
	MessageSize = 32
	macSize     = 16
)

// A Key is what one hop shares with the sender.
type Key = seed.Seed

// A Format is one way to send failures.
type Format struct {
	// Padded is how long a message of this size is sent.
	Padded func(size int) int
	MAC    func(key Key, body []byte) []byte
	// Layer adds or removes, in place, the layer of a relay that passes a failure on.
	Layer func(key Key, failure []byte)
	// Shortest is the least length that the sender reads.
	Shortest int
	// Tried says how many hops of a path the sender tries.
	Tried func(hops int) int
}

// Sound returns the format without a flaw.
func Sound() *Format {
	return &Format{
		Padded:   func(int) int { return MessageSize },
		MAC:      func(key Key, body []byte) []byte { return Checksum(key.Derive("failure MAC"), body) },
		Layer:    Encrypt,
		Shortest: macSize + 1,
		Tried:    func(hops int) int { return hops },
	}
}

// Checksum hashes a key and a body.
func Checksum(key Key, body []byte) []byte {
	sum := blake2b.Sum256(slices.Concat(key[:], body))
	return sum[:macSize]
}

// Encrypt adds or removes the keystream of a key.
func Encrypt(key Key, failure []byte) {
	subtle.XORBytes(failure, failure, key.Derive("failure layer").Bytes(len(failure)))
}

// Fail returns a new failure.
func (f *Format) Fail(key Key, message []byte) []byte {
	body := make([]byte, 1+f.Padded(len(message)))
	body[0] = byte(copy(body[1:], message))
	failure := slices.Concat(f.MAC(key, body), body)
	Encrypt(key, failure)
	return failure
}

// Wrap passes a failure on.
func (f *Format) Wrap(key Key, failure []byte) []byte {
	failure = bytes.Clone(failure)
	f.Layer(key, failure)
	return failure
}

// Blame returns the hop that failed and its message, or 0.
func (f *Format) Blame(keys []Key, failure []byte) (hop int, message []byte) {
	if len(failure) < f.Shortest {
		return 0, nil
	}
	for i, key := range keys[:f.Tried(len(keys))] {
		opened := slices.Clip(bytes.Clone(failure))
		Encrypt(key, opened)
		mac, body := opened[:macSize], opened[macSize:]
		if subtle.ConstantTimeCompare(mac, f.MAC(key, body)) == 1 && int(body[0]) < len(body) {
			return i + 1, body[1 : 1+int(body[0])]
		}
		failure = f.Wrap(key, failure)
	}
	return 0, nil
}
