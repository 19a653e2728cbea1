package session

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/scheme"
)

const (
	largestBurst = 257
	// A request and a search hold about this many bytes of packets, at most.
	burstBytes, fillBytes = 2 << 20, 32 << 20
)

// A stock is onions that all reach one relay. Sessions share them.
type stock struct {
	// relays starts with that one. The others make up the paths.
	relays  []scheme.Relay
	pending [][]byte
	// onions has each role and each form. Plain ones only fill a burst.
	onions, plain []*onion
	crashes       []search.Own
}

func sharedStock(l *lab.Lab) *stock {
	return l.Shared("filter stock", func(l *lab.Lab) any { return newStock(l) }).(*stock)
}

func newStock(l *lab.Lab) *stock {
	const moreSites = 16
	s, sites := new(stock), shape.Smallest(l.Sizes)
	thorough := len(sites)
	for i, of := range search.Spread(shape.Every(l).Within(l).Shapes, min(moreSites, l.Effort.Changes)) {
		hops := of.N + of.Back
		sites = append(sites, shape.Site{Shape: of.With(shape.Contents(i % shape.Kinds)), Hop: []int{i % hops, of.N - 1, hops - 1}[i%3]})
	}
	l.Own(1, func(_ int, k *lab.Kit) {
		for range l.Info.MaxPath + l.Info.MaxBack {
			s.relays = append(s.relays, k.NewRelay())
		}
	})
	layers := make([]shape.Layer, len(sites))
	l.Own(len(sites), func(i int, k *lab.Kit) { layers[i] = sites[i].ReachFirstOf(k, s.relays) })
	for _, at := range layers {
		s.pending = append(s.pending, at.Pending()...)
	}

	var accepted []search.Change
	for _, w := range probe.Headers(l).Witnesses {
		for _, in := range w.Inputs {
			if !w.IsCrash() {
				accepted = append(accepted, in.Change)
			}
		}
	}
	keys, crashes := probe.KeyChanges(probe.Keys(l)), make([][]search.Own, len(sites))
	s.onions = make([]*onion, len(sites))
	l.Own(len(sites), func(i int, k *lab.Kit) {
		changes := slices.Concat(changesTo(k, layers[i], i < thorough), search.Spread(accepted, largestBurst/8))
		if i < thorough {
			changes = append(changes, keys...)
		}
		s.onions[i], crashes[i] = s.withForms(l, k, layers[i], search.Spread(changes, 2*min(l.Effort.Changes, largestBurst)))
	})
	s.crashes = search.Merge(crashes...)
	s.plain = s.fresh(l, min(burstSize(l), 2*l.Effort.Samples))
	return s
}

func burstSize(l *lab.Lab) int { return max(2, min(largestBurst, burstBytes/l.Traits.PacketSize)) }

// fresh forms onions for which the relay is the first hop.
func (s *stock) fresh(l *lab.Lab, n int) []*onion {
	const perTrial = 32
	onions, site := make([]*onion, n), shape.Site{Shape: shape.Of(l.Info.MinPath, 0)}
	l.Own((n+perTrial-1)/perTrial, func(part int, k *lab.Kit) {
		for i := part * perTrial; i < min(n, (part+1)*perTrial); i++ {
			sent, _ := k.Form(site.Over(k.Kit, s.relays))
			onions[i] = newOnion(site, sent)
		}
	})
	return onions
}

func newOnion(at shape.Site, sent []byte) *onion {
	o := &onion{Site: at}
	o.real = &packet{of: o, bytes: sent}
	return o
}

// changesTo lists changes to the payload, to the length and all over the header.
func changesTo(k *lab.Kit, at shape.Layer, thorough bool) (changes []search.Change) {
	size, header, flips := len(at.Packet), len(k.Header(at.Packet)), 2
	if header < size {
		changes = append(changes, search.Flip(size-1, 0), search.Flip(header+k.IntN(size-header), k.IntN(8)))
	}
	changes = append(changes, search.Flip(header-1, 0), search.Resize(1), search.Resize(-1))
	if second, isReply := at.SecondReply(k); isReply {
		changes = append(changes, search.Replace("a second reply through its reply block", second))
	}
	if thorough {
		flips = 24
		for _, field := range k.Info().Fields {
			changes = append(changes, search.Flip(field.Offset, 0), search.Flip(field.Offset+field.Size-1, 7))
		}
	}
	for i := range flips {
		changes = append(changes, search.Flip((i*header+k.IntN(max(header, 1)))/flips, k.IntN(8)))
	}
	return changes
}

// withForms sorts changed packets by what process, which has no filter, makes of them.
func (s *stock) withForms(l *lab.Lab, k *lab.Kit, at shape.Layer, changes []search.Change) (_ *onion, crashes []search.Own) {
	o, tried := newOnion(at.Site(), at.Packet), map[string]bool{string(at.Packet): true}
	o.state = slices.Concat(at.Pending()...)
	honest := shape.Expect(k.Kit, s.process(k, o.real), at.Expected())
	for _, c := range changes {
		p := &packet{of: o, bytes: c.Apply(at.Packet), change: c.Describe(l, len(at.Packet))}
		if tried[string(p.bytes)] {
			continue
		}
		tried[string(p.bytes)], p.headerChanged = true, !bytes.Equal(k.Header(p.bytes), k.Header(at.Packet))
		var out scheme.Outcome
		switch crash := k.Attempt(func() { out = s.process(k, p) }); {
		case crash != nil:
			crashes = append(crashes, search.Own{Finding: lab.Crash(crash)})
		case out.Kind == scheme.Drop:
			p.dropped, o.spoiled = true, append(o.spoiled, p)
		case out.Kind == honest.Kind && bytes.Equal(out.Next, honest.Next): // or else it is noise that passed a short MAC
			o.copies = append(o.copies, p)
		}
	}
	return o, crashes
}

func (s *stock) process(k *lab.Kit, p *packet) scheme.Outcome {
	return k.Process(s.relays[0], p.bytes, s.pending...)
}
