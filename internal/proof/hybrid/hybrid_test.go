package hybrid

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

var gameOf = map[string]string{
	world.ExitRelay: world.TLU, world.MiddleRelay: world.TLU,
	world.ReplyStart: world.SLU, world.ReplyRelay: world.SLU, world.Tail: world.STI,
}

// A walk takes the challenge onion and its reply along their paths. At layer At
// it first submits a changed packet, and goes on with whatever answer it gets.
type walk struct {
	Case              string
	N, J, Back, JBack int
	At                int
	Change            string
}

// transcript returns every packet and answer of a walk, by name.
func (w walk) transcript(t require.TestingT, s scheme.Scheme, setup world.Setup) map[string]string {
	seen := map[string]string{}
	setup.Game = gameOf[w.Case]
	require.NoError(t, schemetest.Run(s, "walk", func(t *trial.T) bool {
		//lint:ignore SA1019 It is deprecated for users only.
		return challenger.Play(t, setup, func(o *challenger.Oracles, _ func() *challenger.Oracles) bool {
			w.play(o, seen)
			return false
		})
	}).Err)
	return seen
}

func (w walk) choose(o *challenger.Oracles) (c challenger.Challenge, relays []scheme.Relay) {
	for range w.N + w.Back {
		relays = append(relays, o.NewRelay())
	}
	switch {
	case w.Case == world.ReplyStart || w.Case == world.ReplyRelay:
		relays[w.N+w.JBack-1] = o.Honest()
	case w.J > 0:
		relays[w.J-1] = o.Honest()
	}
	if w.Case == world.Tail && w.JBack > 0 {
		relays[w.N+w.JBack-1] = o.HonestBack()
	}
	if w.Back > 0 {
		relays[len(relays)-1] = o.Sender()
	}
	return challenger.Challenge{
		Message: o.Random(o.Info().MessageSize), Receiver: o.Random(o.Info().ReceiverSize),
		Path: relays[:w.N], Back: relays[w.N:], J: w.J, JBack: w.JBack,
	}, relays
}

func (w walk) play(o *challenger.Oracles, seen map[string]string) {
	c, relays := w.choose(o)
	packet, reply, start := o.Challenge(c), o.Random(o.Info().ReplySize), 1
	if w.Case == world.Tail {
		start = w.J + 1
	}
	submit := func(name string, i int, packet []byte) []byte {
		proc, answer := o.Proc, o.Reply
		if relays[i-1].Secret != nil {
			proc, answer = func(r scheme.Relay, p []byte) scheme.Outcome { return o.Process(r, p) }, o.FormReply
		}
		out := proc(relays[i-1], packet)
		seen[name] = fmt.Sprint(out.Kind, out.Next, out.Receiver, out.Message)
		if i == w.N {
			out = answer(relays[i-1], packet, reply)
		}
		return out.Packet
	}
	for i := start; i <= len(relays) && len(packet) > 0; i++ {
		for _, field := range o.Info().Fields {
			seen[fmt.Sprint(field.Name, i)] = string(packet[field.Offset:][:field.Size])
		}
		var next []byte
		if i == w.At {
			next = submit("changed", i, w.change(o.Info(), packet))
		}
		if usual := submit(fmt.Sprint("answer", i), i, packet); len(next) == 0 {
			next = usual
		}
		packet = next
	}
}

func (w walk) change(info scheme.Info, packet []byte) []byte {
	changed := bytes.Clone(packet)
	switch w.Change {
	case "alpha":
		changed[info.Fields[0].Size-1] ^= 0x80
	case "beta":
		changed[info.Fields[2].Offset-1] ^= 1
	case "tag":
		changed[len(changed)-1] ^= 1
	case "reply header":
		changed[info.HeaderSize+80] ^= 1
	case "long":
		changed = append(changed, 0)
	}
	return changed
}

