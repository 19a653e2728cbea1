package wire

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestHexIsWrittenAsTheStandardLibraryDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := rapid.SliceOfN(rapid.Byte(), 0, 40).Draw(t, "bytes")
		require.Equal(t, "x"+hex.EncodeToString(b), string(appendHex([]byte("x"), b)))
	})
}

func TestEveryCharacterIsReadAsTheStandardLibraryDoes(t *testing.T) {
	const sound = "0123456789abcdeffedc"
	for at := range len(sound) {
		for c := range 256 {
			text := []byte(sound)
			text[at] = byte(c)
			want, wantErr := hex.DecodeString(string(text))
			got, err := decodeHex(text)
			require.Equal(t, []any{want, wantErr}, []any{got, err}, "%q", text)
		}
	}
}
