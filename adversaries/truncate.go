package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func truncate() lab.Adversary {
	return lab.Adversary{
		Name:     "truncate",
		Summary:  "cuts a byte off the packet; tests that the challenger drops what a relay would",
		Found:    "the honest relay answers a short packet in one world only",
		Kind:     fault.Length,
		Standing: lab.WithGame,
		Matches:  forward(underRules(world.Unchecked), middle, exit),
		Onion: func(l *lab.Lab) lab.Strategy {
			strategy, _ := atHonestRelay(l, shape.For(l), func(o *challenger.Oracles, at shape.Scene) bool {
				return o.Proc(at.Party, allButLast(at.Packet)).Kind != scheme.Drop
			})
			return strategy
		},
	}
}
