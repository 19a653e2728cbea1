package games_test

import (
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func TestAFormatAgreesWithItself(t *testing.T) {
	report := play(t, toymix.Mix{Varied: true, MaxPath: 2}, games.Options{Peer: toymix.Mix{Varied: true, MaxPath: 2}})
	expect(t, report, bounded)
	require.Len(t, report.Results, 4)
	for _, r := range report.Results {
		if r.Case == "failures" {
			assert.Equal(t, reports.NotApplicable, r.Verdict)
		} else {
			assert.Equal(t, reports.Broken, r.Control.Verdict)
		}
	}
}

func TestEachPartOfInteropFindsItsDifference(t *testing.T) {
	for flaw, want := range map[toymix.Flaw]struct{ played, says string }{
		toymix.LostEmptyMessage: {"together", "the peer runs the exit"},
		toymix.LaxData:          {"refusals", "the scheme drops it, and the peer accepts it"},
		toymix.MarkedPadding:    {"senders", "fixed only when the peer sends"},
	} {
		adversary := map[string]string{"together": "honest", "refusals": "differential", "senders": "learned"}[want.played]
		report := play(t, toymix.Mix{Varied: true, MaxPath: 2},
			games.Options{Adversary: adversary, Peer: toymix.Mix{Varied: true, MaxPath: 2, Flaw: flaw}, Trials: 60})
		expect(t, report, broken)
		assert.Equal(t, want.played, report.Results[0].Case)
		assert.Contains(t, report.Causes[0].Text, want.says)
		if x := report.Causes[0].Example; want.played != "senders" {
			assert.NotEmpty(t, x.Packet)
			assert.NotEqual(t, x.Answer, x.PeerAnswer)
		}
	}
}

func TestACrashOfThePeerIsThePeers(t *testing.T) {
	report := play(t, schemetest.Quick("hops=2"),
		games.Options{Adversary: "differential", Peer: schemetest.Quick("hops=2,bug=short-panic"), Trials: 1})
	expect(t, report, broken)
	assert.Contains(t, report.Causes[0].Text, "the peer's process: panic")
}

// foreignKeys keeps its secret keys in an encoding of its own.
type foreignKeys struct{ scheme.Scheme }

func (f foreignKeys) KeyGen(r io.Reader) (scheme.Relay, error) {
	relay, err := f.Scheme.KeyGen(r)
	slices.Reverse(relay.Secret)
	return relay, err
}

func (f foreignKeys) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	slices.Reverse(relay.Secret)
	return f.Scheme.Process(relay, packet, pending)
}

func TestAPeerOfAnotherFormatIsRefused(t *testing.T) {
	for want, peer := range map[string]scheme.Scheme{
		"its header_size is 164, and the scheme's is 196": schemetest.Quick("hops=4"),
		"its receiver_size is 8":                          schemetest.Quick("receiver=8"),
		"it cannot use the scheme's keys":                 foreignKeys{schemetest.Quick("")},
		"neither side takes the first layer":              schemetest.Quick("bug=key-reuse"),
	} {
		report := play(t, schemetest.Quick(""), games.Options{Peer: peer})
		assert.Equal(t, 2, report.ExitCode())
		assert.Regexp(t, "^the peer sphinx.* is refused: "+want, report.Refused)
	}
	_, err := games.Check(t.Context(), schemetest.Quick(""), games.Options{Game: "interop"})
	assert.ErrorContains(t, err, "needs a peer")
}

type needsAPath struct{ toymix.Mix }

func (s needsAPath) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	_ = o.Path[0]
	return s.Mix.Form(rand, o)
}

func TestACrashInTheAdapterCheckNamesItsInput(t *testing.T) {
	mix := toymix.Mix{Varied: true, MaxPath: 1}
	report := play(t, mix, games.Options{Peer: needsAPath{mix}, Adversary: "honest", Trials: 4})
	assert.Contains(t, onlyCause(t, report).Text, "given an empty path, the peer's form: panic")
}
