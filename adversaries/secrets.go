package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/hygiene"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

func secrets() lab.Adversary {
	return lab.Adversary{
		Name:    "secrets",
		Summary: "takes the keys that each relay derives; none may show to another party, overlap another, or have less entropy than its length suggests",
		Matches: in(lab.Robustness, variant("bug=key-reuse")),
		Check: func(l *lab.Lab) lab.Check {
			if !l.Traits.Secrets {
				l.Skip("the scheme shows no secrets")
			}
			var found []probe.Fault
			if !l.Glance {
				found = surveyKeys(l)
			}
			small := shape.Shape{N: min(max(l.Info.MinPath, 2), l.Info.MaxPath), Back: min(max(l.MinBack(), 2), l.Info.MaxBack)}
			return probe.Measure(l, found, func(b *lab.Bench) []probe.Fault { return hygiene.Collect(b, small).Faults(b) })
		},
	}
}

// surveyKeys checks one onion of each shape by itself, and then many side by side.
func surveyKeys(l *lab.Lab) []probe.Fault {
	const keysOfEachName, leastOnions = 2048, 96
	list := shape.For(l).WithContents()
	usual := shape.Shape{N: min(max(l.Info.MinPath, 3), l.Info.MaxPath), Back: min(max(l.MinBack(), 3), l.Info.MaxBack)}
	rings := make([]hygiene.Ring, len(list.Shapes)+max(leastOnions, keysOfEachName/(usual.N+usual.Back)))
	collect := func(from, to int) []probe.Fault {
		return probe.Each(l, to-from, func(i int, b *lab.Bench) []probe.Fault {
			if i += from; i >= len(list.Shapes) {
				rings[i] = hygiene.Collect(b, usual).Ring
				return nil
			}
			onion := hygiene.Collect(b, list.Shapes[i])
			rings[i] = onion.Ring
			return onion.Faults(b)
		})
	}
	l.Shapes = &reports.Shapes{Tried: len(list.Shapes), Partial: list.Partial}
	found := collect(0, 1)
	if l.Hasty && len(found) > 0 {
		return found
	}
	found = probe.Gather(slices.Concat(found, collect(1, len(rings))))
	l.Reach = fmt.Sprintf("it compared the keys of %d onions, among which a key with fewer than about 19 random bits would have repeated", len(rings))
	return append(found, hygiene.Compare(l, rings, found)...)
}
