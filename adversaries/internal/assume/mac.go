package assume

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// HeaderIntegrity checks that no changed header is accepted.
func HeaderIntegrity(l game.Checks) game.Check {
	bits := probe.Headers(l.Lab)
	scan := probe.Scan{ThoroughOnly: true, Changes: func(p *probe.Prober) {
		n := 0
		try := func(code reports.Code, changes []search.Change) {
			for _, c := range changes {
				if n++; p.Takes(n - 1) {
					p.Try(masked(c, bits.Witnesses), judgeAs(code))
				}
			}
		}
		try("", everyValue(p))
		try(reports.CodeMACLinear, slices.Concat(cancelling(p), moved(p)))
		try(reports.CodeMACShort, cutShort(p))
		for _, c := range learnt(p) {
			p.Try(masked(c, bits.Witnesses), judgeAs(reports.CodeMACLinear))
		}
	}}
	more := scan.Run(l.Lab)
	// A change to several places may need certain bytes, so it cannot be tried on other onions.
	single, several := probe.Select(more.Witnesses, probe.Harms...)
	if more.Witnesses = single; l.Effort.Changes < math.MaxInt { // not all unchecked bytes are known, and masked
		several = probe.Sampled(several)
	}
	found := bits.Found
	found.Witnesses, _ = probe.Select(slices.Concat(bits.Witnesses, probe.ByChance(l.Lab, more).Witnesses), probe.Harms...)
	found.Witnesses = search.Merge(found.Witnesses, several)
	tries := bits.Changes + more.Changes
	l.Reach = fmt.Sprintf("it made %d changes to headers: each bit, each value of the bytes that are not random, "+
		"moved blocks, a MAC cut short, and changes that a checksum misses", tries)
	untried(l, true, fmt.Sprintf("forgeries rarer than 1 in %d, and algebra on the MAC", max(tries/7, 1)), "")
	untried(l, !l.CanSeal && l.Traits.Unseeded, "a linear MAC other than the common checksums", fault.SealOrSeeded)
	sample := probe.HeaderScan.Sample(l.Lab)
	return search.Check(l.Lab, found, func(k *lab.Kit, s shape.Shape) []search.Own {
		return probe.Sampled(sample(k, s))
	})
}

// judgeAs gives an accepted header a code that follows from the change, if there is one.
func judgeAs(code reports.Code) probe.Judge {
	return func(k *lab.Kit, at shape.Layer, packet []byte) (scheme.Outcome, *reports.Finding) {
		out, f := probe.JudgeHeader(k, at, packet)
		if bytes.Equal(k.Header(packet), k.Header(at.Packet)) { // the payload began with the byte that was cut
			f = nil
		} else if f != nil && code != "" {
			f = new(code.Finding("it accepts the changed header"))
		}
		return out, f
	}
}

// masked leaves alone the bytes that are known to be unchecked, so what still passes is another fault.
func masked(c search.Change, known []search.Own) search.Change {
	apply := c.Apply
	c.Apply = func(packet []byte) []byte {
		changed := apply(packet)
		for _, w := range known {
			for _, s := range w.Spots {
				if end := s.Offset + s.Size; c.Scattered && !w.IsCrash() && !w.Rare && end <= min(len(packet), len(changed)) {
					copy(changed[s.Offset:end], packet[s.Offset:end])
				}
			}
		}
		return changed
	}
	return c
}

// whole makes a change to several places of a header.
func whole(p *probe.Prober, name string, rewrite func(header []byte)) search.Change {
	c := search.Rewrite(name, 0, len(p.Header(p.At.Packet)), rewrite)
	c.Scattered = true
	return c
}

// everyValue gives each value to the bytes that take few in honest headers, such as a version.
func everyValue(p *probe.Prober) (changes []search.Change) {
	const samples, few, mostBytes = 8, 2, 24
	header := p.Header(p.At.Packet)
	values := make([][]byte, len(header))
	for range samples {
		other := p.At.Site().Reach(p.Kit).Packet
		for offset := range min(len(header), len(other)) {
			if !slices.Contains(values[offset], other[offset]) {
				values[offset] = append(values[offset], other[offset])
			}
		}
	}
	var plain []int
	for offset := range header {
		if len(values[offset]) <= few {
			plain = append(plain, offset)
		}
	}
	if len(plain) > mostBytes { // a version or a length is near the start
		plain = append(plain[:mostBytes/2:mostBytes/2], search.Spread(plain[mostBytes/2:], mostBytes/2)...)
	}
	for _, offset := range plain {
		for value := range 256 {
			name := fmt.Sprintf("%#02x at byte %d", value, offset)
			changes = append(changes, search.Rewrite(name, offset, 1, func(b []byte) { b[0] = byte(value) }))
		}
	}
	return changes
}

// starts lists some offsets at which two blocks fit. A MAC's blocks may be aligned in any way.
func starts(header, block int) []int {
	const most = 48
	all := make([]int, max(0, header-2*block+1))
	for i := range all {
		all[i] = i
	}
	return append(search.Spread(all, most), all[len(all)/2:min(len(all)/2+block, len(all))]...)
}

