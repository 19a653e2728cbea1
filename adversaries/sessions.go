package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/session"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/option"
)

func sessions() lab.Adversary {
	const mostFilled = 20_000_000
	return lab.Adversary{
		Name:    "sessions",
		Summary: "sends a running relay copies, bursts and spoiled packets, restarts it and fills it, and checks each answer",
		Options: []option.Spec{option.Number(session.FillOption, 0, 0, mostFilled)},
		Matches: slices.Concat(
			game.Filter.By(session.Copies, small("filter=batched"), "copies"),
			game.Filter.By(session.Spoiled, small("filter=early"), "spoiled"),
			game.Filter.By(session.Restarts, small("filter=volatile"), "restart"),
			game.Filter.By(session.Fill, small("filter=small,capacity=64"), "capacity"),
		),
	}
}
