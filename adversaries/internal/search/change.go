package search

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/reports"
)

// A Change turns a packet into another. It can be made to any packet of its site.
type Change struct {
	// Offset and Size say which bytes it is about. Size is 0 if it changes the length,
	// or replaces the whole packet.
	Offset, Size int
	// InView says that they are bytes of the view, changed behind the MAC.
	InView bool
	// Scattered says that it touches several places, and so says little about where a fault is.
	Scattered bool
	Apply     func(packet []byte) []byte

	Name string // if empty, it flips bit
	bit  int
}

// Flip flips one bit, if the packet has it.
func Flip(offset, bit int) Change {
	return Change{Offset: offset, Size: 1, bit: bit, Apply: func(packet []byte) []byte {
		changed := bytes.Clone(packet)
		if 0 <= offset && offset < len(changed) {
			changed[offset] ^= 1 << bit
		}
		return changed
	}}
}

// Rewrite changes a range of a packet in place, if the packet has it.
func Rewrite(name string, offset, size int, rewrite func([]byte)) Change {
	return Change{Offset: offset, Size: size, Name: name, Apply: func(packet []byte) []byte {
		changed := bytes.Clone(packet)
		if offset+size <= len(changed) {
			rewrite(changed[offset:][:size])
		}
		return changed
	}}
}

// Resize cuts a packet, or appends bytes that look random.
func Resize(by int) Change {
	name := fmt.Sprintf("a packet longer by %d", by)
	if by < 0 {
		name = fmt.Sprintf("a packet shorter by %d", -by)
	}
	return Change{Name: name, Apply: func(packet []byte) []byte {
		if by < 0 {
			return packet[:max(0, len(packet)+by)]
		}
		return slices.Concat(packet, seed.FromText(string(packet)).Bytes(by))
	}}
}

// Touches reports whether the change overlaps a range, wherever that is counted from.
func (c Change) Touches(s reports.Spot) bool {
	return s.Offset < c.Offset+c.Size && c.Offset < s.Offset+s.Size
}

// Describe words a change to a packet of this size.
func (c Change) Describe(l *lab.Lab, size int) string {
	if c.Name != "" {
		return c.Name
	}
	return fmt.Sprintf("bit %d of byte %d (%s)", c.bit, c.Offset, l.FieldAt(size, c.Offset))
}

// Replace sends another packet in place of the site's.
func Replace(name string, packet []byte) Change {
	return Change{Name: name, Apply: func([]byte) []byte { return packet }}
}
