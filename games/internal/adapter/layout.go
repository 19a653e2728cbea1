package adapter

import (
	"bytes"
	"fmt"
	"slices"
	"sort"

	"example.com/sphinxgames/scheme"
)

// layout compares the declared end of the header with where a relay stops
// checking. A wrong one would make the challenger itself tell the worlds apart.
func (c check) layout(w sent) {
	packet, first := w.Steps[0].Packet, w.Steps[0].Out
	declared := c.HeaderSize(len(packet))
	for _, field := range c.Info.Fields {
		isHeader := field.Name == "alpha" || field.Name == "beta" || field.Name == "gamma"
		if end := field.Offset + field.Size; isHeader && end > declared {
			c.refuseSplit(len(packet), end, "the field is wrong", fmt.Sprintf("the header's field %s ends at byte %d", field.Name, end))
		}
	}
	if len(w.Path) < 2 {
		return
	}
	changed := func(offset int) (out scheme.Outcome) {
		flipped := bytes.Clone(packet)
		flipped[offset] ^= 1
		c.given(fmt.Sprintf("a packet with bit 0 of byte %d flipped", offset), func() { out = c.Process(w.Path[0], flipped) })
		return out
	}
	passes := func(offset int) bool { return sameAnswer(changed(offset), first) }
	open := sort.Search(len(packet), passes)
	if open == declared || open == 0 || len(packet)-open < c.Info.MessageSize || !c.allOf(open, len(packet), passes) {
		return
	}
	if open > declared {
		if c.allOf(declared, open, func(offset int) bool { return !passes(offset) }) {
			c.refuseSplit(len(packet), open, "relays check only the start of the payload",
				fmt.Sprintf("a relay checks the first %d bytes of a packet, and no more", open))
		}
		return
	}
	// What is merely left out of the MAC changes nothing, or the next header.
	next := first.Packet
	kept := max(0, open-len(packet)+len(next))
	actsAsPayload := func(offset int) bool {
		out := changed(offset)
		sameHeader := len(out.Packet) == len(next) && bytes.HasPrefix(out.Packet, next[:kept])
		return sameHeader && !bytes.Equal(c.ending(w, out), c.ending(w, first))
	}
	if actsAsPayload(open) && actsAsPayload(declared-1) {
		c.refuseSplit(len(packet), open, "those bytes of the header are outside the MAC, which is the format's fault",
			fmt.Sprintf("a relay treats bytes %d to %d as payload", open, declared-1))
	}
}

// ending is what the exit makes of the first relay's outcome, apart from the header.
func (c check) ending(w sent, out scheme.Outcome) []byte {
	if out.Kind == scheme.Forward {
		_ = c.Attempt(func() { out = w.Route.Walk(c, 1, len(w.Path), out.Packet).Last().Out })
	}
	return slices.Concat([]byte{byte(out.Kind)}, out.Receiver, out.Message, out.View)
}

// allOf tries both ends of a range, and some of what lies between.
func (c check) allOf(from, to int, holds func(int) bool) bool {
	const samples = 8
	for i := range samples + 1 {
		if !holds(from + i*(to-1-from)/samples) {
			return false
		}
	}
	return true
}

func (c check) refuseSplit(size, found int, otherwise, seen string) {
	field, declared := "header_size", c.Info.HeaderSize
	if c.Extras.VariableHeaders {
		field, declared, found = "payload_size", c.Extras.PayloadSize, size-found
	}
	c.refuse(fmt.Sprintf("set %s to %d; if %d is right, %s", field, found, declared, otherwise), "%s is %d, but %s", field, declared, seen)
}
