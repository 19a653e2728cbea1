package games_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
)

func TestRunnerGivesEveryRowTrialsBeforeAnyGetsMany(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := games.Check(ctx, schemetest.Quick(""), games.Options{Seed: "breadth", Progress: func(p games.Progress) {
		if p.Trials > 100 {
			cancel()
		}
	}})
	require.NoError(t, err)
	for _, r := range report.Results {
		assert.Positive(t, r.Trials[0], r.Key)
		assert.NotEqual(t, reports.Bounded, r.Verdict, r.Key)
	}
	assert.Greater(t, len(report.Unplayed), 25)
}

func TestFailFastEndsAtTheFirstFinding(t *testing.T) {
	var found []string
	s := schemetest.FirstLayersOnly(schemetest.Sphinx("group=toy,hops=2,message=16,padding=zero"))
	o := games.Options{FailFast: true, Progress: func(p games.Progress) {
		if p.Found != nil {
			found = append(found, p.Found.Adversary)
		}
	}}
	report := check(t, s, o)
	assert.Equal(t, []string{"zero-padding"}, found)
	assert.Equal(t, 1, report.ExitCode())
	assert.Regexp(t, `-fail-fast ended it .* It left \d+ of \d+ results undecided`, report.Summary())
	assert.ErrorContains(t, check(t, s, games.Options{Adversary: "zero-padding"}).Compare(report), "-fail-fast cut short")

	// What the baseline knows does not end it.
	o = games.Options{Game: "sti", Epsilon: 0.2, FailFast: true, Baseline: check(t, s, games.Options{Game: "sti", Epsilon: 0.2})}
	assert.Empty(t, check(t, s, o).Stopped)
	o.Baseline = check(t, s, games.Options{Adversary: "zero-padding", Epsilon: 0.2})
	assert.NotEmpty(t, check(t, s, o).Stopped)
}

func TestRunnerGivesARowTheSameCountsAloneAsAmongOthers(t *testing.T) {
	s := toymix.Mix{MaxPath: 2, Flaw: toymix.OpenByte}
	among := play(t, s, games.Options{Game: "tlu", Workers: 5})
	for _, adversary := range []string{"sweep", "mac-forge", "learned"} {
		for _, alone := range play(t, s, games.Options{Game: "tlu", Adversary: adversary, Workers: 1}).Results {
			assert.Contains(t, among.Results, alone)
		}
	}
}
