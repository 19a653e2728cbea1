package assume

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// A series is one part of many onions.
type series struct {
	name   string
	at     shape.Layer // of one of them
	values [][]byte
	// whole says that the part is a key, which must not repeat even if all are equal.
	whole bool
	// packets, for a part that follows from a layer's keys, has the layer of each value.
	packets [][]byte
}

type freshness struct {
	game.Checks
	keys []curve.Key
}

// FreshValues checks that what a sender draws never repeats.
func FreshValues(l game.Checks) game.Check {
	// The first layer is cheap to make, so many are compared, and fewer whole onions.
	const firstLayers, wholeOnions, senders, starts = 4096, 384, 128, 4
	r, most := freshness{l, probe.Keys(l.Lab)}, l.Effort.Changes
	found := search.Shapes(l.Lab, search.Found{}, func(k *lab.Kit, s shape.Shape, _ []search.Own) []search.Own {
		once := r.twins(k, s)
		if len(once) > 0 && len(r.twins(k, s)) > 0 {
			once[0] = probe.Recoded(once[0], reports.CodeFixedCoins)
		}
		return once
	})
	for _, gather := range []func() []series{
		func() []series { return r.firstLayers(32 * min(firstLayers/32, most)) },
		func() []series { return r.wholeOnions(min(wholeOnions, most)) },
		func() []series { return r.senders(min(senders, most)) }, func() []series { return r.copies(min(starts, most/8)) },
	} {
		if len(found.Witnesses) == 0 {
			found.Witnesses = r.firstRepeat(gather())
		}
	}
	l.Reach = fmt.Sprintf("no fresh value repeats in %d onions, which vouches for %d bits of freshness, and for %d in later layers",
		firstLayers, vouchedBits(firstLayers), vouchedBits(wholeOnions))
	if l.Restart != nil {
		l.Reach += "; nor between copies of the program that were started together"
	}
	untried(l, true, fmt.Sprintf("coins that are predictable, or have more than %d bits and still too few", vouchedBits(firstLayers)), "")
	if l.Restart == nil {
		const kind = fault.Randomness + ": fresh values that repeat between copies of a program"
		l.Untried = append(l.Untried, reports.Untried{Kind: kind, Needs: "the scheme as a program, with -exec"})
	}
	return search.Check(l.Lab, found, func(k *lab.Kit, s shape.Shape) []search.Own {
		c := s.Own(k.Kit)
		first, _ := k.Form(c)
		if second, _ := k.Form(c); !bytes.Equal(r.firstKey(first), r.firstKey(second)) {
			return nil
		}
		return witness(s.Send(k).Layer(0), reports.CodeRepeatedCoins, "two onions start with the same fresh values")
	})
}

// vouchedBits is the most bits with which some two of n values would be equal, 999 times in 1,000.
func vouchedBits(n int) int { return int(math.Log2(float64(n) * float64(n-1) / 2 / math.Log(1000))) }

// firstKey returns a packet's key or, if there is no telling where that is, its header.
func (r freshness) firstKey(packet []byte) []byte {
	if len(r.keys) == 0 || len(packet) < r.keys[0].Offset+r.keys[0].Size {
		return r.Header(packet)
	}
	return packet[r.keys[0].Offset:][:r.keys[0].Size]
}

// twins sends one onion twice. A value that is the same each time shows in no
// series, so this looks for what such a value leaves equal.
func (r freshness) twins(k *lab.Kit, s shape.Shape) []search.Own {
	if s.Contents != shape.Random {
		return nil
	}
	first := s.Send(k)
	second := first.Again(k)
	for hop, b := range second.Steps {
		at, what := first.Layer(hop), ""
		tag, payload := at.Out.ReplayTag, r.Payload(at.Packet)
		_, samePayload := common(r.Payload(b.Packet), payload, first.Message, first.Receiver)
		switch key := r.firstKey(at.Packet); {
		case bytes.Equal(key, r.firstKey(b.Packet)) && (varied(key) || hop == 0):
			what = "key"
		case r.reusesKey(first, hop):
			return witness(at, reports.CodeRepeatedCoins, "%s gets the key of an earlier hop of the same onion", at.Name())
		case needsNoSecret(k, at):
			return nil // its keys repeat for another reason
		case len(r.keys) == 0 && (samePayload || len(tag) > 0 && bytes.Equal(tag, b.Out.ReplayTag)) && r.sharesKey(at.Packet, b.Packet):
			what = "start of a header"
		case hop == at.N && repliesAlike(k, first, second):
			what = "encryption of one reply"
		default:
			continue
		}
		return witness(at, reports.CodeRepeatedCoins, "two onions over one path have the same %s at %s", what, at.Name())
	}
	return nil
}

// reusesKey leaves a key that a relay passes on as it is to the check of the KEM.
func (r freshness) reusesKey(o *shape.Onion, hop int) bool {
	same := func(s trial.Step) bool { return bytes.Equal(r.firstKey(s.Packet), r.firstKey(o.Steps[hop].Packet)) }
	return hop > 0 && slices.ContainsFunc(o.Steps[:hop], same) && (hop == len(o.Path) || !same(o.Steps[hop-1]))
}

func (r freshness) sharesKey(a, b []byte) bool {
	_, shared := common(r.Header(a), r.Header(b))
	return shared
}

// repliesAlike reports whether two reply blocks encrypt one reply alike.
func repliesAlike(k *lab.Kit, first, second *shape.Onion) bool {
	n := len(first.Path)
	other := second.Layer(n - 1)
	a, b := k.Sizes.Payload(first.Steps[n].Packet), k.Sizes.Payload(k.FormReply(other.Relay, other.Packet, first.Reply).Packet)
	_, alike := common(a, b, first.Reply)
	return alike && !probe.Shares(a, first.Reply)
}

