package search

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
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
	// Region keeps faults in different parts of a packet apart.
	Region Region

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

// A Region is a part of a packet.
type Region int

// The regions. A change is Everywhere if it overwrites so much that it says little about where.
const (
	InLength Region = iota
	InKey
	InHeader
	InPayload
	InView
	Everywhere
)

func (w Witness[G]) String() string { return w.Text }

// IsCrash reports whether the scheme's code failed.
func (w Witness[G]) IsCrash() bool { return fault.IsCrash(w.Kind) }

// Covers reports whether a change touches what the witness is about.
func (w Witness[G]) Covers(c Change) bool {
	if c.Size == 0 {
		return w.Region == InLength
	}
	return slices.ContainsFunc(w.Spots, func(s reports.Spot) bool {
		return (s.View != "") == c.InView && s.Offset < c.Offset+c.Size && c.Offset < s.Offset+s.Size
	})
}

// Same reports whether two witnesses show one fault. Two ways to win one game do.
func (w Witness[G]) Same(other Witness[G]) bool {
	const gap = 16
	switch {
	case w.Advantage > 0 && other.Advantage > 0:
		return true
	case w.Kind != other.Kind || w.Signature != other.Signature:
		return false
	case w.Region == Everywhere || other.Region == Everywhere:
		return true
	case w.Region != other.Region:
		return false
	case w.IsCrash() || w.Region != InHeader && w.Region != InView:
		return true
	}
	return slices.ContainsFunc(w.Spots, func(s reports.Spot) bool {
		return other.Covers(Change{Offset: s.Offset - gap, Size: s.Size + 2*gap, InView: s.View != ""})
	})
}

// Absorb takes in another witness of the same fault.
func (w *Witness[G]) Absorb(other Witness[G]) {
	const perRole = 3
	if w.final = w.final || other.final; w.Advantage > 0 {
		if other.Advantage >= min(w.Advantage*margin, decisive) && w.Advantage < decisive {
			*w = other
		}
		return
	}
	w.Sporadic = w.Sporadic || other.Sporadic && other.Region != Everywhere
	for _, input := range other.Inputs {
		role := input.Place().Role()
		others := slices.DeleteFunc(slices.Clone(w.Inputs), func(kept Input) bool { return kept.Place().Role() != role })
		if len(others) == 0 {
			w.Roles = append(slices.Clip(w.Roles), role)
		}
		if len(others) < perRole {
			w.Inputs = append(slices.Clip(w.Inputs), input)
		}
	}
	if other.Region != Everywhere {
		w.Spots = joinSpots(slices.Concat(w.Spots, other.Spots))
	}
}

// Merge leaves one witness for each fault. Those that name their bytes come first.
func Merge[G any](lists ...[]Witness[G]) (merged []Witness[G]) {
	all := slices.Concat(lists...)
	slices.SortStableFunc(all, func(a, b Witness[G]) int { return int(a.Region/Everywhere - b.Region/Everywhere) })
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

// joinSpots sorts ranges, and joins those that touch. Past a few, it joins the
// nearest too, so that a fault all over a packet stays one line.
func joinSpots(spots []reports.Spot) []reports.Spot {
	const most = 6
	slices.SortFunc(spots, func(a, b reports.Spot) int { return a.Offset - b.Offset })
	for len(spots) > 1 {
		gap := func(i int) int { return spots[i+1].Offset - spots[i].Offset - spots[i].Size }
		nearest := 0
		for i := range len(spots) - 1 {
			if gap(i) < gap(nearest) {
				nearest = i
			}
		}
		if gap(nearest) > 0 && len(spots) <= most {
			break
		}
		spots[nearest].Size += max(0, gap(nearest)+spots[nearest+1].Size)
		spots = slices.Delete(spots, nearest+1, nearest+2)
	}
	return spots
}
