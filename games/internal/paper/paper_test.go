package paper

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
)

// The full run is in CI. This shows that a wrong claim would not hold.
func TestAClaimHoldsOnlyIfItIsMeasured(t *testing.T) {
	const sound = "group=toy,message=16,hops=2"
	const zeros = sound + ",padding=zero"
	// Each run but the last measures a true claim, and its result must refute some false ones.
	for _, c := range slow.Few(t, []struct {
		claim
		refutes []claim
	}{
		{claim{sphinx: zeros, want: 1}, []claim{{want: 0.5}, {}}},
		{claim{sphinx: sound}, []claim{{want: 1}}},
		{claim{sphinx: sound, proof: true}, []claim{{blames: "padding"}}},
		{claim{sphinx: zeros, proof: true, blames: "padding"}, []claim{{blames: "mac"}, {}}},
		{claim{sphinx: zeros, want: 0.5}, nil},
	}) {
		trials := runner.Trialset{Game: "sti", Adversary: "zero-padding", Seed: "paper", Epsilon: 0.1}
		results, err := c.measure(t.Context(), runner.Options{Trialset: trials})
		require.NoError(t, err)
		require.Len(t, results, 1, "%+v", c.claim)
		holds := c.refutes != nil
		assert.Equal(t, holds, *results[0].Holds, "%+v", c.claim)
		assert.Equal(t, holds, (&reports.Report{Results: results}).ExitCode() == 0, "%+v", c.claim)
		for _, wrong := range c.refutes {
			assert.False(t, wrong.agreesWith(results[0]), "%+v against %+v", wrong, c.claim)
		}
	}
}
