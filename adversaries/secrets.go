package adversaries

import (
	"fmt"

	"example.com/sphinxgames/adversaries/internal/hygiene"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
)

func secrets() lab.Adversary {
	return lab.Adversary{
		Name: "secrets",
		Cost: 2,
		Summary: "takes the keys that each relay derives; " +
			"none may show to another party, overlap another, or have less entropy than its length suggests",
		Matches: game.Robustness.By(surveyKeys, small("bug=key-reuse")),
	}
}

// surveyKeys checks one onion of each shape by itself, and then many side by side.
func surveyKeys(l game.Checks) game.Check {
	const keysOfEachName, leastOnions = 2048, 96
	if !l.Traits.Secrets {
		l.Skip("the scheme shows no secrets")
	}
	list, usual := shape.Every(l.Lab).Within(l.Lab), shape.Of(l.Near(3))
	more := max(leastOnions, keysOfEachName/(usual.N+usual.Back))
	found := hygiene.Survey(l.Lab, search.Found{Shapes: reports.Shapes{Tried: len(list.Shapes), Partial: list.Partial}}, more, list.Shapes)
	const reach = "it compared the keys of %d onions, among which a key with fewer than about 19 random bits would have repeated"
	l.Reach = fmt.Sprintf(reach, len(list.Shapes)+more)
	return search.Check(l.Lab, found, func(k *lab.Kit, s shape.Shape) []search.Own { return hygiene.Collect(k, s).Witnesses(k) })
}
