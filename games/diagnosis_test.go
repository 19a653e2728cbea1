package games_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"io"
	"slices"
	"testing"

	"filippo.io/edwards25519"
	"filippo.io/edwards25519/field"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/sphinxgames/games"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/testkit/slow"
	"example.com/sphinxgames/internal/testkit/toymix"
	"example.com/sphinxgames/scheme"
)

// These tests hold that a fault has one name, and that a report says only what was shown of it.

func TestAFaultHasOneIdentifierHoweverItIsFound(t *testing.T) {
	for variant, c := range map[string]struct {
		assumption string
		ways       []games.Options
	}{
		"bug=no-keystream":    {"prg", []games.Options{{Adversary: "hidden-routing"}, {Game: "sti", Adversary: "zero-padding"}}},
		"bug=keystream-reuse": {"padding", []games.Options{{Adversary: "zero-padding"}, {Adversary: "reply-shape"}}},
		"padding=zero":        {"padding", []games.Options{{Adversary: "zero-padding"}, {Game: "sti", Adversary: "learned"}}},
		"payload=stream":      {"prp", []games.Options{{Adversary: "tamper"}, {Adversary: "sweep"}, {Game: "tlu", Adversary: "tagging"}}},
		"blinding=off":        {"kem", []games.Options{{Adversary: "secret-keys"}, {Game: "tlu", Adversary: "key-link"}}},
		"mac=8":               {"mac", []games.Options{{Adversary: "header-integrity"}, {Game: "tlu", Adversary: "mac-forge"}}},
	} {
		t.Run(variant, func(t *testing.T) {
			var names []string
			for i, o := range c.ways {
				for _, o.FailFast = range []bool{true, false} {
					if o.Seed = string(rune('a' + len(names))); !o.FailFast && i > 0 {
						o.Trials = 60
					}
					report := play(t, tiny(variant), o)
					require.Equal(t, []string{c.assumption}, assumptionsOf(report), "%+v\n%s", o, text(t, report))
					names = append(names, ids(report)...)
				}
			}
			assert.Len(t, slices.Compact(names), 1)
		})
	}
}

func TestACrashKeepsItsIdentifierBesideAnother(t *testing.T) {
	failingAt := func(lengths ...int) []string {
		s := schemetest.Wrapper{Inner: toymix.Mix{MaxPath: 1}, Relay: func(packet []byte, process process) scheme.Outcome {
			if slices.Contains(lengths, len(packet)) && len(packet) == 50 {
				panic("bad input")
			} else if slices.Contains(lengths, len(packet)) {
				panic("bad input")
			}
			return process(packet)
		}}
		return ids(play(t, s, games.Options{Game: "robustness", Adversary: "malformed", Trials: 8}))
	}
	first, second := failingAt(50), failingAt(90)
	assert.NotEqual(t, first, second)
	assert.ElementsMatch(t, append(first, second...), failingAt(50, 90))
}

func TestDifferentVariantsHaveDifferentIdentifiers(t *testing.T) {
	slow.Only(t)
	named := map[string]string{}
	for variant, game := range map[string]string{
		"padding=zero": "sti", "padding=biased": "sti", "bug=keystream-reuse": "sti", "payload=stream": "tlu", "payload=plain": "tlu",
		"reply=plain": "slu", "bug=unchecked-reply": "robustness", "failures=unwrapped": "failures", "failures=one-keystream": "failures",
	} {
		report := play(t, tiny(variant), games.Options{Game: game, FailFast: true})
		require.NotEmpty(t, report.Causes, variant)
		assert.NotContains(t, named, report.Causes[0].ID, variant)
		named[report.Causes[0].ID] = variant
	}
}

// lastOfPrefixOpen has a prefix of zeros that each relay checks, perhaps without its last byte.
func lastOfPrefixOpen(options string, open bool) scheme.Scheme {
	const size = 20
	return schemetest.Prefixed(tiny(options), size, func(io.Reader, scheme.Onion, []byte) []byte { return make([]byte, size) },
		func(prefix, _, _ []byte) []byte {
			if bytes.Count(prefix[:size-1], []byte{0}) < size-1 || !open && prefix[size-1] != 0 {
				return nil
			}
			return make([]byte, size)
		})
}

