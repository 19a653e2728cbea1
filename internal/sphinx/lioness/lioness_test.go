package lioness

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/chacha20"
	"pgregory.net/rapid"
)

// The digest is of this package's own output, so it pins the construction.
func TestConstructionIsUnchanged(t *testing.T) {
	var c Cipher
	for i := range c {
		c[i] = byte(i)
	}
	block := bytes.Repeat([]byte("lioness"), 40)
	c.Encrypt(block)
	digest := sha256.Sum256(block)
	require.Equal(t, "fd0027de79256a88e3e793a03d6309b1ed8f79cbaf331fb901420073b86bdcf5", hex.EncodeToString(digest[:]))
}

func TestDecryptUndoesEncryptAndSpreadsAnyChange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := Cipher(rapid.SliceOfN(rapid.Byte(), KeySize, KeySize).Draw(t, "key"))
		plain := rapid.SliceOfN(rapid.Byte(), MinBlockSize+16, 300).Draw(t, "block")
		block := bytes.Clone(plain)
		c.Encrypt(block)
		tagged := bytes.Clone(block)
		tagged[rapid.IntRange(0, len(block)-1).Draw(t, "byte")] ^= 1

		c.Decrypt(block)
		c.Decrypt(tagged)
		require.Equal(t, plain, block)
		require.NotEqual(t, plain[:16], tagged[:16])
		require.NotEqual(t, plain[len(plain)-16:], tagged[len(plain)-16:])
	})
}

func TestTheKeyStreamIsChaCha20AtEveryLength(t *testing.T) {
	key, want := [chacha20.KeySize]byte{1, 2, 3}, make([]byte, 700)
	stream, err := chacha20.NewUnauthenticatedCipher(key[:], make([]byte, chacha20.NonceSize))
	require.NoError(t, err)
	stream.XORKeyStream(want, want)
	for n := range want {
		got := make([]byte, n)
		XORKeyStream(key, got)
		require.Equal(t, want[:n], got)
	}
}
