package games_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/scheme"
)

func TestFaultsBehindTheMACAndInTheKeysAreFound(t *testing.T) {
	only := func(role func(l toymix.Layer) bool) toymix.Mix {
		return toymix.Mix{Varied: true, MaxPath: 2, Flaw: toymix.TrustedLength, At: role}
	}
	for name, c := range map[string]struct {
		scheme          scheme.Scheme
		adversary, says string
	}{
		"a length at the exit": {only(func(l toymix.Layer) bool { return l.Hop == l.N-1 }), "seal",
			"a sender's 97 at byte 25 of the view, at the exit"},
		"a length on the way back": {only(func(l toymix.Layer) bool { return l.Hop >= l.N && l.Hop < l.N+l.Back-1 }), "seal",
			"at reply relay 1"},
		"a length at the sender": {only(func(l toymix.Layer) bool { return l.Back > 0 && l.Hop == l.N+l.Back-1 }), "seal",
			"at the sender"},
		"a length allocated": {toymix.Mix{Varied: true, MaxPath: 2, Flaw: toymix.GreedyLength}, "seal", "memory runs away"},
		"one value of some bytes": {sealing{toymix.Mix{MaxPath: 2}, func(view []byte) bool {
			return bytes.Count(view[len(view)-12:len(view)-8],
				[]byte{0x5c}) == 4
		}}, "seal", "a sender's 5c all over bytes"},
		"a bad key": {toymix.Mix{Flaw: toymix.CrashOnKey}, "refusals", "panic: not the encoding"},
		"a long message": {schemetest.Quick("bug=cut-message"), "refusals",
			"given a message of 321 bytes, the sender does not refuse it"},
		"a key in the block": {toymix.Mix{Flaw: toymix.KeyInBlock}, "secrets",
			"can be read from the exit's view, which holds the reply block"},
		"a key in the stream": {toymix.Mix{Flaw: toymix.KeyIsStream}, "secrets",
			`the key "payload" of relay 1 can be read from the XOR`},
		"a short key":             {toymix.Mix{Flaw: toymix.ShortKey}, "secrets", "has 256 bits, of which only 80 vary evenly"},
		"one key for two":         {schemetest.Quick("bug=key-reuse"), "secrets", `the key "rho" of the exit overlaps the key "mu"`},
		"the same keys each time": {schemetest.Quick("bug=fixed-keys,hops=1,replies=nymserver"), "secrets", "of which only 0 vary"},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, c.scheme, games.Options{Adversary: c.adversary})
			expect(t, report, broken)
			assert.Contains(t, text(t, report), c.says)
			example := report.Causes[0].Example
			assert.NotEmpty(t, example.Packet+example.Input)
		})
	}
}

// sealing is a mix whose relays crash on some views.
type sealing struct {
	toymix.Mix
	crashes func(view []byte) bool
}

func (s sealing) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := s.Mix.Process(relay, packet, pending)
	if out.Kind == scheme.Exit && s.crashes(out.View) {
		err = errors.New("a parser fault")
	}
	return out, err
}

func TestSealingCostsNoMoreTriesForALongerPayload(t *testing.T) {
	slow.Only(t)
	tries := func(size int) (n int) {
		s := schemetest.Sphinx(fmt.Sprint("group=toy,hops=1,replies=nymserver,message=", size))
		_, err := fmt.Sscanf(play(t, s, games.Options{Adversary: "seal", Trials: 1}).Results[0].Reach, "it sealed %d", &n)
		require.NoError(t, err)
		return n
	}
	assert.InEpsilon(t, tries(4000), tries(12000), 0.2)
}

// refusing answers a packet that it will not reply to with a refusal, and not with a drop.
type refusing struct{ toymix.Mix }

func (s refusing) Reply(rand io.Reader, exit scheme.Relay, packet, message []byte) (scheme.Outcome, error) {
	out, err := s.Mix.Reply(rand, exit, packet, message)
	if err == nil && out.Kind == scheme.Drop {
		err = scheme.ErrRefused
	}
	return out, err
}

func TestRefusingToReplyToABadPacketIsNoCrash(t *testing.T) {
	expect(t, play(t, refusing{toymix.Mix{MaxPath: 1}}, games.Options{Adversary: "malformed"}), bounded)
}
