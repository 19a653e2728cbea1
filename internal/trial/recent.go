package trial

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"slices"
	"sync"

	"example.com/sphinxgames/scheme"
)

// Recent keeps a scheme's latest answers about honest onions, so that trials
// which send the same onion pay for it once. It changes no result. Changed
// packets and failures always reach the scheme. So does a request that one trial
// repeats, unless the trial has called [T.ProcessLayersOnce].
type Recent struct {
	mu         sync.Mutex
	young, old map[request]any
	bytes      int // in young
}

// A request is the hash of an operation and all its inputs.
type request [sha256.Size]byte

// generationBytes holds a round of trials on long paths.
const generationBytes = 8 << 20

// Forget frees what has been kept.
func (r *Recent) Forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.young, r.old, r.bytes = nil, nil, 0
}

func (r *Recent) find(key request) (answer any, known bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if answer, known = r.young[key]; !known {
		answer, known = r.old[key]
	}
	return answer, known
}

func (r *Recent) keep(key request, answer any, size int) {
	const overhead = 256
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.young == nil || r.bytes > generationBytes {
		r.young, r.old, r.bytes = map[request]any{}, r.young, 0
	}
	r.young[key], r.bytes = answer, r.bytes+size+overhead
}

// recall returns what another trial was told, or else asks. The caller must not change the answer.
func recall[A any](t *T, key func() request, size func(A) int, ask func() A) A {
	if t.recent == nil || t.isPeer {
		return ask()
	}
	k := key()
	if t.asked[k] {
		return ask()
	}
	t.asked[k] = true
	if known, ok := t.recent.find(k); ok {
		return known.(A)
	}
	answer := ask()
	t.recent.keep(k, answer, size(answer))
	return answer
}

func requestOf(op string, inputs ...[]byte) request {
	var room [2048]byte
	all := append(room[:0], op...)
	for _, input := range inputs {
		all = append(binary.BigEndian.AppendUint32(append(all, 0), uint32(len(input))), input...)
	}
	return sha256.Sum256(all)
}

// inputs lists all that a scheme is told of a choice.
func (t *T) inputs(coins []byte, c Choice) [][]byte {
	o := t.onion(c)
	all := [][]byte{coins, o.Message, o.Receiver, fmt.Append(nil, len(o.Path), len(o.Back), len(o.PathData))}
	for _, hop := range slices.Concat(o.Path, o.Back) {
		all = append(all, hop.Name, hop.Public)
	}
	return slices.Concat(all, o.PathData, o.BackData)
}

func outcomeSize(o scheme.Outcome) int { return len(o.Packet) + len(o.View) + len(o.Message) }

// Taking a changed packet for an honest one would only cost room, so a short hash will do.
var packetSeed = maphash.MakeSeed()

// vouch notes a layer of an honest onion. An exit sends on none.
func (t *T) vouch(packet []byte) {
	if len(packet) > 0 {
		t.honest[maphash.Bytes(packetSeed, packet)], t.shortest = true, min(len(packet), cmp.Or(t.shortest, len(packet)))
	}
}

func (t *T) isHonest(packet []byte) bool { return t.honest[maphash.Bytes(packetSeed, packet)] }