// kept is as much of a packet as is compared.
func (r freshness) kept(packet []byte) []byte {
	const ofHeader, ofPayload = 4096, 64
	header, payload := r.Header(packet), r.Payload(packet)
	return slices.Concat(header[:min(len(header), ofHeader)], payload[:min(len(payload), ofPayload)])
}

func (r freshness) model(n, back int) (o *shape.Onion) {
	r.Own(1, func(_ int, k *lab.Kit) { o = shape.Of(n, back).Send(k) })
	return o
}

func (r freshness) firstLayers(n int) []series {
	model := r.model(r.Info.MinPath, 0)
	s := series{name: "the first layer", at: model.Layer(0), values: make([][]byte, n)}
	s.packets = s.values
	r.Own(n, func(i int, k *lab.Kit) { s.values[i] = r.kept(model.FormAgain(k)) })
	return []series{s}
}

// wholeOnions keeps each layer, what each relay decrypts and derives, and the sender's state.
func (r freshness) wholeOnions(n int) (all []series) {
	const ofView = 4096
	model, parts := r.model(r.EveryRole()), []string{"the packet for ", "the view of ", "the keys of "}
	for hop, step := range model.Steps {
		for _, part := range parts {
			all = append(all, series{name: part + step.Name(), at: model.Layer(hop), values: make([][]byte, n)})
		}
		own := all[hop*len(parts):]
		own[0].packets, own[2].packets = own[0].values, own[0].values
	}
	states := series{name: "the sender's state", at: model.Layer(len(model.Steps) - 1), values: make([][]byte, n)}
	r.Own(n, func(i int, k *lab.Kit) {
		o := model.Again(k)
		states.values[i] = o.State
		for hop, step := range o.Steps {
			own := all[hop*len(parts):]
			own[0].values[i], own[1].values[i] = r.kept(step.Packet), bytes.Clone(step.Out.View[:min(len(step.Out.View), ofView)])
			if r.Traits.Secrets {
				own[2].values[i] = k.Secrets(step.Relay, step.Packet, o.Pending(hop)...)["shared"]
			}
		}
	})
	// What a relay decrypts holds the next layer, so a repeat there says less.
	slices.SortStableFunc(all, func(a, b series) int { return len(b.packets) - len(a.packets) })
	return append(all, states)
}

// senders compares the keys of onions and reply blocks that have nothing in common.
func (r freshness) senders(n int) []series {
	model := r.model(r.Near(1))
	s := series{name: "the key of an onion or a reply block", at: model.Layer(0), values: make([][]byte, 2*n), whole: true}
	r.Own(n, func(i int, k *lab.Kit) {
		o := model.Shape.Send(k)
		if s.values[2*i] = r.firstKey(o.Steps[0].Packet); len(o.Back) > 0 {
			s.values[2*i+1] = r.firstKey(o.Steps[len(o.Path)].Packet)
		}
	})
	return []series{s}
}

// copies compares the first onions of programs that start within a moment of each other.
func (r freshness) copies(starts int) []series {
	const together = 2
	model := r.model(r.Info.MinPath, 0)
	s := series{name: "the key of the first onion of a new copy of the program", at: model.Layer(0), whole: true}
	for i := 0; i < starts && r.Restart != nil; i++ {
		r.Restart()
		keys := make([][]byte, together)
		r.Own(together, func(i int, k *lab.Kit) { keys[i] = r.firstKey(model.FormAgain(k)) })
		s.values = append(s.values, keys...)
	}
	return []series{s}
}

func (r freshness) firstRepeat(all []series) []search.Own {
	for _, s := range all {
		a, b, found := s.repeat()
		switch {
		case !found:
		case s.packets != nil && len(r.keys) > 0 && !bytes.Equal(r.firstKey(s.packets[a]), r.firstKey(s.packets[b])):
			const text = "%s repeats in two of %d onions though their alphas differ, so a layer's keys have too few bits"
			return witness(s.at, reports.CodeFewKeys, text, s.name, len(s.values))
		default:
			const text = "%s repeats: of %d onions, numbers %d and %d have the same fresh bytes there"
			return witness(s.at, reports.CodeRepeatedCoins, text, s.name, len(s.values), a+1, b+1)
		}
	}
	return nil
}

// repeat looks for two values that agree in a window of bytes which vary, too long for chance.
func (s series) repeat() (a, b int, found bool) {
	const windowSize, mostWindows = 16, 96
	var varying []int
	for offset := 0; !s.whole && offset < len(s.values[0]); offset++ {
		if slices.ContainsFunc(s.values, func(v []byte) bool { return offset < len(v) && v[offset] != s.values[0][offset] }) {
			varying = append(varying, offset)
		}
	}
	windows := slices.Collect(slices.Chunk(varying[:len(varying)/windowSize*windowSize], windowSize))
	if s.whole {
		windows = [][]int{nil}
	}
	owners := make(map[string]int, len(s.values))
	for _, offsets := range search.Spread(windows, mostWindows) {
		clear(owners)
		for i, value := range s.values {
			if !s.whole {
				if value = pick(value, offsets); !varied(value) {
					continue // padding that is sometimes blank is another fault
				}
			}
			if earlier, taken := owners[string(value)]; taken && len(value) > 0 {
				return earlier, i, true
			}
			owners[string(value)] = i
		}
	}
	return 0, 0, false
}

func pick(b []byte, offsets []int) []byte {
	picked := make([]byte, len(offsets))
	for i, offset := range offsets {
		if offset < len(b) {
			picked[i] = b[offset]
		}
	}
	return picked
}
