package games_test

import (
	"bytes"
	"crypto/sha256"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/lightning"
)

// CI plays the suite on the full-size Sphinx, against the committed baseline.
func TestTheSuitePassesOnASoundScheme(t *testing.T) {
	report := check(t, schemetest.FirstLayersOnly(schemetest.Sphinx("group=toy,message=16,hops=2")), games.Options{Epsilon: 0.2})
	expect(t, report, bounded)
	assert.Contains(t, text(t, report), "it would have seen a bias of")
}

type discovery struct {
	scheme          scheme.Scheme
	game, adversary string
	want            float64
	says            string
}

func discover(t *testing.T, faults map[string]discovery) {
	for name, d := range faults {
		t.Run(name, func(t *testing.T) {
			report := check(t, d.scheme, games.Options{Game: d.game, Adversary: d.adversary, Epsilon: 0.02, Trials: 150})
			expect(t, report, d.want)
			assert.Contains(t, text(t, report), d.says)
			for _, result := range report.Results {
				if result.Finding != nil && result.Verdict == reports.Broken {
					best, _, _ := strings.Cut(result.Finding.Text, "; ")
					assert.Equal(t, d.adversary == "learned" && !strings.Contains(best, " only when "), result.Finding.Bias, best)
				}
			}
		})
	}
}

func TestGeneralAdversariesFindEveryFlawedVariant(t *testing.T) {
	quick := func(options string) scheme.Scheme { return schemetest.Quick("hops=3," + options) }
	sphinx := schemetest.Sphinx
	blank, err := lightning.New("filler=blank")
	require.NoError(t, err)
	discover(t, map[string]discovery{
		"x25519": {sphinx("group=x25519,message=1,hops=2"), "tlu", "sweep", 1,
			"(X25519) with its top bit flipped, at relay 1: it accepts the changed header"},
		"stream":          {quick("payload=stream"), "tlu", "sweep", 1, "the changed payload is still delivered"},
		"no blinding":     {quick("blinding=off"), "tlu", "learned", 1, "repeat bytes 0–3 of"},
		"plain reply":     {quick("reply=plain"), "slu", "learned", 1, "only when b=0"},
		"zero padding":    {sphinx("padding=zero"), "sti", "learned", 1, "bytes 144–175 of the exit's view are zero only when b=1"},
		"biased padding":  {quick("padding=biased"), "sti", "learned", broken, "% ones when b=0 and 4"},
		"keystream reuse": {quick("bug=keystream-reuse"), "sti", "learned", 1, "of the packet for the exit are zero only when b=1"},
		"blank filler":    {blank, "sti", "learned", 1, "of the exit's view are zero only when b=1"},
		"unchecked bytes": {quick("payload=stream"), "robustness", "tamper", broken, "still delivered"},
		"unchecked reply": {quick("bug=unchecked-reply"), "robustness", "tamper", broken, "have the sender check"},
		"tag on alpha": {sphinx("bug=alpha-replay-tag,message=1,hops=2"), "robustness", "replay-tag", broken,
			"its top bit flipped, at the exit: it accepts the changed header with a new replay tag"},
		"short panic": {quick("bug=short-panic"), "robustness", "malformed", broken, "slice bounds out of range"},
	})
}

// ignoring returns a format whose relays forgive a change to one bit.
func ignoring(offset int, mask byte) scheme.Scheme {
	forgive := func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		if out.Kind == scheme.Drop && offset < len(packet) {
			packet[offset] ^= mask
			return process(packet)
		}
		return out
	}
	return schemetest.Wrapper{
		Inner: schemetest.Quick(""), Relay: forgive,
		Replied: func(packet, _ []byte, reply process) scheme.Outcome { return forgive(packet, reply) },
	}.WithReplies()
}

// A staleSender forms every onion from the same randomness.
type staleSender struct{ scheme.Scheme }

func (s staleSender) Form(_ io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	return s.Scheme.Form(bytes.NewReader(make([]byte, 32)), o)
}

// digesting ends each message in a digest of the rest.
type digesting struct{ schemetest.Wrapper }

func (d digesting) Form(r io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	sum := sha256.Sum256(slices.Concat(o.Receiver, o.Message))
	o.Message = slices.Concat(o.Message, sum[:])
	return d.Wrapper.Form(r, o)
}

