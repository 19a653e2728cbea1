package games_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func assumptionsOf(report *reports.Report) (all []string) {
	for _, cause := range report.Causes {
		all = append(all, cause.Assumption)
	}
	return all
}

func tiny(options string) scheme.Scheme {
	return schemetest.Sphinx("group=toy,hops=2,message=16," + options)
}

// oneVersionMore takes the version 7 as well as 1, which flipping one bit never gives.
func oneVersionMore() scheme.Scheme {
	version := func(io.Reader, scheme.Onion, []byte) []byte { return []byte{1} }
	return schemetest.Prefixed(toymix.Mix{MaxPath: 2}, 1, version, func(prefix, _, _ []byte) []byte {
		return map[byte][]byte{1: {1}, 7: {1}}[prefix[0]]
	})
}

func TestEachCheckNamesItsAssumption(t *testing.T) {
	mix := func(flaw toymix.Flaw) toymix.Mix { return toymix.Mix{MaxPath: 2, Flaw: flaw} }
	unseeded := func(s scheme.Scheme) scheme.Scheme {
		return schemetest.Wrapper{Inner: s, Rand: newCounter()}.WithReplies()
	}
	for name, c := range map[string]struct {
		scheme          scheme.Scheme
		row, want, says string
	}{
		"few session keys":   {tiny("bug=few-keys"), "fresh-values", "randomness", "the first layer repeats"},
		"one session key":    {staleSender{tiny("")}, "fresh-values", "randomness", "two onions over one path have the same key"},
		"a short secret":     {mix(toymix.ShortSecret), "fresh-values", "kem", "though their alphas differ"},
		"a public blinding":  {tiny("bug=public-blind"), "secret-keys", "kem", `derives its key "blind" all the same`},
		"no secret at all":   {schemetest.FirstLayersOnly(tiny("bug=fixed-keys")), "secret-keys", "kem", "peels its layer"},
		"no blinding":        {schemetest.FirstLayersOnly(tiny("blinding=off")), "secret-keys", "kem", "alpha is unchanged"},
		"a key in the tag":   {mix(toymix.KeyIsTag), "secret-keys", "kem", "can be read from the replay tag"},
		"a public payload":   {mix(toymix.PublicPayloadKey), "secret-keys", "kem", `derives its key "payload" all the same`},
		"a second version":   {oneVersionMore(), "header-integrity", "mac", "0x07 at byte 0"},
		"a short MAC":        {tiny("mac=8"), "header-integrity", "mac", "with some onions only"},
		"a sum of blocks":    {unseeded(mix(toymix.SummedMAC)), "header-integrity", "mac", "in both bytes"},
		"a linear MAC":       {mix(toymix.LinearMAC), "header-integrity", "mac", "a difference between two headers of another onion"},
		"no keystream":       {tiny("bug=no-keystream"), "hidden-routing", "prg", "shows the name of"},
		"a stream cipher":    {tiny("payload=stream"), "payload-integrity", "prp", "payload"},
		"a plain reply":      {tiny("reply=plain"), "payload-integrity", "prp", "shows the message"},
		"a receiver outside": {mix(toymix.ReceiverInHeader), "payload-integrity", "prp", "can still read the receiver"},
		"any reply":          {tiny("bug=unsolicited-reply"), "answers-once", "replay", "a reply that nobody asked for"},

		"a hash of alpha, and five operations": {
			unseeded(toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: toymix.PublicBlind}), "secret-keys", "kem", "is SHA-256 of alpha"},
		"any function of alpha, and a seed": {
			schemetest.FirstLayersOnly(schemetest.Sphinx("bug=public-blind,hops=2,message=1")), "secret-keys", "kem", "the blinding"},
	} {
		t.Run(name, func(t *testing.T) {
			report := play(t, c.scheme, games.Options{Game: "assumptions", Adversary: c.row, Trials: 20})
			require.Equal(t, []string{c.want}, assumptionsOf(report), text(t, report))
			assert.Equal(t, reports.Broken, report.Results[0].Verdict)
			assert.Contains(t, report.Causes[0].Text, c.says)
			assert.NotEmpty(t, report.Causes[0].Example.Packet)
		})
	}
}

// A counter is randomness that repeats from run to run, and ignores the runner's seeds.
type counter struct{ *atomic.Int64 }

func newCounter() counter { return counter{new(atomic.Int64)} }