func drawWalk(t *rapid.T, played string) walk {
	w := walk{Case: played, N: rapid.IntRange(1, 5).Draw(t, "n"), Back: rapid.IntRange(0, 5).Draw(t, "back")}
	switch played {
	case world.ExitRelay:
		w.J = w.N
	case world.MiddleRelay:
		w.N = max(w.N, 2)
		w.J = rapid.IntRange(1, w.N-1).Draw(t, "j")
	case world.ReplyStart:
		w.Back = max(w.Back, 1)
	case world.ReplyRelay:
		w.Back = max(w.Back, 2)
		w.JBack = rapid.IntRange(1, w.Back-1).Draw(t, "j back")
	case world.Tail:
		w.J, w.JBack = rapid.IntRange(0, w.N-1).Draw(t, "j"), rapid.IntRange(min(1, w.Back), w.Back).Draw(t, "j back")
	}
	w.At = rapid.SampledFrom([]int{w.J, w.N, w.N + w.JBack, w.N + w.Back, 1}).Draw(t, "at")
	w.Change = rapid.SampledFrom([]string{"tag", "beta", "alpha", "reply header", "long", "none"}).Draw(t, "change")
	return w
}

var variants = []string{
	"group=toy", "group=toy,padding=zero", "group=toy,padding=biased", "group=toy,payload=stream", "group=toy,payload=plain",
	"group=toy,mac=1", "group=toy,blinding=off", "group=toy,reply=plain", "group=toy,bug=keystream-reuse",
	"group=toy,bug=unchecked-reply", "group=toy,bug=trimmed-message", "group=toy,bug=short-panic", "group=x25519",
}

// asBOne renames the coins so that the last hybrid uses the same ones for the
// same purposes as the challenger with b=1. They are independent and uniform,
// so that changes no distribution.
func asBOne(played string, real, replacement format.Coins) (own, fresh format.Coins) {
	own, fresh = real, replacement
	switch played {
	case world.ExitRelay:
		own.X, own.Padding = replacement.X, replacement.Padding
	case world.MiddleRelay:
		own.X, fresh.X = replacement.X, real.X
	case world.ReplyStart:
		own.BackX, own.BackPadding, fresh = replacement.X, replacement.Padding, real
	case world.Tail:
		own = replacement
	}
	return own, fresh
}

func TestTheEndsAreTheRealChallengerByteForByte(t *testing.T) {
	for played := range gameOf {
		t.Run(played, rapid.MakeCheck(func(t *rapid.T) {
			w, chain := drawWalk(t, played), For(played)
			for _, variant := range rapid.Permutation(variants).Draw(t, "variants")[:4] {
				s := schemetest.Sphinx(variant + ",message=8")
				f := s.(format.Holder).Blocks()
				first := world.Setup{Hybrid: chain.World(f, 0, "")}
				require.Equal(t, w.transcript(t, s, world.Setup{B: 0}), w.transcript(t, s, first), variant)
				last := world.Setup{Hybrid: func(stage *world.Stage) world.World {
					own, fresh := asBOne(played, format.NewCoins(stage.Real), format.NewCoins(stage.Replacement))
					return chain.build(&engine{Stage: stage, settings: chain.after(len(chain.Steps)), f: f, own: own, fresh: fresh})
				}}
				require.Equal(t, w.transcript(t, s, world.Setup{B: 1}), w.transcript(t, s, last), variant)
			}
		}))
	}
}

func differences(a, b reflect.Value) (n int) {
	if a.Kind() != reflect.Struct {
		return map[bool]int{false: 1}[a.Equal(b)]
	}
	for i := range a.NumField() {
		n += differences(a.Field(i), b.Field(i))
	}
	return n
}

