package runner

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

func TestEveryAdversaryBeatsItsControlInEveryCase(t *testing.T) {
	all, err := contenders(nil)
	require.NoError(t, err)
	r, err := newRun(gamesCommand, Options{Trialset: Trialset{Seed: "controls"}})
	require.NoError(t, err)
	for _, c := range all {
		values, err := option.Parse("", c.Options)
		require.NoError(t, err)
		for _, m := range c.Matches {
			if m.Control == nil {
				assert.Contains(t, []string{"coin", "truncate"}, c.Name, "only the harness's own tests go without a control")
				continue
			}
			if m.Game == world.LU && c.Name != "tagging" {
				continue // the same strategy against the same control as in tlu
			}
			e := newExperiment(gameNamed(m.Game), defaultRules, m, c.Adversary, values)
			control := r.playControl(t.Context(), e)
			assert.Equal(t, reports.Broken, control.Verdict, "%s: %s", e.key, control.Reason)
		}
	}
}
