package learn

import (
	"bytes"
	"math/rand/v2"
	"slices"
)

// A Mask hides a leak, by putting noise in some bytes of every packet, or of one role's views.
type Mask struct {
	// Role is empty for a packet.
	Role   string `json:"role,omitempty"`
	InView bool   `json:"in_view,omitempty"`
	From   int    `json:"from"`
	To     int    `json:"to"`
	// Length hides all of each observation whose length differs between the worlds.
	Length bool `json:"length,omitempty"`
}

func (m Mask) fits(o Observation) bool {
	return !m.Length && (o.Kind.isPacket() && !m.InView || o.Kind.isView() && m.InView && o.Role == m.Role)
}

// Touches reports whether two masks hide the same bytes, or neighbouring ones.
func (m Mask) Touches(other Mask) bool {
	return m.Length == other.Length && m.InView == other.InView && m.Role == other.Role && m.From <= other.To && other.From <= m.To
}

// A Veil says which bytes of one set's samples are hidden. Besides the masks, it hides what only
// repeats other observations, so that each leak shows in one place: a keystream, and what a relay sends on.
type Veil struct {
	hidden [][]bool // for each part
	whole  []bool
}

// NewVeil is for samples whose contents are like those of one pair.
func NewVeil(layout []Observation, pair [2]Sample, masks []Mask) Veil {
	v := Veil{make([][]bool, len(layout)), make([]bool, len(layout))}
	for part, o := range layout {
		v.hidden[part] = make([]bool, max(len(pair[0].parts[part]), len(pair[1].parts[part])))
		otherLengths := pair[0].measures[part] != pair[1].measures[part]
		if o.Kind == Keystream || o.Kind != Known && otherLengths && slices.ContainsFunc(masks, func(m Mask) bool { return m.Length }) {
			v.whole[part] = true
		}
		for _, m := range masks {
			for i := max(m.From, 0); m.fits(o) && i < min(m.To, len(v.hidden[part])); i++ {
				v.hidden[part][i] = true
			}
		}
		if next := slices.IndexFunc(layout[part:], func(o Observation) bool { return o.Kind.isPacket() }); o.Kind.isView() && next > 0 {
			for _, s := range pair {
				markCopies(v.hidden[part], s.parts[part], s.parts[part+next])
			}
		}
	}
	return v
}

// markCopies marks the bytes of a view that a packet has too.
func markCopies(marks []bool, view, packet []byte) {
	const piece = 8
	pieces := make(map[[piece]byte]bool, len(packet))
	for at := range len(packet) - piece + 1 {
		pieces[[piece]byte(packet[at:])] = true
	}
	for at := range len(view) - piece + 1 {
		for i := 0; i < piece && pieces[[piece]byte(view[at:])]; i++ {
			marks[at+i] = true
		}
	}
}

// Over returns a sample with noise in what is hidden. The noise follows from a number, which must differ between samples.
func (v Veil) Over(s Sample, number int) Sample {
	noise, trial := rand.NewPCG(uint64(number), 0x5eed), make([]Observation, len(s.parts))
	for part, b := range s.parts {
		if v.whole[part] {
			continue
		}
		b = bytes.Clone(b)
		for i, hidden := range v.hidden[part][:min(len(b), len(v.hidden[part]))] {
			if hidden {
				b[i] = byte(noise.Uint64())
			}
		}
		trial[part].Bytes = b
	}
	veiled := Digest(trial)
	for part := range trial {
		if !v.whole[part] {
			veiled.measures[part] = s.measures[part] // a long part is not kept whole
		}
	}
	return veiled
}
