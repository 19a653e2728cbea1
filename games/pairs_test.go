package games_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
)

// A family is faults that can be planted in one sound scheme, alone or two at a time.
type family struct {
	sound  string
	faults []string
}

var families = map[string]family{
	"sphinx": {"failures=sound capacity=64", []string{
		"padding=zero", "padding=biased", "payload=stream", "payload=plain", "reply=plain", "blinding=off", "mac=8",
		"bug=unchecked-reply", "bug=keystream-reuse", "bug=short-panic", "bug=cut-message", "bug=trusted-length", "bug=no-keystream",
		"bug=fixed-keys", "bug=key-reuse", "bug=few-keys", "bug=public-blind", "bug=unsolicited-reply",
		"filter=bytes", "filter=batched", "filter=early", "filter=volatile", "filter=small",
		"failures=checksum", "failures=unwrapped", "failures=one-keystream", "failures=unpadded", "failures=short-panic",
	}},
	"frame": {"frame", []string{
		"open=20", "open=21", "open=50", "shows=30", "shows=31", "shows=34", "crash=90", "crash=91",
		"in-payload", "in-reply-view", "ones-at-exit", "ones-in-reply", "padding=zero", "mac=8",
	}},
}

// hiddenBy lists, for an accepted fault, those that pass beside it, because it has all of their effects.
// docs/ci.md has the same list.
var hiddenBy = map[string][]string{
	"bug=no-keystream": {"padding=zero", "padding=biased"},
	"bug=few-keys":     {"padding=biased", "failures=checksum"},
	"bug=fixed-keys": {
		"padding=zero", "padding=biased", "payload=stream", "payload=plain", "reply=plain", "mac=8", "filter=small",
		"failures=checksum", "failures=unwrapped", "failures=one-keystream", "failures=unpadded",
	},
}

// partOf has, for an accepted fault, one that is only a part of it, and so passes in its place.
var partOf = map[string]string{"blinding=off": "bug=public-blind"}

// together is false for two faults that replace the same part of Sphinx.
func together(a, b string) bool {
	replaces := func(fault string) []string {
		key, _, _ := strings.Cut(fault, "=")
		if slices.Contains([]string{"open", "shows", "crash"}, key) {
			return nil
		}
		return []string{key, cmp.Or(map[string]string{"bug=keystream-reuse": "padding", "bug=public-blind": "blinding"}[fault], key)}
	}
	return !slices.ContainsFunc(replaces(a), func(part string) bool { return slices.Contains(replaces(b), part) })
}

// planted is a fault with its whole report, and the baseline that accepts that.
type planted struct {
	fault            string
	report, baseline *reports.Report
	// row is the one in which the fault shows best.
	row  games.Options
	code reports.Code
}

func (f family) plant(t *testing.T, fault string, o games.Options, background []string) planted {
	p := planted{fault: fault, report: play(t, schemetest.Flawed(f.sound+" "+fault), o)}
	p.baseline = accepted(t, p.report)
	faults := slices.DeleteFunc(p.report.Faults(), func(f reports.Fault) bool { return slices.Contains(background, f.ID) })
	require.NotEmpty(t, faults, "%s is not found", fault)
	p.row = games.Options{Game: faults[0].Row.Game, Adversary: faults[0].Row.Adversary}
	p.code = faults[0].Finding.Code
	return p
}

func worseCauses(t *testing.T, report, baseline *reports.Report) (worse []string) {
	require.NoError(t, report.Compare(baseline))
	for _, c := range report.Baseline.Causes {
		if c.Status == "new" || c.Status == "spread" {
			worse = append(worse, c.ID+" "+c.What)
		}
	}
	if len(worse) > 0 {
		assert.Equal(t, 1, report.ExitCode())
	}
	return worse
}

// keepsItsPromise plays all rows for each fault, on two seeds. Further seeds and pairs play only the fault's own row.
func (f family) keepsItsPromise(t *testing.T, all games.Options, seeds int) {
	background := ids(play(t, schemetest.Flawed(f.sound), all)) // the toy group is small
	var faults []planted
	for _, fault := range f.faults {
		faults = append(faults, f.plant(t, fault, all, background))
	}
	for _, a := range faults {
		t.Run(a.fault, func(t *testing.T) {
			t.Parallel() // a short run leaves cores idle
			for seed := range seeds {
				o := a.row
				if seed == 0 {
					o = all
				}
				o.Seed, o.FailFast, o.Baseline = fmt.Sprint(seed), seed%2 == 0, a.baseline
				report := play(t, schemetest.Flawed(f.sound+" "+a.fault), o)
				assert.Empty(t, worseCauses(t, report, a.baseline), "seed %d", seed)
				assert.Zero(t, report.ExitCode(), "seed %d: %s %v", seed, report.Summary(), report.Baseline.Worse)
			}
			var hidden []string
			for _, b := range faults {
				if b.fault == a.fault {
					continue
				}
				assert.Equal(t, partOf[a.fault] == b.fault, len(worseCauses(t, new(*b.report), a.baseline)) == 0, "%s alone", b.fault)
				if b.row.FailFast, b.row.Baseline = true, a.baseline; !together(a.fault, b.fault) {
					continue
				}
				both := play(t, schemetest.Flawed(f.sound+" "+a.fault+" "+b.fault), b.row)
				if len(worseCauses(t, both, a.baseline)) == 0 {
					hidden = append(hidden, b.fault)
					assert.Regexp(t, "Not tried.*"+string(b.code), text(t, both), "%s is hidden, and the report must say so", b.fault)
				}
			}
			want := slices.DeleteFunc(slices.Clone(hiddenBy[a.fault]), func(b string) bool { return !slices.Contains(f.faults, b) })
			assert.ElementsMatch(t, want, hidden)
		})
	}
}

func TestABaselineFailsSomeOtherFaults(t *testing.T) {
	family{"frame", []string{"open=20", "open=21", "mac=8"}}.keepsItsPromise(t, games.Options{Adversary: "header-integrity"}, 2)
	family{"frame", []string{"shows=30", "shows=31"}}.keepsItsPromise(t, games.Options{Game: "sti", Adversary: "learned"}, 1)
}

func TestABaselineFailsEveryOtherFault(t *testing.T) {
	slow.Only(t)
	for name, f := range families {
		t.Run(name, func(t *testing.T) { f.keepsItsPromise(t, games.Options{}, 4) })
	}
}
