package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
)

func coin() lab.Adversary {
	return lab.Adversary{
		Name:    "coin",
		Summary: "guesses at random; tests the statistics",
		Found:   "a coin beat the game: a false alarm, or a fault in sphinxgames",
		Onion: func(l *lab.Lab) lab.Strategy {
			return func(o *challenger.Oracles) bool {
				o.Challenge(place(o, l.Case, shape{n: l.Info.MinPath + 1, j: 1}))
				return o.IntN(2) == 1
			}
		},
	}
}
