package learn

import (
	"math"
	"math/bits"
)

// Suspicious is a quick look at a few samples a world, to say whether a search
// of many would pay. Sample i of each world must be of the same contents. If the
// suspicion rests on one pair alone, pair says which; otherwise it is -1.
//
// Coarse marks the offsets of a packet that take few values in any case, such as
// the prefix of a compressed point. A few of those are equal by chance.
//
// Look counts the earlier looks, each at half as many samples. A long path has so
// many bytes that chance passes the first, but only a real bias grows with the samples.
func Suspicious(layout []Observation, worlds [2][]Sample, coarse map[int]bool, look int) (pair int, suspicious bool) {
	const firstThreshold, thresholdStep = 4.6, 0.7 // z-scores
	s := study{layout: layout, worlds: worlds}
	for i := range worlds[0] {
		for m, in0 := range worlds[0][i].measures {
			if in1 := worlds[1][i].measures[m]; in0 != in1 && max(in0-in1, in1-in0) > s.noise(m) {
				return i, true
			}
		}
	}
	widest := 0
	for part := range layout {
		if widest = max(widest, s.width(part)); s.biased(part, firstThreshold+thresholdStep*float64(look)) {
			return -1, true
		}
	}
	for offset := range widest {
		if s.patterned(offset, coarse[offset] && len(worlds[0]) < 32) {
			return -1, true
		}
	}
	return -1, false
}

// Coarse returns the offsets at which the packets of some samples take few values.
func Coarse(layout []Observation, samples []Sample) map[int]bool {
	coarse := map[int]bool{}
	for part, o := range layout {
		for offset := 0; o.Kind == Packet && offset < len(samples[0].parts[part]); offset++ {
			var seen [256]bool
			values := 0
			for _, sample := range samples {
				if b := sample.at(part, offset); !seen[b] {
					seen[b], values = true, values+1
				}
			}
			if 1 < values && values <= len(samples)/4 {
				coarse[offset] = true
			}
		}
	}
	return coarse
}

// patterned looks at one offset of every observation, for a byte that is fixed in
// one world alone, or that moves with another there alone.
func (s study) patterned(offset int, skipPackets bool) bool {
	type cell struct{ xored, stepped [2]uint64 } // how it varies, against the first sample
	var buffer [64]cell
	cells := buffer[:0]
	for part, o := range s.layout {
		if offset >= len(s.worlds[0][0].parts[part]) || skipPackets && (o.Kind == Packet || o.Kind.IsTwin()) {
			continue
		}
		var c cell
		var first [2]byte
		for w, samples := range s.worlds {
			first[w] = samples[0].at(part, offset)
			for _, sample := range samples[1:] {
				b := sample.at(part, offset)
				c.xored[w] = bits.RotateLeft64(c.xored[w], 9) ^ uint64(b^first[w])
				c.stepped[w] = bits.RotateLeft64(c.stepped[w], 9) ^ uint64(b-first[w])
			}
		}
		fixed0, fixed1 := c.xored[0] == 0, c.xored[1] == 0
		if fixed0 != fixed1 || fixed0 && first[0] != first[1] {
			return true
		}
		if fixed0 {
			continue
		}
		for _, other := range cells {
			if (c.xored[0] == other.xored[0]) != (c.xored[1] == other.xored[1]) ||
				(c.stepped[0] == other.stepped[0]) != (c.stepped[1] == other.stepped[1]) {
				return true
			}
		}
		cells = append(cells, c)
	}
	return false
}

// lanes spreads the bits of a byte over the bytes of a word, so that adding words counts all eight.
var lanes = func() (table [256]uint64) {
	for b := range table {
		for bit := range 8 {
			table[b] |= uint64(b>>bit&1) << (8 * bit)
		}
	}
	return table
}()

// biased looks for a range, or one bit of each of its bytes, with more ones in one world.
func (s study) biased(part int, threshold float64) bool {
	const allBits = 8
	n, width := min(len(s.worlds[0]), 255), s.width(part)
	sums := make([][allBits + 1]int32, width+1) // of the difference in ones, before each offset
	for offset := range width {
		var ones [2]uint64
		for w, samples := range s.worlds {
			for _, sample := range samples[:n] {
				ones[w] += lanes[sample.at(part, offset)]
			}
		}
		sum := sums[offset]
		for bit := range allBits {
			in0, in1 := int32(byte(ones[0]>>(8*bit))), int32(byte(ones[1]>>(8*bit)))
			sum[bit], sum[allBits] = sum[bit]+in1-in0, sum[allBits]+in1-in0
			if fixed := int(in0)%n == 0 || int(in1)%n == 0; n >= 32 && fixed && int(max(in0-in1, in1-in0)) > n/5 {
				return true
			}
		}
		sums[offset+1] = sum
	}
	for size := 16; size <= width; size *= 2 {
		oneBit := threshold * math.Sqrt(float64(n*size)/2)
		for from := 0; from < width; from += size / 2 {
			from := min(from, width-size)
			for k := range allBits + 1 {
				gap := math.Abs(float64(sums[from+size][k] - sums[from][k]))
				if gap > oneBit && (k < allBits || gap > oneBit*math.Sqrt(allBits)) {
					return true
				}
			}
		}
	}
	return false
}
