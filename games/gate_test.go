package games_test

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// accepted is the baseline that accepts all of a report.
func accepted(t *testing.T, report *reports.Report) *reports.Report {
	path := filepath.Join(t.TempDir(), "baseline.json")
	_, err := saved(t, report).Accept(path, "a test")
	require.NoError(t, err)
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Less(t, len(stored), 10_000)
	baseline, err := reports.ReadBaseline(path)
	require.NoError(t, err)
	return baseline
}

func TestABaselinePassesItsFaultAndFailsAnother(t *testing.T) {
	onCurve := func(options string) scheme.Scheme {
		return schemetest.Sphinx("group=x25519,hops=2,message=1," + options)
	}
	learned := games.Options{Game: "sti", Adversary: "learned"}
	for name, c := range map[string]struct {
		o      games.Options
		fault  scheme.Scheme
		others []scheme.Scheme
	}{
		"a second encoding": {games.Options{Game: "tlu", Adversary: "sweep"}, onCurve(""), []scheme.Scheme{onCurve("mac=8")}},
		"one keystream": {games.Options{Game: "failures", Adversary: "learned"}, tiny("failures=one-keystream"),
			[]scheme.Scheme{tiny("failures=unwrapped")}},
		"a byte that leaks": {learned, showingLength(tiny(""), 2),
			[]scheme.Scheme{showingLength(tiny(""), 2, 3), showingLength(tiny("padding=zero"), 2)}},
		"zero padding": {learned, showingLength(tiny("padding=zero")),
			[]scheme.Scheme{showingLength(tiny("padding=biased")), showingLength(tiny(""), 7)}},
		"a short MAC": {games.Options{Adversary: "header-integrity"}, lastOfPrefixOpen("mac=8", false),
			[]scheme.Scheme{lastOfPrefixOpen("", true), lastOfPrefixOpen("mac=8", true)}},
		"a trusted length": {games.Options{Adversary: "seal"}, tiny("bug=trusted-length"), nil},
		"a stream cipher": {games.Options{Game: "tlu", Adversary: "sweep"}, tiny("payload=stream"),
			[]scheme.Scheme{tiny("payload=stream,mac=8")}},
		"an unchecked reply": {games.Options{Adversary: "tamper"}, tiny("bug=unchecked-reply"),
			[]scheme.Scheme{tiny("bug=unchecked-reply,reply=plain")}},
	} {
		t.Run(name, func(t *testing.T) {
			c.o.Trials = map[bool]int{false: 60, true: 300}[c.o.Game == "sti"] // a bias takes more
			report := play(t, c.fault, c.o)
			require.Equal(t, 1, report.ExitCode())
			baselines := []*reports.Report{saved(t, report), accepted(t, report)}
			exits := func(want int, s scheme.Scheme, seed string, failFast bool) {
				c.o.Seed, c.o.FailFast, c.o.Baseline = seed, failFast, baselines[1]
				report := play(t, s, c.o)
				for _, baseline := range baselines {
					require.NoError(t, report.Compare(baseline))
					assert.Equal(t, want, report.ExitCode(), "seed %s: %s %+v", seed, report.Summary(), report.Baseline.Worse)
				}
			}
			exits(0, c.fault, "1", false)
			exits(0, c.fault, "2", true)
			for _, other := range c.others {
				exits(1, other, "3", false)
			}
		})
	}
}

func TestAReportSaysWhatAnAcceptedFaultHides(t *testing.T) {
	o := games.Options{Adversary: "hidden-routing", Trials: 60}
	report := play(t, tiny("bug=no-keystream"), o)
	require.NoError(t, report.Compare(accepted(t, report)))
	var screen strings.Builder
	require.NoError(t, report.WriteSummary(&screen))
	assert.Regexp(t, `(?m)^Not tried: other faults that show only as .*leak-in-padding.*behind the accepted prg-`, screen.String())
}

func TestLostCoverageFailsAnAcceptedBaselineToo(t *testing.T) {
	o := games.Options{Adversary: "tagging"}
	baseline := accepted(t, play(t, schemetest.FirstLayersOnly(tiny("")), o))
	for want, s := range []scheme.Scheme{schemetest.FirstLayersOnly(tiny("")), schemetest.WithoutView(tiny(""))} {
		report := play(t, s, o)
		require.NoError(t, report.Compare(baseline))
		assert.Equal(t, want, report.ExitCode(), report.Summary())
	}
}

func TestAnAcceptedHangHidesNoFaultBehindIt(t *testing.T) {
	released := make(chan struct{})
	defer close(released)
	hanging := func(faults string) scheme.Scheme {
		return schemetest.Wrapper{Inner: schemetest.Flawed(faults),
			Relay: func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
				if len(packet) > 11 && packet[9] == 0 && packet[10] == 4 && packet[11] == 0 {
					<-released
				}
				return process(packet)
			}}.WithReplies()
	}
	o := games.Options{Adversary: "replay-tag", Trials: 200, Timeout: 400 * time.Millisecond}
	report := play(t, hanging("frame open=63"), o)
	require.Equal(t, []string{"hang"}, kinds(report), "the hang ends the search before the open byte")
	o.Baseline, o.Seed = accepted(t, report), "2"
	for faults, want := range map[string][]string{"frame": {"known"}, "frame open=63": {"new", "known"}} {
		report := play(t, hanging(faults), o)
		require.NoError(t, report.Compare(o.Baseline))
		assert.ElementsMatch(t, want, statuses(report), text(t, report))
		assert.Equal(t, len(want)-1, report.ExitCode())
		assert.Empty(t, report.Baseline.Fixed)
		assert.Contains(t, text(t, report), "which every search went round")
	}
}

// luckyReplies checks one byte's worth of a reply, so a change anywhere passes now and then.
type luckyReplies struct {
	replying
	unchecked scheme.Scheme
}

type replying interface {
	scheme.Scheme
	scheme.Replier
}

func (s luckyReplies) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	if sha256.Sum256(packet)[0] == 0 {
		return s.unchecked.Process(relay, packet, pending)
	}
	return s.replying.Process(relay, packet, pending)
}

func TestAChangeThatPassesByLuckIsAcceptedInEveryByte(t *testing.T) {
	t.Run("tamper", func(t *testing.T) { acceptsLuck(t, games.Options{Game: "robustness", Adversary: "tamper", Trials: 60}) })
	t.Run("the suite", func(t *testing.T) {
		slow.Only(t)
		acceptsLuck(t, games.Options{})
	})
}

func acceptsLuck(t *testing.T, o games.Options) {
	s := luckyReplies{tiny("").(replying), tiny("bug=unchecked-reply")}
	report := play(t, s, o)
	require.Len(t, report.Causes, 1)
	assert.True(t, report.Causes[0].Rare)
	o.Baseline = accepted(t, report)
	for _, o.Seed = range []string{"1", "2", "3"} {
		report := play(t, s, o)
		require.NoError(t, report.Compare(o.Baseline))
		assert.Zero(t, report.ExitCode(), report.Summary())
	}
	always := play(t, tiny("bug=unchecked-reply"), o)
	require.NoError(t, always.Compare(o.Baseline))
	assert.Equal(t, 1, always.ExitCode(), "no check at all is worse")
}
