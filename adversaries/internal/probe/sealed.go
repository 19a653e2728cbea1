package probe

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A view this long is tried byte by byte at its ends only. The rest is tried in
// bulk, which keeps the number of tries from growing with the packet.
const viewHead, viewTail = 2048, 512

// SealSpace is the space of a site for [Sealed].
func SealSpace(_ *trial.Sizes, at shape.Layer) int { return min(len(at.Out.View), viewHead+viewTail) }

// Sealed changes the view of a site's packet, and seals it again.
//
// Most bytes are only passed on. A byte that a parser reads shows itself by
// changing the outcome, and gets every value and every sort of length. The
// others get every value too, but all at once.
func Sealed(p *Prober, judge Judge) {
	const block = 32
	s := sealer{Prober: p, judge: judge, view: p.At.Out.View, bulkTries: 4096}
	if len(s.view) == 0 {
		return
	}
	var inert []int
	if p.Thorough {
		s.usual = effectOf(p.honest(judge))
	}
	for offset := range s.view {
		if p.spent() {
			return
		}
		switch atEnds := offset < viewHead || offset >= len(s.view)-viewTail; {
		case !p.Thorough:
			if atEnds && p.Takes(offset) {
				s.try(offset, []byte{s.view[offset] ^ byte(1+p.IntN(255))})
			}
		case !p.Takes(offset / block):
		case !atEnds || !s.read(offset):
			inert = append(inert, offset)
		}
	}
	for value := 0; value < 256 && len(inert) > 0 && !p.spent(); value++ {
		s.inBulk(inert, byte(value))
	}
	if p.Thorough {
		s.blanks()
	}
	if p.Thorough && p.turn == 0 {
		s.names()
	}
}

type sealer struct {
	*Prober
	judge     Judge
	view      []byte
	usual     effect
	bulkTries int
}

// An effect is the part of an outcome that passing a byte on does not change.
type effect struct {
	kind                            scheme.Kind
	next, packet, message, to, data int
	reason                          string
}

func effectOf(out scheme.Outcome) effect {
	return effect{out.Kind, len(out.Next), len(out.Packet), len(out.Message), len(out.Receiver), len(out.Data), out.Reason}
}

// change gives the honest packet back where the sender cannot choose the bytes.
func (s *sealer) change(name string, offset, size int, edit func(view []byte)) search.Change {
	return search.Change{Offset: offset, Size: size, InView: true, Name: name, Apply: func(packet []byte) []byte {
		view, side := bytes.Clone(s.view), s.Kit
		if edit(view); bytes.Equal(view, s.view) {
			return packet
		}
		if !side.CanSeal() {
			side = side.Peer()
		}
		return side.Seal(s.At.Relay, packet, view, s.At.Pending()...)
	}}
}

func (s *sealer) try(offset int, value []byte) (out scheme.Outcome, found bool) {
	value = value[:min(len(value), len(s.view)-offset)]
	name := fmt.Sprintf("a sender's %x at byte %d of the view", value, offset)
	return s.Try(s.change(name, offset, len(value), func(view []byte) { copy(view[offset:], value) }), s.judge)
}

// read reports whether a byte changes the outcome. If so, it is tried in every way.
func (s *sealer) read(offset int) bool {
	original, effects := s.view[offset], 0
	probes := []byte{original ^ 1, original ^ 0x80, original ^ 0xfd}
	for _, value := range probes {
		if out, found := s.try(offset, []byte{value}); found || effectOf(out) != s.usual {
			effects++
		}
	}
	// Padding that is only searched for a marker hides nothing from a change in bulk.
	if effects == 0 || effects == 1 && s.isPadding(offset) {
		return false
	}
	s.apart(func(p *Prober) { (&sealer{Prober: p, judge: s.judge, view: s.view}).everyWay(offset, probes) })
	return true
}

// everyWay makes no view twice. Among zeros, many encodings of a number give the same one.
func (s *sealer) everyWay(offset int, probed []byte) {
	tried := map[string]bool{}
	for _, value := range probed {
		tried[string([]byte{value})] = true
	}
	once := func(value ...byte) {
		changed := value[:min(len(value), len(s.view)-offset)]
		for len(changed) > 0 && changed[len(changed)-1] == s.view[offset+len(changed)-1] {
			changed = changed[:len(changed)-1]
		}
		if !tried[string(changed)] {
			tried[string(changed)] = true
			s.try(offset, value)
		}
	}
	s.records(offset)
	for value := range byte(0xff) {
		once(value)
	}
	for _, number := range lengths(len(s.view) - offset) {
		once(number...)
	}
	once(0xff) // last, since it may announce a length of 64 bits
	s.insert(offset, s.view[offset])
}

