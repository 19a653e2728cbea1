package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
)

func coin() lab.Adversary {
	loaded := underRules(world.LoadedCoins)
	return lab.Adversary{
		Name:     "coin",
		Summary:  "guesses at random; tests the statistics, and that its coins know nothing of b",
		Found:    "a coin beat the game: a false alarm, or a fault in sphinxgames",
		Standing: lab.OnlyNamed,
		Matches:  slices.Concat(forward(loaded, middle, exit), at(world.SLU, loaded, replyStart, replyRelay), at(world.STI, loaded, tail)),
		Onion: func(l *lab.Lab) lab.Strategy {
			smallest := shape.For(l).Shapes[0]
			return func(o *challenger.Oracles) bool {
				guess := o.IntN(2) == 1
				o.Challenge(smallest.Place(o, l.Case))
				return guess
			}
		},
	}
}
