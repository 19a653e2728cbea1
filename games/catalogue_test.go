package games

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/adversaries"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/reports"
)

func TestEveryAdversaryBeatsItsControlInEveryCase(t *testing.T) {
	all, err := contenders(nil)
	require.NoError(t, err)
	require.Len(t, all, len(adversaries.All()), "an adversary is missing from the catalogue")
	r, err := newRun(gamesCommand, Options{Seed: "controls"})
	require.NoError(t, err)
	for _, c := range all {
		values, err := option.Parse("", c.Options)
		require.NoError(t, err)
		for _, m := range c.matches {
			if m.control == nil {
				assert.Contains(t, []string{"coin", "truncate"}, c.Name, "only the harness's own tests go without a control")
				continue
			}
			if m.game == lu && c.Name != "tagging" {
				continue // the same strategy against the same control as in tlu
			}
			e := newExperiment(gameNamed(m.game), defaultRules, m, c.Adversary, values)
			control := r.playControl(t.Context(), e)
			assert.Equal(t, reports.Broken, control.Verdict, "%s: %s", e.key, control.Reason)
		}
	}
}
