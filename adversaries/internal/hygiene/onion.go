// Package hygiene checks the keys that relays derive: that none shows to another
// party, that none overlaps another, and that each is as random as it is long.
package hygiene

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"maps"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// shared names the secret that a relay's other keys come from. They may be parts of it.
const shared = "shared"

// A key is one of a relay's.
type key struct {
	name  string
	hop   int
	bytes []byte
}

// A Ring is all the keys of one onion.
type Ring struct {
	shape shape.Shape
	keys  []key
}

// An Onion is a journey with its keys.
type Onion struct {
	Ring
	journey *probe.Journey
}

// Collect sends an onion, and asks each relay for its keys.
func Collect(b *lab.Bench, s shape.Shape) Onion {
	j := probe.Travel(b, s)
	o := Onion{Ring{shape: s}, j}
	for hop, relay := range j.Relays {
		secrets := b.Secrets(relay, j.Layers[hop], j.Pending(hop)...)
		for _, name := range slices.Sorted(maps.Keys(secrets)) {
			o.keys = append(o.keys, key{name, hop, secrets[name]})
		}
	}
	return o
}

func (r Ring) role(k key) string { return probe.Site{Shape: r.shape, Hop: k.hop}.Role() }

func (r Ring) describe(k key) string {
	return fmt.Sprintf("the key %q of %s", k.name, r.shape.RoleOf(k.hop))
}

const pieceSize = 8

// pieces yields eight bytes of a key at each step. It leaves out those too plain
// to be told from padding.
func pieces(b []byte, step int) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		for at := 0; at+pieceSize <= len(b); at += step {
			if piece := b[at:][:pieceSize]; bytes.Count(piece, piece[:1])+bytes.Count(piece, piece[7:]) <= 6 && bytes.Count(piece, []byte{0}) <= 2 {
				if !yield(at, binary.LittleEndian.Uint64(piece)) {
					return
				}
			}
		}
	}
}

// Faults checks the onion by itself.
func (o Onion) Faults(b *lab.Bench) (faults []probe.Fault) {
	for _, f := range o.findings(b) {
		faults = append(faults, probe.NewFault(f, func(b *lab.Bench) bool {
			return slices.ContainsFunc(Collect(b, o.shape).findings(b), func(again reports.Finding) bool { return again.Signature == f.Signature }) ||
				len(o.findings(b)) > 0
		}))
	}
	return probe.Gather(faults)
}

func (o Onion) findings(b *lab.Bench) (found []reports.Finding) {
	report := func(k key, signature, fix, format string, args ...any) {
		if !slices.ContainsFunc(found, func(f reports.Finding) bool { return f.Signature == signature }) {
			found = append(found, reports.Finding{
				Kind: fault.Key, Signature: signature, Roles: []string{o.role(k)}, Fix: fix, Text: o.describe(k) + " " + fmt.Sprintf(format, args...),
				Example: o.journey.Example(k.hop, "", o.journey.Layers[k.hop]),
			})
		}
	}
	owners := map[uint64]key{}
	for _, k := range o.keys {
		for at, piece := range pieces(k.bytes, 1) {
			other, taken := owners[piece]
			switch {
			case !taken || other.name == shared && other.hop == k.hop && k.name != shared:
				owners[piece] = k
			case other.hop == k.hop && other.name == k.name:
				report(k, "repeats "+k.name, fixDerivation, "repeats its own bytes, at %d", at)
			case !o.mayOverlap(other, k):
				report(k, overlap(k, other), fixDerivation, "overlaps %s", o.describe(other))
			}
		}
	}
	given := o.replyKey(b, owners)
	o.places(func(place string, seen []byte, mayKnow func(key) bool) {
		for at := range len(seen) - pieceSize + 1 {
			if k, leaked := owners[binary.LittleEndian.Uint64(seen[at:])]; leaked && !mayKnow(k) && !(place == replyBlock && bytes.Equal(k.bytes, given)) {
				report(k, "shows "+k.name, fixExposure, "can be read from %s, at byte %d", place, at)
			}
		}
	})
	for hop := range o.journey.Relays {
		if k, shift, leaked := o.inKeystream(hop); leaked {
			report(k, "shows "+k.name, fixDerivation, "can be read from the XOR of the packets on both sides of %s, at a shift of %d", o.shape.RoleOf(hop), shift)
		}
	}
	return found
}

