package search

import (
	"cmp"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

// Each shape is screened with one sample for each kind of contents, and the
// shapes that cover each length and position with coverSamples.
const coverSamples, samplesPerWave = 32, 96

// With the same contents in every trial, any function of them shows as a bias.
var fixedContents = [shape.Kinds]shape.Contents{
	shape.Random: shape.Noise, shape.Text: shape.Text, shape.Zeros: shape.Zeros, shape.Ones: shape.Ones,
}

// A Noter is a trial in which the adversary has coins, and can say what it saw.
type Noter interface {
	IntN(int) int
	Notef(string, ...any)
}

// Statistics learns to tell two worlds apart from what honest play shows.
type Statistics[G Noter] struct {
	lab.In[G]
	// Observe plays honestly. With twin, it also walks an onion of its own with
	// the same sender and contents.
	Observe func(g G, s shape.Shape, twin bool) []learn.Observation

	// Code, if set, is that of any leak. The search then ends at the first.
	Code reports.Code

	masking  bool
	leaks    []leak
	first    *set // that showed a leak
	coarse   map[int]bool
	searches int
	usual    map[shape.Shape]learn.Usual // of each shape that has been screened, with its contents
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
	if len(list.Shapes) == 0 {
		list.Shapes = []shape.Shape{{}}
	}
	if s.Frozen != nil {
		return s.thaw(list)
	}
	deep := &set{shape: list.FarApart(s.Case).With(shape.Text)}
	s.usual = map[shape.Shape]learn.Usual{}
	s.gather(min(coverSamples, s.Effort.Samples), deep)
	s.coarse = learn.Coarse(deep.layout, deep.samples[0])

	r := s.find(list, deep, samples)
	if r.Report(s.Lab); len(r.Witnesses) > 0 {
		s.Claim = r.Witnesses[0].Narrow()
		if s.Code == "" {
			s.Further = func() { s.further(list, s.first, deep, samples) }
		}
		return r.Witnesses[0].Repeat
	}
	list = list.Limited(s.Lab)
	// With no clue, all that is left is to watch every shape for rare leaks.
	s.Claim = cmp.Or(s.Code, reports.CodeLeak).Finding("an unusual length, run or repeat occurs more often in one world")
	if s.Claim.Rare = true; s.Shapes != nil {
		list.ReportDraws(s.Shapes)
	}
	return func(g G) bool {
		drawn := list.Draw(g)
		note, odd := s.usual[drawn].Oddity(learn.Digest(s.Observe(g, drawn, false)))
		if odd {
			g.Notef("with %s, %s", drawn, note)
		}
		return odd
	}
}

func (s *Statistics[G]) find(list shape.List, deep *set, samples int) Result[G] {
	whole := len(list.Shapes) <= s.Effort.Shapes
	list = list.Limited(s.Lab)
	screening := s.screen(list.Shapes, shape.Kinds, set{twin: true, mixed: true})
	if screening.Partial = list.Partial; list.Shapes[0].N > 0 {
		screening.ShapesEach = shape.Kinds
	}
	r := s.screen(list.Cover(), min(coverSamples, s.Effort.Samples), set{}).Run(screening.Run(Result[G]{}))
	if s.Effort.Samples < learn.MinSamples {
		return r
	}
	n := max(cmp.Or(samples, s.Effort.Samples), learn.MinSamples)
	return Search[*set, G]{Places: []*set{deep}, Judge: func([]*set, []Witness[G]) []Witness[G] {
		s.Reach = learn.Reach(n, deep.layout)
		found := s.search(deep, n)
		if len(found) == 0 && whole && !s.masking {
			if d := learn.Elements(deep.layout, [2]string(s.Worlds), deep.samples, s.Each); d.Advantage > 0 {
				found = append(found, s.witness(deep, d))
			}
		}
		return found
	}}.Run(r)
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
		enough := func() bool {
			return len(known) > 0 && (s.searches >= mostSearches || known[0].Advantage >= decisive) ||
				s.masking && s.searches >= mostMaskedSearches
		}
		if enough() {
			return nil
		}
		for _, suspect := range s.suspects(wave, samples) {
			if s.masking && len(s.suspects([]*set{suspect}, samples)) == 0 {
				continue // a mask that was made since hides it
			}
			if s.searches++; !enough() {
				known = Merge(known, s.search(suspect, learn.MinSamples))
			}
		}
		return known
	}
	return Search[shape.Shape, G]{Places: shapes, Judge: judge, Wave: samplesPerWave / samples}
}

