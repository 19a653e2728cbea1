// Package gamestest runs the games inside go test.
package gamestest

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/text/shell"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const (
	seedVariable = "SPHINXGAMES_SEED"
	shortEpsilon = 0.05
)

// Run plays what o selects against s, with a subtest for each game and, within
// it, each adversary. A subtest passes only on "bounded", and is skipped if it
// is not applicable. A failure holds the report and the command that repeats it.
//
// The seed is fixed, unless o or the environment variable SPHINXGAMES_SEED gives
// one. With -short, Epsilon defaults to 0.05. Budget applies to each subtest.
//
// With o.Baseline, a subtest fails only on what is worse; see [RunWithBaseline].
func Run(t *testing.T, s scheme.Scheme, o games.Options) {
	t.Helper()
	o = withDefaults(o)
	plan, err := games.Plan(s, o)
	if err != nil {
		t.Fatalf("sphinxgames: %v", err)
	}
	var order []string
	adversaries := map[string][]string{}
	for _, key := range plan {
		order, adversaries[key.Game] = append(order, key.Game), append(adversaries[key.Game], key.Adversary)
	}

	var all, privacy tally
	incorrect := false
	for _, game := range slices.Compact(order) {
		passed := t.Run(game, func(t *testing.T) {
			for _, adversary := range slices.Compact(adversaries[game]) {
				t.Run(adversary, func(t *testing.T) {
					if incorrect {
						t.Fatal("not played, because the scheme did not pass correctness")
					}
					one := o
					one.Game, one.Adversary = game, adversary
					reason := play(t, s, one)
					if all.count(reason); slices.Contains([]string{"tlu", "slu", "sti"}, game) {
						privacy.count(reason)
					}
					if reason != "" {
						t.Skip("not applicable: " + reason)
					}
				})
			}
		})
		incorrect = incorrect || game == "correctness" && !passed
	}
	if all.skipped != "" && !all.played {
		t.Error("sphinxgames: nothing that was asked for applies to this scheme, so nothing was tested")
	} else if privacy.skipped != "" && !privacy.played {
		t.Error("sphinxgames: no game of privacy could be played, because " + privacy.skipped)
	}
}

// A tally says whether any subtest was played, and why the first that was not.
type tally struct {
	played  bool
	skipped string
}

func (t *tally) count(notApplicable string) {
	t.played, t.skipped = t.played || notApplicable == "", cmp.Or(t.skipped, notApplicable)
}

func withDefaults(o games.Options) games.Options {
	o.Seed = cmp.Or(os.Getenv(seedVariable), o.Seed, "gamestest")
	if testing.Short() {
		o.Epsilon = cmp.Or(o.Epsilon, shortEpsilon)
	}
	return o
}

// play returns the reason if nothing was applicable.
func play(t *testing.T, s scheme.Scheme, o games.Options) (notApplicable string) {
	if o.Reproduce == nil {
		o.Reproduce = func(o games.Options) string { return command(t.Name(), o.Seed) }
	}
	report, err := games.Check(t.Context(), s, o)
	if err == nil && o.Baseline != nil {
		if err = report.Compare(o.Baseline); report.Baseline != nil {
			report.Baseline.Unmatched = nil // those are the other subtests' rows
		}
	}
	if err != nil {
		t.Fatalf("sphinxgames: %v", err)
	}
	applies := func(r reports.Result) bool { return r.Verdict != reports.NotApplicable }
	if !slices.ContainsFunc(report.Results, applies) && report.ExitCode() != 1 {
		return report.Results[0].Reason
	}
	var text strings.Builder
	if err := report.Write(&text, "text"); err != nil {
		t.Fatalf("sphinxgames: %v", err)
	}
	if report.ExitCode() == 0 {
		t.Log(text.String())
	} else {
		t.Error(text.String())
	}
	return ""
}

func command(test, seed string) string {
	levels := strings.Split(test, "/")
	for i, name := range levels {
		levels[i] = "^" + regexp.QuoteMeta(name) + "$"
	}
	line := shell.Command{"go", "test"}.Flag("run", strings.Join(levels, "/"))
	if testing.Short() {
		line = append(line, "-short")
	}
	return seedVariable + "=" + shell.Quote(seed) + " " + line.String()
}
