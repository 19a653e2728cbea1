package search

import (
	"cmp"
	"strings"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
)

// Each shape is screened with one sample for each kind of contents, and the
// shapes that cover each length and position with coverSamples.
const coverSamples, samplesPerWave = 32, 96

// With the same contents in both worlds, any function of them shows as a bias.
var fixedContents = [shape.Kinds]shape.Contents{shape.Text, shape.Noise, shape.Zeros, shape.Ones}

// A Noter is a trial in which the adversary can say what it saw.
type Noter interface{ Notef(string, ...any) }

// Statistics learns to tell two worlds apart from what honest play shows.
type Statistics[G Noter] struct {
	lab.In[G]
	// Observe plays honestly. With twin, it also walks an onion of its own with
	// the same sender and contents.
	Observe func(g G, s shape.Shape, twin bool) []learn.Observation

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

// Strategy screens every shape with a few samples, searches the suspicious ones,
// and searches in depth the one whose worlds differ most. Samples, unless 0, is
// for that. The list is empty in a game that fixes its own shape.
func (s *Statistics[G]) Strategy(list shape.List, samples int) func(G) bool {
	shapesEach, cover := shape.Kinds, min(coverSamples, s.Effort.Samples)
	if len(list.Shapes) == 0 {
		list.Shapes, shapesEach = []shape.Shape{{}}, 0
	}
	deep := &set{shape: list.FarApart(s.Case).With(shape.Text)}
	s.gather(cover, deep)
	s.coarse = learn.Coarse(deep.layout, deep.samples[0])

	list = list.Limited(s.Lab)
	screening := s.screen(list.Shapes, shape.Kinds, set{twin: true, mixed: true})
	screening.ShapesEach, screening.Partial = shapesEach, list.Partial
	r := s.screen(list.Cover(), cover, set{}).Run(screening.Run(Result[G]{}))
	if s.Effort.Samples >= learn.MinSamples {
		n := max(cmp.Or(samples, s.Effort.Samples), learn.MinSamples)
		r = Search[*set, G]{Places: []*set{deep}, Judge: func([]*set, []Witness[G]) []Witness[G] {
			s.Reach = learn.Reach(n, deep.layout)
			return s.search(deep, n)
		}}.Run(r)
	}
	if r.Report(s.Lab); len(r.Witnesses) > 0 {
		if shapesEach > 0 {
			s.Finding.Example = r.Witnesses[0].Inputs[0].Example(s.Lab)
		}
		return r.Witnesses[0].Repeat
	}
	// With no clue, all that is left is to watch for rare leaks, and a small onion shows those too.
	small := &set{shape: list.SmallestWithReply().With(shape.Text)}
	s.gather(cover, small)
	watch := s.witness(small, learn.Watch(small.layout, small.samples))
	if s.Finding = watch.Finding; s.Shapes != nil {
		s.Shapes.Measured = small.shape.String()
	}
	return watch.Repeat
}

// screen searches in full only a few shapes, once any has shown a leak.
func (s *Statistics[G]) screen(shapes []shape.Shape, samples int, like set) Search[shape.Shape, G] {
	const mostSearches = 6
	judge := func(shapes []shape.Shape, known []Witness[G]) []Witness[G] {
		var wave []*set
		for _, sh := range shapes {
			like.shape = sh.With(shape.Text)
			wave = append(wave, new(like))
		}
		enough := func() bool { return len(known) > 0 && (s.searches >= mostSearches || known[0].Advantage >= decisive) }
		if enough() {
			return nil
		}
		for _, suspect := range s.suspects(wave, samples) {
			if s.searches++; !enough() {
				known = Merge(known, s.search(suspect, learn.MinSamples))
			}
		}
		return known
	}
	return Search[shape.Shape, G]{Places: shapes, Judge: judge, Wave: samplesPerWave / samples}
}

// suspects doubles the samples of each set for as long as it looks suspicious.
func (s *Statistics[G]) suspects(wave []*set, samples int) []*set {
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
func (s *Statistics[G]) gather(n int, sets ...*set) {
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
	s.Practise(len(slots), func(i, w int, g G) {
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

func (s *Statistics[G]) search(set *set, n int) []Witness[G] {
	s.gather(n, set)
	if d := learn.Search(set.layout, [2]string(s.Worlds), set.samples, s.Each); d.Advantage > 0 {
		return []Witness[G]{s.witness(set, d)}
	}
	return nil
}

// witness is at the first relay that the finding names, or else at the exit.
func (s *Statistics[G]) witness(set *set, d learn.Distinguisher) Witness[G] {
	site, twin := shape.Site{Shape: set.shape, Hop: set.shape.N - 1}, set.twin
	for hop := site.N + site.Back - 1; hop >= 0; hop-- {
		if strings.Contains(d.Finding.Text, site.At(hop).Name()) {
			site.Hop = hop
		}
	}
	return Witness[G]{Finding: d.Finding, Advantage: d.Advantage, Inputs: []Input{{Site: site}}, Repeat: func(g G) bool {
		note, output := d.Guess(learn.Digest(s.Observe(g, site.Shape, twin)))
		if note != "" {
			g.Notef("%s", note)
		}
		return output
	}}
}
