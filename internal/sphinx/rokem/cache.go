package rokem

import (
	"hash/crc32"
	"sync/atomic"
)

// A cache keeps the latest results of a pure function. It changes no result,
// and is safe for concurrent use.
type cache[V any] [1024]atomic.Pointer[cached[V]]

type cached[V any] struct {
	key   string
	value V
}

func (c *cache[V]) slot(key []byte) *atomic.Pointer[cached[V]] {
	return &c[crc32.ChecksumIEEE(key)%uint32(len(c))]
}

func (c *cache[V]) add(key []byte, value V) { c.slot(key).Store(&cached[V]{string(key), value}) }

func (c *cache[V]) find(key []byte) (value V, found bool) {
	if known := c.slot(key).Load(); known != nil && known.key == string(key) {
		return known.value, true
	}
	return value, false
}
