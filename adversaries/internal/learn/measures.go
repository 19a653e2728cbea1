package learn

import (
	"fmt"
	"math"

	"example.com/sphinxgames/internal/text/fault"
)

// noise says how far chance alone might move entry m of a sample's measures.
func (s study) noise(m int) int32 {
	const chanceMatches = 3
	if m < len(s.layout) {
		return 0
	}
	return chanceMatches
}

// measure describes entry m of a sample's measures.
func (s study) measure(m int) (what, kind, fix string) {
	n := len(s.layout)
	switch {
	case m < n:
		return "the length of " + s.layout[m].Name, fault.Length, fixLength
	case m < 2*n:
		return "the longest run of one byte in " + s.layout[m-n].Name, fault.Leak, fixPadding
	}
	later := 0
	for pairIndex(0, later+1) <= m-2*n {
		later++
	}
	earlier, source := m-2*n-pairIndex(0, later), "its own"
	if earlier != later {
		source = "those of " + s.layout[earlier].Name
	}
	kind, fix = s.kinship(earlier, later)
	return fmt.Sprintf("the number of bytes in %s that repeat %s", s.layout[later].Name, source), kind, fix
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
		what, kind, fix := s.measure(m)
		how, certain := "more often", math.Abs(advantage) == 1
		if certain {
			how = "only"
		}
		clues = append(clues, &clue{
			score: func(x Sample) float64 { return indicator(float64(x.measures[m]) > threshold) },
			text:  fmt.Sprintf("%s is above %.0f %s when %s", what, math.Floor(threshold), how, s.labels[int(indicator(advantage > 0))]),
			kind:  kind, fix: fix, certain: certain,
		})
	}
	return clues
}