// moved swaps and repeats blocks, which a MAC that adds up its blocks does not notice.
func moved(p *probe.Prober) (changes []search.Change) {
	for _, block := range []int{1, 2, 4, 8, 16, 32, 64} {
		for _, at := range starts(len(p.Header(p.At.Packet)), block) {
			where := fmt.Sprintf("the %d bytes at %d", block, at)
			changes = append(changes, whole(p, where+" swapped with the next", func(h []byte) {
				copy(h[at:], slices.Concat(h[at+block:][:block], h[at:][:block]))
			}), whole(p, where+" repeated", func(h []byte) { copy(h[at+block:][:block], h[at:]) }))
		}
	}
	return changes
}

// cancelling makes changes that leave the common checksums as they are.
func cancelling(p *probe.Prober) (changes []search.Change) {
	size := len(p.Header(p.At.Packet))
	for _, apart := range []int{1, 2, 4, 8, 16, 32} {
		for _, at := range search.Spread(starts(size, apart), 8) {
			where := fmt.Sprintf("bytes %d and %d", at, at+apart)
			changes = append(changes, whole(p, "one bit flipped in both "+where,
				func(h []byte) { h[at], h[at+apart] = h[at]^1, h[at+apart]^1 }),
				whole(p, "1 moved between "+where, func(h []byte) { h[at], h[at+apart] = h[at]+1, h[at+apart]-1 }))
		}
	}
	// A CRC does not notice its own polynomial, in either order of bits, and Adler's sum not +1 −2 +1.
	patterns := []string{"410671db01", "0104c11db7", "f176ec0501", "110801", "011021", "034001", "018005", "851e0eaf2bafd89201"}
	for _, apart := range []int{1, 2, 4} {
		for _, at := range search.Spread(starts(size, 5*apart), 6) {
			for _, text := range patterns {
				pattern, _ := hex.DecodeString(text) // the constants are hex
				changes = append(changes, whole(p, fmt.Sprintf("%x XORed in at byte %d, %d apart", pattern, at, apart), func(h []byte) {
					for i, b := range pattern {
						h[at+i*apart] ^= b
					}
				}))
			}
			changes = append(changes, whole(p, fmt.Sprintf("+1, −2 and +1 at byte %d, %d apart", at, apart), func(h []byte) {
				h[at], h[at+apart], h[at+2*apart] = h[at]+1, h[at+apart]-2, h[at+2*apart]+1
			}))
		}
	}
	return changes
}

// cutShort blanks and removes the end of the MAC, and tries every value of one that is tiny.
func cutShort(p *probe.Prober) (changes []search.Change) {
	size := len(p.Header(p.At.Packet))
	gamma, named := p.Lab.Field("gamma")
	if !named || gamma.Offset+gamma.Size > size {
		gamma = scheme.Field{Offset: max(0, size-32), Size: min(size, 32)}
	}
	end := gamma.Offset + gamma.Size
	for cut := 1; cut <= min(gamma.Size, 64); cut++ {
		for _, fill := range []byte{0, 0xff} {
			name := fmt.Sprintf("%#02x in the last %d bytes of the MAC", fill, cut)
			changes = append(changes, whole(p, name, func(h []byte) { copy(h[end-cut:end], bytes.Repeat([]byte{fill}, cut)) }))
		}
		without := slices.Delete(bytes.Clone(p.At.Packet), end-cut, end)
		changes = append(changes, search.Replace(fmt.Sprintf("a MAC without its last %d bytes", cut), without))
	}
	for value := 0; named && gamma.Size <= 2 && p.At.Role() == fault.Exit && value < 1<<(8*gamma.Size); value++ {
		changes = append(changes, whole(p, fmt.Sprintf("a changed header with the MAC %#x", value), func(h []byte) {
			h[gamma.Offset], h[end-1], h[(end+size-gamma.Size-1)%size] = byte(value>>8), byte(value), ^h[(end+size-gamma.Size-1)%size]
		}))
	}
	return changes
}

// learnt takes the difference between two valid headers under one key, and carries it to this one.
func learnt(p *probe.Prober) (changes []search.Change) {
	carry := func(from, to []byte) {
		if from, to = p.Header(from), p.Header(to); len(from) != len(to) || len(from) != len(p.Header(p.At.Packet)) {
			return
		}
		changes = append(changes, whole(p, "a difference between two headers of another onion, XORed in", func(h []byte) {
			copy(h, world.Transplant(from, to, h))
		}), whole(p, "a difference between two headers of another onion, added", func(h []byte) {
			for i := range h {
				h[i] += to[i] - from[i]
			}
		}))
	}
	if other := p.At.Site().Reach(p.Kit); p.CanSeal() {
		inHeader := min(len(other.Out.View), len(p.Header(other.Packet)))
		for range 8 {
			carry(other.Packet, p.Seal(other.Relay, other.Packet, search.Flip(p.IntN(inHeader), p.IntN(8)).Apply(other.Out.View),
				other.Pending()...))
		}
	}
	if c := p.At.Onion.Shape.Own(p.Kit.Kit); !p.Lab.Traits.Unseeded && p.At.Hop == 0 && len(c.Path) > 1 {
		other := c
		other.Path = append(slices.Clone(c.Path[:len(c.Path)-1]), p.NewRelay())
		alike := p.FormAlike(c, other)
		carry(alike[0], alike[1])
	}
	return changes
}
