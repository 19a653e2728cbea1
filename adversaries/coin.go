package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
)

func coin() lab.Adversary {
	return lab.Adversary{
		Name:     "coin",
		Summary:  "guesses at random; tests the statistics",
		Found:    "a coin beat the game: a false alarm, or a fault in sphinxgames",
		Standing: lab.OnlyNamed,
		Matches:  slices.Concat(forward(nil, middle, exit), at(world.SLU, nil, replyStart, replyRelay), at(world.STI, nil, tail)),
		Onion: func(l *lab.Lab) lab.Strategy {
			return func(o *challenger.Oracles) bool {
				o.Challenge(place(o, l.Case, shape{n: l.Info.MinPath + 1, j: 1}))
				return o.IntN(2) == 1
			}
		},
	}
}
