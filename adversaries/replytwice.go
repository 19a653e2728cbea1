package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replyTwice() lab.Adversary {
	printed := underRules(world.Printed)
	return lab.Adversary{
		Name:     "reply-twice",
		Summary:  "asks the honest exit for two replies to one onion, and compares their headers",
		Found:    "a second reply repeats the header of the first in one world only",
		Fix:      slipInDefinition,
		Standing: lab.WithGame,
		Matches:  slices.Concat(at(world.TLU, printed, exit), at(world.SLU, printed, replyStart)),
		Onion: func(l *lab.Lab) lab.Strategy {
			strategy, _ := atHonestRelay(l, repliable(l), func(o *challenger.Oracles, at shape.Scene) bool {
				first := shape.HonestReply(o, at.Packet, at.Shape.Contents.Reply(o.Kit))
				second := o.Reply(at.Party, at.Packet, shape.Random.Reply(o.Kit))
				return second.Kind == scheme.Forward && bytes.Equal(o.Header(first.Packet), o.Header(second.Packet))
			})
			return strategy
		},
	}
}
