package games_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// recheck is for a report or a baseline with one cause.
func recheck(t *testing.T, s scheme.Scheme, stored *reports.Report) reports.Recheck {
	t.Helper()
	all, err := games.Recheck(controls.In(t.Context()), s, stored, games.Options{Seed: "test", Epsilon: 0.2})
	require.NoError(t, err)
	require.Len(t, all, 1)
	return all[0]
}

func TestARecheckTellsAFaultFromItsMendAndFromAnotherFormat(t *testing.T) {
	const packets, distinguisher, row = "stored", "distinguisher", "the row"
	for fault, c := range map[string]struct{ game, adversary, mended, by string }{
		"frame open=40":         {"", "header-integrity", "frame", packets},
		"bug=unchecked-reply":   {"robustness", "tamper", "", packets},
		"bug=trusted-length":    {"", "seal", "", packets},
		"bug=short-panic":       {"robustness", "malformed", "", packets},
		"bug=unsolicited-reply": {"", "answers-once", "", packets},
		"padding=zero":          {"sti", "learned", "", distinguisher},
		"padding=biased":        {"sti", "learned", "", distinguisher},
		"frame in-payload":      {"sti", "learned", "frame", distinguisher},
		"bug=key-reuse":         {"", "secrets", "", row},
		"bug=no-keystream":      {"sti", "zero-padding", "", row},
		"filter=volatile":       {"filter", "", "", row},
	} {
		t.Run(fault, func(t *testing.T) {
			if c.adversary == "seal" || fault == "padding=biased" {
				slow.Only(t)
			}
			report := play(t, schemetest.Flawed(fault), games.Options{Game: c.game, Adversary: c.adversary, Seed: "found"})
			for _, stored := range []*reports.Report{saved(t, report), accepted(t, report)} {
				for faults, want := range map[string]string{fault: reports.StillShows, c.mended: reports.Mended} {
					got := recheck(t, schemetest.Flawed(faults), stored)
					assert.Equal(t, []string{report.Causes[0].ID, want}, []string{got.ID, got.Status}, got.What)
					assert.Contains(t, got.What, c.by)
				}
			}
			if c.by != row {
				got := recheck(t, schemetest.Flawed(c.mended+" hops=3"), report)
				assert.Equal(t, reports.Undecided, got.Status)
				assert.Regexp(t, "no longer fits? the format", got.What)
			}
		})
	}
}

// counted has a sender with its own randomness, and counts the packets that relays get.
func counted(s scheme.Scheme, calls *atomic.Int64) scheme.Scheme {
	return schemetest.Wrapper{Inner: s, Rand: newCounter(), Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
		calls.Add(1)
		return process(packet)
	}}.WithReplies()
}

func TestARecheckOfARareForgeryNeedsNoSeedAndNoSearch(t *testing.T) {
	var searching, rechecking atomic.Int64
	report := play(t, counted(tiny("mac=8"), &searching), games.Options{Adversary: "header-integrity", Trials: 8})
	got := recheck(t, counted(tiny("mac=8"), &rechecking), accepted(t, report))
	assert.Equal(t, reports.StillShows, got.Status)
	assert.Less(t, 50*rechecking.Load(), searching.Load())
}

func TestAFaultThatIsMendedInOneRoleStillShows(t *testing.T) {
	exitChecks := schemetest.Wrapper{Inner: schemetest.Flawed("frame open=40"),
		Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
			if out := process(packet); out.Kind != scheme.Exit || packet[40] == 0 {
				return out
			}
			return scheme.Outcome{}
		}}.WithReplies()
	report := play(t, schemetest.Flawed("frame open=40"), games.Options{Adversary: "header-integrity", Trials: 8})
	got := recheck(t, exitChecks, report)
	assert.Equal(t, reports.StillShows, got.Status)
	assert.Contains(t, got.What, "at relay 1")
}