// checkedAtTheExit returns a format with a stream cipher, whose exit delivers
// no changed message.
func checkedAtTheExit() scheme.Scheme {
	return digesting{schemetest.Wrapper{
		Inner: schemetest.Quick("payload=stream,replies=nymserver"),
		Info:  func(info *scheme.Info) { info.MessageSize -= sha256.Size },
		Relay: func(packet []byte, process process) scheme.Outcome {
			out := process(packet)
			if out.Kind == scheme.Exit {
				message, sum := out.Message[:len(out.Message)-sha256.Size], out.Message[len(out.Message)-sha256.Size:]
				if out.Message = message; sha256.Sum256(slices.Concat(out.Receiver, message)) != [32]byte(sum) {
					return scheme.Outcome{View: out.View}
				}
			}
			return out
		},
	}}
}

// carrying returns a format with extra header bytes that each relay maps with next.
func carrying(size int, first func(io.Reader, scheme.Onion) []byte, next func([]byte) []byte) scheme.Scheme {
	return schemetest.Prefixed(schemetest.Quick(""), size,
		func(r io.Reader, o scheme.Onion, _ []byte) []byte { return first(r, o) },
		func(prefix, _, _ []byte) []byte { return next(bytes.Clone(prefix)) })
}

func TestGeneralAdversariesFindFaultsWithNoNamedAttack(t *testing.T) {
	randomByte := func(r io.Reader, _ scheme.Onion) []byte {
		b := make([]byte, 1)
		_, _ = r.Read(b)
		return b
	}
	fingerprint := func(_ io.Reader, o scheme.Onion) []byte { sum := sha256.Sum256(o.Receiver); return sum[:2] }
	length := func(_ io.Reader, o scheme.Onion) []byte { return []byte{byte(len(o.Path))} }
	increment := func(b []byte) []byte { b[0]++; return b }
	size := check(t, schemetest.Quick("hops=3"), games.Options{Game: "correctness", Trials: 1}).Scheme.PacketSize

	discover(t, map[string]discovery{
		"one header bit":       {ignoring(150, 0x10), "tlu", "sweep", 1, "bit 4 of byte 150 (beta)"},
		"one payload bit":      {ignoring(601, 0x20), "tlu", "sweep", 1, "bit 5 of byte 601 (delta)"},
		"one unchecked bit":    {ignoring(601, 0x20), "robustness", "tamper", broken, "bit 5 of byte 601 (delta)"},
		"readable but dropped": {checkedAtTheExit(), "tlu", "sweep", 1, "the exit drops the changed payload, but can still read it"},
		"trailing bytes": {relaying(func(packet []byte, process process) scheme.Outcome {
			out := process(packet[:min(size, len(packet))])
			out.Packet = slices.Concat(out.Packet, packet[min(size, len(packet)):])
			return out
		}), "tlu", "sweep", 1, "passes on bytes that are appended"},
		"a hop counter":          {carrying(1, randomByte, increment), "tlu", "learned", broken, "up to a constant, only when b=0"},
		"a receiver fingerprint": {carrying(2, fingerprint, increment), "tlu", "learned", 1, "fixed only when b=0"},
		"the path length":        {carrying(1, length, bytes.Clone), "sti", "learned", 1, "byte 0 of the packet for the exit is fixed"},
		"stale randomness":       {staleSender{schemetest.Quick("")}, "tlu", "learned", 1, "in another onion of that sender"},
		"a crash at one length": {relaying(func(packet []byte, process process) scheme.Outcome {
			if len(packet) == 333 {
				panic("333")
			}
			return process(packet)
		}), "robustness", "malformed", broken, "panic: 333"},
		"one tag for all": {relaying(func(packet []byte, process process) scheme.Outcome {
			out := process(packet)
			out.ReplayTag = []byte{1}
			return out
		}), "robustness", "replay-tag", broken, "two onions have the same tag"},
	})
}

func TestReplayRepeatsTheWitness(t *testing.T) {
	s, o := schemetest.Quick("mac=3"), games.Options{Game: "tlu", Adversary: "mac-forge:tries=1", Seed: "replay", Trials: 600}
	result := check(t, s, o).Results[0]
	require.Equal(t, reports.Broken, result.Verdict)
	var transcript strings.Builder
	require.NoError(t, games.Replay(t.Context(), &transcript, s, o, result.Finding.Witness.Trial))
	for _, event := range result.Finding.Witness.Transcript {
		assert.Contains(t, transcript.String(), event.Text)
		assert.Contains(t, transcript.String(), event.Data)
	}
	assert.ErrorContains(t, games.Replay(t.Context(), &transcript, s, o, 600), "no trial 600")
}
