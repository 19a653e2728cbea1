package learn

import (
	"fmt"
	"math"
	"slices"
)

// noise says how far chance alone might move entry m of a sample's measures.
func (s study) noise(m int) int32 {
	const chanceMatches = 3
	if m < len(s.layout) {
		return 0
	}
	return chanceMatches
}

// measure describes entry m of a sample's measures. The leak is where the highest of these samples has it.
func (s study) measure(m int, samples []Sample) (what string, leak Leak) {
	n := len(s.layout)
	switch {
	case m < n:
		return "the length of " + s.layout[m].Name, Leak{Sort: Length, Part: m}
	case m < 2*n:
		return "the longest run of one byte in " + s.layout[m-n].Name, s.placeRun(m, samples)
	}
	later := 0
	for pairIndex(0, later+1) <= m-2*n {
		later++
	}
	earlier, source := m-2*n-pairIndex(0, later), "its own"
	if earlier != later {
		source = "those of " + s.layout[earlier].Name
	}
	return fmt.Sprintf("the number of bytes in %s that repeat %s", s.layout[later].Name, source), Leak{Sort: Repeated, Part: later}
}

func (s study) placeRun(m int, samples []Sample) Leak {
	part := m - len(s.layout)
	if len(samples) == 0 {
		return Leak{Sort: Fixed, Part: part}
	}
	b := slices.MaxFunc(samples, func(a, b Sample) int { return int(a.measures[m] - b.measures[m]) }).parts[part]
	from, to, start := 0, 0, 0
	for i := range b {
		if b[i] != b[start] {
			start = i
		}
		if i+1-start > to-from {
			from, to = start, i+1
		}
	}
	sort := Fixed
	if to > from && b[from] == 0 {
		sort = Zeros
	}
	_, leak := s.place(sort, part, from, max(to, 1))
	return leak
}

func (s study) column(m int) (values [2][]float64) {
	for w, samples := range s.worlds {
		for _, sample := range samples {
			values[w] = append(values[w], float64(sample.measures[m]))
		}
	}
	return values
}

// thresholds proposes the best cut of each measure from first up to last.
func (s study) thresholds(first, last int) (clues []*clue) {
	for m := first; m < last; m++ {
		threshold, advantage := cut(s.column(m))
		if advantage == 0 {
			continue
		}
		above, how := int(indicator(advantage > 0)), "more often"
		what, leak := s.measure(m, s.worlds[above])
		if math.Abs(advantage) == 1 {
			how = "only"
		} else if leak.Sort == Repeated || leak.Sort != Length && leak.to-leak.from < gram+2 { // as a bias does
			leak.Sort = Biased
		}
		clues = append(clues, &clue{
			score: Score{Kind: measureIn, Part: m, From: int(threshold) + 1, To: math.MaxInt32},
			Leak:  leak.saying("%s is above %.0f %s when %s", what, math.Floor(threshold), how, s.labels[above]),
		})
	}
	return clues
}
