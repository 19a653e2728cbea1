package games_test

import (
	"context"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
)

func TestRunnerGivesTheSameReportWithAnyNumberOfWorkers(t *testing.T) {
	run := func(workers int, seed string) *reports.Report {
		return check(t, schemetest.Quick("mac=1"), games.Options{Game: "tlu", Adversary: "mac-forge:tries=5", Workers: workers, Seed: seed})
	}
	alone := run(1, "a")
	require.Equal(t, 1, alone.ExitCode())
	assert.Equal(t, alone, run(7, "a"))
	assert.NotEqual(t, alone.Results[0].Ones, run(1, "b").Results[0].Ones)
}

func TestRunnerPlaysExactlyTheTrialsAskedFor(t *testing.T) {
	report := check(t, schemetest.Quick(""), games.Options{Adversary: "zero-padding", Trials: 50, Epsilon: 0.01})
	result := report.Results[0]
	assert.Equal(t, []int{50, 50}, result.Trials)
	assert.InDelta(t, 1-math.Pow(0.001/4, 1.0/50), result.High, 1e-9, "Clopper–Pearson")
	assert.Regexp(t, `about 8\d\d a world`, result.Reason)
	assert.Equal(t, 3, report.ExitCode())
}

func TestRunnerReportsWhatIsKnownWhenStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := games.Check(ctx, schemetest.Quick(""),
		games.Options{Game: "tlu", Adversary: "coin", Seed: "stop", Progress: func(p games.Progress) {
			if p.Trials > 100 {
				cancel()
			}
		}})
	require.NoError(t, err)
	assert.Equal(t, "it was interrupted", report.Stopped)
	assert.Equal(t, []reports.Verdict{reports.Inconclusive}, verdicts(report))
	assert.Greater(t, report.Results[0].Trials[0], 50)

	report = check(t, schemetest.Quick(""), games.Options{Game: "tlu", Adversary: "coin", Epsilon: 1e-6, Budget: time.Millisecond})
	assert.Equal(t, "the budget ran out", report.Stopped)
	assert.Equal(t, 3, report.ExitCode())
}

func TestCorrectnessRunsTwoThousandTrialsWhateverEpsilonIs(t *testing.T) {
	report := check(t, schemetest.Quick(""), games.Options{Game: "correctness", Epsilon: 0.5})
	assert.GreaterOrEqual(t, report.Results[0].Trials[0], 2000)
}

func TestBadOptionsGetAHint(t *testing.T) {
	for want, o := range map[string]games.Options{
		`did you mean "tagging"?`:   {Adversary: "taging"},
		`did you mean "tlu"?`:       {Game: "tlv"},
		"tagging does not play sti": {Game: "sti", Adversary: "tagging"},
		`unknown tlu rules "x"`:     {Game: "tlu", Rules: "x"},
		`unknown option "x"`:        {Adversary: "tagging:x=1"},
		"bad number of trials":      {Trials: -5},
		"bad epsilon":               {Epsilon: math.NaN()},
		"bad alpha":                 {Alpha: 1},
		"bad number of workers":     {Workers: -1},
		"a shard needs a seed":      {Shard: 1, Shards: 2},
	} {
		_, err := games.Check(t.Context(), schemetest.Quick(""), o)
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "\nhint: ")
	}
}