func TestEachOfTwoLeaksHasItsOwnDistinguisher(t *testing.T) {
	report := play(t, schemetest.Flawed("frame shows=30 padding=zero"), games.Options{Game: "sti", Adversary: "learned"})
	for faults, want := range map[string][]string{
		"frame shows=30": {reports.StillShows, reports.Mended}, "frame padding=zero": {reports.Mended, reports.StillShows},
	} {
		all, err := games.Recheck(t.Context(), schemetest.Flawed(faults), accepted(t, report), games.Options{Epsilon: 0.2})
		require.NoError(t, err)
		require.Len(t, all, 2)
		assert.Equal(t, want, []string{all[0].Status, all[1].Status}, faults)
	}
}

func TestALeakOfARelaysNameStillShowsAmongOtherRelays(t *testing.T) {
	first := func(_ io.Reader, o scheme.Onion, _ []byte) []byte { return bytes.Clone(o.Path[0].Name[:4]) }
	s := schemetest.Prefixed(tiny(""), 4, first, func(prefix, _, _ []byte) []byte { return bytes.Clone(prefix) })
	baseline := accepted(t, play(t, s, games.Options{Game: "sti", Adversary: "learned", Seed: "other relays"}))
	all, err := games.Recheck(t.Context(), s, baseline, games.Options{Epsilon: 0.2})
	require.NoError(t, err)
	require.NotEmpty(t, all)
	for _, got := range all {
		assert.Equal(t, reports.StillShows, got.Status, got.What)
		t.Log(got.What)
	}
}

