package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replyShape() lab.Adversary {
	return lab.Adversary{
		Name:    "reply-shape",
		Summary: "holds a reply beside a forward onion on the same path",
		Found:   "a reply does not look like a forward onion",
		Fix:     "encrypt the reply's payload at the exit, and give replies the size and padding of forward onions",
		Matches: usual(slices.Concat(at(world.SLU, variant("reply=plain"), replyStart), at(world.SLU, variant("bug=keystream-reuse"), replyRelay))),
		Onion: func(l *lab.Lab) lab.Strategy {
			return func(o *challenger.Oracles) bool {
				c, packet := approach(o, l.Case, shape{})
				message := randomReply(o.Kit)
				var out scheme.Outcome
				if l.Case == world.ReplyStart {
					out = honestReply(o, packet, message)
				} else {
					out = o.Proc(o.Honest(), packet)
				}
				own := randomContents(o.Kit)
				own.Path = c.Back[c.JBack:]
				forward, _ := o.Form(own)

				// The last layer is the one that holds the padding.
				reply := must(o.Kit, out, scheme.Forward).Packet
				return differ(o.Kit, reply, forward, message) ||
					differ(o.Kit, carry(o.Kit, allButLast(own.Path), reply), carry(o.Kit, allButLast(own.Path), forward), message)
			}
		},
	}
}

func differ(k *challenger.Kit, reply, forward, message []byte) bool {
	return seen(k, len(reply) != len(forward), "the reply has another length") ||
		seen(k, shares(reply, message), "the reply's message is in the clear") ||
		seen(k, distance(zerosInRuns(reply), zerosInRuns(forward)) > runNoise, "the reply has other runs of zeros")
}
