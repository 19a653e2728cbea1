package adversaries

import (
	"fmt"

	"example.com/sphinxgames/scheme"
)

// A probe flips one bit of a packet.
type probe struct{ offset, bit int }

func (p probe) apply(packet []byte) []byte { return flipped(packet, p.offset, 1<<p.bit) }

func (p probe) describe(info scheme.Info) string {
	return fmt.Sprintf("bit %d of byte %d (%s)", p.bit, p.offset, fieldAt(info, p.offset))
}

// fieldAt names the part of a packet that holds a byte.
func fieldAt(info scheme.Info, offset int) string {
	for _, field := range info.Fields {
		if field.Offset <= offset && offset < field.Offset+field.Size {
			return field.Name
		}
	}
	if offset < info.HeaderSize {
		return "header"
	}
	return "payload"
}