func TestARecheckThatCannotBePlayedIsNeverMended(t *testing.T) {
	report := play(t, tiny("padding=zero"), games.Options{Game: "sti", Adversary: "learned"})
	loses := schemetest.Wrapper{Inner: tiny(""), Formed: func(_ io.Reader, o scheme.Onion, packet []byte) []byte {
		packet[len(packet)-1] ^= byte(len(o.Path) - 1)
		return packet
	}}.WithReplies()
	for name, s := range map[string]scheme.Scheme{"no view": schemetest.WithoutView(tiny("padding=zero")), "lost onions": loses} {
		assert.Equal(t, reports.Undecided, recheck(t, s, report).Status, name)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if all, err := games.Recheck(ctx, tiny(""), report, games.Options{}); err == nil {
		assert.Equal(t, reports.Undecided, all[0].Status)
	}
}

func TestDamagedRequestsAreNeverMended(t *testing.T) {
	for fault, o := range map[string]games.Options{
		"padding=zero": {Game: "sti", Adversary: "learned"}, "bug=unchecked-reply": {Game: "robustness", Adversary: "tamper"},
	} {
		report := play(t, tiny(fault), o)
		var kind map[string]map[string]any
		require.NoError(t, json.Unmarshal(report.Results[0].Finding.Stored, &kind))
		for _, damage := range []map[string]any{
			{"hop": -1, "strategy": 7}, {"hop": 99, "strategy": map[string]any{}},
			{"path": nil, "strategy": nil}, {"hop": "x", "advantage": "x"},
		} {
			for name, fields := range kind {
				damaged := map[string]any{}
				for _, from := range []map[string]any{fields, damage} {
					for key, value := range from {
						damaged[key] = value
					}
				}
				report.Results[0].Finding.Stored, _ = json.Marshal(map[string]any{name: damaged})
			}
			assert.Equal(t, reports.Undecided, recheck(t, tiny(""), report).Status, "%s: %v", fault, damage)
		}
	}
}

// The folder was written when these formats were new, and is never written again.
func TestStoredRequestsKeepTheirMeaning(t *testing.T) {
	const faults = "frame padding=biased open=40 in-reply-view crash=90"
	path := filepath.Join("testdata", "accepted", "baseline.json")
	baseline, err := reports.ReadBaseline(path)
	require.NoError(t, err)
	for faults, want := range map[string]string{faults: reports.StillShows, "frame": reports.Mended} {
		all, err := games.Recheck(t.Context(), schemetest.Flawed(faults), baseline, games.Options{Epsilon: 0.2})
		require.NoError(t, err)
		require.Len(t, all, 4)
		for _, got := range all {
			assert.Equal(t, want, got.Status, got.What)
			assert.Contains(t, got.What, "its stored")
			assert.NotContains(t, got.What, "finds it again")
		}
	}
}

func TestARunTellsKnownFromGoneByARecheck(t *testing.T) {
	o := games.Options{Game: "sti", Adversary: "learned"}
	o.Baseline = accepted(t, play(t, tiny("padding=zero"), o))
	for want, s := range map[string]scheme.Scheme{
		"known": tiny("padding=zero"), "gone": tiny(""), "undecided": schemetest.Flawed("hops=3"),
	} {
		report := play(t, s, o)
		report = saved(t, report) // merge compares what was stored
		require.NoError(t, report.Compare(o.Baseline))
		assert.Equal(t, []string{want}, statuses(report))
		assert.Zero(t, report.ExitCode(), report.Summary())
	}
	other := play(t, tiny(""), games.Options{Adversary: "hidden-routing", Baseline: o.Baseline})
	assert.Empty(t, other.Rechecks, "a fault that bears on no row of the run is left alone")
}

func TestAFaultThatIsGoneMasksNoneOfItsEffects(t *testing.T) {
	o := games.Options{Game: "robustness", Adversary: "tamper"}
	o.Baseline = accepted(t, play(t, tiny("payload=stream"), o))
	report := play(t, tiny("bug=unchecked-reply"), o)
	require.NoError(t, report.Compare(o.Baseline))
	assert.Equal(t, []string{"new", "undecided"}, statuses(report))
	assert.Equal(t, 1, report.ExitCode())
}

func TestAFaultThatOnlyADiagnosisFindsFailsABaseline(t *testing.T) {
	o := games.Options{Adversary: "header-integrity", Trials: 40}
	o.Baseline = accepted(t, play(t, tiny("mac=8"), o))
	report := play(t, tiny("mac=8,bug=key-reuse"), o)
	require.NoError(t, report.Compare(o.Baseline))
	assert.ElementsMatch(t, []string{"known", "new"}, statuses(report))
	assert.Equal(t, 1, report.ExitCode())
}

func TestAFaultThatOnlyADiagnosisFoundIsRecheckedByThatCheck(t *testing.T) {
	report := play(t, tiny("mac=8,bug=key-reuse"), games.Options{Adversary: "header-integrity", Trials: 40})
	require.Equal(t, []string{"kem", "mac"}, assumptionsOf(report))
	for _, stored := range []*reports.Report{report, accepted(t, report)} {
		for faults, want := range map[string]string{"mac=8,bug=key-reuse": reports.StillShows, "mac=8": reports.Mended} {
			all, err := games.Recheck(controls.In(t.Context()), tiny(faults), stored, games.Options{Seed: "test", Epsilon: 0.2})
			require.NoError(t, err)
			assert.Equal(t, want, all[0].Status, all[0].What)
		}
	}
}

func TestARowThatEndedAtOneFaultIsPlayedAgainForTheNext(t *testing.T) {
	s := schemetest.Flawed("frame shows=30 shows=34 padding=biased")
	path := filepath.Join(t.TempDir(), "baseline.json")
	_, err := play(t, s, games.Options{Game: "sti", Adversary: "learned"}).Accept(path, "a test")
	require.NoError(t, err)
	require.NoError(t, os.RemoveAll(filepath.Join(filepath.Dir(path), "baseline.packets")))
	baseline, err := reports.ReadBaseline(path)
	require.NoError(t, err)
	all, err := games.Recheck(t.Context(), s, baseline, games.Options{Epsilon: 0.2})
	require.NoError(t, err)
	require.Len(t, all, 3)
	for _, got := range all {
		assert.Equal(t, reports.StillShows, got.Status, got.What)
	}
}

func TestAReportOfAnEarlierReleaseIsRecheckedByItsRows(t *testing.T) {
	released, err := reports.ReadFile("testdata/6d5c9d9-short-mac.json")
	require.NoError(t, err)
	assert.Equal(t, reports.StillShows, recheck(t, tiny("mac=8"), released).Status)
	assert.NotEqual(t, reports.StillShows, recheck(t, tiny(""), released).Status)
}
