package search

import (
	"errors"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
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
		err := trial.Catch(func() { l.Own(len(places), func(i int, k *lab.Kit) { found[i] = try(k, places[i], known) }) })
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
		return append(slices.Concat(found[:failure.Index]...), last...)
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

// Check reports a result, and returns the row's strategy. Each trial shows the
// first witness again or, if there is none, plays sample.
func Check(l *lab.Lab, r Found, sample func(*lab.Kit) []Own) game.Check {
	r.Report(l)
	if l.Certain = len(r.Witnesses) > 0; l.Certain {
		first := r.Witnesses[0]
		return func(k *lab.Kit) bool {
			if !first.Repeat(k) { // a crash ends the trial as a failure
				k.Abortf("the scheme answers one request in two ways: this was found, and does not repeat: %s", first)
			}
			k.Notef("%s", first)
			return true
		}
	}
	return func(k *lab.Kit) bool {
		found := sample(k)
		if len(found) > 0 {
			k.Notef("%s", found[0])
			k.Attach(found[0].Finding)
		}
		return len(found) > 0
	}
}
