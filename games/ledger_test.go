package games_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// These tests hold that no fault which a run has seen is lost.

func causeTexts(report *reports.Report) (all string) {
	for _, cause := range report.Causes {
		all += cause.Text + "\n"
	}
	return all
}

func TestARowThatIsCutAfterItsQuickPassIsNotFinished(t *testing.T) {
	s := schemetest.Crashing(470, 479, 120, 120)
	baseline := saved(t, play(t, s, games.Options{Adversary: "malformed"}))
	require.Len(t, baseline.Causes, 2)

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	broken := false
	report, err := games.Check(ctx, s, games.Options{Adversary: "malformed", Seed: "cut", Progress: func(p games.Progress) {
		if broken { // the full search begins
			stop()
		}
		broken = broken || p.Found != nil
	}})
	require.NoError(t, err)
	require.Equal(t, reports.Broken, report.Results[0].Verdict)
	assert.NotEmpty(t, report.Stopped)
	require.NoError(t, report.Compare(baseline))
	assert.Equal(t, 3, report.ExitCode(), text(t, report))
	assert.NotContains(t, statuses(report), "gone")
}

// moody fails on the n-th call, in the n-th way.
type moody struct {
	toymix.Mix
	calls *atomic.Int64
	ways  map[int64]string
	when  func(scheme.Relay, scheme.Outcome) bool
}

func (s moody) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := s.Mix.Process(relay, packet, pending)
	if s.when(relay, out) {
		if way, fails := s.ways[s.calls.Add(1)]; fails {
			return out, errors.New(way)
		}
	}
	return out, err
}

func TestEveryFailingTrialIsKept(t *testing.T) {
	always := func(scheme.Relay, scheme.Outcome) bool { return true }
	s := moody{toymix.Mix{MaxPath: 2}, new(atomic.Int64), map[int64]string{900: "the cache is cold", 1000: "the disk is full"}, always}
	said := causeTexts(play(t, s, games.Options{Game: "correctness", Trials: 600, Workers: 1}))
	assert.Contains(t, said, "the cache is cold")
	assert.Contains(t, said, "the disk is full")
}

func TestEveryCrashThatASearchGoesRoundIsKept(t *testing.T) {
	drops := func(_ scheme.Relay, out scheme.Outcome) bool { return out.Kind == scheme.Drop }
	s := moody{toymix.Mix{MaxPath: 2}, new(atomic.Int64), map[int64]string{20: "the cache is cold", 30: "the disk is full"}, drops}
	report := play(t, s, games.Options{Adversary: "secrets", Trials: 20, Workers: 1})
	assert.Equal(t, 1, report.ExitCode())
	assert.Contains(t, causeTexts(report), "the cache is cold")
	assert.Contains(t, causeTexts(report), "the disk is full")
}

func TestARowThatCannotBePlayedKeepsAllItsFindings(t *testing.T) {
	header := toymix.Mix{MaxPath: 2}.Describe().HeaderSize
	s := schemetest.Wrapper{Inner: toymix.Mix{MaxPath: 2}, Relay: func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		if out.Kind == scheme.Drop && len(packet) > header && len(out.View) == 0 {
			panic("a bad header")
		} else if out.Kind == scheme.Drop && len(packet) > header {
			panic("a bad payload")
		}
		return out
	}}
	report := play(t, s.WithReplies(), games.Options{Game: "tlu", Adversary: "sweep", Trials: 20})
	require.Equal(t, []reports.Verdict{reports.Error}, verdicts(report))
	assert.Contains(t, causeTexts(report), "a bad header")
	assert.Contains(t, causeTexts(report), "a bad payload")
}

// showingLength puts the path's length in some bytes of a prefix that relays pass on.
func showingLength(inner scheme.Scheme, offsets ...int) scheme.Scheme {
	first := func(_ io.Reader, o scheme.Onion, _ []byte) []byte {
		prefix := make([]byte, 12)
		for _, offset := range offsets {
			prefix[offset] = byte(len(o.Path))
		}
		return prefix
	}
	return schemetest.Prefixed(inner, 12, first, func(prefix, _, _ []byte) []byte { return bytes.Clone(prefix) })
}

func TestTwoLeaksInOneRowAreTwoCauses(t *testing.T) {
	learn := func(s scheme.Scheme) *reports.Report {
		return play(t, s, games.Options{Game: "sti", Adversary: "learned", Trials: 60})
	}
	first, second, zeros := learn(showingLength(tiny(""), 2)), learn(showingLength(tiny(""), 5)), learn(showingLength(tiny("padding=zero")))
	assert.Equal(t, slices.Concat(ids(first), ids(second)), ids(learn(showingLength(tiny(""), 2, 5))))
	assert.Equal(t, slices.Concat(ids(first), ids(zeros)), ids(learn(showingLength(tiny("padding=zero"), 2))))
	assert.Len(t, slices.Compact(slices.Concat(ids(first), ids(second), ids(zeros))), 3)
}

func TestARowWithTooManyErrorsSaysSoAndKeepsAllElse(t *testing.T) {
	for ways, untried := range map[int]bool{32: false, 40: true} {
		s := failing{toymix.Mix{MaxPath: 2, Flaw: toymix.AnyLength}, func(packet []byte) error {
			if n := len(packet); n < 16 || n < 16+3*(ways-16) && n%3 == 1 {
				return errors.New("no field " + strings.Repeat("x", n))
			}
			return nil
		}}
		report := play(t, s, games.Options{Game: "robustness", Adversary: "malformed", Trials: 8})
		crashes := slices.DeleteFunc(kinds(report), func(kind string) bool { return kind != "crash" })
		assert.Len(t, crashes, 32)
		assert.Contains(t, kinds(report), "length")
		assert.Equal(t, untried, strings.Contains(text(t, report), "more crashes than a row lists"))
	}
}

func TestAForgeryIsKeptThoughTooFewTrialsAreLeftToWinWithIt(t *testing.T) {
	s := toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: toymix.LooseKeyAndTag}
	report := play(t, s, games.Options{Game: "tlu", Adversary: "sweep", Rules: "replay-tag", Trials: 1})
	assert.Equal(t, 1, report.ExitCode())
	assert.Equal(t, []string{"mac"}, assumptionsOf(report))
}

func TestARowWithMoreLeaksThanItListsSaysSo(t *testing.T) {
	for leaks, says := range map[int]bool{3: false, 150: true} {
		first := func(_ io.Reader, o scheme.Onion, _ []byte) []byte {
			return bytes.Repeat([]byte{byte(len(o.Path)), 0, 0}, leaks)
		}
		s := schemetest.Prefixed(tiny(""), 3*leaks, first, func(prefix, _, _ []byte) []byte { return bytes.Clone(prefix) })
		report := play(t, s, games.Options{Game: "sti", Adversary: "learned", Trials: 60})
		assert.Equal(t, says, len(report.Causes) < leaks)
		assert.Equal(t, says, strings.Contains(text(t, report), "more leaks than a row lists"), "%d leaks", leaks)
	}
}
