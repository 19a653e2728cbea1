// Package study trains a distinguisher on what a game shows, over all its shapes.
package study

import (
	"cmp"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

const (
	// A leak this clear needs no further search.
	clearLeak = 0.97
	// The default number of samples is samplesPerEpsilon/ε, within these limits.
	samplesPerEpsilon, fewSamples, manySamples = 10.24, 256, 1024
	// Each shape is screened with one sample for each kind of contents, and the
	// shapes that cover each length and position with this many.
	coverSamples  = 32
	shapesPerWave = 24
	// The most shapes that are searched in full, on suspicion.
	mostSearches = 6
	// A larger shape must do this much better to be preferred.
	margin = 0.05
)

// With the same contents in both worlds, any function of them shows as a bias.
var fixedContents = [shape.Kinds]shape.Contents{shape.Text, shape.Noise, shape.Zeros, shape.Ones}

// A Game is what can be observed of a game whose trials are of type G.
type Game[G any] struct {
	Practice lab.Practice[G]
	// Observe plays honestly. With twin, it also walks an onion of its own with
	// the same sender and contents.
	Observe func(g G, s shape.Shape, twin bool) []learn.Observation
	// Shapes is empty in a game that fixes its own.
	Shapes shape.List
}

// A Lesson is a frozen distinguisher, with the trials that it is for.
type Lesson struct {
	learn.Distinguisher
	Shape shape.Shape
	Twin  bool
	// Smallest is the smallest shape that leaked at all.
	Smallest shape.Shape
}

type student[G any] struct {
	Game[G]
	*lab.Lab
	best     Lesson
	coarse   map[int]bool
	searches int
}

// A set is the samples of one shape.
type set struct {
	shape   shape.Shape
	twin    bool
	mixed   bool // the kinds of contents take turns
	layout  []learn.Observation
	samples [2][]learn.Sample
}

// Learn screens every shape with a few samples, searches the suspicious ones, and
// searches in depth the one whose worlds differ most. Samples is for that; 0 lets ε decide.
func (g Game[G]) Learn(l *lab.Lab, samples int) Lesson {
	s := &student[G]{Game: g, Lab: l}
	deep := &set{shape: shape.Shape{Contents: shape.Text}}
	if len(g.Shapes.Shapes) > 0 {
		deep.shape = g.Shapes.FarApart(l.Case).With(shape.Text)
		l.Shapes = &reports.Shapes{Tried: 1, Partial: true}
		defer func() { l.Shapes.Measured = s.best.Shape.String() }()
	}
	if l.Glance {
		s.glance(deep)
		return s.best
	}
	if l.Hasty {
		if s.search(deep, learn.MinSamples); s.best.Advantage > 0 || l.Brief {
			return s.best
		}
	}
	if !l.Brief && l.Shapes != nil {
		s.gather(coverSamples, deep)
		s.coarse = learn.Coarse(deep.layout, deep.samples[0])
		s.screenAll()
	}
	if s.best.Advantage < clearLeak {
		n := int(min(max(samplesPerEpsilon/l.Epsilon, fewSamples), manySamples))
		if l.Brief {
			n = fewSamples
		}
		n = max(cmp.Or(samples, n), learn.MinSamples)
		s.search(deep, n)
		l.Reach = learn.Reach(n, deep.layout)
	}
	// With no clue, all that is left is to watch for rare leaks, and a small onion shows those too.
	if s.best.Advantage == 0 && l.Shapes != nil {
		small := &set{shape: g.Shapes.SmallestWithReply().With(shape.Text)}
		s.gather(coverSamples, small)
		s.best = Lesson{Distinguisher: learn.Watch(small.layout, small.samples), Shape: small.shape}
	}
	return s.best
}

func (s *student[G]) glance(deep *set) {
	const samples = 8
	s.gather(samples, deep)
	if _, suspicious := learn.Suspicious(deep.layout, deep.samples, learn.Coarse(deep.layout, slices.Concat(deep.samples[:]...))); suspicious {
		s.search(deep, learn.MinSamples)
		return
	}
	s.best = Lesson{Distinguisher: learn.Watch(deep.layout, deep.samples), Shape: deep.shape}
}

func (s *student[G]) screenAll() {
	all := s.Game.Shapes
	done := func() bool {
		return s.best.Advantage >= clearLeak || s.searches >= mostSearches && s.best.Advantage > 0
	}
	screen := func(shapes []shape.Shape, samples int, like set) (screened int) {
		for size := 1; screened < len(shapes) && !done(); size = max(1, shapesPerWave*shape.Kinds/samples) {
			var wave []*set
			for _, sh := range shapes[screened:min(screened+size, len(shapes))] {
				like.shape = sh.With(shape.Text)
				wave = append(wave, new(like))
			}
			for _, suspect := range s.suspects(wave, samples) {
				if !done() {
					s.searches++
					s.search(suspect, learn.MinSamples)
				}
			}
			screened += len(wave)
		}
		return screened
	}
	screened := screen(all.Shapes, shape.Kinds, set{twin: true, mixed: true})
	s.Lab.Shapes.Tried, s.Lab.Shapes.Partial = screened*shape.Kinds, all.Partial || screened < len(all.Shapes)
	screen(all.Cover(), coverSamples, set{})
}

// suspects doubles the samples of each set for as long as it looks suspicious.
func (s *student[G]) suspects(wave []*set, samples int) []*set {
	for range 3 {
		s.gather(samples, wave...)
		pairs, suspicious := make([]int, len(wave)), make([]bool, len(wave))
		s.Each(len(wave), func(i int) { pairs[i], suspicious[i] = learn.Suspicious(wave[i].layout, wave[i].samples, s.coarse) })
		var kept []*set
		for i, set := range wave {
			if !suspicious[i] {
				continue
			}
			if kept = append(kept, set); set.mixed && pairs[i] >= 0 { // it may take just these contents
				set.shape, set.mixed, set.samples = set.shape.With(fixedContents[pairs[i]%shape.Kinds]), false, [2][]learn.Sample{}
			}
		}
		if wave, samples = kept, min(2*samples, 2*coverSamples); len(wave) == 0 {
			break
		}
	}
	for _, set := range wave {
		if set.mixed {
			set.mixed, set.samples = false, [2][]learn.Sample{}
		}
	}
	return wave
}

// gather brings each set up to n samples a world.
func (s *student[G]) gather(n int, sets ...*set) {
	type slot struct {
		*set
		index int
	}
	var slots []slot
	for _, set := range sets {
		for index := len(set.samples[0]); index < n; index++ {
			slots = append(slots, slot{set, index})
			set.samples[0], set.samples[1] = append(set.samples[0], learn.Sample{}), append(set.samples[1], learn.Sample{})
		}
	}
	s.Practice(len(slots), func(i, w int, g G) {
		at, sh := slots[i], slots[i].shape
		if at.mixed {
			sh.Contents = fixedContents[at.index%shape.Kinds]
		}
		seen := s.Observe(g, sh, at.twin)
		if at.samples[w][at.index] = learn.Digest(seen); at.index == 0 && w == 0 {
			at.layout = seen
		}
	})
}

func (s *student[G]) search(set *set, n int) {
	s.gather(n, set)
	d := learn.Search(set.layout, [2]string(s.Worlds), set.samples, s.Each)
	smallest := s.best.Smallest
	if s.best.Advantage == 0 {
		smallest = set.shape
	}
	if s.best.Advantage == 0 || d.Advantage > s.best.Advantage+margin {
		s.best = Lesson{d, set.shape, set.twin, smallest}
	}
}
