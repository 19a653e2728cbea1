package runner

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A recorder lists the packets that a scheme's relays are given.
type recorder struct {
	schemetest.Wrapper
	packets []string
}

func record(s scheme.Scheme) *recorder {
	r := &recorder{Wrapper: schemetest.Wrapper{Inner: s}}
	r.Relay = func(packet []byte, process func([]byte) scheme.Outcome) scheme.Outcome {
		r.packets = append(r.packets, string(packet))
		return process(packet)
	}
	return r
}

// A control may stop sooner than its row, and differs in nothing else.
func TestAControlMakesTheSameRequestsAsItsRow(t *testing.T) {
	for _, row := range []struct{ game, adversary, flaw string }{
		{"correctness", "honest", "bug=trimmed-message"}, {"robustness", "tamper", "payload=stream"},
		{"robustness", "malformed", "bug=short-panic"}, {"tlu", "tagging", "payload=stream"}, {"tlu", "sweep", "payload=stream"},
		{"sti", "zero-padding", "padding=zero"}, {"sti", "learned", "padding=biased"}, {"uc", "learned", "blinding=off"},
	} {
		r, err := newRun(gamesCommand, Options{Trialset: Trialset{Game: row.game, Adversary: row.adversary, Seed: "path",
			Epsilon: 0.2}, Workers: 1})
		require.NoError(t, err)
		chosen, err := choose(r.Options, nil)
		require.NoError(t, err)
		e, flawed := chosen.experiments[0], schemetest.Sphinx("group=toy,hops=2,message=16,"+row.flaw)
		asControl, asRow := record(flawed), record(flawed)
		e.effort = r.fullEffort(e)
		require.Equal(t, reports.Broken, r.playControl(t.Context(), e, lab.Control{Scheme: asControl.WithReplies()}).Verdict, e.key)

		e.target, err = r.openControl(t.Context(), asRow.WithReplies(), nil)
		require.NoError(t, err)
		require.NoError(t, r.measure(t.Context(), e).err)
		require.GreaterOrEqual(t, len(asRow.packets), len(asControl.packets), e.key)
		assert.True(t, slices.Equal(asControl.packets, asRow.packets[:len(asControl.packets)]), e.key)
	}
}

func TestSharedControlsChangeNoReport(t *testing.T) {
	sharing := new(Controls).In(t.Context())
	for _, c := range []struct {
		sphinx, seed string
		epsilon      float64
		plays        bool
	}{{"hops=2", "a", 0.2, true}, {"hops=3", "a", 0.2, false}, {"hops=2", "b", 0.2, true}, {"hops=2", "a", 0.03, true}} {
		s, played := schemetest.Sphinx("group=toy,message=16,"+c.sphinx), false
		o := Options{Trialset: Trialset{Adversary: "zero-padding", Seed: c.seed, Epsilon: c.epsilon}}
		alone, err := Check(t.Context(), s, o)
		require.NoError(t, err)
		o.Progress = func(p Progress) { played = played || strings.HasSuffix(p.Playing, "(control)") }
		shared, err := Check(sharing, s, o)
		require.NoError(t, err)
		assert.Equal(t, []any{alone, c.plays}, []any{shared, played}, "%+v", c)
	}
}
