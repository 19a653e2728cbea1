package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// MinSamples is the fewest samples a world that Search can work with.
const MinSamples = 2 * signatureSamples

// significant is the z-score that a clue needs on samples that did not suggest
// it. Chance gets one of a few hundred clues there in about 1 search in 5,000.
// That costs only time, since the verdict comes from fresh trials.
const significant = 5

// A Distinguisher is frozen: it is safe for concurrent use, and learns no more.
type Distinguisher struct {
	Guess func(Sample) bool
	// Advantage is what it reached on the samples. It is 0, and there is no Guess, if nothing stood out.
	Advantage float64
	Leak      Leak
	// Best is the part of Guess that is about that leak.
	Best Test
}

// Search looks for what separates two equally large sets of samples. It
// proposes clues from one half of each, and tests them on the other. Layout is
// any one trial; each runs a function for 0 to n-1, perhaps concurrently.
func Search(layout []Observation, labels [2]string, worlds [2][]Sample, each func(n int, do func(int))) Distinguisher {
	half := len(worlds[0]) / 2
	clues := study{layout, labels, [2][]Sample{worlds[0][:half], worlds[1][:half]}}.propose(each)
	each(len(clues), func(i int) { clues[i].test([2][]Sample{worlds[0][half:], worlds[1][half:]}) })
	clues = slices.DeleteFunc(clues, func(c *clue) bool { return c.z < significant })
	if len(clues) == 0 {
		return study{layout, labels, worlds}.rare()
	}
	for _, c := range clues {
		_, advantage := cut(c.scores)
		c.advantage = math.Abs(advantage)
	}
	// Among equals, the kinds of clue that explain most come first.
	slices.SortStableFunc(clues, func(a, b *clue) int { return cmp.Compare(math.Round(25*b.advantage), math.Round(25*a.advantage)) })
	return combine(clues)
}

func (s study) propose(each func(int, func(int))) []*clue {
	n := len(s.layout)
	const constant0, constant1, lopsided, single, value, alphabet, vote, kinds = 0, 1, 2, 3, 4, 5, 6, 7
	var byKind [kinds][]*clue
	for kind := range byKind {
		byKind[kind] = make([]*clue, n)
	}
	relations := []relation{copiedBits, steppedBytes}
	links := make([][]*clue, len(relations))
	each(len(relations)+n, func(i int) {
		if i < len(relations) {
			links[i] = s.links(relations[i])
			return
		}
		part := i - len(relations)
		c := s.census(part)
		byKind[constant0][part], byKind[constant1][part] = c.constant(0), c.constant(1)
		byKind[lopsided][part], byKind[value][part], byKind[alphabet][part] = c.lopsided(), c.value(), c.alphabet()
		byKind[single][part], byKind[vote][part] = c.bits()
	})
	missing := func(c *clue) bool { return c == nil }
	ballots := slices.DeleteFunc(byKind[vote], missing)
	everywhere := &clue{Leak: Leak{Sort: Biased, Part: -1, Text: "bits all over the observations are biased differently in the two worlds"}}
	all := &everywhere.score
	all.Kind = votes
	for _, c := range ballots {
		all.Cells, all.Weights = append(all.Cells, c.score.Cells...), append(all.Weights, c.score.Weights...)
	}
	return slices.DeleteFunc(slices.Concat(
		s.thresholds(0, n), byKind[constant0], byKind[constant1], links[0], links[1],
		byKind[lopsided], byKind[single], byKind[value], byKind[alphabet],
		s.thresholds(n, len(s.worlds[0][0].measures)), ballots, []*clue{everywhere},
	), missing)
}

// combine adds clues, best first, to a weighted sum for as long as that helps. The best says where the leak is.
func combine(clues []*clue) Distinguisher {
	const worthAdding, quoted = 0.005, 3
	var used []*clue
	var threshold, advantage float64
	n := len(clues[0].scores[0])
	sums := [2][]float64{make([]float64, n), make([]float64, n)}
	for _, c := range clues {
		var with [2][]float64
		for w := range with {
			with[w] = floats.AddScaledTo(make([]float64, n), sums[w], c.weight, c.scores[w])
		}
		if t, a := cut(with); len(used) == 0 || math.Abs(a) > math.Abs(advantage)+worthAdding {
			used, sums, threshold, advantage = append(used, c), with, t, a
		}
	}

	leak := used[0].Leak
	for _, c := range used[1:min(len(used), quoted)] {
		if c.Part == leak.Part && c.Sort == leak.Sort {
			leak.Text += "; " + c.Text
		}
	}
	best := Test{Score: used[0].score, Advantage: used[0].advantage}
	best.Threshold, _ = cut(used[0].scores)
	return Distinguisher{Advantage: math.Abs(advantage), Leak: leak, Best: best, Guess: func(x Sample) bool {
		sum := 0.0
		for _, c := range used {
			sum += c.weight * c.score.of(x)
		}
		return sum > threshold
	}}
}

// Reach says how small a bias a search of n samples a world finds nine times in ten.
func Reach(n int, layout []Observation) string {
	// The z-scores that a bias must reach, as the tests confirm. A range needs
	// more than a bit, because its ends must be found too.
	const oneBit, inRange, rangeBits = significant + 1.6, significant + 2.7, 1024
	reach := fmt.Sprintf("in %d trials a world of its own, it would have seen a bias of %.2f in one bit, "+
		"or of %.4f in each bit of 128 adjacent bytes",
		n, oneBit/math.Sqrt(float64(n)), inRange/math.Sqrt(float64(n)*rangeBits))
	if slices.ContainsFunc(layout, func(o Observation) bool { return len(o.Bytes) > keptHead+keptTail }) {
		reach += fmt.Sprintf(", within the first %d and last %d bytes of an observation", keptHead, keptTail)
	}
	return reach
}
