package games_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

// sometimes plants a flaw in that share of the onions that fit.
func sometimes(share float64, fits func(toymix.Layer) bool) func(toymix.Layer) bool {
	return func(l toymix.Layer) bool { return l.Coin < share && fits(l) }
}

func anywhere(toymix.Layer) bool { return true }

func TestAForgeryIsAFindingAtAnyRate(t *testing.T) {
	mix := toymix.Mix{MaxPath: 2, Flaw: toymix.HalfMAC, At: sometimes(0.05, anywhere)}
	report := play(t, mix, games.Options{Game: "tlu", Adversary: "sweep"})
	expect(t, report, broken)
	assert.Contains(t, report.Causes[0].Text, "it accepts the changed header")

	// One forgery in 256 trials is far below this ε, and the search sees some.
	report = play(t, schemetest.Quick("mac=12"), games.Options{Game: "tlu", Adversary: "mac-forge"})
	expect(t, report, broken)
	// So rare a win leaves every lower bound at 0, and the strongest row is then any that is broken.
	report.Results = slices.DeleteFunc(report.Results, func(r reports.Result) bool { return r.Verdict != reports.Broken })
	assert.True(t, strongest(report).Witnessed)
	assert.Less(t, strongest(report).Advantage, 0.1)
}

func TestAFaultBesideTheGameFailsTheRun(t *testing.T) {
	onTheWayBack := toymix.Mix{MaxPath: 2, Flaw: toymix.OpenByte, At: func(l toymix.Layer) bool { return l.Hop >= l.N }}
	o := games.Options{Game: "tlu", Adversary: "sweep"}
	report := play(t, onTheWayBack, o)
	assert.Equal(t, []any{1, []reports.Verdict{reports.Bounded}}, []any{report.ExitCode(), verdicts(report)})
	require.Len(t, report.Causes, 1)
	assert.Equal(t, []any{true, []string{}}, []any{report.Causes[0].Beside, report.Causes[0].Games})

	sound := play(t, toymix.Mix{MaxPath: 2}, o)
	for baseline, want := range map[*reports.Report]int{sound: 1, play(t, onTheWayBack, o): 0} {
		require.NoError(t, report.Compare(baseline))
		assert.Equal(t, want, report.ExitCode())
	}
}

func TestALeakOnLongPathsNowAndThenIsFound(t *testing.T) {
	mix := toymix.Mix{Flaw: toymix.ZeroPadding, At: sometimes(0.05, func(l toymix.Layer) bool { return l.N >= 3 })}
	for _, adversary := range []string{"zero-padding", "learned"} {
		expect(t, check(t, mix, games.Options{Game: "sti", Adversary: adversary, FailFast: true, Epsilon: 0.01}), broken)
	}
}

func TestABoundSaysWhatItCovers(t *testing.T) {
	report := check(t, toymix.Mix{MaxPath: 2}, games.Options{Game: "tlu", Adversary: "tagging", Epsilon: 0.01})
	result := report.Results[0]
	assert.Equal(t, 12, result.Shapes.Drawn, "one placing, three reply paths and four kinds of contents")
	assert.InDelta(t, 12*result.High, result.Shapes.Hidden, 1e-9)
	assert.Regexp(t, `(?s)≤ 0\.11.*A bound is on the average over the shapes`, text(t, report))
}

func TestAHangIsRepeatedWithTheVeryRequest(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	// The scheme ignores its reader, so a second trial would have other packets.
	var unlucky sync.Map
	var calls atomic.Int32
	s := schemetest.Wrapper{Inner: schemetest.Quick(""), Rand: rand.Reader, Relay: func(packet []byte, process process) scheme.Outcome {
		if calls.Add(1) == 300 {
			unlucky.Store(string(packet), true)
		}
		if _, hangs := unlucky.Load(string(packet)); hangs {
			<-release
		}
		return process(packet)
	}}
	report := play(t, s, games.Options{Game: "correctness", Timeout: time.Second})
	expect(t, report, broken)
	assert.Equal(t, []string{"hang"}, kinds(report))
}

func TestHangsThatKeepComingCountThoughNoneRepeats(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	var calls atomic.Int32
	s := relaying(func(packet []byte, process process) scheme.Outcome {
		if calls.Add(1)%200 == 0 {
			<-release
		}
		return process(packet)
	})
	assert.Equal(t, []string{"hang"}, kinds(play(t, s, games.Options{Game: "correctness", Timeout: time.Second, FailFast: true})))
}

func TestAPanicThatHappensOnceIsNeverForgotten(t *testing.T) {
	for _, o := range []games.Options{{Game: "correctness", Trials: 50}, {Adversary: "tagging"}, {Adversary: "malformed"}} {
		run := func(at int32) (*reports.Report, int32) {
			var calls atomic.Int32
			s := schemetest.Wrapper{Inner: toymix.Mix{MaxPath: 2}, Relay: func(packet []byte, process process) scheme.Outcome {
				if calls.Add(1) == at {
					panic("once")
				}
				return process(packet)
			}}
			return play(t, s, o), calls.Load()
		}
		// These reach the check of the adapter, the first trials, the quick pass, the search and the measurement.
		_, all := run(0)
		for at := int32(1); at < all; at = at*3/2 + 1 {
			report, _ := run(at)
			assert.NotZero(t, report.ExitCode(), "call %d", at)
			assert.Contains(t, text(t, report), "panic: once", "call %d", at)
		}
	}
}

