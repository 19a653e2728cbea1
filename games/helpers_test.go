package games_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/internal/testkit"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// controls spares the tests playing one control many times. The runner's audit plays each by itself.
var controls runner.Controls

func check(t *testing.T, s scheme.Scheme, o games.Options) *reports.Report {
	t.Helper()
	if o.Seed == "" {
		o.Seed = "test"
	}
	if testing.Short() && o.Epsilon == 0 {
		o.Epsilon = 0.05
	}
	report, err := games.Check(controls.In(t.Context()), s, o)
	require.NoError(t, err)
	return report
}

func text(t *testing.T, report *reports.Report) string {
	var b strings.Builder
	require.NoError(t, report.Write(&b, "text"))
	return b.String()
}

func strongest(report *reports.Report) reports.Result {
	return slices.MaxFunc(report.Results, func(a, b reports.Result) int { return int(1e6 * (a.Low - b.Low)) })
}

func verdicts(report *reports.Report) (distinct []reports.Verdict) {
	for _, result := range report.Results {
		distinct = append(distinct, result.Verdict)
	}
	slices.Sort(distinct)
	return slices.Compact(distinct)
}

// What an answer can be, besides an advantage.
const (
	bounded = 0.0
	broken  = -1.0
)

// An answer is what one run must measure on a variant of Sphinx.
type answer struct {
	want                           float64
	game, adversary, rules, sphinx string
	trials                         int
	epsilon                        float64
	slow                           bool
}

func checkAnswers(t *testing.T, answers []answer) {
	for _, a := range answers {
		t.Run(strings.Join(strings.Fields(a.game+" "+a.adversary+" "+a.rules+" "+a.sphinx), ","), func(t *testing.T) {
			if a.slow {
				slow.Only(t)
			}
			if a.want == bounded && a.trials == 0 {
				a.epsilon = cmp.Or(a.epsilon, 0.05) // CI plays the default, against its baseline
			}
			report := check(t, schemetest.Sphinx(a.sphinx),
				games.Options{Game: a.game, Adversary: a.adversary, Rules: a.rules, Trials: a.trials, Epsilon: a.epsilon})
			expect(t, report, a.want)
		})
	}
}

func expect(t *testing.T, report *reports.Report, want float64) {
	t.Helper()
	if want == bounded {
		require.Equal(t, 0, report.ExitCode(), text(t, report))
		return
	}
	require.Equal(t, 1, report.ExitCode(), text(t, report))
	require.NotContains(t, verdicts(report), reports.Error, text(t, report))
	if best := strongest(report); want != broken {
		assert.True(t, best.Low <= want && want <= best.High, text(t, report))
		assert.InDelta(t, want, best.Advantage, 0.06, text(t, report))
	}
}
