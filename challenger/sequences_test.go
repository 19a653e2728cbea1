package challenger_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/testkit/schemetest"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A move takes a packet seen so far, perhaps changes it, and submits it.
type move struct {
	Age    int // 0 is the newest packet
	Change string
	Reply  bool
	Astray bool // to the sender, wherever the packet was going
}

var moves = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) move {
	return move{
		Age:    rapid.SampledFrom([]int{0, 0, 0, 0, 0, 1, 2, 5}).Draw(t, "age"),
		Change: rapid.SampledFrom([]string{"", "", "", "", "", "", "", "tag", "tag", "header", "short", "long"}).Draw(t, "change"),
		Reply:  rapid.IntRange(0, 3).Draw(t, "reply") == 3,
		Astray: rapid.IntRange(0, 15).Draw(t, "astray") == 15,
	}
}), 10, 40)

// An answer is an outcome with its random bytes replaced by their order of appearance.
type answer struct {
	Kind                                        scheme.Kind
	Next, Size, Header, Payload, Message, Whose int
}

// drive plays the moves, and returns the answers as kinds and in full.
func drive(p positions, script []move) func(*challenger.Oracles) [2]any {
	return func(o *challenger.Oracles) [2]any {
		c := p.choose(o)
		relays, reply := slices.Concat(c.Path, c.Back, []scheme.Relay{o.Sender()}), o.Random(o.Info().ReplySize)
		known := [][]byte{nil, c.Message, c.Receiver, reply}
		number := func(b []byte) int {
			if !slices.ContainsFunc(known, func(k []byte) bool { return bytes.Equal(k, b) }) {
				known = append(known, b)
			}
			return slices.IndexFunc(known, func(k []byte) bool { return bytes.Equal(k, b) })
		}
		find := func(name []byte) int {
			return slices.IndexFunc(relays, func(r scheme.Relay) bool { return bytes.Equal(r.Name, name) })
		}
		start := 0
		if p.Game == world.STI {
			start = p.J
		}
		outcomes := []scheme.Outcome{{Next: c.Path[start].Name, Packet: o.Challenge(c)}}
		inFlight := slices.Clone(outcomes)

		var answers []answer
		for _, m := range script {
			chosen := inFlight[max(0, len(inFlight)-1-m.Age)]
			relay, packet := relays[find(chosen.Next)], bytes.Clone(chosen.Packet)
			if m.Astray {
				relay = o.Sender()
			}
			switch m.Change {
			case "tag":
				packet = tag(packet)
			case "header":
				packet[o.Info().HeaderSize-1] ^= 1
			case "short":
				packet = packet[:len(packet)-1]
			case "long":
				packet = append(packet, 0)
			}
			var out scheme.Outcome
			switch honest := relay.Secret == nil; {
			case honest && m.Reply:
				out = o.Reply(relay, packet, reply)
			case honest:
				out = o.Proc(relay, packet)
			case m.Reply:
				out = o.FormReply(relay, packet, reply)
			default:
				out = o.Process(relay, packet)
			}
			a := answer{Kind: out.Kind, Message: number(out.Message), Whose: number(out.Receiver)}
			if split := o.Info().HeaderSize; out.Kind == scheme.Forward {
				a.Next, a.Size = find(out.Next), len(out.Packet)
				a.Header, a.Payload = number(out.Packet[:split]), number(out.Packet[split:])
				inFlight = append(inFlight, out)
			}
			answers, outcomes = append(answers, a), append(outcomes, out)
		}
		return [2]any{answers, outcomes}
	}
}

// A further slip in a definition would show here, as a sequence of calls that
// gets different kinds of answer in the two worlds.
func TestAnySequenceGetsTheSameKindsOfAnswerInBothWorlds(t *testing.T) {
	schemes := map[string]scheme.Scheme{"sphinx": schemetest.Quick(""), "checked payload": schemetest.CheckedPayload(schemetest.Quick(""))}
	for name, s := range schemes {
		_, replies := s.(scheme.Replier)
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for range 5 {
				p := drawPositions(t, replies)
				adversary := drive(p, moves.Draw(t, "moves"))
				require.Equal(t,
					observe(t, s, world.Setup{Game: p.Game, B: 0}, adversary)[0],
					observe(t, s, world.Setup{Game: p.Game, B: 1}, adversary)[0])
			}
		}))
	}
}

func TestSequencesExposeThePrintedSlips(t *testing.T) {
	for name, slip := range map[string]struct {
		positions
		script []move
	}{
		"1: silence on a tag":   {positions{Game: world.TLU, N: 2, J: 1}, []move{{Change: "tag"}}},
		"2: silence on a reply": {positions{Game: world.TLU, N: 1, J: 1, Back: 1}, []move{{}, {Reply: true}}},
		"3: a second reply":     {positions{Game: world.SLU, N: 1, Back: 1}, []move{{}, {Reply: true}, {Age: 1, Reply: true}}},
	} {
		for rules, differ := range map[string]bool{world.Printed: true, world.Repaired: false} {
			answers := func(b int) string {
				setup := world.Setup{Game: slip.Game, Rules: rules, B: b}
				return fmt.Sprint(observe(t, schemetest.Quick(""), setup, drive(slip.positions, slip.script))[0])
			}
			require.Equal(t, differ, answers(0) != answers(1), "%s, %s", name, rules)
		}
	}
}

func TestTheLongWayRoundAgreesByteForByte(t *testing.T) {
	s := schemetest.Quick("")
	rapid.Check(t, func(t *rapid.T) {
		p := drawPositions(t, true)
		setup := world.Setup{Game: p.Game, B: rapid.IntRange(0, 1).Draw(t, "b")}
		adversary := drive(p, moves.Draw(t, "moves"))
		require.Equal(t, observe(t, s, setup, adversary), observe(t, schemetest.FirstLayersOnly(s), setup, adversary))
	})
}