const (
	fixDerivation = "derive each key from the shared secret with a hash and a label of its own, at its full length"
	fixExposure   = "keep each relay's keys between it and the sender; a replier needs one key, which no relay uses"
	replyBlock    = "the exit's view, which holds the reply block"
)

func overlap(a, b key) string {
	if a.name == b.name {
		return "repeats " + a.name
	}
	return "overlaps " + min(a.name, b.name) + " " + max(a.name, b.name)
}

// mayOverlap allows a key to be a part of its own shared secret, and the sender
// to hold, under names of its own, keys of the reply that it made.
func (o Onion) mayOverlap(earlier, later key) bool {
	if earlier.hop == later.hop {
		return earlier.name == shared || later.name == shared
	}
	hasName := slices.ContainsFunc(o.keys, func(k key) bool { return k.name == later.name && o.role(k) != fault.Sender && o.role(k) != fault.Exit })
	return o.role(later) == fault.Sender && earlier.hop >= o.shape.N-1 && !hasName && (o.role(earlier) != fault.Exit || bytes.Contains(o.journey.Outs[earlier.hop].View, later.bytes))
}

// places lists what others see, each with the keys that it may rightly hold.
func (o Onion) places(visit func(place string, seen []byte, mayKnow func(key) bool)) {
	j := o.journey
	for hop, layer := range j.Layers {
		visit("the packet for "+o.shape.RoleOf(hop), layer, func(key) bool { return false })
		place := o.shape.RoleOf(hop) + "'s view"
		if j.Answers(hop) {
			place = replyBlock
		}
		visit(place, j.Outs[hop].View, func(k key) bool { return k.hop == hop || j.Role(hop) == fault.Sender })
	}
}

// replyKey returns the one key of the sender's that the reply block may hold. If
// the scheme can seal, the replier must really encrypt with it.
func (o Onion) replyKey(b *lab.Bench, owners map[uint64]key) []byte {
	j, exit := o.journey, o.shape.N-1
	view := j.Outs[exit].View
	for at := range len(view) - pieceSize + 1 {
		k, shown := owners[binary.LittleEndian.Uint64(view[at:])]
		if !shown || k.hop == exit || k.name == shared {
			continue
		}
		if !b.CanSeal() {
			if o.role(k) == fault.Sender {
				return k.bytes
			}
			continue
		}
		changed := probe.Flip(at, 0).Apply(view)
		var reply scheme.Outcome
		_ = b.Attempt(func() { reply = b.FormReply(j.Relays[exit], b.Seal(j.Relays[exit], j.Layers[exit], changed), j.Reply) }) // a crash is for seal to report
		if o.role(k) == fault.Sender && reply.Kind == scheme.Forward && !bytes.Equal(b.Sizes.Payload(reply.Packet), b.Sizes.Payload(j.Layers[exit+1])) {
			return k.bytes
		}
	}
	return nil
}

// inKeystream looks for a relay's keys in the XOR of its input and its output, at
// any shift. With the output's pieces in a set, that takes linear time.
func (o Onion) inKeystream(hop int) (k key, shift int, found bool) {
	in, out := o.journey.Layers[hop], o.journey.Outs[hop].Packet
	if len(out) == 0 {
		return k, 0, false
	}
	const filterBits = 16
	var filter [1 << filterBits / 64]uint64
	offsets := make(map[uint64]int, len(out))
	for at := range len(out) - pieceSize + 1 {
		piece := binary.LittleEndian.Uint64(out[at:])
		offsets[piece] = at
		filter[uint16(piece)/64] |= 1 << (piece % 64)
	}
	for _, k := range o.keys {
		if k.hop != hop {
			continue
		}
		for _, piece := range pieces(k.bytes, pieceSize) {
			for at := range len(in) - pieceSize + 1 {
				want := binary.LittleEndian.Uint64(in[at:]) ^ piece
				if filter[uint16(want)/64]>>(want%64)&1 == 0 {
					continue
				}
				if there, ok := offsets[want]; ok {
					return k, at - there, true
				}
			}
		}
	}
	return k, 0, false
}
