package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replySilence() lab.Adversary {
	return lab.Adversary{
		Name:     "reply-silence",
		Summary:  "asks the honest exit for a reply, and listens for whether one comes",
		Found:    "the honest exit replies in one world only",
		Fix:      slipInDefinition,
		Standing: lab.WithGame,
		Matches:  at(world.TLU, underRules(world.Printed), exit),
		Onion: func(l *lab.Lab) lab.Strategy {
			strategy, _ := atHonestRelay(l, repliable(l), func(o *challenger.Oracles, at shape.Scene) bool {
				return shape.HonestReply(o, at.Packet, at.Shape.Contents.Reply(o.Kit)).Kind == scheme.Drop
			})
			return strategy
		},
	}
}
