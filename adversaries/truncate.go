package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func truncate() lab.Adversary {
	attack := atHonestRelay(shape.For, func(o game.Onion, at shape.Scene) bool {
		return o.Proc(at.Party, allButLast(at.Packet)).Kind != scheme.Drop
	})
	return lab.Adversary{
		Name:     "truncate",
		Summary:  "cuts a byte off the packet; tests that the challenger drops what a relay would",
		Found:    "the honest relay answers a short packet in one world only",
		Code:     reports.CodeFlawedGame,
		Included: lab.WithGame,
		Matches:  forward(attack, underRules(world.Unchecked), middle, exit),
	}
}