// isPadding reports whether a byte lies well inside a run of one value.
func (s *sealer) isPadding(offset int) bool {
	const margin = 16
	around := s.view[max(0, offset-margin):min(len(s.view), offset+margin+1)]
	return bytes.Count(around, s.view[offset:][:1]) > 2*margin
}

// lengths lists integers in the usual encodings: near what is left of the view, and huge.
func lengths(left int) (all [][]byte) {
	near, huge := []uint64{uint64(left - 3), uint64(left - 2), uint64(left), uint64(left + 1)}, []uint64{1 << 63, math.MaxUint64}
	for _, n := range slices.Concat(near, []uint64{1<<8 - 1, 1 << 8, 1<<15 - 1, 1 << 15, 1<<16 - 2, 1<<16 - 1, 1 << 16, 1 << 30,
		1<<31 - 1, 1<<32 - 1}, huge) {
		all = append(all, binary.AppendUvarint(nil, n))
		for _, order := range []binary.AppendByteOrder{binary.BigEndian, binary.LittleEndian} {
			in16, in32, in64 := order.AppendUint16(nil, uint16(n)), order.AppendUint32(nil, uint32(n)), order.AppendUint64(nil, n)
			switch {
			case n < 1<<16:
				all = append(all, in16, append([]byte{0xfd}, in16...), in32)
			case n < 1<<32:
				all = append(all, in32, append([]byte{0xfe}, in32...), append([]byte{0xff}, in64...))
			default:
				all = append(all, in64, append([]byte{0xff}, in64...))
			}
		}
	}
	return append(all, bytes.Repeat([]byte{0x80}, 16), bytes.Repeat([]byte{0xff}, 16))
}

// insert writes a byte's own value in more bytes than it needs, and moves the rest along.
func (s *sealer) insert(offset int, n byte) {
	for _, long := range [][]byte{{0xfd, 0, n}, {0xfd, n, 0}, {0xfe, 0, 0, 0, n}, {0xff, 0, 0, 0, 0, 0, 0, 0, n}, {n | 0x80, n >> 7}} {
		name := fmt.Sprintf("a sender's %02x written as %x, at byte %d of the view", n, long, offset)
		s.Try(s.change(name, offset, 1, func(view []byte) { copy(view[offset:], slices.Concat(long, s.view[offset+1:])) }), s.judge)
	}
}

func (s *sealer) fill(offsets []int, value byte) search.Change {
	first, last := offsets[0], offsets[len(offsets)-1]
	name := fmt.Sprintf("a sender's %02x all over bytes %d–%d of the view", value, first, last)
	return s.change(name, first, last-first+1, func(view []byte) {
		for _, offset := range offsets {
			view[offset] = value
		}
	})
}

// inBulk gives one value to many bytes. If that changes the outcome, some of them
// may have hidden the rest, so it halves them. It reports whether it found a fault.
func (s *sealer) inBulk(offsets []int, value byte) bool {
	if len(offsets) == 1 {
		_, found := s.try(offsets[0], []byte{value})
		return found
	}
	c := s.fill(offsets, value)
	out, finding := s.peek(c, s.judge)
	if finding == nil && effectOf(out) == s.usual {
		return false
	}
	// Halving again for each value would only find the same fault again.
	isKnown := func(w search.Own) bool {
		return w.Code == finding.Code && w.Signature == finding.Signature && w.Site == finding.Site && w.Covers(c)
	}
	narrowed := finding != nil && slices.ContainsFunc(s.found, isKnown)
	if s.bulkTries--; s.bulkTries > 0 && !narrowed && !s.spent() {
		narrowed = s.inBulk(offsets[:len(offsets)/2], value)
		narrowed = s.inBulk(offsets[len(offsets)/2:], value) || narrowed
	}
	if finding != nil && !narrowed {
		s.keep(*finding)
	}
	return finding != nil || narrowed
}
