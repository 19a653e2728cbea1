package probe

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
)

// blanks gives one value to all of a view from some offset on, up to the whole
// payload and the whole view. A parser that looks for a marker finds none there.
func (s *sealer) blanks() {
	const places = 32
	payload := max(0, len(s.view)-len(s.Sizes.Payload(s.At.Packet)))
	var offsets []int
	for i := range places {
		offsets = append(offsets, i*len(s.view)/places, payload+i*4, len(s.view)-1-i)
	}
	if at := bytes.Index(s.view, s.At.Out.Message); at >= 0 {
		offsets = append(offsets, at, at-1, at-2, at-4)
	}
	for i, from := range offsets {
		for _, value := range []byte{0, 1, 0x80, 0xff} {
			if name := fmt.Sprintf("a sender's %02x from byte %d of the view on", value, from); s.Takes(i) && 0 <= from &&
				from < len(s.view) {
				c := s.change(name, from, len(s.view)-from, func(view []byte) { copy(view[from:], bytes.Repeat([]byte{value}, len(view))) })
				c.Scattered = true
				s.Try(c, s.judge)
			}
		}
	}
}

// names puts the relay's own name, and names of nobody, wherever its view has a
// name, and where a relay's view has the next one.
func (s *sealer) names() {
	own := s.At.Relay.Name
	offsets := []int{bytes.Index(s.view, own)}
	for _, name := range [][]byte{s.At.Onward.Next, s.At.Out.Receiver} {
		if len(name) > 0 {
			offsets = append(offsets, bytes.Index(s.view, name))
		}
	}
	if relay := shape.Of(s.Sizes.EveryRole()).Send(s.Kit).Steps[0].Out; len(relay.Next) > 0 {
		offsets = append(offsets, bytes.Index(relay.View, relay.Next))
	}
	if reply := s.At.Answer(s.Kit, s.At.Packet); len(reply.Next) > 0 {
		offsets = append(offsets, bytes.Index(s.view, reply.Next))
	}
	slices.Sort(offsets)
	odd := []struct {
		what string
		name []byte
	}{
		{"the relay's own name", own}, {"the name of nobody", s.Random(len(own))}, {"a name of zeros", make([]byte, len(own))},
		{"a name of 0xff", bytes.Repeat([]byte{0xff}, len(own))}, {"the first relay's name", s.At.Onion.Path[0].Name},
	}
	for _, offset := range slices.Compact(offsets) {
		for _, o := range odd {
			if size := min(len(o.name), len(s.view)-offset); offset >= 0 && size > 0 {
				name := fmt.Sprintf("%s at byte %d of the view", o.what, offset)
				s.Try(s.change(name, offset, size, func(view []byte) { copy(view[offset:], o.name) }), s.judge)
			}
		}
	}
}

// frameLengths lists packet sizes around the limits of common frames and integer
// types, with room for a frame's own header, or for the packet's.
func frameLengths(header, packet int) (sizes []int) {
	for _, limit := range []int{1 << 7, 1 << 8, 1280, 1500, 1 << 11, 1 << 12, 1 << 13, 9000, 1 << 14, 1 << 15, 1 << 16, 1 << 17} {
		for _, room := range []int{0, 1, 2, 4, 8, 16, 20, 28, 32, 64, 128, 256, 512, header, packet - header, packet} {
			sizes = append(sizes, limit-room-1, limit-room, limit+room)
		}
	}
	slices.Sort(sizes)
	return append(slices.DeleteFunc(slices.Compact(sizes), func(size int) bool { return size <= packet }), 1<<20-1, 1<<20+1)
}
