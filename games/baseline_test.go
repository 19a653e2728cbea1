package games_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// saved is a report as it comes back from a file.
func saved(t *testing.T, report *reports.Report) *reports.Report {
	var b bytes.Buffer
	require.NoError(t, report.Write(&b, "json"))
	path := filepath.Join(t.TempDir(), "baseline.json")
	require.NoError(t, os.WriteFile(path, b.Bytes(), 0o600))
	read, err := reports.ReadFile(path)
	require.NoError(t, err)
	return read
}

func statuses(report *reports.Report) (all []string) {
	for _, cause := range report.Baseline.Causes {
		all = append(all, cause.Status)
	}
	slices.Sort(all)
	return all
}

func openAt(fits func(toymix.Layer) bool) scheme.Scheme {
	return toymix.Mix{MaxPath: 2, Flaw: toymix.OpenByte, At: fits}
}

func TestABaselineAcceptsAFaultAndNotItsRow(t *testing.T) {
	atExit := func(l toymix.Layer) bool { return l.Hop == l.N-1 }
	short, second := schemetest.Crashing(120, 127), schemetest.Crashing(120, 127, 300, 300)
	for name, c := range map[string]struct {
		then, now scheme.Scheme
		adversary string
		want      []string
	}{
		"the same crash": {short, short, "malformed", []string{"known"}},
		"a second crash": {short, second, "malformed", []string{"known", "new"}},
		"one behind a wide range": {schemetest.Crashing(100, 400), schemetest.Crashing(100, 400, 10, 70), "malformed",
			[]string{"known", "new"}},
		"one of two is mended": {second, short, "malformed", []string{"gone", "known"}},
		"another role":         {openAt(atExit), openAt(nil), "header-integrity", []string{"spread"}},
		"fewer roles":          {openAt(nil), openAt(atExit), "header-integrity", []string{"known"}},
		"other bytes":          {ignoring(601, 0x20), ignoring(611, 0x20), "tamper", []string{"spread"}},
		"replies, then all":    {tiny("bug=unchecked-reply"), tiny("payload=plain"), "tamper", []string{"gone", "new"}},
	} {
		t.Run(name, func(t *testing.T) {
			baseline := saved(t, play(t, c.then, games.Options{Adversary: c.adversary, Seed: "then"}))
			report := play(t, c.now, games.Options{Adversary: c.adversary, Seed: "now"})
			require.NoError(t, report.Compare(baseline))
			assert.Equal(t, c.want, statuses(report), text(t, report))
			assert.Equal(t, slices.Contains(c.want, "new") || slices.Contains(c.want, "spread"), report.ExitCode() == 1)
		})
	}
}

func TestAnAcceptedFaultPassesWithAnySeed(t *testing.T) {
	slow.Only(t)
	schemes := map[string]scheme.Scheme{"two faults": twoFaults(), "now and then": toymix.Mix{
		MaxPath: 2, Flaw: toymix.HalfMAC, At: sometimes(0.2, anywhere),
	}}
	for _, options := range []string{
		"mac=8", "padding=biased", "payload=plain", "bug=few-keys", "bug=fixed-keys", "bug=short-panic", "bug=trusted-length",
		"blinding=off",
	} {
		schemes[options] = tiny(options)
	}
	for name, s := range schemes {
		t.Run(name, func(t *testing.T) {
			baseline := saved(t, play(t, s, games.Options{Seed: "then"}))
			require.Equal(t, 1, baseline.ExitCode())
			for _, seed := range []string{"1", "2"} {
				report := play(t, s, games.Options{Seed: seed})
				require.NoError(t, report.Compare(baseline))
				assert.Zero(t, report.ExitCode(), "%+v\n%s", report.Baseline.Worse, report.Summary())
				assert.ElementsMatch(t, ids(baseline), ids(report))
			}
		})
	}
}

func ids(report *reports.Report) (all []string) {
	for _, cause := range report.Causes {
		all = append(all, cause.ID)
	}
	return all
}

func TestHidingAFaultIsWorse(t *testing.T) {
	zeros := tiny("padding=zero")
	for says, c := range map[string]struct {
		then, now scheme.Scheme
		adversary string
	}{
		"was broken, and is now not-applicable": {zeros, schemetest.WithoutView(zeros), "zero-padding"},
		"no longer tried: leaks in the padding": {schemetest.FirstLayersOnly(tiny("")), schemetest.WithoutView(tiny("")), "tagging"},
		"the baseline had 1 to 3":               {schemetest.Sphinx("group=toy,hops=3,message=16"), tiny(""), "tagging"},
	} {
		report := play(t, c.now, games.Options{Adversary: c.adversary})
		require.NoError(t, report.Compare(saved(t, play(t, c.then, games.Options{Adversary: c.adversary}))))
		assert.Equal(t, 1, report.ExitCode(), says)
		assert.Contains(t, text(t, report), says)
		assert.NotContains(t, statuses(report), "gone")
	}
}

func TestTheSummaryFitsOneScreen(t *testing.T) {
	summary := func(report *reports.Report) string {
		var b strings.Builder
		require.NoError(t, report.WriteSummary(&b))
		assert.LessOrEqual(t, strings.Count(b.String(), "\n"), 30, b.String())
		return b.String()
	}
	report := play(t, tiny("padding=zero"), games.Options{Game: "sti"})
	const cause = `Cause padding-[0-9a-f]{4}: .*\n  assumption: padding.*\n  place: .*\n(.*\n)?  advice: .*\n  reproduce: `
	assert.Regexp(t, `^Attack found.*\n\n`+cause, summary(report))
	for range 40 {
		report.Causes, report.Notes = append(report.Causes, report.Causes[0]), append(report.Notes, "a note")
	}
	assert.Contains(t, summary(report), "more causes")
	assert.Regexp(t, `tagging +bounded +0\.000 \[0, `, summary(play(t, tiny(""), games.Options{Adversary: "tagging"})))
}
