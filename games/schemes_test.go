package games_test

import (
	"crypto/rand"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

type process = func([]byte) scheme.Outcome

// relaying returns a quick Sphinx whose relays are wrapped in relay.
func relaying(relay func([]byte, process) scheme.Outcome) scheme.Scheme {
	return schemetest.Wrapper{Inner: schemetest.Quick("hops=3"), Relay: relay}.WithReplies()
}

func describing(edit func(*scheme.Info)) scheme.Scheme {
	return schemetest.Wrapper{Inner: schemetest.Sphinx("group=toy,message=16"), Info: edit}.WithReplies()
}

// reasons lists why results were not played.
func reasons(report *reports.Report) (all string) {
	for _, result := range report.Results {
		all += result.Key.String() + ": " + result.Reason + "\n"
	}
	return all
}

func TestLightning(t *testing.T) {
	play := func(filler string, o games.Options) *reports.Report {
		s, err := lightning.New("filler=" + filler)
		require.NoError(t, err)
		o.Epsilon = 0.1
		return check(t, s, o)
	}
	expect(t, play("deterministic", games.Options{Game: "correctness", Trials: 100}), bounded)
	expect(t, play("deterministic", games.Options{Game: "tlu", Adversary: "key-link"}), bounded)
	expect(t, play("deterministic", games.Options{Adversary: "zero-padding"}), bounded)
	expect(t, play("random", games.Options{Adversary: "zero-padding"}), bounded)
	expect(t, play("blank", games.Options{Adversary: "zero-padding"}), 1)
	for want, o := range map[string]games.Options{"no payload": {Game: "tlu", Adversary: "tagging"}, "no replies": {Game: "slu"},
		"KEM": {Game: "kem"}} {
		report := play("deterministic", o)
		assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(report))
		assert.Contains(t, reasons(report), want)
		assert.Equal(t, 2, report.ExitCode())
	}
}

func TestLightningSaysWhatOfTheLibraryIsNotPlayed(t *testing.T) {
	s, err := lightning.New("filler=deterministic")
	require.NoError(t, err)
	var screen strings.Builder
	require.NoError(t, check(t, s, games.Options{Game: "correctness", Trials: 1}).WriteSummary(&screen))
	assert.Regexp(t, `(?m)^Not tried: .*payment hash.*blinded routes.*attribution data.*MemoryReplayLog`, screen.String())
}

func TestOddSchemesRaiseNoAlarm(t *testing.T) {
	for name, odd := range map[string]struct {
		scheme        scheme.Scheme
		notApplicable string
	}{
		"changes packets in place": {relaying(func(packet []byte, process process) scheme.Outcome {
			defer clear(packet)
			return process(packet)
		}), "KEM"},
		"has no view": {relaying(func(packet []byte, process process) scheme.Outcome {
			out := process(packet)
			out.View, out.ReplayTag = nil, nil
			return out
		}), "sti tail zero-padding: the scheme gives no view"},
		"allows three hops only": {describing(func(info *scheme.Info) { info.MinPath, info.MaxPath = 3, 3 }),
			"zero-padding: every path has the same length"},
		"allows one hop only": {describing(func(info *scheme.Info) { info.MaxPath, info.MaxBack = 1, 4 }),
			"the case j<n needs a longer path"},
		"has short reply paths": {describing(func(info *scheme.Info) { info.MinPath, info.MaxBack = 3, 2 }), "KEM"},
		"names no fields":       {describing(func(info *scheme.Info) { info.Fields = nil }), `names no header field "alpha"`},
	} {
		t.Run(name, func(t *testing.T) {
			if name != "allows one hop only" {
				slow.Only(t) // each plays the whole suite
			}
			// With so few trials no control is played, which is what takes the time.
			report := check(t, odd.scheme, games.Options{Epsilon: 0.2, Trials: 10})
			assert.Equal(t, []reports.Verdict{reports.Inconclusive, reports.NotApplicable}, verdicts(report), text(t, report))
			assert.False(t, slices.ContainsFunc(report.Results, func(r reports.Result) bool { return slices.Max(r.Ones) > 0 }),
				"an adversary saw something")
			assert.Contains(t, reasons(report), odd.notApplicable)
		})
	}
}

