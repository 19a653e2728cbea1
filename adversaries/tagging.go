package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

func tagging() lab.Adversary {
	return lab.Adversary{
		Name:    "tagging",
		Summary: "flips a payload bit before the honest relay, and looks for the mark after it",
		Options: []option.Spec{sendersOption},
		Found:   "a change to the payload before the honest relay shows after it",
		Fix:     "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit",
		Onion: func(l *lab.Lab) lab.Strategy {
			refuseSenders(l)
			return func(o *challenger.Oracles) bool { return tagOnion(o, l.Game, l.Case) }
		},
		Linkage: tagInNetwork,
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			refuseSenders(l)
			return tagInSession
		},
	}
}

func refuseSenders(l *lab.Lab) {
	if l.Options.Given("senders") {
		trial.Abort(option.Hinted("the option senders applies only to the game linkage", "add -game linkage, or leave the option out"))
	}
}

func tagOnion(o *challenger.Oracles, game, played string) bool {
	c, packet := approach(o, played, shape{})
	needPayload(o.Kit, packet)
	out := o.Proc(o.Honest(), tagged(packet))
	if played == world.ExitRelay {
		return seen(o.Kit, out.Kind == scheme.Exit && !delivers(out, c), "the honest exit delivers a changed message")
	}
	if out.Kind != scheme.Forward {
		return false
	}
	rest := c.Path[c.J:]
	atExit := follow(o.Kit, rest, out.Packet)
	if game == world.LU {
		return seen(o.Kit, delivers(atExit, c), "the challenger washes the tag off, which no relay could; that is the fault of LU→, not of the format")
	}
	return seen(o.Kit, delivers(atExit, c) || shares(atExit.Message, c.Message), "the tagged message is delivered") ||
		seen(o.Kit, shares(atExit.View, c.Message), "the corrupt exit can still read the tagged message") ||
		seen(o.Kit, delivers(follow(o.Kit, rest, tagged(out.Packet)), c), "flipping the same bit after the honest relay removes the tag")
}

// seen notes what an observation means, if it was made.
func seen(k *challenger.Kit, observed bool, meaning string) bool {
	if observed {
		k.Notef("%s", meaning)
	}
	return observed
}
