package paper

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/reports"
)

// The full run is in CI. This shows that a wrong claim would not hold.
func TestAClaimHoldsOnlyIfItIsMeasured(t *testing.T) {
	const sound = "group=toy,message=16,hops=2"
	const zeros = sound + ",padding=zero"
	ctx, runs := new(runner.Controls).In(t.Context()), map[claim]*reports.Report{}
	for name, c := range map[string]struct {
		claim
		holds bool
	}{
		"broken, rightly":     {claim{sphinx: zeros, want: 1}, true},
		"the wrong advantage": {claim{sphinx: zeros, want: 0.5}, false},
		"bounded, wrongly":    {claim{sphinx: zeros}, false},
		"broken, wrongly":     {claim{sphinx: sound, want: 1}, false},
		"a sound proof":       {claim{sphinx: sound, proof: true}, true},
		"the right blame":     {claim{sphinx: zeros, proof: true, blames: "padding"}, true},
		"the wrong blame":     {claim{sphinx: zeros, proof: true, blames: "mac"}, false},
		"nothing to blame":    {claim{sphinx: sound, proof: true, blames: "padding"}, false},
	} {
		trials := runner.Trialset{Game: "sti", Adversary: "zero-padding", Seed: "paper", Epsilon: 0.1}
		run := claim{sphinx: c.sphinx, proof: c.proof}
		if runs[run] == nil {
			report, err := run.play(ctx, runner.Options{Trialset: trials})
			require.NoError(t, err)
			runs[run] = report
		}
		results := c.judge(runs[run])
		require.Len(t, results, 1, name)
		assert.Equal(t, c.holds, *results[0].Holds, name)
		assert.Equal(t, c.holds, (&reports.Report{Results: results}).ExitCode() == 0, name)
	}
}