func TestAShortMACDoesNotHideAByteThatNoRelayChecks(t *testing.T) {
	found := func(s scheme.Scheme) []string {
		return ids(play(t, s, games.Options{Adversary: "header-integrity", Trials: 8}))
	}
	assert.Equal(t, append(found(lastOfPrefixOpen("", true)), found(tiny("mac=4"))...), found(lastOfPrefixOpen("mac=4", true)))
}

// torsion returns the part of low order of an X25519 key, and the key as a point.
func torsion(u []byte) (low, whole *edwards25519.Point) {
	x, _ := new(field.Element).SetBytes(u)
	one := new(field.Element).One()
	y := new(field.Element).Multiply(new(field.Element).Subtract(x, one), new(field.Element).Invert(new(field.Element).Add(x, one)))
	whole, _ = new(edwards25519.Point).SetBytes(y.Bytes())
	eight, _ := edwards25519.NewScalar().SetCanonicalBytes(append([]byte{8}, make([]byte, 31)...))
	low = new(edwards25519.Point).MultByCofactor(whole)
	return low.Subtract(whole, low.ScalarMult(eight.Invert(eight), low)), whole
}

func TestAChangedHeaderIsHarmlessOnlyIfEveryFormGivesTheSameOutput(t *testing.T) {
	// Its blinding leaves a point of low order in alpha.
	keeping := schemetest.Wrapper{
		Inner: toymix.Mix{MaxPath: 2, Group: group.X25519(), Flaw: toymix.LooseKey},
		Relay: func(packet []byte, process process) scheme.Outcome {
			out := process(packet)
			if out.Kind == scheme.Forward {
				low, _ := torsion(packet[:32])
				_, next := torsion(out.Packet[:32])
				copy(out.Packet, next.Add(next, low).BytesMontgomery())
			}
			return out
		},
	}
	// This one also ends each packet that it sends on with a random byte, which the next relay ignores.
	coins, padded := newCounter(), keeping
	padded.Formed = func(_ io.Reader, _ scheme.Onion, packet []byte) []byte { return append(packet, 0) }
	padded.Relay = func(packet []byte, process process) scheme.Outcome {
		out := keeping.Relay(packet[:max(len(packet)-1, 0)], process)
		if out.Kind == scheme.Forward {
			out.Packet = append(out.Packet, 0)
			_, _ = coins.Read(out.Packet[len(out.Packet)-1:])
		}
		return out
	}
	for _, s := range []scheme.Scheme{keeping, padded, unclamped{keeping}} {
		report := play(t, s, games.Options{Adversary: "header-integrity", Trials: 4})
		require.Len(t, report.Causes, 1, causeTexts(report))
		assert.Contains(t, report.Causes[0].Text, "a mark that no replay filter stops")
	}
	for _, seed := range []string{"1", "2", "3"} {
		report := play(t, unclamped{keeping}, games.Options{Game: "tlu", Adversary: "sweep", Rules: "replay-tag", Trials: 8, Seed: seed})
		assert.Equal(t, 1, report.ExitCode(), report.Summary())
	}
}

// With a secret that is not a multiple of 8, a point of low order passes only some relays.
type unclamped struct{ schemetest.Wrapper }

func (s unclamped) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	out, err := s.Wrapper.Process(relay, packet, pending)
	if out.Kind != scheme.Drop {
		low, _ := torsion(packet[:32])
		secret, _ := edwards25519.NewScalar().SetCanonicalBytes(append([]byte{relay.Name[0]}, make([]byte, 31)...))
		if low.ScalarMult(secret, low).Equal(edwards25519.NewIdentityPoint()) == 0 {
			return scheme.Outcome{}, err
		}
	}
	return out, err
}

