package trial

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// Sizes is all that a scheme says of its packets.
type Sizes struct {
	// Info has its defaults filled in. MaxBack is 0 if there are no replies, and
	// HeaderSize if headers vary.
	Info   scheme.Info
	Extras scheme.Extras
}

// CanReply reports whether the scheme has replies.
func (s *Sizes) CanReply() bool { return s.Info.MaxBack > 0 }

// MinBack is the shortest reply path, or 0 if there are no replies.
func (s *Sizes) MinBack() int { return min(s.Info.MinPath, s.Info.MaxBack) }

// HeaderSize returns where the payload of a packet of this size starts.
func (s *Sizes) HeaderSize(size int) int {
	if s.Extras.VariableHeaders {
		return max(0, size-s.Extras.PayloadSize)
	}
	return min(size, s.Info.HeaderSize)
}

// Header returns η: as much of the header as packet has.
func (s *Sizes) Header(packet []byte) []byte { return packet[:s.HeaderSize(len(packet))] }

// Payload returns δ: what follows the header.
func (s *Sizes) Payload(packet []byte) []byte { return packet[s.HeaderSize(len(packet)):] }

// Shortest is the least length of a message or a reply whose size is full.
func (s *Sizes) Shortest(full int) int {
	if s.Extras.VariableMessages {
		return min(s.Extras.MinMessageSize, full)
	}
	return full
}

// RandomMessage draws a message, and its length if that may vary.
func (s *Sizes) RandomMessage(r *seed.Stream) []byte {
	return randomBytes(r, s.Shortest(s.Info.MessageSize), s.Info.MessageSize)
}

// RandomData draws a hop's data, and its length if that may vary.
func (s *Sizes) RandomData(r *seed.Stream) []byte {
	return randomBytes(r, s.Extras.MinDataSize, s.Extras.DataSize)
}

func randomBytes(r *seed.Stream, least, most int) []byte {
	if least < most {
		most = least + r.IntN(most-least+1)
	}
	return r.Bytes(most)
}

// filled gives the least data to hops that have none.
func (s *Sizes) filled(data [][]byte, hops int) [][]byte {
	all := make([][]byte, hops)
	for i := range all {
		if all[i] = make([]byte, s.Extras.MinDataSize); i < len(data) {
			all[i] = append(all[i][:0], data[i]...)
		}
	}
	return all
}

// DataFor returns what the relay of layer i should be sent.
func (s *Sizes) DataFor(c Choice, i int) []byte {
	return slices.Concat(s.filled(c.PathData, len(c.Path)), s.filled(c.BackData, len(c.Back)))[i-1]
}

// onion returns a copy of a choice without the secret keys.
func (s *Sizes) onion(c Choice) scheme.Onion {
	o := scheme.Onion{Message: append([]byte{}, c.Message...), Receiver: bytes.Clone(c.Receiver), Path: Hops(c.Path), Back: Hops(c.Back)}
	if s.Extras.DataSize > 0 {
		o.PathData, o.BackData = s.filled(c.PathData, len(c.Path)), s.filled(c.BackData, len(c.Back))
	}
	return o
}
