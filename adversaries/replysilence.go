package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func replySilence() lab.Adversary {
	attack := atHonestRelay(repliable, func(o game.Onion, at shape.Scene) bool {
		return at.Answer(o).Kind == scheme.Drop
	})
	return lab.Adversary{
		Name:     "reply-silence",
		Summary:  "asks the honest exit for a reply, and listens for whether one comes",
		Found:    "the honest exit replies in one world only",
		Code:     reports.CodeFlawedGame,
		Included: lab.WithGame,
		Matches:  game.TLU.By(attack, underRules(world.Printed), exit),
	}
}
