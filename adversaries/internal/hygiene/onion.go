// Package hygiene checks the keys that relays derive: that none shows to another
// party, that none overlaps another, and that each is as random as it is long.
package hygiene

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// shared names the secret that a relay's other keys come from. They may be parts of it.
const shared = "shared"

// A key is one of a relay's.
type key struct {
	name string
	trial.Place
	bytes []byte
}

// Keys is all the keys of one onion.
type Keys struct {
	shape shape.Shape
	keys  []key
}

// An Onion is one of the adversary's own, with its keys.
type Onion struct {
	Keys
	*shape.Onion
}

// Collect sends an onion, and asks each relay for its keys.
func Collect(k *lab.Kit, s shape.Shape) Onion {
	o := Onion{Keys{shape: s}, s.Send(k)}
	for hop, step := range o.Steps {
		secrets := k.Secrets(step.Relay, step.Packet, o.Pending(hop)...)
		for _, name := range slices.Sorted(maps.Keys(secrets)) {
			if !IsPublic(name) {
				o.keys = append(o.keys, key{name, step.Place, secrets[name]})
			}
		}
	}
	return o
}

func (k key) String() string { return fmt.Sprintf("the key %q of %s", k.name, k.Name()) }

const pieceSize = 8

// pieces yields eight bytes of a key at each step. It leaves out those too plain
// to be told from padding.
func pieces(b []byte, step int) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		for at := 0; at+pieceSize <= len(b); at += step {
			piece := b[at:][:pieceSize]
			plain := bytes.Count(piece, piece[:1])+bytes.Count(piece, piece[7:]) > 6 || bytes.Count(piece, []byte{0}) > 2
			if !plain && !yield(at, binary.LittleEndian.Uint64(piece)) {
				return
			}
		}
	}
}

// Witnesses checks the onion by itself.
func (o Onion) Witnesses(kit *lab.Kit) (found []search.Own) {
	report := func(k key, code reports.Code, names, format string, args ...any) {
		f := code.Finding(k.String() + " " + fmt.Sprintf(format, args...))
		f.Signature, f.Roles, f.Example = names, []string{k.Role()}, o.Layer(k.Hop).Example()
		found = search.Merge(found, []search.Own{{Finding: f, Repeat: func(kit *lab.Kit) bool { return len(o.Witnesses(kit)) > 0 }}})
	}
	owners := map[uint64]key{}
	for _, k := range o.keys {
		for at, piece := range pieces(k.bytes, 1) {
			other, taken := owners[piece]
			switch {
			case !taken || other.name == shared && other.Hop == k.Hop && k.name != shared:
				owners[piece] = k
			case other.Hop == k.Hop && other.name == k.name:
				report(k, reports.CodeKeyOverlap, k.name, "repeats its own bytes, at %d", at)
			case !o.mayOverlap(other, k):
				report(k, reports.CodeKeyOverlap, overlap(k, other), "overlaps %s", other)
			}
		}
	}
	o.places(o.replyKey(kit, owners), func(place string, seen []byte, mayKnow func(key) bool) {
		for at := range len(seen) - pieceSize + 1 {
			k, leaked := owners[binary.LittleEndian.Uint64(seen[at:])]
			if leaked && !mayKnow(k) {
				report(k, reports.CodeKeyShown, k.name, "can be read from %s, at byte %d", place, at)
			}
		}
	})
	for hop, s := range o.Steps {
		// A relay that explains a drop may say too much.
		var reason string
		spoilt := search.Flip(len(kit.Header(s.Packet))-1, 0).Apply(s.Packet)
		_ = kit.Attempt(func() { reason = strings.ToLower(o.Layer(hop).Process(kit, spoilt).Reason) }) // the guard keeps a crash
		for _, k := range o.keys {
			if len(k.bytes) >= pieceSize && len(slices.Compact(slices.Clone(k.bytes[:pieceSize]))) > 4 &&
				strings.Contains(reason, hex.EncodeToString(k.bytes[:pieceSize])) {
				report(k, reports.CodeKeyShown, k.name, "can be read from the reason that %s gives for a drop", s.Name())
			}
		}
		if k, shift, leaked := o.inKeystream(hop); leaked {
			const text = "can be read from the XOR of the packets on both sides of %s, at a shift of %d"
			report(k, reports.CodeKeyShown, k.name, text, k.Name(), shift)
		}
	}
	return found
}