func TestEachStepChangesOneSettingAndTheNumbersAreThePapers(t *testing.T) {
	for played, numbers := range map[string]string{
		world.ExitRelay: "1 2 3 4 5 6", world.MiddleRelay: "1 2 3 4 5 6 7 8 9 10 11 12 13 14",
		world.ReplyStart: "1 2 3 4 5 6 7 8 9 10 11 12", world.ReplyRelay: "1 2 3 4 5 6 7 8 9 10 11 12",
		world.Tail: "1 2 3 4 5 6 7 8 9 10 13",
	} {
		chain := For(played)
		var whole []string
		for k, step := range chain.Steps {
			assert.Equal(t, 1, differences(reflect.ValueOf(chain.after(k)), reflect.ValueOf(chain.after(k+1))), "%s %s", played, step.Name)
			if !strings.ContainsAny(step.Name, "abcdefgh") {
				whole = append(whole, step.Name[1:])
			}
		}
		assert.Equal(t, numbers, strings.Join(whole, " "))
	}
}

// changes lists what differs between two transcripts: "beta1" is beta in layer 1.
func changes(a, b map[string]string) string {
	var names []string
	for _, transcript := range []map[string]string{a, b} {
		for name := range transcript {
			if a[name] != b[name] {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), " ")
}

// hop returns what step k changes in a walk.
func (w walk) hop(t require.TestingT, s scheme.Scheme, k int) string {
	f, chain := s.(format.Holder).Blocks(), For(w.Case)
	before := w.transcript(t, s, world.Setup{Hybrid: chain.World(f, k, "")})
	return changes(before, w.transcript(t, s, world.Setup{Hybrid: chain.World(f, k+1, "")}))
}

// On an honest walk each hop changes exactly these bytes, and no answer.
func TestEachHopChangesWhatItSaysAndNothingElse(t *testing.T) {
	for w, want := range map[walk]map[string]string{
		{Case: world.ExitRelay, N: 1, J: 1, Back: 1}: {
			"H1 H6": "beta1 delta1 gamma1", "H3 H5 H6a": "delta1",
		},
		{Case: world.MiddleRelay, N: 2, J: 1}: {
			"H1a": "alpha2 beta1 beta2 delta1 delta2 gamma1 gamma2", "H2 H4 H14b": "delta1",
			"H6": "beta1 beta2 gamma1 gamma2", "H7 H14a": "beta1 gamma1", "H8 H12 H13a": "beta2 gamma2",
			"H9 H10 H13": "alpha2 beta2 delta2 gamma2", "H14": "beta1 delta1 gamma1",
		},
		{Case: world.ReplyStart, N: 1, Back: 1}: {
			"H1": "beta2 delta1 gamma2", "H3a H12f": "beta1 delta1 gamma1", "H4 H6 H12d": "delta1",
			"H7 H8 H9 H12b": "delta2", "H10 H11 H12a": "beta2 gamma2", "H12": "beta2 delta2 gamma2",
		},
		{Case: world.ReplyRelay, N: 1, Back: 2, JBack: 1}: {
			"H1a": "beta2 beta3 delta1 gamma2 gamma3", "H1c": "alpha3 beta2 beta3 delta1 delta3 gamma2 gamma3",
			"H2a H3 H4 H12d": "delta3", "H6": "beta2 beta3 delta1 gamma2 gamma3", "H7 H12b H12c H12g": "beta2 delta1 gamma2",
			"H8": "alpha3", "H9 H10 H11 H12a": "beta3 gamma3", "H12": "beta3 delta3 gamma3",
		},
		{Case: world.Tail, N: 2, J: 1, Back: 2, JBack: 1}: {
			"H1": "alpha2 beta2 delta2 gamma2", "H2 H3 H4": "beta2 gamma2", "H6 H8 H9 H10a H10": "beta3 delta2 gamma3",
		},
	} {
		for k, step := range For(w.Case).Steps {
			expected := ""
			for names, changed := range want {
				if slices.Contains(strings.Fields(names), step.Name) {
					expected = changed
				}
			}
			assert.Equal(t, expected, w.hop(t, schemetest.Quick(""), k), "%s %s", w.Case, step.Name)
		}
	}
}

// The hops that change no honest byte do change how a bad packet is met.
func TestTheOtherHopsChangeTheAnswerToABadPacket(t *testing.T) {
	tagged := walk{Case: world.MiddleRelay, N: 2, J: 1, At: 1, Change: "tag"}
	assert.Equal(t, "delta2", tagged.hop(t, schemetest.Quick(""), 3), "H3")

	for played := range gameOf {
		for k, step := range For(played).Steps {
			if step.Assumption != MAC {
				continue
			}
			noticed := false
			for size := range 24 { // each size gives other keys a chance at the one-bit MAC
				for _, at := range []int{1, 2, 3, 4} {
					w := map[string]walk{
						world.ExitRelay: {N: 1, J: 1}, world.MiddleRelay: {N: 2, J: 1}, world.ReplyStart: {N: 1, Back: 1},
						world.ReplyRelay: {N: 1, Back: 2, JBack: 1}, world.Tail: {N: 2, J: 1, Back: 2, JBack: 1},
					}[played]
					w.Case, w.At, w.Change = played, at, "beta"
					weak := schemetest.Sphinx(fmt.Sprint("group=toy,mac=1,hops=", 2+size))
					noticed = noticed || strings.Contains(w.hop(t, weak, k), "changed")
				}
			}
			assert.True(t, noticed, "%s %s", played, step.Name)
		}
	}
}

func TestPureRewritesGiveIdenticalTranscripts(t *testing.T) {
	hops := map[string][]string{world.MiddleRelay: {"H5", "H10a", "H11"}, world.ReplyRelay: {"H5"}, world.Tail: {"H5", "H13"}}
	for played, names := range hops {
		t.Run(played, rapid.MakeCheck(func(t *rapid.T) {
			w, s := drawWalk(t, played), schemetest.Sphinx(rapid.SampledFrom(variants).Draw(t, "variant"))
			for k, step := range For(played).Steps {
				if slices.Contains(names, step.Name) {
					require.Empty(t, w.hop(t, s, k), step.Name)
				}
			}
		}))
	}
}

func TestARandomPermutationStaysOneInBothDirections(t *testing.T) {
	p, images := newRandomPermutation(seed.FromText("permutation")), map[byte]bool{}
	for x := range 256 {
		block := []byte{byte(x)}
		if x%2 == 0 {
			p.Decrypt(block)
			p.Encrypt(block)
			require.Equal(t, []byte{byte(x)}, block)
		}
		p.Encrypt(block)
		images[block[0]] = true
		p.Decrypt(block)
		require.Equal(t, []byte{byte(x)}, block)
	}
	assert.Len(t, images, 256)
}

// With the same coins, a hop that rests on nothing changes no byte. Some draw
// coins anew: for a random payload, or for a KEM instance and so for all but the sizes.
func TestAHopThatRestsOnNothingIsAnEquality(t *testing.T) {
	s := schemetest.Sphinx("group=toy,message=8")
	f := s.(format.Holder).Blocks()
	for played := range gameOf {
		t.Run(played, rapid.MakeCheck(func(t *rapid.T) {
			w, chain := drawWalk(t, played), For(played)
			for k, step := range chain.Steps {
				if step.Assumption != None {
					continue
				}
				before := w.transcript(t, s, world.Setup{Hybrid: chain.World(f, k, "")})
				after := w.transcript(t, s, world.Setup{Hybrid: chain.World(f, k+1, "")})
				switch a, b := chain.after(k), chain.after(k+1); {
				case a.comparePayload != b.comparePayload || a.forwardPayload != b.forwardPayload:
					require.Regexp(t, `^(delta\d+ ?)*$`, changes(before, after), step.Name)
				case a.tailKEM == b.tailKEM:
					require.Empty(t, changes(before, after), step.Name)
				}
				require.Len(t, after, len(before), step.Name)
				for name, value := range before {
					require.Len(t, after[name], len(value), "%s %s", step.Name, name)
				}
			}
		}))
	}
}
