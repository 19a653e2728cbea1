// Package session plays sequences of operations against a relay's own replay
// filter, holds its answers against a model, and shrinks a sequence that fails.
package session

import (
	"fmt"
	"slices"
	"strings"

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

// describe words the steps, with the onion that they are about.
func (s session) describe(about *onion) string {
	const mostSteps = 8
	var words []string
	for i := 0; i < len(s); i++ {
		burst := s[i]
		for ; len(burst) > 0 && !burst.has(about) && i+1 < len(s) && len(s[i+1]) > 0 && !s[i+1].has(about); i++ {
			burst = append(slices.Clip(burst), s[i+1]...)
		}
		words = append(words, burst.describe(about))
	}
	if len(words) > mostSteps {
		words = slices.Replace(words, mostSteps/2, len(words)-mostSteps/2, "…")
	}
	return "open; " + strings.Join(words, "; ")
}

func (b step) has(o *onion) bool {
	return slices.ContainsFunc(b, func(p *packet) bool { return p.of == o })
}

func (b step) describe(about *onion) string {
	const mostNamed = 5
	name := func(p *packet) string {
		switch {
		case p.of != about:
			return "another onion"
		case p.change != "":
			return "the onion changed by " + p.change
		}
		return "the onion"
	}
	var words []string
	for i, run := 0, 1; i < len(b); i, run = i+run, 1 {
		for i+run < len(b) && name(b[i+run]) == name(b[i]) {
			run++
		}
		switch {
		case run == 1:
			words = append(words, name(b[i]))
		case b[i].of != about:
			words = append(words, fmt.Sprint(run, " other onions"))
		default:
			words = append(words, fmt.Sprint(name(b[i]), " ", run, " times"))
		}
	}
	switch {
	case len(b) == 0:
		return "restart"
	case len(b) == 1 || !b.has(about):
		return "receive " + words[0]
	case len(words) > mostNamed:
		return fmt.Sprint("receive a burst of ", len(b), " packets with the onion among them")
	}
	return "receive in one burst " + strings.Join(words, ", ")
}