func TestAdviceFitsWhatWasShown(t *testing.T) {
	for name, c := range map[string]struct {
		scheme    scheme.Scheme
		o         games.Options
		has, none string
	}{
		"a reply that is not checked": {tiny("bug=unchecked-reply"), games.Options{Adversary: "tamper"}, "check", "LIONESS"},
		"a byte that is ignored":      {ignoring(601, 0x20), games.Options{Adversary: "tamper"}, "every byte", "LIONESS"},
		"a stream cipher":             {tiny("payload=stream"), games.Options{Adversary: "tamper"}, "LIONESS", "MAC"},
		"a lost message":              {tiny("bug=trimmed-message"), games.Options{Game: "correctness"}, "hop by hop", "lower"},
		"bytes that a relay reads":    {telling(), games.Options{Game: "sti", Adversary: "learned"}, "tell a relay nothing", "unused"},
	} {
		c.o.Trials = 60
		report := play(t, c.scheme, c.o)
		require.Len(t, report.Causes, 1, name)
		assert.Contains(t, report.Causes[0].Fix, c.has, name)
		assert.NotContains(t, report.Causes[0].Fix, c.none, name)
	}
}

// telling has a field, hidden on the links, that gives each relay the length of the path.
func telling() scheme.Scheme {
	mask := func(packet []byte) byte { return sha256.Sum256(packet[:4])[0] }
	return schemetest.Wrapper{
		Inner: toymix.Mix{MaxPath: 3},
		Formed: func(_ io.Reader, o scheme.Onion, packet []byte) []byte {
			return append(packet, mask(packet)^byte(len(o.Path)))
		},
		Relay: func(packet []byte, process process) scheme.Outcome {
			if len(packet) < 5 {
				return scheme.Outcome{}
			}
			out, hops := process(packet[:len(packet)-1]), mask(packet)^packet[len(packet)-1]
			if out.View = append([]byte{0, hops}, out.View...); out.Kind == scheme.Forward {
				out.Packet = append(out.Packet, mask(out.Packet)^hops)
			}
			return out
		},
	}
}

func TestALostOnionIsNarrowedToWhatMatters(t *testing.T) {
	for says, at := range map[string]func(toymix.Layer) bool{
		"only a message of 17 bytes is lost":           func(l toymix.Layer) bool { return len(l.Message) == 17 },
		"a message is lost if it has 11 bytes or more": func(l toymix.Layer) bool { return len(l.Message) >= 11 },
		"with 3 relays forward and 0 back":             func(l toymix.Layer) bool { return l.N >= 3 && len(l.Message) < 20 },
		"only now and then":                            func(l toymix.Layer) bool { return l.Coin < 0.01 },
	} {
		var names []string
		for _, seed := range []string{"1", "2"} {
			s := toymix.Mix{MaxPath: 4, Varied: true, Flaw: toymix.LostOnion, At: at}
			report := play(t, s, games.Options{Game: "correctness", Seed: seed, Trials: 600})
			assert.Contains(t, text(t, report), says)
			names = append(names, ids(report)...)
		}
		assert.Len(t, slices.Compact(names), 1, says)
	}
}

func TestACrashOnHonestInputHasAnExample(t *testing.T) {
	s := failingToForm{toymix.Mix{MaxPath: 3}}
	tooLong := faulty{toymix.Mix{MaxPath: 2, Varied: true}, func(_ scheme.Relay, out scheme.Outcome) bool { return len(out.Data) == 3 }}
	assert.Contains(t, causeTexts(play(t, tooLong, games.Options{Game: "correctness", Trials: 40})), "only a hop's data of 3 bytes")
	for _, o := range []games.Options{{Adversary: "hidden-routing"}, {Game: "tlu", Adversary: "tagging"}, {Game: "correctness"}} {
		report := play(t, s, o)
		require.NotEmpty(t, report.Causes, text(t, report))
		require.NotNil(t, report.Causes[0].Example, text(t, report))
		assert.Contains(t, report.Causes[0].Example.Input, `"op":"form"`)
	}
}

type failingToForm struct{ toymix.Mix }

func (s failingToForm) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	if len(o.Path) == 3 && len(o.Back) == 3 {
		return nil, nil, errors.New("no room")
	}
	return s.Mix.Form(rand, o)
}
