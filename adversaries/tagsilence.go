package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func tagSilence() lab.Adversary {
	attack := atHonestRelay(taggable, func(o game.Onion, at shape.Scene) bool {
		return o.Proc(at.Party, tagged(at.Packet)).Kind == scheme.Drop
	})
	return lab.Adversary{
		Name:     "tag-silence",
		Summary:  "tags the payload, and listens for whether the honest relay falls silent",
		Found:    "the honest relay drops a tagged packet in one world only",
		Code:     reports.CodeFlawedGame,
		Included: lab.WithGame,
		Matches:  game.TLU.By(attack, underRules(world.Printed), middle),
	}
}
