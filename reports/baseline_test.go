package reports

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestExitCodes(t *testing.T) {
	bounded, broken, open := measured("tlu", "a", 0), measured("tlu", "b", 500), measured("tlu", "c", 5)
	skipped, failed := unplayed("tlu", "d", NotApplicable), unplayed("tlu", "e", Error)
	for i, c := range []struct {
		results []Result
		want    int
	}{
		{[]Result{bounded, skipped}, 0}, {[]Result{bounded, broken, open, failed}, 1},
		{[]Result{open, failed}, 2}, {[]Result{skipped}, 2}, {[]Result{bounded, open}, 3},
	} {
		assert.Equal(t, c.want, reportOf(c.results...).ExitCode(), "case %d", i)
	}
}

func TestWhatCountsAsWorse(t *testing.T) {
	at := func(ones int) Result { return measured("tlu", "a", ones) }
	for name, c := range map[string]struct {
		then, now Result
		code      int
		says      string
	}{
		"unchanged":             {at(0), at(0), 0, "Nothing is worse"},
		"newly broken":          {at(0), at(300), 1, "newly broken"},
		"broken, and not there": {measured("sti", "z", 0), at(300), 1, "newly broken"},
		"clearly more broken":   {at(300), at(600), 1, "more broken"},
		"about as broken":       {at(300), at(330), 0, "Already in the baseline"},
		"fixed":                 {at(300), at(0), 0, "was broken, and is now bounded"},
		"now an error":          {at(0), unplayed("tlu", "a", Error), 1, "is now error"},
		"now not applicable":    {at(0), unplayed("tlu", "a", NotApplicable), 1, "is now not-applicable"},
		"now inconclusive":      {at(0), at(5), 3, "inconclusive"},
		"missing":               {measured("tlu", "gone", 0), at(0), 1, "tlu j←=0 gone: was bounded, and is now missing"},
		"another game":          {measured("sti", "a", 0), at(0), 0, "Nothing is worse"},
		"left out":              {measured("tlu", "coin", 0), at(0), 0, "Nothing is worse"},
		"with other options":    {measured("tlu", "a:tries=9", 0), at(0), 0, "Nothing is worse"},
	} {
		now := reportOf(c.now)
		now.Settings.LeftOut, c.then.Scheme = []string{"coin"}, "an older name"
		require.NoError(t, now.Compare(reportOf(c.then)))
		assert.Equal(t, c.code, now.ExitCode(), name)
		assert.Contains(t, render(t, now, "text"), c.says, name)
		assert.Equal(t, c.code == 1, strings.Contains(render(t, now, "junit"), "<failure"), name)
	}
}

func TestABaselineRowThatMatchesNothingIsSaid(t *testing.T) {
	now := reportOf(measured("tlu", "a", 0))
	require.NoError(t, now.Compare(reportOf(measured("tlu", "a", 0), measured("tlu", "gone", 500), measured("sti", "a", 0))))
	assert.Len(t, now.Baseline.Unmatched, 2)
	for _, format := range Formats() {
		assert.Contains(t, render(t, now, format), "was broken, and this run has no such row", format)
	}
}

func TestOnlyARowThatCouldNotFailIsCorrected(t *testing.T) {
	blind := unplayed("tlu", "a", NotApplicable)
	blind.Blind = "it cannot see this"
	for audited, want := range map[bool][2]int{false: {1, 0}, true: {0, 1}} {
		then, now := reportOf(measured("tlu", "a", 0)), reportOf(blind)
		then.Settings.Audited = audited
		require.NoError(t, now.Compare(then))
		assert.Equal(t, want, [2]int{len(now.Baseline.Corrected), len(now.Baseline.Worse)})
	}
}

func TestAPartOfARunIsNoBaseline(t *testing.T) {
	for want, edit := range map[string]func(*Report){
		"merge the shards": func(r *Report) { r.Settings.Shard, r.Settings.Shards = 1, 2 },
		"-fail-fast":       func(r *Report) { r.Settings.FailFast, r.Stopped = true, "a finding" },
		"paper":            func(r *Report) { r.Settings.Command = "paper" },
	} {
		part := reportOf(measured("tlu", "a", 0))
		edit(part)
		assert.ErrorContains(t, reportOf(measured("tlu", "a", 0)).Compare(part), want)
	}
}

func TestAHopThatAnotherAdversaryNowMeasuresIsNotMissing(t *testing.T) {
	hop := func(adversary string) *Report {
		result := measured("tlu", adversary, 0)
		result.Hop = "H0-H1"
		return reportOf(result)
	}
	for audited, want := range map[bool][2]int{false: {1, 0}, true: {0, 1}} {
		then, now := hop("tagging"), hop("learned")
		then.Settings.Audited = audited
		require.NoError(t, now.Compare(then))
		assert.Equal(t, want, [2]int{len(now.Baseline.Corrected), len(now.Baseline.Unmatched)})
		assert.Empty(t, now.Baseline.Worse)
	}
}
