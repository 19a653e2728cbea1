package search

import (
	"errors"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
)

// Own is a witness that needs no challenger, and Found is a result with such witnesses.
type (
	Own   = Witness[*lab.Kit]
	Found = Result[*lab.Kit]
)

// Interrupted is evidence for a trial to leave before a call that may hang. It
// gives the trial's witnesses, if that is how the trial ends.
type Interrupted func(failure error) []Own

// Alone returns the judge that tries each place in a trial of its own, with no
// challenger. A failure of the scheme that ends a trial is a witness too, and
// the last: each further hang would cost the whole time limit.
func Alone[P any](l *lab.Lab, try func(k *lab.Kit, place P, known []Own) []Own) func([]P, []Own) []Own {
	return func(places []P, known []Own) []Own {
		found := make([][]Own, len(places))
		err := trial.Catch(func() {
			l.OwnNamed(len(places), shapeNames(places), func(i int, k *lab.Kit) {
				if found[i] = try(k, places[i], known); len(found[i]) > 0 {
					found[i] = recorded(found[i], k.SoFar())
				}
			})
		})
		if err == nil {
			return slices.Concat(found...)
		}
		failure, failed := errors.AsType[*lab.Failure](err)
		if !failed || !trial.IsSchemeFailure(err) {
			if failed { // what the earlier trials found outlasts the error
				for _, w := range slices.Concat(append([][]Own{known}, found[:failure.Index]...)...) {
					l.Record(lab.Beside, w.Finding)
				}
			}
			trial.Abort(err)
		}
		last := []Own{{Finding: lab.Crash(err), Repeat: func(k *lab.Kit) bool { return len(try(k, places[failure.Index], nil)) > 0 }}}
		if describe, left := failure.Evidence.(Interrupted); left {
			last = describe(err)
		}
		last[len(last)-1].final = true
		return append(slices.Concat(found[:failure.Index]...), recorded(last, failure.Record)...)
	}
}

// shapeNames lets all searches of the shapes send one onion of each. It is nil for other places.
func shapeNames[P any](places []P) (names []string) {
	shapes, _ := any(places).([]shape.Shape)
	for _, s := range shapes {
		names = append(names, s.String())
	}
	return names
}

func recorded(found []Own, r trial.Record) []Own {
	for i := range found {
		found[i].record = &r
	}
	return found
}

// Show records a witness that breaks the row. Its transcript is of a trial that repeats
// it or, failing that, of the one that found it: a fault need not show twice.
func Show(l *lab.Lab, w Own) {
	shown := trial.Record{}
	if w.record != nil {
		shown = *w.record
	}
	if w.Repeat != nil && w.Kind != fault.Hang { // the runner has repeated a hang already
		repeated := false
		err := trial.Catch(func() {
			l.Own(1, func(_ int, k *lab.Kit) {
				if repeated = w.Repeat(k); repeated {
					shown = k.SoFar()
				}
			})
		})
		if failure, failed := errors.AsType[*lab.Failure](err); failed && trial.IsSchemeFailure(err) {
			shown = failure.Record
		}
		w.Rare = w.Rare || err == nil && !repeated
	}
	if shown.Note = w.Text; shown.Err != nil {
		shown.Note = shown.Err.Error()
	}
	w.Finding.Witness, w.Searched = lab.WitnessOf(shown), true
	l.Record(lab.Certain, w.Finding)
}

// Beside reports witnesses that are no loss of the row's game.
func Beside(l *lab.Lab, found []Own) {
	for _, w := range found {
		l.Record(lab.Beside, w.Finding)
	}
}

// Cases tries inputs that are no changes to a packet, as many as the effort allows.
func Cases[P any](l *lab.Lab, from Found, all []P, try func(*lab.Kit, P) []Own) Found {
	judge := Alone(l, func(k *lab.Kit, place P, _ []Own) []Own { return try(k, place) })
	return Search[P, *lab.Kit]{Places: Spread(all, l.Effort.Changes), Judge: judge}.Run(from)
}

// Shapes tries each shape of onion, as many as the effort allows.
func Shapes(l *lab.Lab, from Found, try func(k *lab.Kit, s shape.Shape, known []Own) []Own) Found {
	list := shape.Every(l).Within(l)
	return Search[shape.Shape, *lab.Kit]{Places: list.Shapes, Judge: Alone(l, try), ShapesEach: 1, Partial: list.Partial}.Run(from)
}

// Check reports a result, and returns the row's strategy. That plays sample
// whatever was found, so that the row's figure is a rate on fresh trials.
func Check(l *lab.Lab, r Found, sample func(*lab.Kit, shape.Shape) []Own) game.Check {
	shapes := shape.Every(l).Limited(l)
	if r.Shapes.Tried > 0 {
		l.Shapes = &r.Shapes
		shapes.ReportDraws(l.Shapes)
	}
	for i, w := range r.Witnesses {
		if i > 0 {
			l.Record(lab.Certain, w.Finding)
		} else if Show(l, w); len(w.Inputs) > 0 {
			r.Shapes.Measured = w.Inputs[0].Shape.String()
		}
	}
	return func(k *lab.Kit) bool {
		var seen []lab.Sighting
		for _, w := range sample(k, shapes.Draw(k)) {
			seen = append(seen, lab.Sighting{Finding: w.Finding, Narrow: w.Narrow})
		}
		if len(seen) > 0 {
			k.Notef("%s", seen[0].Text)
			k.Attach(seen)
		}
		return len(seen) > 0
	}
}
