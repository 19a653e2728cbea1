package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/sphinxgames/reports"
)

// A clue is a number that may be distributed differently in the two worlds.
type clue struct {
	score Score
	Leak

	// The rest is filled in from samples that had no part in proposing it.
	scores    [2][]float64
	z, weight float64
	advantage float64
}

// A Leak says what tells the worlds apart, and where.
type Leak struct {
	Text string
	Sort Sort
	// Part is the observation that it is in, or -1 for all.
	Part  int
	Spots []reports.Spot
	// Rare says that it shows in few samples.
	Rare bool

	from, to int // in the kept bytes; both 0 for the whole part
}

// A Sort says how some bytes differ between the worlds. Reports store these strings.
type Sort string

// The sorts.
const (
	Zeros    Sort = "zeros"
	Fixed    Sort = "fixed"
	Repeated Sort = "repeated"
	Element  Sort = "element"
	Biased   Sort = "biased"
	Length   Sort = "length"
)

// Mask returns what hides the leak. One that cannot be placed takes all of its observation.
func (l Leak) Mask(layout []Observation) Mask {
	m := Mask{From: l.from, To: cmp.Or(l.to, math.MaxInt32)}
	if l.Sort == Length {
		return Mask{Length: true}
	} else if l.Part >= 0 && layout[l.Part].Kind.isView() {
		m.InView, m.Role = true, layout[l.Part].Role
	}
	return m
}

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
			c.scores[w][i] = c.score.of(s)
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

// place names a range of a part's kept bytes, and returns a leak that lies there.
func (s study) place(sort Sort, part, from, to int) (string, Leak) {
	o := s.layout[part]
	original := func(offset int) int {
		if offset >= keptHead {
			offset += max(0, len(o.Bytes)-keptHead-keptTail)
		}
		return offset
	}
	first, last := original(from), original(to-1)
	l := Leak{Sort: sort, Part: part, from: from, to: to, Spots: []reports.Spot{{Offset: first, Size: last - first + 1}}}
	if o.Kind.isView() {
		l.Spots[0].View, l.Spots[0].ViewSize = o.Name, max(len(o.Bytes), last+1)
	} else if !o.Kind.isPacket() {
		l.Spots = nil
	}
	if first == last {
		return fmt.Sprintf("byte %d of %s", first, o.Name), l
	}
	return fmt.Sprintf("bytes %d–%d of %s", first, last, o.Name), l
}

func (l Leak) saying(format string, args ...any) Leak {
	l.Text = fmt.Sprintf(format, args...)
	return l
}

// verb agrees with a range of n bytes.
func verb(n int, singular, plural string) string {
	if n == 1 {
		return singular
	}
	return plural
}
