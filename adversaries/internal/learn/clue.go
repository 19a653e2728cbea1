package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// A clue is a number that may be distributed differently in the two worlds.
type clue struct {
	score func(Sample) float64
	text  string
	fix   string
	kind  string // from package fault; a leak if empty
	spots []reports.Spot
	// certain says that it held in one world only, and not just more often there.
	certain bool

	// The rest is filled in from samples that had no part in proposing it.
	scores    [2][]float64
	z, weight float64
	advantage float64
}

const (
	fixPadding = "fill unused bytes with fresh randomness, and use no keystream twice"
	fixHiding  = "encrypt or re-randomise these bytes at every hop"
	fixLength  = "pad every packet to one size; if a relay's position is public by design, declare the feature layered"
)

// assumptions says what each piece of advice is about. The others depend on where the bytes are.
var assumptions = map[string]string{fixPadding: fault.Padding, fixLength: fault.Padding}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// test scores samples, and works out how far apart the worlds' means are.
func (c *clue) test(worlds [2][]Sample) {
	var mean, variance [2]float64
	n := float64(len(worlds[0]))
	for w, samples := range worlds {
		c.scores[w] = make([]float64, len(samples))
		for i, s := range samples {
			c.scores[w][i] = c.score(s)
		}
		mean[w], variance[w] = stat.PopMeanVariance(c.scores[w], nil)
	}
	if gap := mean[1] - mean[0]; gap != 0 {
		// The variance over both worlds keeps z finite, and its tails thin.
		within := (variance[0] + variance[1]) / 2
		overall := within + gap*gap/4
		c.z, c.weight = math.Abs(gap)/math.Sqrt(2*overall/n), gap/max(within, overall/1000)
	}
}

// cut finds the threshold that separates the worlds best. The advantage is
// negative if world 1 lies below it.
func cut(scores [2][]float64) (threshold, advantage float64) {
	type point struct{ score, step float64 }
	var points []point
	for w, sign := range [2]float64{1, -1} {
		for _, score := range scores[w] {
			points = append(points, point{score, sign})
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.score, b.score) })
	lead := 0.0
	for i, p := range points[:len(points)-1] {
		if lead += p.step; points[i+1].score > p.score && math.Abs(lead) > math.Abs(advantage) {
			threshold, advantage = (p.score+points[i+1].score)/2, lead
		}
	}
	return threshold, advantage / float64(len(scores[0]))
}

// A study is the samples that clues are proposed from.
type study struct {
	layout []Observation // of one trial, for names and sizes
	labels [2]string
	worlds [2][]Sample
}

func (s study) width(part int) (widest int) {
	for _, samples := range s.worlds {
		for _, sample := range samples {
			widest = max(widest, len(sample.parts[part]))
		}
	}
	return widest
}

// place names a range of a part's kept bytes, and marks it for a report.
func (s study) place(part, from, to int) (string, []reports.Spot) {
	o := s.layout[part]
	original := func(offset int) int {
		if offset >= keptHead {
			offset += max(0, len(o.Bytes)-keptHead-keptTail)
		}
		return offset
	}
	first, last := original(from), original(to-1)
	spots := []reports.Spot{{Offset: first, Size: last - first + 1}}
	switch o.Kind {
	case View:
		spots[0].View, spots[0].ViewSize = o.Name, max(len(o.Bytes), last+1)
	case Known, Twin:
		spots = nil
	}
	if first == last {
		return fmt.Sprintf("byte %d of %s", first, o.Name), spots
	}
	return fmt.Sprintf("bytes %d–%d of %s", first, last, o.Name), spots
}

// kinship says what it means that one observation repeats another.
func (s study) kinship(earlier, later int) (kind, fix string) {
	switch a, b := s.layout[earlier].Kind, s.layout[later].Kind; {
	case a == Twin || b == Twin || a == Known || earlier == later:
		return fault.Leak, fixHiding
	}
	return fault.Survives, fixHiding
}

// verb agrees with a range of n bytes.
func verb(n int, singular, plural string) string {
	if n == 1 {
		return singular
	}
	return plural
}
