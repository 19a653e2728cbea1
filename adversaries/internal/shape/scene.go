package shape

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// Must ends the trial if an honest packet did not get as far as it should. A
// scheme that loses packets would otherwise look unlinkable.
func Must(k *challenger.Kit, w trial.Walk) trial.Walk {
	if last := w.Last(); !w.Arrived {
		k.Abortf("the scheme fails correctness: given an honest packet, %s %s", last.Name(), trial.Answer(last.Onward))
	}
	return w
}

// Expect is Must for one outcome.
func Expect(k *challenger.Kit, out scheme.Outcome, want scheme.Kind) scheme.Outcome {
	Must(k, trial.Walk{Steps: []trial.Step{{Onward: out}}, Arrived: out.Kind == want})
	return out
}

// A Scene is a challenge that has been played honestly, until Packet is about
// to reach an honest party.
type Scene struct {
	Site
	trial.Route
	Party  scheme.Relay
	Packet []byte
}

// Honest returns the site of the honest relay that a case is about. In STI that
// is the one on the reply path.
func (s Shape) Honest(played string) Site {
	if played == world.MiddleRelay || played == world.ExitRelay {
		return Site{s, s.J - 1}
	}
	return Site{s, s.N + s.JBack - 1}
}

// Approach asks for the challenge, and plays up to the site.
func (s Site) Approach(o game.Onion, played string) Scene {
	c, first := s.Challenge(o.Oracles, played), 0
	if played == world.Tail {
		first = s.J
	}
	route := trial.Route{Choice: lab.Choice(c), Reply: s.Contents.Reply(o.Kit)}
	return Scene{s, route, route.Relay(s.Hop + 1), Must(o.Kit, route.Approach(o, first, s.Hop, o.Challenge(c))).Next}
}

// Follow takes what the scene's party sends on through the corrupt relays after
// it: up to the exit or, from there on, until it is about to reach the sender.
func (s Scene) Follow(o game.Onion, packet []byte) scheme.Outcome {
	end := s.N
	if s.Hop >= s.N-1 {
		end = s.Hops() - 1
	}
	if s.Hop+1 >= end {
		return scheme.Outcome{Kind: scheme.Forward, Packet: packet}
	}
	return s.Walk(o, s.Hop+1, end, packet).Last().Out
}

// Answer has the scene's party, an exit, deliver its packet and answer it.
func (s Scene) Answer(o game.Onion) scheme.Outcome {
	Expect(o.Kit, o.Proc(s.Party, s.Packet), scheme.Exit)
	return o.Reply(s.Party, s.Packet, s.Reply)
}

// Delivers reports whether out hands the chosen message to the chosen receiver.
func (s Scene) Delivers(out scheme.Outcome) bool {
	return out.Kind == scheme.Exit && bytes.Equal(out.Message, s.Message) && bytes.Equal(out.Receiver, s.Receiver)
}

// Continues reports whether the scene's party treated a packet as the real
// onion. For a changed header, one of the worlds cannot.
func (s Scene) Continues(out scheme.Outcome) bool {
	if out.Kind != s.Place().Expected() {
		return false
	}
	return out.Kind == scheme.Reply || s.Delivers(out) || out.Kind == scheme.Forward && bytes.Equal(out.Next, s.Relay(s.Hop+2).Name)
}
