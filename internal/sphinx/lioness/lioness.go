// Package lioness implements Anderson and Biham's wide-block cipher on
// ChaCha20 and BLAKE2b.
package lioness

import (
	"crypto/subtle"
	"sync"

	"golang.org/x/crypto/blake2b"
	"golang.org/x/crypto/chacha20"
	"golang.org/x/crypto/chacha20poly1305"
)

const (
	// KeySize covers two stream keys and two hash keys, interleaved.
	KeySize = 2 * (leftSize + hashKeySize)
	// MinBlockSize leaves the right half at least one byte.
	MinBlockSize = leftSize + 1

	leftSize    = chacha20.KeySize
	hashKeySize = 64
)

// A Cipher is a key: K1 (32 bytes), K2 (64), K3 (32) and K4 (64).
type Cipher [KeySize]byte

// Encrypt works in place on a block of at least MinBlockSize bytes.
func (c *Cipher) Encrypt(block []byte) {
	streamRound(block, c[:32])
	hashRound(block, c[32:96])
	streamRound(block, c[96:128])
	hashRound(block, c[128:])
}

// Decrypt undoes Encrypt.
func (c *Cipher) Decrypt(block []byte) {
	hashRound(block, c[128:])
	streamRound(block, c[96:128])
	hashRound(block, c[32:96])
	streamRound(block, c[:32])
}

func streamRound(block, key []byte) {
	var roundKey [leftSize]byte
	subtle.XORBytes(roundKey[:], block[:leftSize], key)
	XORKeyStream(roundKey, block[leftSize:])
}

func hashRound(block, key []byte) {
	h, _ := blake2b.New256(key) // fails only for keys over 64 bytes
	h.Write(block[leftSize:])
	subtle.XORBytes(block[:leftSize], block[:leftSize], h.Sum(nil))
}

// XORKeyStream applies ChaCha20 in place, with nonce and counter zero.
func XORKeyStream(key [chacha20.KeySize]byte, b []byte) {
	const blockSize, worthSealing = 64, 192
	if len(b) >= worthSealing {
		xorFromBlockOne(key, b[blockSize:])
		b = b[:blockSize]
	}
	stream, _ := chacha20.NewUnauthenticatedCipher(key[:], nonce[:]) // the sizes are fixed
	stream.XORKeyStream(b, b)
}

var (
	nonce   [chacha20.NonceSize]byte
	buffers = sync.Pool{New: func() any { return new([]byte) }}
)

// xorFromBlockOne seals b, and throws the tag away. On amd64, x/crypto has
// assembly only for the AEAD, which is several times quicker even so.
func xorFromBlockOne(key [chacha20.KeySize]byte, b []byte) {
	aead, _ := chacha20poly1305.New(key[:]) // the size is fixed
	sealed := buffers.Get().(*[]byte)
	*sealed = aead.Seal((*sealed)[:0], nonce[:], b, nil)
	copy(b, *sealed)
	buffers.Put(sealed)
}