// suspects doubles the samples of each set for as long as it looks suspicious. A
// leak may be rare, so a set with one odd pair of samples stays a suspect.
func (s *Statistics[G]) suspects(wave []*set, samples int) (odd []*set) {
	for round := 0; round < 3 && samples <= 2*coverSamples && len(wave) > 0; round++ {
		s.gather(samples, wave...)
		pairs, suspicious := make([]int, len(wave)), make([]bool, len(wave))
		s.Each(len(wave), func(i int) {
			pairs[i], suspicious[i] = learn.Suspicious(wave[i].layout, s.veiled(wave[i], wave[i].samples), s.coarse, round)
		})
		var kept []*set
		for i, set := range wave {
			if suspicious[i] && pairs[i] >= 0 {
				odd = append(odd, set.unmixed(fixedContents[pairs[i]%shape.Kinds])) // it may take just these contents
			} else if suspicious[i] {
				kept = append(kept, set)
			}
		}
		wave, samples = kept, 2*samples
	}
	for _, set := range wave {
		odd = append(odd, set.unmixed(shape.Text))
	}
	return odd
}

func (s *set) unmixed(c shape.Contents) *set {
	if s.mixed {
		return &set{shape: s.shape.With(c), twin: s.twin}
	}
	return s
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
	// The measured trials have no twin, so what is usual for them is without it.
	single, layouts := make([][2]learn.Sample, len(slots)), make([][]learn.Observation, len(slots))
	shapes, names := make([]shape.Shape, len(slots)), []string(nil)
	for i, at := range slots {
		if shapes[i] = at.shape; at.mixed {
			shapes[i].Contents = shape.Contents(at.index % shape.Kinds)
		}
	}
	if n == shape.Kinds && sets[0].mixed { // the attacks try these onions too
		names = shapeNames(shapes)
	}
	s.PractiseNamed(len(slots), names, func(i, w int, g G) {
		at := slots[i]
		seen := s.Observe(g, shapes[i], at.twin)
		if at.samples[w][at.index] = learn.Digest(seen); at.index == 0 && w == 0 {
			at.layout = seen
		}
		if at.mixed && at.index < shape.Kinds && !s.masking {
			seen = slices.DeleteFunc(slices.Clone(seen), func(o learn.Observation) bool { return o.Kind.IsTwin() })
			if single[i][w] = learn.Digest(seen); w == 0 {
				layouts[i] = seen
			}
		}
	})
	for i, at := range slots {
		if layouts[i] != nil {
			s.usual[at.shape.With(shape.Contents(at.index))] = learn.NewUsual(layouts[i], single[i][0], single[i][1])
		}
	}
}

func (s *Statistics[G]) search(set *set, n int) []Witness[G] {
	if s.masking {
		s.unveil(set, n)
		return nil
	}
	s.gather(n, set)
	if d := learn.Search(set.layout, [2]string(s.Worlds), set.samples, s.Each); d.Advantage > 0 {
		return []Witness[G]{s.witness(set, d)}
	}
	return nil
}

// witness has no finding yet, so all count as the same, and the best is kept. Narrow names it.
func (s *Statistics[G]) witness(from *set, d learn.Distinguisher) Witness[G] {
	site, twin := shape.Site{Shape: from.shape}, from.twin
	return Witness[G]{
		Advantage: d.Advantage, Inputs: []Input{{Site: site}},
		Repeat: func(g G) bool { return d.Guess(learn.Digest(s.Observe(g, site.Shape, twin))) },
		Narrow: func() reports.Finding { s.first = from; return s.name(from, d) },
	}
}
