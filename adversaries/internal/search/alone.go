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

// Show makes a witness that of the row. Its transcript is of a trial that repeats
// it or, failing that, of the one that found it: a fault need not show twice.
func Show(l *lab.Lab, w Own) {
	shown := trial.Record{}
	if w.record != nil {
		shown = *w.record
	}
	if w.Repeat != nil && w.Kind != fault.Hang { // the runner has repeated a hang already
		err := trial.Catch(func() {
			l.Own(1, func(_ int, k *lab.Kit) {
				if w.Repeat(k) {
					shown = k.SoFar()
				}
			})
		})
		if failure, failed := errors.AsType[*lab.Failure](err); failed && trial.IsSchemeFailure(err) {
			shown = failure.Record
		}
	}
	if shown.Note = w.Text; shown.Err != nil {
		shown.Note = shown.Err.Error()
	}
	l.Witness = &shown
}

// Beside reports witnesses that are no loss of the row's game.
func Beside(l *lab.Lab, found []Own) {
	for _, w := range found {
		l.Beside = append(l.Beside, w.Finding)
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
	if r.Report(l); l.Shapes != nil {
		shapes.ReportDraws(l.Shapes)
	}
	if len(r.Witnesses) > 0 {
		Show(l, r.Witnesses[0])
	}
	return func(k *lab.Kit) bool {
		found := sample(k, shapes.Draw(k))
		if len(found) > 0 {
			k.Notef("%s", found[0])
			k.Attach(found[0].Finding)
		}
		return len(found) > 0
	}
}
