package trial

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"sync/atomic"
)

// MemoryLimit is how much one call of a scheme may add to its process.
const MemoryLimit = 512 << 20

// ErrMemory marks a call that took more than [MemoryLimit].
var ErrMemory = fmt.Errorf("it takes more than %d MiB of memory for one packet", MemoryLimit>>20)

// Frugally runs f, which makes calls of the scheme that can be repeated, and
// fails as op if that makes the heap run away. What is set aside once, or is
// only a lot of garbage over time, does not count.
func (t *T) Frugally(op string, input []byte, f func()) {
	const repeats = 3
	if _, external := t.Scheme.(Process); external { // it is weighed where it runs
		f()
		return
	} else if !allocatesTooMuch(f) {
		return
	}
	for range repeats {
		var peak uint64
		if !allocatesTooMuch(func() { peak = peakGrowth(f) }) {
			return
		} else if peak >= MemoryLimit*7/8 { // other garbage is collected meanwhile
			t.call(op, input, func() error { return ErrMemory })
		}
	}
}

func allocatesTooMuch(f func()) bool {
	const allocated = "/gc/heap/allocs:bytes"
	before := metric(allocated)
	f()
	return metric(allocated) >= before+MemoryLimit
}

// peakGrowth collects garbage all the time that f runs, so that only what is in use counts.
func peakGrowth(f func()) uint64 {
	const inUse, mostCollections = "/memory/classes/heap/objects:bytes", 1000 // f may hang
	runtime.GC()
	before, done, highest := metric(inUse), new(atomic.Bool), make(chan uint64, 1)
	go func() {
		peak := before
		for i := 0; i < mostCollections && !done.Load(); i++ {
			runtime.GC()
			peak = max(peak, metric(inUse))
		}
		highest <- peak
	}()
	defer done.Store(true)
	f()
	atEnd := metric(inUse)
	done.Store(true)
	return max(<-highest, atEnd) - before
}

func metric(name string) uint64 {
	sample := [...]metrics.Sample{{Name: name}}
	metrics.Read(sample[:])
	return sample[0].Value.Uint64()
}
