// Package search looks for faults. A search is places to try, and a judge that
// says what they show. It returns witnesses, and how much it covered.
//
// There are three sorts of judge: [Alone] holds every key, an [Attack] compares
// the two worlds of an onion game, and [Statistics] learns to tell two worlds apart.
package search

import (
	"cmp"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

// A Search tries places of type P, in a game whose strategies get a G.
type Search[P, G any] struct {
	// Places has the smallest first, so that the first witness is a small one.
	Places []P
	// Judge tries some places at once, and is told what is known so far. It gets
	// the first alone, where most faults show, and then Wave at a time.
	Judge func(places []P, known []Witness[G]) []Witness[G]
	Wave  int
	// ShapesEach is how many shapes a place counts for. Partial says that they are not all.
	ShapesEach int
	Partial    bool
}

// A Result is what one or more searches have come to.
type Result[G any] struct {
	Witnesses []Witness[G]
	Shapes    reports.Shapes
}

// Run goes on from an earlier result, until a witness leaves nothing more to find.
func (s Search[P, G]) Run(r Result[G]) Result[G] {
	isFinal := func(w Witness[G]) bool { return w.final || w.Advantage >= decisive }
	tried := 0
	for size := 1; tried < len(s.Places) && !slices.ContainsFunc(r.Witnesses, isFinal); size = cmp.Or(s.Wave, len(s.Places)) {
		wave := s.Places[tried:min(tried+size, len(s.Places))]
		r.Witnesses, tried = Merge(r.Witnesses, s.Judge(wave, r.Witnesses)), tried+len(wave)
	}
	r.Shapes.Tried += s.ShapesEach * tried
	r.Shapes.Partial = r.Shapes.Partial || s.Partial || s.ShapesEach > 0 && tried < len(s.Places)
	return r
}

// Report puts the result of a game with two worlds in the row. The first witness is its claim.
func (r Result[G]) Report(l *lab.Lab) {
	if r.Shapes.Tried > 0 {
		l.Shapes = &r.Shapes
	}
	for i, w := range r.Witnesses {
		if i > 0 {
			l.Record(lab.Won, w.Finding)
		} else if l.Claim = w.Finding; len(w.Inputs) > 0 {
			r.Shapes.Measured = w.Inputs[0].Shape.String()
		}
	}
}

// Spread returns all of a list or, if it is longer than most, that many from all over it.
func Spread[T any](all []T, most int) (some []T) {
	n := min(most, len(all))
	for i := range n {
		some = append(some, all[i*len(all)/n])
	}
	return some
}
