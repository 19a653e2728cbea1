package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// slipInDefinition is the fix for a win that says nothing about the format.
const slipInDefinition = "none in the format: this is a slip in the printed definition, which the default rules repair"

func tagSilence() lab.Adversary {
	return lab.Adversary{
		Name:     "tag-silence",
		Summary:  "tags the payload, and listens for whether the honest relay falls silent",
		Found:    "the honest relay drops a tagged packet in one world only",
		Fix:      slipInDefinition,
		Standing: lab.WithGame,
		Matches:  at(world.TLU, underRules(world.Printed), middle),
		Onion: func(l *lab.Lab) lab.Strategy {
			needPayload(l)
			strategy, _ := atHonestRelay(l, shape.For(l), func(o *challenger.Oracles, at shape.Scene) bool {
				return o.Proc(at.Party, tagged(at.Packet)).Kind == scheme.Drop
			})
			return strategy
		},
	}
}
