package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

func coin() lab.Adversary {
	loaded := underRules(world.LoadedCoins)
	guess := func(l game.Onions) game.Strategy {
		smallest := shape.For(l.Lab).Shapes[0]
		return func(o game.Onion) bool {
			heads := o.IntN(2) == 1
			o.Challenge(smallest.Challenge(o.Oracles, l.Case))
			return heads
		}
	}
	return lab.Adversary{
		Name:      "coin",
		Summary:   "guesses at random; tests the statistics, and that its coins know nothing of b",
		Found:     "a coin beat the game: a false alarm, or a fault in sphinxgames",
		Code:      reports.CodeFlawedGame,
		Included:  lab.OnlyNamed,
		FreshKeys: true, // or it would toss one coin for both worlds
		Matches: slices.Concat(
			forward(guess, loaded, middle, exit), game.SLU.By(guess, loaded, replyStart, replyRelay), game.STI.By(guess, loaded, tail)),
	}
}
