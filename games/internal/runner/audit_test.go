package runner

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

// The audit: a row may say "bounded" only if it could have said "broken".

func TestEveryRowHasAControlOfItsOwnThatItBeats(t *testing.T) {
	slow.Only(t)
	r, err := newRun(gamesCommand, Options{Trialset: Trialset{Seed: "controls"}})
	require.NoError(t, err)
	for _, a := range Library() {
		values, err := option.Parse("", a.Options)
		require.NoError(t, err)
		require.NotEmpty(t, a.Matches, a.Name)
		for _, m := range a.Matches {
			require.NotNil(t, m.Control, "%s has no control in %s %s", a.Name, m.Game.Name, m.Case)
			if m.Game.Name == world.LU && a.Name != "tagging" {
				continue // the same strategy against the same control as in tlu
			}
			allRules := []string{defaultRules}
			if m.Control.ByTag != "" && m.Game != game.KEM.Game {
				allRules = append(allRules, world.ReplayTag)
			}
			for _, rules := range allRules {
				e := newExperiment(rules, m, a, values)
				e.effort = r.fullEffort(e)
				control := r.playControl(t.Context(), e, e.controls[0])
				assert.Equal(t, reports.Broken, control.Verdict, "%s: %s", e.key, control.Reason)
				control.Rules = e.key.Rules
				assert.Equal(t, e.key, control.Key, "the control plays another row")
			}
		}
	}
}

// These hops idealise a primitive that nothing shown depends on at that point,
// so no adversary can tell their two sides apart, however flawed it is.
var unseenHops = []string{"tlu j<n H10-H11", "slu j←>0 H2a-H2", "slu j←>0 H12d-H12e", "slu j←=0 H6-H7a"}

func TestEveryHopThatRestsOnAnAssumptionHasAControlThatIsBeaten(t *testing.T) {
	slow.Only(t)
	r, err := newRun(hybridsCommand, Options{Trialset: Trialset{Seed: "controls"}})
	require.NoError(t, err)
	chosen, err := choose(Options{}, nil)
	require.NoError(t, err)
	chosen.experiments = slices.DeleteFunc(chosen.experiments, func(e *experiment) bool { return e.key.Case == "" })
	var unbeaten []string
	assumed := 0
	for _, e := range chains(chosen, nil, true) {
		if e.identical() {
			assert.Empty(t, e.controls, e.key)
			continue
		}
		assumed++
		e.effort = r.fullEffort(e)
		result := reports.Result{Key: e.key, Verdict: reports.Bounded, Trials: []int{999, 999}, Ones: []int{0, 0}, Epsilon: 0.01}
		r.attachControl(t.Context(), e, &result)
		assert.Equal(t, e.key.Hop, result.Control.Hop)
		if result.Verdict != reports.Bounded {
			assert.Equal(t, reports.NotApplicable, result.Verdict, e.key)
			unbeaten = append(unbeaten, e.key.Game+" "+e.key.Case+" "+e.key.Hop)
		}
	}
	assert.Equal(t, 71, assumed)
	assert.Equal(t, unseenHops, unbeaten)
}
