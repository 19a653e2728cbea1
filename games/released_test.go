package games_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
)

// The baselines in testdata were written by releases, and are never regenerated.
func TestAReleasedBaselineStillJudgesARun(t *testing.T) {
	baseline, err := reports.ReadFile("testdata/f5a3e97-suite.json")
	require.NoError(t, err)
	for options, want := range map[string]int{"": 0, "padding=zero": 1} {
		report := check(t, schemetest.Sphinx("group=toy,hops=2,message=16,"+options), games.Options{Game: "sti", Epsilon: 0.1})
		require.NoError(t, report.Compare(baseline))
		assert.Equal(t, want, report.ExitCode(), text(t, report))
	}
}

func TestEveryReleasedRowIsStillPlayed(t *testing.T) {
	baseline, err := reports.ReadFile("testdata/f5a3e97-suite.json")
	require.NoError(t, err)
	plan, err := games.Plan(schemetest.Sphinx(""), games.Options{})
	require.NoError(t, err)
	for _, result := range baseline.Results {
		assert.Contains(t, plan, result.Key)
	}
}

func TestAReleasedFindingIsKnownAndThenFixed(t *testing.T) {
	baseline, err := reports.ReadFile("testdata/f5a3e97-zero-padding.json")
	require.NoError(t, err)
	for options, want := range map[string]string{"padding=zero": "Known findings: 2. Fixed: 0.", "": "Known findings: 0. Fixed: 2."} {
		report := check(t, schemetest.Sphinx("group=toy,hops=2,message=16,"+options), games.Options{Game: "sti", Epsilon: 0.1})
		require.NoError(t, report.Compare(baseline))
		assert.Contains(t, report.Summary(), want)
		assert.Equal(t, 1, strings.Count(text(t, report), "Saving it again would be stricter"))
	}
}

func TestABaselineOfTheSecondReleaseIsComparedByCause(t *testing.T) {
	slow.Only(t)
	baseline, err := reports.ReadFile("testdata/90719de-unchecked-reply.json")
	require.NoError(t, err)
	for options, want := range map[string]int{"bug=unchecked-reply": 0, "payload=plain": 1} {
		report := play(t, tiny(options), games.Options{})
		require.NoError(t, report.Compare(baseline))
		assert.Equal(t, []any{want, false}, []any{report.ExitCode(), report.Baseline.ByRow}, "%+v", report.Baseline.Worse)
	}
}

func TestABaselineOfTheThirdReleaseAcceptsItsFaultAndNoOther(t *testing.T) {
	for name, c := range map[string]struct{ accepted, other string }{
		"no-keystream": {"bug=no-keystream", "bug=trimmed-message"},
		"short-mac":    {"mac=8", "bug=short-panic"},
		"short-panic":  {"bug=short-panic", "mac=4"},
		"stream":       {"payload=stream", "payload=plain,bug=trimmed-message"},
	} {
		baseline, err := reports.ReadFile("testdata/6d5c9d9-" + name + ".json")
		require.NoError(t, err)
		o := games.Options{Game: baseline.Settings.Game, Adversary: baseline.Settings.Adversary, Trials: 40}
		for options, passes := range map[string]bool{c.accepted: true, c.other: false} {
			report := play(t, tiny(options), o)
			require.NoError(t, report.Compare(baseline))
			assert.Equal(t, passes, report.ExitCode() != 1, "%s\n%s", options, report.Summary())
		}
	}
}

func TestAFaultThatOnlyADiagnosisFindsFailsNoReleasedBaseline(t *testing.T) {
	o := games.Options{Adversary: "header-integrity", Trials: 40}
	baseline, err := reports.ReadFile("testdata/6d5c9d9-short-mac.json")
	require.NoError(t, err)
	report := play(t, tiny("mac=8,bug=key-reuse"), o)
	require.NoError(t, report.Compare(baseline))
	assert.Equal(t, []string{"known", "unasked"}, statuses(report))
	assert.Zero(t, report.ExitCode())
}
