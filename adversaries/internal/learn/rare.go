package learn

import (
	"fmt"
	"slices"
)

// Usual is the lengths, runs and repeats that one shape's observations have
// when nothing leaks. They are the same in every trial, but for chance matches.
type Usual struct {
	study
	measures []int32
}

// NewUsual takes them from one trial in each world. A leak only adds runs and repeats.
func NewUsual(layout []Observation, in0, in1 Sample) Usual {
	u := Usual{study{layout: make([]Observation, len(layout))}, slices.Clone(in0.measures)}
	for i, o := range layout {
		u.layout[i] = Observation{Name: o.Name, Kind: o.Kind}
	}
	for m, value := range in1.measures {
		u.measures[m] = min(u.measures[m], value)
	}
	return u
}

// Oddity says what is unusual about a sample, if anything is. That catches leaks
// too rare for a search to have seen.
func (u Usual) Oddity(x Sample) (note string, odd bool) {
	for m, usual := range u.measures {
		if value := x.measures[m]; !u.near(m, value, usual) {
			what, _ := u.measure(m, nil)
			return fmt.Sprintf("%s is %d, where %d is usual", what, value, usual), true
		}
	}
	return "", false
}

func (s study) near(m int, a, b int32) bool { return max(a-b, b-a) <= s.noise(m) }

// rare looks for an unusual measure that shows in a few samples of one world, and
// never in the other. Chance gives none at all, so two are enough.
func (s study) rare() (d Distinguisher) {
	most := 1
	for m := range s.worlds[0][0].measures {
		column := s.column(m)
		sorted := slices.Sorted(slices.Values(column[0]))
		usual := int32(sorted[len(sorted)/2])
		for w, values := range column {
			for _, odd := range values {
				if s.near(m, int32(odd), usual) {
					continue
				}
				differs := func(value float64) bool { return !s.near(m, int32(value), int32(odd)) }
				count := func(values []float64) int { return len(slices.DeleteFunc(slices.Clone(values), differs)) }
				if seen := count(values); seen > most && count(column[1-w]) == 0 {
					what, leak := s.measure(m, s.worlds[w])
					d.Leak = leak.saying("%s is now and then about %.0f, where %d is usual, and only when %s", what, odd, usual,
						s.labels[w])
					most, d.Advantage, d.Leak.Rare = seen, float64(seen)/float64(len(values)), true
					noise := int(s.noise(m))
					d.Best = Test{Score: Score{Kind: measureIn, Part: m, From: int(odd) - noise, To: int(odd) + noise + 1}}
					d.Best.Advantage, d.Guess = d.Advantage, new(d.Best).Guess
				}
			}
		}
	}
	return d
}
