package probe

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOddListsAreWellFormedAndOfEachSort(t *testing.T) {
	bigSize := integerFormats[0]
	list, _ := hex.DecodeString("0b" + "0602aabb" + "fe0001023301cc" + "ee")
	records, rest := bigSize.parse(list)
	require.Equal(t, []record{{6, []byte{0xaa, 0xbb}}, {66099, []byte{0xcc}}}, records)
	assert.Equal(t, []byte{0xee}, rest)

	var all []string
	for _, odd := range oddLists(records) {
		again, _ := bigSize.parse(bigSize.encode(odd))
		require.Len(t, again, len(odd))
		all = append(all, hex.EncodeToString(bigSize.encode(odd)))
	}
	assert.Subset(t, all, []string{
		"0f" + "0602aabb" + "0602aabb" + "fe0001023301cc", // repeated
		"0b" + "fe0001023301cc" + "0602aabb",              // reordered
		"0e" + "0602aabb" + "070101" + "fe0001023301cc",   // unknown, and odd
		"0e" + "0602aabb" + "080101" + "fe0001023301cc",   // unknown, and even
	})
}

func TestBytesThatAreNoListGiveNoRecords(t *testing.T) {
	for _, text := range []string{"", "ff", "05060200", "03060200", "02fd00", "0a06ffffffffffffffffff"} {
		b, _ := hex.DecodeString(text)
		records, _ := integerFormats[0].parse(b)
		assert.Empty(t, records, text)
	}
}
