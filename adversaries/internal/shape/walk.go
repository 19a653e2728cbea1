package shape

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// Must ends the trial if an honest packet met another fate than it should. A
// scheme that loses packets would otherwise look unlinkable.
func Must(k *challenger.Kit, out scheme.Outcome, want scheme.Kind) scheme.Outcome {
	if out.Kind != want {
		k.Abortf("the scheme fails correctness: where an honest packet should give %q, the relay %s", want, trial.Answer(out))
	}
	return out
}

// Carry takes an honest packet through corrupt relays, all of which forward it.
func Carry(k *challenger.Kit, relays []scheme.Relay, packet []byte) []byte {
	for _, relay := range relays {
		packet = Must(k, k.Process(relay, packet), scheme.Forward).Packet
	}
	return packet
}

// Follow takes any packet through corrupt relays for as long as they forward
// it, and returns the last outcome.
func Follow(k *challenger.Kit, relays []scheme.Relay, packet []byte) scheme.Outcome {
	out := scheme.Outcome{Kind: scheme.Forward, Packet: packet}
	for i := 0; i < len(relays) && out.Kind == scheme.Forward; i++ {
		out = k.Process(relays[i], out.Packet)
	}
	return out
}

// A Scene is a challenge that has been played honestly, until Packet is about
// to reach an honest party.
type Scene struct {
	challenger.Challenge
	Shape  Shape
	Hop    int // the party's index on the two paths together
	Party  scheme.Relay
	Packet []byte
}

// Hop returns the index of the honest relay that a case is about.
func (s Shape) Hop(played string) int {
	if played == world.MiddleRelay || played == world.ExitRelay {
		return s.J - 1
	}
	return s.N + s.JBack - 1
}

// Approach asks for the challenge, and plays up to the case's honest relay. In
// STI that is the one on the reply path.
func (s Shape) Approach(o *challenger.Oracles, played string) Scene {
	return s.ApproachHop(o, played, s.Hop(played))
}

// ApproachHop plays up to the party at any index.
func (s Shape) ApproachHop(o *challenger.Oracles, played string, hop int) Scene {
	c := s.Place(o, played)
	relays, packet, first := slices.Concat(c.Path, c.Back), o.Challenge(c), 0
	if played == world.Tail {
		first = s.J
	}
	for i := first; i < hop; i++ {
		switch honest := relays[i].Secret == nil; {
		case i != s.N-1 && honest:
			packet = Must(o.Kit, o.Proc(relays[i], packet), scheme.Forward).Packet
		case i != s.N-1:
			packet = Carry(o.Kit, relays[i:i+1], packet)
		case honest:
			packet = Must(o.Kit, HonestReply(o, packet, s.Contents.Reply(o.Kit)), scheme.Forward).Packet
		default:
			packet = Must(o.Kit, o.FormReply(relays[i], packet, s.Contents.Reply(o.Kit)), scheme.Forward).Packet
		}
	}
	return Scene{c, s, hop, relays[hop], packet}
}

// HonestReply has the honest exit deliver packet and answer it.
func HonestReply(o *challenger.Oracles, packet, message []byte) scheme.Outcome {
	Must(o.Kit, o.Proc(o.Honest(), packet), scheme.Exit)
	return o.Reply(o.Honest(), packet, message)
}

// Rest returns the corrupt relays after the scene's party, up to the exit or,
// from there on, up to the sender.
func (s Scene) Rest() []scheme.Relay {
	if n := len(s.Path); s.Hop >= n-1 {
		return s.Back[min(s.Hop+1-n, max(len(s.Back)-1, 0)):max(len(s.Back)-1, 0)]
	}
	return s.Path[s.Hop+1:]
}

// Delivers reports whether out hands the chosen message to the chosen receiver.
func Delivers(out scheme.Outcome, c challenger.Challenge) bool {
	return out.Kind == scheme.Exit && bytes.Equal(out.Message, c.Message) && bytes.Equal(out.Receiver, c.Receiver)
}

// Continues reports whether the scene's party treated a packet as the real
// onion. For a changed header, one of the worlds cannot.
func (s Scene) Continues(out scheme.Outcome) bool {
	switch relays := slices.Concat(s.Path, s.Back); s.Hop {
	case len(s.Path) - 1:
		return Delivers(out, s.Challenge)
	case len(relays) - 1:
		return out.Kind == scheme.Reply
	default:
		return out.Kind == scheme.Forward && bytes.Equal(out.Next, relays[s.Hop+1].Name)
	}
}
