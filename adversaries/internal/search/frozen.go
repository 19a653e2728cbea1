package search

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
)

// A frozen is the test for one leak, as reports and baselines store it.
type frozen struct {
	Shape shape.Shape `json:"shape"`
	Twin  bool        `json:"twin,omitempty"`
	Test  learn.Test  `json:"test"`
	// Masks hide the leaks that had been found before this one.
	Masks []learn.Mask `json:"masks,omitempty"`

	// The rest says whether the test still looks at the same bytes. Part is the observation that leaks.
	Observations int    `json:"observations"`
	Part         int    `json:"part"`
	Sizes        [3]int `json:"sizes"`
}

// sizes has those of a packet, a header and one observation.
func (s *Statistics[G]) sizes(of *set, part int) [3]int {
	sizes := [3]int{s.Traits.PacketSize, s.Traits.HeaderSize}
	if part >= 0 {
		sizes[2] = len(of.layout[part].Bytes)
	}
	return sizes
}

func (s *Statistics[G]) freeze(from *set, d learn.Distinguisher) json.RawMessage {
	f := frozen{Shape: from.shape, Twin: from.twin, Test: d.Best, Masks: s.masks(), Observations: len(from.layout), Part: d.Leak.Part}
	if d.Leak.Sort == learn.Length { // to mend that is to change it
		f.Part = -1
	}
	f.Sizes = s.sizes(from, f.Part)
	strategy, _ := json.Marshal(f) // of bytes and finite numbers
	return lab.Stored{Frozen: &lab.Frozen{Advantage: d.Best.Advantage, Strategy: strategy}}.JSON()
}

// thaw returns a stored test as a strategy, with no search.
func (s *Statistics[G]) thaw(list shape.List) func(G) bool {
	var f frozen
	if err := json.Unmarshal(s.Frozen, &f); err != nil {
		s.Skip("it cannot be read: " + err.Error())
	}
	if !slices.ContainsFunc(list.Shapes, func(known shape.Shape) bool { return known.N == f.Shape.N && known.Back == f.Shape.Back }) {
		s.Skip(fmt.Sprintf("there are no onions with a path of %d and a reply path of %d", f.Shape.N, f.Shape.Back))
	}
	now := &set{shape: f.Shape, twin: f.Twin}
	if s.gather(1, now); len(now.layout) != f.Observations {
		s.Skip("the corrupt parties see other things than they did")
	} else if s.sizes(now, f.Part) != f.Sizes {
		s.Blind = "packets or views have other sizes than they had"
	}
	veil := learn.NewVeil(now.layout, [2]learn.Sample{now.samples[0][0], now.samples[1][0]}, f.Masks)
	return func(g G) bool {
		seen := learn.Digest(s.Observe(g, f.Shape, f.Twin))
		if len(f.Masks) > 0 {
			seen = veil.Over(seen, g.IntN(math.MaxInt32))
		}
		return f.Test.Guess(seen)
	}
}
