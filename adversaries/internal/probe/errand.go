package probe

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
)

// An errand is tries that need not wait for the others of their layer. It gets a
// trial of its own, since a trial has only one request in flight.
type errand struct {
	from    *Prober
	crashes []search.Change // that from had met by then
	try     func(*Prober)
}

// apart makes some tries now or, in a search with no limit, leaves them as an errand.
func (p *Prober) apart(try func(*Prober)) {
	if !p.defers {
		try(p)
	} else if !p.spent() {
		p.errands = append(p.errands, errand{p, slices.Clip(p.crashes), try})
	}
}

// runErrands goes on from a result. Between waves, it gives up those of a
// prober whose errands have cost all that a layer may.
func runErrands(l *lab.Lab, from search.Found, all []errand) search.Found {
	const wave = 192
	type place struct {
		errand
		cost *cost
	}
	costs := map[*Prober]cost{}
	try := search.Alone(l, func(k *lab.Kit, at place, _ []search.Own) []search.Own {
		p := *at.from
		p.Kit, p.crashes, p.found, p.tried, p.defers = k, at.crashes, nil, 0, false
		found := p.run(at.try)
		*at.cost = cost{len(p.crashes) - len(at.crashes), p.cost().ranAway}
		return found
	})
	return search.Search[errand, *lab.Kit]{Places: all, Wave: wave, Judge: func(errands []errand, known []search.Own) []search.Own {
		var places []place
		for _, e := range errands {
			if !costs[e.from].isTooMuch() {
				places = append(places, place{e, new(cost)})
			}
		}
		found := try(places, known)
		for _, at := range places {
			sum := costs[at.from]
			costs[at.from] = cost{sum.crashes + at.cost.crashes, sum.ranAway || at.cost.ranAway}
		}
		return found
	}}.Run(from)
}
