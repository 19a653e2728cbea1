package trial

import (
	"fmt"
	"runtime"
	"runtime/metrics"
)

// MemoryLimit is how much one call of a scheme may add to its process.
const MemoryLimit = 512 << 20

// ErrMemory marks a call that took more than [MemoryLimit].
var ErrMemory = fmt.Errorf("it takes more than %d MiB of memory for one packet", MemoryLimit>>20)

// Frugally runs f, which makes calls of the scheme that can be repeated, and
// fails as op if that makes the heap run away. The heap is the whole process's,
// so growth counts only if it comes back each time.
func (t *T) Frugally(op string, input []byte, f func()) {
	const repeats = 3
	for range repeats {
		before := heapBytes()
		if f(); heapBytes() < before+MemoryLimit {
			return
		}
		runtime.GC()
	}
	t.call(op, input, func() error { return ErrMemory })
}

// heapBytes is all that has been allocated so far.
func heapBytes() uint64 {
	sample := [...]metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample[:])
	return sample[0].Value.Uint64()
}
