package runner

import (
	"encoding/json"
	"fmt"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

// An experiment is one adversary in one or two worlds, and gives one result.
// Games, controls, reductions and hops of a proof are all measured as one.
type experiment struct {
	key reports.Key
	lab.Match
	*target
	adversary lab.Adversary
	options   option.Values
	effort    lab.Effort
	// controls are tried in order, until one is beaten.
	controls []lab.Control
	hop      *hop // nil outside a proof
	// frozen, if set, is a stored strategy, which plays in place of a search.
	frozen   json.RawMessage
	isCustom bool // the adversary is a user's
	// These two say only when the measured trials stop: at the first safe
	// "broken", and after one round. No adversary sees them.
	isControl, isQuick bool
}

// A target is a scheme under test, with what the run has learned of it.
type target struct {
	subject  *trial.Subject
	traits   trial.Traits
	ledger   ledger
	skipped  []reports.Finding // see [lab.Lab.Skipped]
	searches map[string]any    // those that rows share
	named    trial.Recent      // of the onions that searches and quick passes share
}

func newExperiment(rules string, m lab.Match, adversary lab.Adversary, options option.Values) *experiment {
	key := reports.Key{Game: m.Game.Name, Rules: rules, Case: m.Case, Adversary: options.Canonical(adversary.Name)}
	return &experiment{key: key, Match: m, adversary: adversary, options: options, controls: []lab.Control{*m.Control}}
}

// quick returns the experiment's first pass.
func (e experiment) quick() *experiment {
	e.isQuick, e.effort = true, quickEffort
	return &e
}

// seed leaves out the scheme's name, so that a format gets the same trials
// however it is reached.
func (e *experiment) seed(runSeed string) seed.Seed {
	k := e.key
	return seed.FromText(runSeed).Derive(fmt.Sprintf("%q %q %q %q %q %t", k.Game, k.Rules, k.Case, k.Adversary, k.Hop, e.isQuick))
}

func (e *experiment) identical() bool { return e.hop != nil && e.hop.Assumption == hybrid.None }

// proves reports whether a trial shows a fault for certain, and makes that its
// note. A hop is blamed by its advantage alone, and under the rules that go by
// replay tags a relay may accept several forms of one onion.
func (e *experiment) proves(r *trial.Record) bool {
	proof, given := r.Evidence.(lab.Proof)
	if given = given && e.hop == nil && e.key.Rules != world.ReplayTag; given {
		r.Note = string(proof)
	}
	return given
}

// enter sets a trial up for this experiment.
func (e *experiment) enter(t *trial.T, index int) {
	t.Index, t.Pooled, t.Printed = index, !e.adversary.FreshKeys, e.key.Rules == world.Printed
}

// blank is the result before any trial.
func (e *experiment) blank() reports.Result {
	result := reports.Result{Key: e.key, High: 1, Trials: make([]int, len(e.Worlds)), Ones: make([]int, len(e.Worlds))}
	if e.target != nil {
		result.Scheme = e.subject.Info.Name
	}
	if e.Game == game.Assumptions.Game {
		result.Assumption = e.adversary.Assumption
	}
	if e.hop != nil {
		result.Step, result.Assumption, result.Identical = e.hop.Text, e.hop.Assumption, e.identical()
	}
	return result
}