func (c counter) Read(b []byte) (int, error) {
	return copy(b, seed.FromText(fmt.Sprint(c.Add(1))).Bytes(len(b))), nil
}

// suspicious fails on a secret that does not belong to its public key, and lists a constant IV.
type suspicious struct{ toymix.Mix }

func (s suspicious) Secrets(relay scheme.Relay, packet []byte, pending [][]byte) (map[string][]byte, error) {
	if own, _ := s.KeyGen(bytes.NewReader(relay.Secret)); !bytes.Equal(own.Public, relay.Public) {
		return nil, errors.New("the keys do not match")
	}
	secrets, err := s.Mix.Secrets(relay, packet, pending)
	if secrets != nil {
		secrets["stream_iv"] = []byte("a constant of 16")
	}
	return secrets, err
}

func TestSoundDesignsKeepEveryAssumption(t *testing.T) {
	for name, s := range map[string]scheme.Scheme{
		"an 8-byte MAC":         tiny("mac=64"),
		"a header that shrinks": toymix.Mix{Shrinks: true, MinPath: 2, MaxPath: 3, Varied: true},
		"a check at each hop":   schemetest.CheckedPayload(tiny("")),
	} {
		report := play(t, s, games.Options{Game: "assumptions"})
		assert.Empty(t, report.Causes, name)
		assert.Zero(t, report.ExitCode(), name)
	}
}

func TestACheckThatTheAdapterRefusesIsListedAsNotTried(t *testing.T) {
	report := play(t, suspicious{toymix.Mix{MaxPath: 2}}, games.Options{Adversary: "secret-keys"})
	expect(t, report, bounded)
	assert.Contains(t, report.Untried, reports.Untried{
		Kind: "kem: keys that need no secret", Needs: "a process that takes a secret which does not belong to the public key",
		Addition: "wrong-secret",
	})
	report = play(t, schemetest.FirstLayersOnly(tiny("")), games.Options{Game: "assumptions"})
	assert.Contains(t, text(t, report), "kem: a single key that needs no secret, is short, or overlaps another (needs secrets")
	assert.Contains(t, report.Results[0].Reach, "vouches for 20 bits")
	assert.Equal(t, "randomness", report.Results[0].Assumption)
}

func TestTheWiderSearchesFindTheirFaults(t *testing.T) {
	mix := toymix.Mix{MaxPath: 2}
	blank := func(view []byte) bool { return bytes.Count(view[len(view)-200:], []byte{0xff}) == 200 }
	for name, c := range map[string]struct {
		scheme                scheme.Scheme
		game, adversary, says string
	}{
		"dummy keys": {toymix.Mix{MaxPath: 3, Flaw: toymix.DummyKey}, "sti", "learned", "always an element of X25519"},
		"nearly a full frame": {schemetest.Wrapper{Inner: mix, Relay: func(packet []byte, process process) scheme.Outcome {
			if len(packet) == 1<<15-2 {
				panic("the frame's own header overflows")
			}
			return process(packet)
		}}, "robustness", "malformed", "overflows"},
		"a constant payload": {faulty{mix, func(_ scheme.Relay, out scheme.Outcome) bool { return blank(out.View) }}, "robustness",
			"seal", "ff"},
		"its own name": {faulty{mix, func(relay scheme.Relay, out scheme.Outcome) bool {
			return out.Kind == scheme.Drop && bytes.HasPrefix(out.View[1:], relay.Name) && bytes.Count(out.View[9:25], []byte{0}) == 16
		}}, "robustness", "seal", "the relay's own name"},
	} {
		report := play(t, c.scheme, games.Options{Game: c.game, Adversary: c.adversary, Trials: 200})
		require.Equal(t, 1, report.ExitCode(), name)
		assert.Contains(t, report.Causes[0].Text, c.says, name)
	}
}

// faulty is a mix whose relays fail on some of what they decrypt.
type faulty struct {
	toymix.Mix
	fails func(scheme.Relay, scheme.Outcome) bool
}

func (f faulty) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := f.Mix.Process(relay, packet, pending)
	if len(out.View) > 0 && f.fails(relay, out) {
		err = errors.New("a parser fault")
	}
	return out, err
}

