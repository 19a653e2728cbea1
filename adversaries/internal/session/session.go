// Package session plays sequences of operations against a relay's own replay
// filter, holds its answers against a model, and shrinks a sequence that fails.
package session

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
)

// An onion is one of the adversary's own, as it reaches the relay.
type onion struct {
	shape.Site
	real  *packet
	state []byte // the relay's, if it is the sender
	// The relay's process accepts the copies, and drops the spoiled ones.
	copies, spoiled []*packet
}

// A packet is one form of an onion.
type packet struct {
	of    *onion
	bytes []byte
	// change is empty for the packet as it was sent.
	change                 string
	dropped, headerChanged bool
}

// isForged says that the relay can tell the packet from the sender's, so that it must leave no trace.
func (p *packet) isForged() bool { return p.dropped && p.headerChanged }

// A step is a burst of packets or, with none, a restart.
type step []*packet

var restart step

// A session is what a relay gets after it starts with an empty filter.
type session []step

func singly(packets ...*packet) session { return inBursts(1, packets) }

func inBursts(size int, packets []*packet) (s session) {
	for burst := range slices.Chunk(packets, size) {
		s = append(s, burst)
	}
	return s
}

func reals(onions []*onion) (packets []*packet) {
	for _, o := range onions {
		packets = append(packets, o.real)
	}
	return packets
}

// An item is a packet of a session or, if that is nil, a restart.
type item struct {
	*packet
	step int
}

func (s session) items() (all []item) {
	for i, burst := range s {
		if len(burst) == 0 {
			all = append(all, item{step: i})
		}
		for _, p := range burst {
			all = append(all, item{p, i})
		}
	}
	return all
}

func sessionOf(items []item) (s session) {
	for i, it := range items {
		if i == 0 || it.step != items[i-1].step {
			s = append(s, restart)
		}
		if it.packet != nil {
			s[len(s)-1] = append(s[len(s)-1], it.packet)
		}
	}
	return s
}

// repeats marks the items that are replays of an onion other than this one.
func repeats(items []item, about *onion) []bool {
	seen, marks := map[*onion]bool{}, make([]bool, len(items))
	for i, it := range items {
		if it.packet != nil && it.of != about && !it.dropped {
			marks[i], seen[it.of] = seen[it.of], true
		}
	}
	return marks
}
