package search

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

const (
	// A witness with a decisive advantage ends its search.
	decisive = 0.97
	// A later, larger shape must do better by this factor to be preferred.
	margin = 1.2
)

// A Witness is the requests that show a fault, in a game whose strategies get a G.
type Witness[G any] struct {
	reports.Finding
	// Repeat makes the requests again, and reports whether the fault shows.
	Repeat func(G) bool
	// Inputs has the first few that showed it in each role, the smallest first.
	Inputs []Input
	// Advantage is how well Repeat told two worlds apart. It is 0 with one world.
	Advantage float64
	// Changes has one input for each place that showed it.
	Changes []Input
	// Harm is the code that the judge gave it, before any experiment said more.
	Harm reports.Code
	// Narrow is that of a [lab.Sighting].
	Narrow func() reports.Finding

	final bool
	// record is the trial that found it.
	record *trial.Record
}

// An Input is a change to a packet, or a variant of an attack, and where it was tried.
type Input struct {
	shape.Site
	Change  Change
	Variant int
}

func (w Witness[G]) String() string { return w.Text }

// Occasion says which change showed it, and where.
func (w Witness[G]) Occasion() string { return w.Example.Change + ", " + w.Example.Role }

// IsCrash reports whether the scheme's code failed.
func (w Witness[G]) IsCrash() bool { return fault.IsCrash(w.Kind) }

// Covers reports whether a change touches what the witness is about.
func (w Witness[G]) Covers(c Change) bool {
	if c.Size == 0 {
		return slices.ContainsFunc(w.Inputs, func(in Input) bool { return in.Change.Size == 0 })
	}
	return slices.ContainsFunc(w.Spots, func(s reports.Spot) bool { return (s.View != "") == c.InView && c.Touches(s) })
}

// Same reports whether two witnesses show one fault.
func (w Witness[G]) Same(other Witness[G]) bool { return w.Finding.Same(other.Finding) }

// Absorb takes in another witness of the same fault.
func (w *Witness[G]) Absorb(other Witness[G]) {
	const perRole = 3
	if w.Advantage > 0 {
		if other.Advantage >= min(w.Advantage*margin, decisive) && w.Advantage < decisive {
			*w = other
		}
		return
	}
	if len(w.Spots) == 0 && len(other.Spots) > 0 && other.Example != nil { // a precise change says more than a wide one
		*w, other = other, *w
	}
	for _, input := range other.Inputs {
		role := input.Place().Role()
		if len(slices.DeleteFunc(slices.Clone(w.Inputs), func(kept Input) bool { return kept.Place().Role() != role })) < perRole {
			w.Inputs = append(slices.Clip(w.Inputs), input)
		}
	}
	for _, in := range other.Changes {
		samePlace := func(kept Input) bool {
			return kept.Change.Offset == in.Change.Offset && kept.Change.Name == in.Change.Name
		}
		if w.Kind == fault.Header && !slices.ContainsFunc(w.Changes, samePlace) {
			w.Changes = append(slices.Clip(w.Changes), in)
		}
	}
	w.final = w.final || other.final
	lab.Widen(&w.Finding, other.Finding)
}

// Merge leaves one witness for each fault.
func Merge[G any](lists ...[]Witness[G]) (merged []Witness[G]) {
	all := slices.Concat(lists...)
	for _, w := range all {
		if i := slices.IndexFunc(merged, w.Same); i >= 0 {
			merged[i].Absorb(w)
		} else {
			merged = append(merged, w)
		}
	}
	if len(merged) < len(all) { // what has grown may now reach another
		return Merge(merged)
	}
	return merged
}
