package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// must ends the trial if an honest packet met another fate than it should. A
// scheme that loses packets would otherwise look unlinkable.
func must(k *challenger.Kit, out scheme.Outcome, want scheme.Kind) scheme.Outcome {
	if out.Kind != want {
		k.Abortf("the scheme fails correctness: where an honest packet should give %q, the relay %s", want, trial.Answer(out))
	}
	return out
}

// carry takes an honest packet through corrupt relays, all of which forward it.
func carry(k *challenger.Kit, relays []scheme.Relay, packet []byte) []byte {
	for _, relay := range relays {
		packet = must(k, k.Process(relay, packet), scheme.Forward).Packet
	}
	return packet
}

// follow takes any packet through corrupt relays for as long as they forward
// it, and returns the last outcome.
func follow(k *challenger.Kit, relays []scheme.Relay, packet []byte) scheme.Outcome {
	out := scheme.Outcome{Kind: scheme.Forward, Packet: packet}
	for i := 0; i < len(relays) && out.Kind == scheme.Forward; i++ {
		out = k.Process(relays[i], out.Packet)
	}
	return out
}

// approach asks for the challenge of TLU or SLU, and plays honestly until the
// packet is about to reach the honest relay.
func approach(o *challenger.Oracles, played string, want shape) (challenger.Challenge, []byte) {
	c := place(o, played, want)
	first := o.Challenge(c)
	switch played {
	case world.ReplyStart:
		return c, carry(o.Kit, allButLast(c.Path), first)
	case world.ReplyRelay:
		atExit := carry(o.Kit, allButLast(c.Path), first)
		reply := must(o.Kit, o.FormReply(last(c.Path), atExit, randomReply(o.Kit)), scheme.Forward)
		return c, carry(o.Kit, c.Back[:c.JBack-1], reply.Packet)
	}
	return c, carry(o.Kit, c.Path[:c.J-1], first)
}

// honestReply has the honest exit deliver packet and answer it.
func honestReply(o *challenger.Oracles, packet, message []byte) scheme.Outcome {
	must(o.Kit, o.Proc(o.Honest(), packet), scheme.Exit)
	return o.Reply(o.Honest(), packet, message)
}

func randomReply(k *challenger.Kit) []byte { return k.Random(k.Info().ReplySize) }

// delivers reports whether out hands the chosen message to the chosen receiver.
func delivers(out scheme.Outcome, c challenger.Challenge) bool {
	return out.Kind == scheme.Exit && bytes.Equal(out.Message, c.Message) && bytes.Equal(out.Receiver, c.Receiver)
}

// continues reports whether the honest relay of TLU treated a packet as the
// real onion. For a changed header that happens only when b=0.
func continues(out scheme.Outcome, c challenger.Challenge) bool {
	if c.J == len(c.Path) {
		return delivers(out, c)
	}
	return out.Kind == scheme.Forward && bytes.Equal(out.Next, c.Path[c.J].Name)
}

func last[T any](s []T) T { return s[len(s)-1] }

func allButLast[T any](s []T) []T { return s[:len(s)-1] }
