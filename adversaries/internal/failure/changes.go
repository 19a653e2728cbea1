package failure

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// A scene is an honest failure, as a corrupt hop is about to send it back.
type scene struct {
	trial.Traced
	// failing is the hop that failed. Corrupt counts from 1; with 0, the first link is.
	failing  shape.Site
	corrupt  int
	message  []byte
	got, out []byte // the failure as that hop got it, and with its layer
}

func newScene(k *lab.Kit, failing shape.Site, corrupt int) scene {
	s := scene{Traced: send(k, failing), failing: failing, corrupt: corrupt, message: message(k, failing.Contents)}
	s.got, s.out = s.carry(k, s.Traced, s.message)
	if len(s.out) == 0 {
		k.Abortf("the scheme loses an honest failure on its way back")
	}
	return s
}

func (s scene) carry(k *lab.Kit, onion trial.Traced, message []byte) (got, out []byte) {
	hop := s.failing.Hop
	got = trial.Return(k.Wrap, onion.Steps[s.corrupt:hop], k.Fail(onion.Steps[hop], message))
	return got, trial.Return(k.Wrap, onion.Steps[max(0, s.corrupt-1):s.corrupt], got)
}

// before returns the honest hops between the corrupt one and the sender.
func (s scene) before() []trial.Step { return s.Steps[:max(0, s.corrupt-1)] }

// flips lists each bit of a failure or, past a few thousand bytes, one bit of some bytes.
func flips(size int, everyBit bool) (changes []search.Change) {
	const most = 4096
	for i := range min(size, most) {
		offset := i * (size - 1) / max(1, min(size, most)-1)
		for bit := range 8 {
			if everyBit && size <= most || bit == i%8 {
				changes = append(changes, flip(offset, bit))
			}
		}
	}
	return changes
}

func flip(offset, bit int) search.Change {
	c := search.Flip(offset, bit)
	c.Name = fmt.Sprintf("flips bit %d of byte %d", bit, offset)
	return c
}

// resized cuts a failure, or extends it with one byte or, for nil, with noise.
func resized(failure []byte, size int, fill []byte) search.Change {
	changed := search.Resize(size - len(failure)).Apply(failure)
	if size > len(failure) && fill != nil {
		changed = slices.Concat(failure, bytes.Repeat(fill, size-len(failure)))
	}
	return search.Replace(fmt.Sprintf("makes its length %d in place of %d", size, len(failure)), changed)
}

// lengths lists every shorter failure, and longer ones up to the limits of common frames.
func lengths(failure []byte) (changes []search.Change) {
	const near, mostCuts = 64, 2048
	size := len(failure)
	for n := range size + near {
		if n != size && (n < mostCuts || n > size-mostCuts) {
			changes = append(changes, resized(failure, n, nil))
		}
		if n > size && n <= size+near/4 {
			changes = append(changes, resized(failure, n, []byte{0}))
		}
	}
	for _, n := range []int{2 * size, 1023, 1024, 1025, 32767, 32768, 32769, 65535, 65536, 65537} {
		if n >= size+near {
			changes = append(changes, resized(failure, n, nil))
		}
	}
	return changes
}

// swaps lists what a corrupt hop can send in the failure's place.
func (s scene) swaps(k *lab.Kit) []search.Change {
	const block = 16
	size, again := len(s.out), k.SendTraced(s.Choice, s.failing.Hop+1)
	shape.Must(k.Kit, again.Walk)
	otherGot, otherOut := s.carry(k, again, s.message)
	changes := []search.Change{
		search.Replace("swaps it for the failure of another onion on this path", otherOut),
		search.Replace("swaps it for random bytes", k.Random(size)),
		search.Replace("swaps it for zeros", make([]byte, size)),
		search.Replace("swaps it for bytes of 0xff", bytes.Repeat([]byte{0xff}, size)),
		search.Replace("sends it twice in one", slices.Concat(s.out, s.out)),
	}
	for at := 0; at+2*block <= size; at += max(block, size/8/block*block) {
		swapped := slices.Concat(s.out[:at], s.out[at+block:at+2*block], s.out[at:at+block], s.out[at+2*block:])
		changes = append(changes, search.Replace(fmt.Sprint("swaps the two blocks at byte ", at), swapped))
	}
	if s.corrupt == 0 {
		return changes
	}
	self := s.Steps[s.corrupt-1]
	own, learnt := k.Fail(self, s.message), k.Fail(self, otherThan(k, s.message))
	changes = append(changes,
		search.Replace("leaves out its own layer", s.got),
		search.Replace("adds its own layer twice", k.Wrap(self, s.out)),
		search.Replace("wraps the failure of another onion on this path", k.Wrap(self, otherGot)),
		search.Replace("wraps a failure of its own", k.Wrap(self, own)),
	)
	if len(own) == size && len(learnt) == size { // a checksum without a key, or a linear one, changes alike for every hop
		subtle.XORBytes(learnt, learnt, own)
		subtle.XORBytes(learnt, learnt, s.out)
		changes = append(changes, search.Replace("makes the change by which two failures of its own differ", learnt))
	}
	return changes
}

func otherThan(k *lab.Kit, message []byte) []byte {
	if len(message) == 0 {
		return text(min(1, k.Extras().FailureSize))
	}
	return search.Flip(len(message)-1, 0).Apply(message)
}

// some returns a few changes of each sort, at random.
func (s scene) some(k *lab.Kit) []search.Change {
	size := len(s.out)
	return []search.Change{
		flip(k.IntN(size), k.IntN(8)), resized(s.out, k.IntN(size), nil), resized(s.out, size+1+k.IntN(size), nil),
	}
}