func TestEachVariantGivesOneCauseWithItsAssumption(t *testing.T) {
	slow.Only(t)
	for assumption, variants := range map[string][]string{
		"randomness": {"bug=few-keys", "bug=few-keys,failures=sound"},
		"kem": {
			"blinding=off", "bug=fixed-keys", "bug=fixed-keys,failures=sound",
			"bug=key-reuse", "bug=public-blind", "bug=raw-blind", "group=toy",
		},
		"mac":     {"mac=8", "group=x25519", "bug=alpha-replay-tag"},
		"prg":     {"bug=no-keystream"},
		"prp":     {"payload=stream", "payload=plain", "reply=plain", "bug=unchecked-reply"},
		"padding": {"padding=zero", "padding=biased", "bug=keystream-reuse"},
		"replay": {
			"bug=unsolicited-reply", "filter=bytes", "filter=batched", "filter=early",
			"filter=volatile", "filter=small", "filter=short-tags",
		},
		"correctness": {"bug=cut-message", "bug=trimmed-message"},
		"none":        {"bug=short-panic", "bug=trusted-length", "replies=nymserver,message=200"},
	} {
		for _, variant := range variants {
			t.Run(variant, func(t *testing.T) {
				if !strings.Contains(variant, "message=") {
					variant += ",message=16"
				}
				report := play(t, schemetest.Sphinx(variant+",hops=2"), games.Options{Trials: 200})
				assert.Equal(t, []string{assumption}, assumptionsOf(report), text(t, report))
			})
		}
	}
}

func TestTwoFaultsStayTwoCauses(t *testing.T) {
	slow.Only(t)
	for options, want := range map[string][]string{
		"bug=few-keys,padding=zero": {"randomness", "padding"}, "mac=8,reply=plain": {"mac", "prp"},
	} {
		report := play(t, schemetest.FirstLayersOnly(tiny(options)), games.Options{Trials: 60})
		assert.Equal(t, want, assumptionsOf(report), text(t, report))
	}
}

func TestALeakThatNoCheckAccountsForGetsNoAdviceOfAnother(t *testing.T) {
	length := func(_ io.Reader, o scheme.Onion) []byte { return []byte{byte(len(o.Path))} }
	cause := play(t, carrying(1, length, bytes.Clone), games.Options{Game: "sti", Adversary: "learned", Trials: 60}).Causes[0]
	assert.Equal(t, "unknown", cause.Assumption)
	assert.Contains(t, cause.Fix, "cannot be told")
}

func TestAKeyThatNoRelayReadsIsNotBlamedOnBlinding(t *testing.T) {
	key := func(r io.Reader, _ scheme.Onion) []byte {
		relay, _ := schemetest.Sphinx("group=x25519").KeyGen(r)
		return relay.Public
	}
	report := play(t, carrying(32, key, bytes.Clone), games.Options{Game: "assumptions", Trials: 8})
	for _, result := range report.Results {
		assert.True(t, result.Verdict == reports.NotApplicable || slices.Equal(result.Trials, []int{8}), result.Key)
	}
	var linking []string
	for _, cause := range report.Causes {
		if cause.Assumption != "mac" { // nothing checks those bytes either
			linking = append(linking, cause.Assumption+": "+cause.Fix)
		}
	}
	assert.Equal(t, []string{"prg: have each relay remove the part of the header that it has used, before it sends the packet on"}, linking)
}

func TestAKeyIsNotCalledUnreadBecauseAFewChangesToItPass(t *testing.T) {
	forgiving := schemetest.Wrapper{Inner: tiny("blinding=off"), Relay: func(packet []byte, process process) scheme.Outcome {
		out := process(packet)
		for bit := 0; bit < 8 && out.Kind == scheme.Drop && len(packet) > 0; bit++ {
			out = process(append([]byte{packet[0] ^ 1<<bit}, packet[1:]...))
		}
		return out
	}}
	report := play(t, forgiving.WithReplies(), games.Options{Game: "assumptions", Adversary: "secret-keys", Trials: 8})
	assert.Equal(t, []string{"kem"}, assumptionsOf(report), text(t, report))
}

func TestACrashOnTheShortestPacketsIsNotHiddenByAnotherOnLongerOnes(t *testing.T) {
	for _, length := range []int{0, 1, 5} {
		s := schemetest.Wrapper{Inner: toymix.Mix{MaxPath: 1}, Relay: func(packet []byte, process process) scheme.Outcome {
			if len(packet) == length {
				panic("no first field")
			} else if len(packet) < 100 {
				panic("no header")
			}
			return process(packet)
		}}
		assert.Len(t, play(t, s, games.Options{Adversary: "malformed", Trials: 8}).Causes, 2, length)
	}
}
