package adversaries

import (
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
			return func(o *challenger.Oracles) bool {
				needReplies(o.Kit)
				_, packet := approach(o, l.Case, shape{back: 1})
				return honestReply(o, packet, randomReply(o.Kit)).Kind == scheme.Drop
			}
		},
	}
}
