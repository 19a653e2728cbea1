package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replyTwice() lab.Adversary {
	return lab.Adversary{
		Name:     "reply-twice",
		Summary:  "asks the honest exit for two replies to one onion, and compares their headers",
		Found:    "a second reply repeats the header of the first in one world only",
		Fix:      slipInDefinition,
		Standing: lab.WithGame,
		Matches:  slices.Concat(at(world.TLU, underRules(world.Printed), exit), at(world.SLU, underRules(world.Printed), replyStart)),
		Onion: func(l *lab.Lab) lab.Strategy {
			header := scheme.Field{Size: l.Info.HeaderSize}
			return func(o *challenger.Oracles) bool {
				needReplies(o.Kit)
				_, packet := approach(o, l.Case, shape{back: 1})
				first := honestReply(o, packet, randomReply(o.Kit))
				second := o.Reply(o.Honest(), packet, randomReply(o.Kit))
				return second.Kind == scheme.Forward && bytes.Equal(part(first.Packet, header), part(second.Packet, header))
			}
		},
	}
}
