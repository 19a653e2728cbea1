package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/hygiene"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
)

func secrets() lab.Adversary {
	return lab.Adversary{
		Name: "secrets",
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
	alone := func(k *lab.Kit, s shape.Shape, _ []search.Own) []search.Own {
		return hygiene.Collect(k, s).Witnesses(k)
	}
	result, usual := search.Shapes(l.Lab, search.Found{}, alone), shape.Of(l.Near(3))
	many := min(l.Effort.Changes, max(leastOnions, keysOfEachName/(usual.N+usual.Back)))
	shapes := append(shape.Every(l.Lab).Within(l.Lab).Shapes, slices.Repeat([]shape.Shape{usual}, many)...)
	onions := make([]hygiene.Keys, len(shapes))
	l.Own(len(onions), func(i int, k *lab.Kit) { onions[i] = hygiene.Collect(k, shapes[i]).Keys })
	result.Witnesses = hygiene.Compare(l.Lab, onions, result.Witnesses)
	const reach = "it compared the keys of %d onions, among which a key with fewer than about 19 random bits would have repeated"
	l.Reach = fmt.Sprintf(reach, len(onions))
	return search.Check(l.Lab, result, func(k *lab.Kit, s shape.Shape) []search.Own { return alone(k, s, nil) })
}