func overlap(a, b key) string {
	if a.name == b.name {
		return a.name
	}
	return min(a.name, b.name) + " " + max(a.name, b.name)
}

// mayOverlap allows a key to be a part of its own shared secret, and the sender
// to hold, under names of its own, keys of the reply that it made.
func (o Onion) mayOverlap(earlier, later key) bool {
	if earlier.Hop == later.Hop {
		return earlier.name == shared || later.name == shared
	}
	isRelays := func(k key) bool { return k.name == later.name && k.Expected() == scheme.Forward }
	isGiven := earlier.Role() != fault.Exit || bytes.Contains(o.Steps[earlier.Hop].Out.View, later.bytes)
	return later.Role() == fault.Sender && earlier.Hop >= o.shape.N-1 && !slices.ContainsFunc(o.keys, isRelays) && isGiven
}

var hexWord = regexp.MustCompile(`([0-9a-fA-F]{2}){8,}`)

// isTag allows a replay tag to be listed among the secrets, or to be cut from a
// shared secret that is long enough for all the keys.
func isTag(k key, tag []byte) bool {
	name := strings.ToLower(k.name)
	listed := strings.Contains(name, "tag") || strings.Contains(name, "replay") || name == "tau"
	return listed || k.name == shared && len(k.bytes) > max(64, 2*len(tag))
}

// places lists what others see, each with the keys that it may rightly hold.
func (o Onion) places(replyKey []byte, visit func(place string, seen []byte, mayKnow func(key) bool)) {
	for _, s := range o.Steps {
		visit("the packet for "+s.Name(), s.Packet, func(key) bool { return false })
		place := s.Name() + "'s view"
		if s.Replies() {
			place += ", which holds the reply block"
		}
		visit(place, s.Out.View, func(k key) bool {
			return k.Hop == s.Hop || s.Role() == fault.Sender || s.Replies() && bytes.Equal(k.bytes, replyKey)
		})
		visit("the replay tag of "+s.Name(), s.Out.ReplayTag, func(k key) bool { return k.Hop == s.Hop && isTag(k, s.Out.ReplayTag) })
		spelt, _ := hex.DecodeString(string(hexWord.Find([]byte(s.Out.Reason))))
		given := slices.Concat(s.Out.Next, s.Out.Data, s.Out.Receiver, s.Out.Message, s.Onward.Next, []byte(s.Out.Reason), spelt)
		visit("what "+s.Name()+" gives out", given, func(key) bool { return false })
	}
}

// replyKey returns the one key of the sender's that the reply block may hold. If
// the scheme can seal, the replier must really encrypt with it.
func (o Onion) replyKey(kit *lab.Kit, owners map[uint64]key) []byte {
	exit := o.Layer(o.shape.N - 1)
	for at := range len(exit.Out.View) - pieceSize + 1 {
		k, shown := owners[binary.LittleEndian.Uint64(exit.Out.View[at:])]
		if !shown || k.Role() != fault.Sender || k.name == shared {
			continue
		}
		if !kit.CanSeal() {
			return k.bytes
		}
		changed := search.Flip(at, 0).Apply(exit.Out.View)
		var reply scheme.Outcome
		_ = kit.Attempt(func() { reply = exit.Answer(kit, kit.Seal(exit.Relay, exit.Packet, changed)) }) // the guard keeps a crash
		if reply.Kind == scheme.Forward && !bytes.Equal(kit.Sizes.Payload(reply.Packet), kit.Sizes.Payload(exit.Onward.Packet)) {
			return k.bytes
		}
	}
	return nil
}

// inKeystream looks for a relay's keys in the XOR of its input and its output, at
// any shift. With the output's pieces in a set, that takes linear time.
func (o Onion) inKeystream(hop int) (k key, shift int, found bool) {
	in, out := o.Steps[hop].Packet, o.Steps[hop].Out.Packet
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
		if k.Hop != hop {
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
