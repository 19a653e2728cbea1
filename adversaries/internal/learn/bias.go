package learn

import (
	"bytes"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// A census counts the values at each offset of one observation, in each world.
type census struct {
	study
	part   int
	n      float64
	counts [2][][256]uint16
	// ones is how many samples have each bit set.
	ones [2][][8]float64
}

func (s study) census(part int) census {
	c := census{study: s, part: part, n: float64(len(s.worlds[0]))}
	width := s.width(part)
	for w, samples := range s.worlds {
		counts, ones := make([][256]uint16, width), make([][8]float64, width)
		for _, sample := range samples {
			for offset, b := range sample.parts[part] {
				counts[offset][b]++
			}
		}
		for offset := range counts {
			var set [8]int
			for value, count := range &counts[offset] {
				for rest := uint(value); count > 0 && rest != 0; rest &= rest - 1 {
					set[bits.TrailingZeros(rest)] += int(count)
				}
			}
			for bit, count := range set {
				ones[offset][bit] = float64(count)
			}
		}
		c.counts[w], c.ones[w] = counts, ones
	}
	return c
}

// surprise is the z-score of seeing something a times in one world and b in the other.
func (c census) surprise(a, b float64) float64 {
	if a == b {
		return 0
	}
	return (b - a) / math.Sqrt((a+b)*(1-(a+b)/(2*c.n)))
}

// constant proposes the longest range that never varies in world w, unless it
// is the same in the other.
func (c census) constant(w int) *clue {
	first := c.worlds[w][0].parts[c.part]
	var from, to, start int
	for offset, b := range first {
		if float64(c.counts[w][offset][b]) < c.n || float64(c.counts[1-w][offset][b]) == c.n {
			start = offset + 1
		} else if offset+1-start > to-from {
			from, to = start, offset+1
		}
	}
	if from == to {
		return nil
	}
	want, what, sort := first[from:to], "fixed", Fixed
	if bytes.Count(want, []byte{0}) == len(want) {
		what, sort = "zero", Zeros
	}
	where, leak := c.place(sort, c.part, from, to)
	return &clue{
		score: Score{Kind: equals, Part: c.part, From: from, To: to, Bytes: want},
		Leak:  leak.saying("%s %s %s only when %s", where, verb(to-from, "is", "are"), what, c.labels[w]),
	}
}

// lopsided proposes the range whose share of ones differs most.
func (c census) lopsided() *clue {
	var sums [2][]float64 // of the ones before each offset
	for w, ones := range c.ones {
		sums[w] = make([]float64, len(ones)+1)
		for offset, counts := range ones {
			sums[w][offset+1] = sums[w][offset] + floats.Sum(counts[:])
		}
	}
	gaps := floats.SubTo(make([]float64, len(sums[0])), sums[1], sums[0])
	var from, to int
	var best float64
	for i, before := range gaps {
		for length, upTo := range gaps[i:] {
			if gap := upTo - before; gap*gap > best*float64(length) {
				from, to, best = i, i+length, gap*gap/float64(length)
			}
		}
	}
	if from == to {
		return nil
	}
	percent := func(w int) float64 { return 100 * (sums[w][to] - sums[w][from]) / (8 * c.n * float64(to-from)) }
	where, leak := c.place(Biased, c.part, from, to)
	return &clue{
		score: Score{Kind: onesIn, Part: c.part, From: from, To: to},
		Leak: leak.saying("%s %s %.1f%% ones when %s and %.1f%% when %s", where, verb(to-from, "is", "are"), percent(0), c.labels[0],
			percent(1), c.labels[1]),
	}
}

// bits proposes the one bit that differs most, and a vote of all that seem to.
// The vote finds weak biases that point in different directions.
func (c census) bits() (single, vote *clue) {
	const seemsBiased = 2
	type ballot struct {
		offset, bit int
		z           float64
	}
	var ballots []ballot
	var top ballot
	for offset := range c.ones[0] {
		for bit := range 8 {
			b := ballot{offset, bit, c.surprise(c.ones[0][offset][bit], c.ones[1][offset][bit])}
			if math.Abs(b.z) > seemsBiased {
				ballots = append(ballots, b)
			}
			if math.Abs(b.z) > math.Abs(top.z) {
				top = b
			}
		}
	}
	if len(ballots) == 0 {
		return nil, nil
	}
	part := c.part
	tally := func(ballots ...ballot) Score {
		s := Score{Kind: votes}
		for _, b := range ballots {
			s.Cells, s.Weights = append(s.Cells, cell{part, b.offset, b.bit}), append(s.Weights, b.z)
		}
		return s
	}
	where, leak := c.place(Biased, part, top.offset, top.offset+1)
	percent := func(w int) float64 { return 100 * c.ones[w][top.offset][top.bit] / c.n }
	single = &clue{
		score: tally(top),
		Leak: leak.saying("bit %d of %s is set %.0f%% of the time when %s and %.0f%% when %s", top.bit, where, percent(0),
			c.labels[0], percent(1), c.labels[1]),
	}
	many := Leak{Sort: Biased, Part: part, Text: "many bits of " + c.layout[part].Name + " are biased differently in the two worlds"}
	return single, &clue{score: tally(ballots...), Leak: many}
}

// value proposes the one value at one offset whose frequency differs most.
func (c census) value() *clue {
	var at, value int
	var best float64
	for offset := range c.counts[0] {
		for v := range 256 {
			a, b := float64(c.counts[0][offset][v]), float64(c.counts[1][offset][v])
			if (a-b)*(a-b) > best*(a+b) {
				at, value, best = offset, v, (a-b)*(a-b)/(a+b)
			}
		}
	}
	if best == 0 {
		return nil
	}
	where, leak := c.place(Biased, c.part, at, at+1)
	percent := func(w int) float64 { return 100 * float64(c.counts[w][at][value]) / c.n }
	return &clue{
		score: Score{Kind: equals, Part: c.part, From: at, To: at + 1, Bytes: []byte{byte(value)}},
		Leak: leak.saying("%s is %#02x %.0f%% of the time when %s and %.0f%% when %s", where, value, percent(0), c.labels[0],
			percent(1), c.labels[1]),
	}
}

// alphabet proposes the range whose bytes, taken together, are distributed most
// differently. It finds padding that avoids or favours some values.
func (c census) alphabet() *clue {
	width := len(c.counts[0])
	pooled := [2][][256]float64{make([][256]float64, width+1), make([][256]float64, width+1)}
	for w, counts := range c.counts {
		for offset := range counts {
			for v, count := range &counts[offset] {
				pooled[w][offset+1][v] = pooled[w][offset][v] + float64(count)
			}
		}
	}
	count := func(w, from, to, v int) float64 { return pooled[w][to][v] - pooled[w][from][v] }
	var from, to int
	var best float64
	for size := 1; size < 2*width; size *= 2 {
		for start := 0; start < width; start += (size + 1) / 2 {
			end, excess := min(start+size, width), 0.0
			for v := range 256 {
				if a, b := count(0, start, end, v), count(1, start, end, v); a+b > 0 {
					excess += (a-b)*(a-b)/(a+b) - 1
				}
			}
			if excess > best {
				from, to, best = start, end, excess
			}
		}
	}
	if best == 0 {
		return nil
	}
	weights := make([]float64, 256)
	for v := range weights {
		weights[v] = math.Log((count(1, from, to, v) + 1) / (count(0, from, to, v) + 1))
	}
	where, leak := c.place(Biased, c.part, from, to)
	return &clue{
		score: Score{Kind: valuesIn, Part: c.part, From: from, To: to, Weights: weights},
		Leak:  leak.saying("%s %s some values more often in one world", where, verb(to-from, "takes", "take")),
	}
}