func TestARunWithNoGameOfPrivacyDoesNotPass(t *testing.T) {
	// Its first byte is checked by nobody and drawn anew, so no layer can be recognised.
	var drawn atomic.Int32
	noise := func() []byte { return []byte{byte(drawn.Add(1))} }
	s := schemetest.Prefixed(toymix.Mix{MaxPath: 2}, 1,
		func(io.Reader, scheme.Onion, []byte) []byte { return noise() }, func(_, _, _ []byte) []byte { return noise() })
	report := play(t, s, games.Options{})
	assert.NotZero(t, report.ExitCode())
	assert.Contains(t, strings.Split(text(t, report), "\n")[2], "No game of privacy could be played: processing one packet twice")

	report = &reports.Report{Results: []reports.Result{
		{Key: reports.Key{Game: "correctness"}, Verdict: reports.Bounded},
		{Key: reports.Key{Game: "tlu"}, Verdict: reports.NotApplicable, Reason: "of this"},
	}}
	assert.Equal(t, []any{2, "No verdict: no game of privacy could be played, because of this."},
		[]any{report.ExitCode(), report.Summary()})
}

func TestARateIsMeasuredOnFreshTrials(t *testing.T) {
	result := play(t, toymix.Mix{Flaw: toymix.LostOnion, At: sometimes(1.0/64, anywhere)}, games.Options{Game: "correctness"}).Results[0]
	assert.Equal(t, reports.Broken, result.Verdict)
	assert.InDelta(t, 1.0/64, result.Advantage, 0.01)
	assert.Contains(t, result.Finding.Witness.Note, "the exit drops it")
	assert.NotEmpty(t, result.Finding.Witness.Transcript)
}

func TestASearchThatWasCutShortHasNoUpperBound(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := games.Options{Game: "tlu", Seed: "cut", Epsilon: 0.5, Progress: func(p games.Progress) {
		if p.Done > 0 {
			cancel()
		}
	}}
	report, err := games.Check(ctx, toymix.Mix{MaxPath: 2}, o)
	require.NoError(t, err)
	require.NotEmpty(t, report.Unplayed)
	for _, r := range report.Results {
		if slices.Contains(report.Unplayed, r.Key) {
			assert.Equal(t, []any{1.0, ""}, []any{r.High, r.Reach}, r.Key)
		}
	}
	assert.Contains(t, text(t, report), "0.000 (no upper bound)")
}

func TestAFaultAtTheLargestSizesIsTheFormats(t *testing.T) {
	full := func(l toymix.Layer) bool { return len(l.Message) == toymix.Mix{}.Describe().MessageSize }
	report := play(t, toymix.Mix{Varied: true, Flaw: toymix.LostOnion, At: full}, games.Options{Game: "correctness"})
	expect(t, report, broken)
	assert.Contains(t, report.Causes[0].Text, "only a message of 24 bytes is lost")
	assert.Contains(t, report.Causes[0].Fix, "a sender must refuse what the format cannot carry")
}

var hoard atomic.Pointer[[]byte]

func TestMemoryThatIsSetAsideOnceOrSoonFreedIsNoFault(t *testing.T) {
	var once sync.Once
	for name, use := range map[string]func(){
		"set aside once": func() { once.Do(func() { hoard.Store(new(make([]byte, 600<<20))) }) },
		"soon freed": func() {
			for range 600 {
				hoard.Store(new(bytes.Repeat([]byte{1}, 1<<20)))
			}
		},
	} {
		runtime.GC()
		assert.NoError(t, schemetest.Run(toymix.Mix{}, "memory",
			func(t *trial.T) bool { t.Frugally("process", nil, use); return false }).Err, name)
		hoard.Store(nil)
	}
}

func TestAMarkThatRelaysCopyIsNotHarmless(t *testing.T) {
	versioned := carrying(1, func(io.Reader, scheme.Onion) []byte { return []byte{1} }, bytes.Clone)
	for _, rules := range []string{"repaired", "replay-tag"} {
		report := play(t, versioned, games.Options{Game: "tlu", Adversary: "sweep", Rules: rules, FailFast: true})
		expect(t, report, broken)
		assert.Contains(t, report.Causes[0].Text, "a mark that no replay filter stops")
	}
}

func TestLightningSaysWhichModeIsPlayed(t *testing.T) {
	legacy := map[string]bool{}
	for mode, says := range map[string]string{"messages": "mode for onion messages.", "payments": "mode for payments."} {
		s, err := lightning.New("filler=deterministic,mode=" + mode)
		require.NoError(t, err)
		assert.Contains(t, play(t, s, games.Options{Game: "correctness", Trials: 1, Budget: time.Millisecond}).Notes[0], says)
		require.NoError(t, schemetest.Run(s, "mode", func(t *trial.T) bool {
			r := t.Coins.Stream()
			at := t.Send(r.Seed(), t.PlainChoice(r, 1, 0), nil).Last()
			at.Out.View[0] = 0
			legacy[mode] = strings.Contains(t.Process(at.Relay, t.Seal(at.Relay, at.Packet, at.Out.View)).Reason, "old format")
			return false
		}).Err)
	}
	assert.Equal(t, map[string]bool{"messages": false, "payments": true}, legacy)
}
