package rokem

import (
	"hash/crc32"
	"sync/atomic"

	"example.com/sphinxgames/internal/sphinx/group"
)

// A keyCache keeps the latest public keys decoded, as a sender's directory
// would. It changes no result, and is safe for concurrent use.
type keyCache [1024]atomic.Pointer[decodedKey]

type decodedKey struct {
	encoded string
	element group.Element
}

func (c *keyCache) slot(key []byte) *atomic.Pointer[decodedKey] {
	return &c[crc32.ChecksumIEEE(key)%uint32(len(c))]
}

func (c *keyCache) add(key []byte, element group.Element) {
	c.slot(key).Store(&decodedKey{string(key), element})
}

func (c *keyCache) decode(g group.Group, key []byte) (group.Element, error) {
	if known := c.slot(key).Load(); known != nil && known.encoded == string(key) {
		return known.element, nil
	}
	return g.Decode(key)
}