func TestASchemeThatIgnoresItsReaderLeavesAWitness(t *testing.T) {
	s := schemetest.Wrapper{Inner: schemetest.Sphinx("padding=zero"), Rand: rand.Reader}
	report := check(t, s, games.Options{Adversary: "zero-padding"})
	expect(t, report, 1)
	assert.Contains(t, report.Notes[0], "draws its own randomness")
	assert.True(t, slices.ContainsFunc(report.Results[0].Finding.Witness.Transcript,
		func(e reports.Event) bool { return len(e.Data) == 2*report.Scheme.PacketSize }))
}

func TestASchemeThatCannotBeRecognisedIsNotApplicable(t *testing.T) {
	noise := func() []byte { return []byte(rand.Text()) }
	s := schemetest.Prefixed(schemetest.Quick(""), len(noise()),
		func(io.Reader, scheme.Onion, []byte) []byte { return noise() }, func(_, _, _ []byte) []byte { return noise() })
	report := check(t, s, games.Options{Adversary: "tagging"})
	assert.Equal(t, []reports.Verdict{reports.NotApplicable}, verdicts(report))
	assert.Contains(t, reasons(report), "gives two results")
}

func TestRunnerGivesAFailingSchemeNoBounded(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	for want, s := range map[string]scheme.Scheme{
		"drops it": relaying(func([]byte, process) scheme.Outcome { return scheme.Outcome{} }),
		"process: panic: boom (at schemes_test.go:": relaying(func([]byte, process) scheme.Outcome { panic("boom") }),
		"process: no answer within 1s": relaying(func([]byte, process) scheme.Outcome {
			<-release
			return scheme.Outcome{}
		}),
	} {
		report := check(t, s, games.Options{Timeout: time.Second})
		assert.Equal(t, 1, report.ExitCode())
		assert.Equal(t, []reports.Verdict{reports.Broken, reports.Error}, verdicts(report))
		assert.Contains(t, report.Results[0].Finding.Witness.Note, want)

		report = check(t, s, games.Options{Adversary: "tagging", Timeout: time.Second})
		assert.Equal(t, []reports.Verdict{reports.Error}, verdicts(report))
		assert.Contains(t, reasons(report), "fails correctness")
		assert.NotEmpty(t, report.Results[0].Finding.Witness.Transcript, "the failing input")
	}
}

func TestCorrectnessCatchesOneFailureIn250(t *testing.T) {
	report := check(t, relaying(func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		if out.Kind == scheme.Exit && out.ReplayTag[0] == 0 {
			out.Message[0]++
		}
		return out
	}), games.Options{Epsilon: 0.5})
	assert.Equal(t, []reports.Verdict{reports.Broken, reports.Error}, verdicts(report))
	assert.Contains(t, report.Results[0].Finding.Witness.Note, "the exit gets the wrong message (byte 0")
}

func TestACrashOutsideTheOneWorldGamesIsAnError(t *testing.T) {
	report := check(t, schemetest.Quick("bug=short-panic"), games.Options{Game: "tlu", Adversary: "truncate"})
	assert.Equal(t, []reports.Verdict{reports.Error}, verdicts(report))
	assert.Contains(t, reasons(report), "panic")
}

func TestAbsurdDescriptionsAreRefused(t *testing.T) {
	_, err := games.Check(t.Context(), describing(func(info *scheme.Info) { info.MessageSize = 1 << 30 }), games.Options{})
	assert.ErrorContains(t, err, "describe: message_size is 1073741824")
	_, err = games.Check(t.Context(), nil, games.Options{})
	assert.ErrorContains(t, err, "nil")

	report := check(t, describing(func(info *scheme.Info) { info.HeaderSize = 9999 }), games.Options{Game: "correctness"})
	assert.Contains(t, reasons(report), "but header_size is 9999")
}

func TestAUsersAdversaryNeedsAControlThatItBeats(t *testing.T) {
	blind := func(o *challenger.Oracles) bool {
		o.Challenge(challenger.Challenge{Message: o.Random(320), Receiver: o.Random(16), Path: []scheme.Relay{o.Honest()}, J: 1})
		return false
	}
	for want, a := range map[string]games.Adversary{
		"it has none":              {Play: blind},
		"did not beat its control": {Play: blind, Control: schemetest.Quick("padding=zero")},
		"panic: oops":              {Play: func(*challenger.Oracles) bool { panic("oops") }},
	} {
		a.Name, a.Game = "mine", "tlu"
		report := check(t, schemetest.Quick(""), games.Options{Custom: []games.Adversary{a}, Adversary: "mine"})
		assert.NotZero(t, report.ExitCode())
		assert.Contains(t, reasons(report), want)
	}
}
