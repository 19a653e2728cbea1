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

// inWaves starts with a few errands of each prober. A fault at many bytes then shows
// while few are in flight, which matters if each costs a time limit or a gigabyte.
func inWaves(ofEach [][]errand) [][]errand {
	const first, few, longest = 1, 4, 192
	var waves [3][]errand
	for _, all := range ofEach {
		a, b := min(first, len(all)), min(few, len(all))
		for i, part := range [...][]errand{all[:a], all[a:b], all[b:]} {
			waves[i] = append(waves[i], part...)
		}
	}
	return slices.AppendSeq(waves[:2:2], slices.Chunk(waves[2], longest))
}

// runErrands goes on from a result. Between waves, it gives up those of a
// prober whose errands have cost all that a layer may.
func runErrands(l *lab.Lab, from search.Found, ofEach [][]errand) search.Found {
	type place struct {
		errand
		ended *Prober
	}
	costs := map[*Prober]cost{}
	try := search.Alone(l, func(k *lab.Kit, at *place, _ []search.Own) []search.Own {
		p := *at.from
		p.Kit, p.crashes, p.found, p.tried, p.defers = k, at.crashes, nil, 0, false
		p.run(at.try)
		at.ended = &p
		return p.found
	})
	judge := func(wave [][]errand, known []search.Own) []search.Own {
		var places []*place
		for _, e := range wave[0] {
			if !costs[e.from].isTooMuch() {
				places = append(places, &place{errand: e})
			}
		}
		found := try(places, known)
		for _, at := range places {
			if at.ended == nil { // it hung, and how far the later ones got is chance
				break
			}
			sum, now := costs[at.from], at.ended.cost()
			costs[at.from] = cost{sum.crashes + now.crashes - len(at.crashes), sum.ranAway || now.ranAway}
			at.from.changes.Add(int64(at.ended.tried))
		}
		return found
	}
	return search.Search[[]errand, *lab.Kit]{Places: inWaves(ofEach), Wave: 1, Judge: judge}.Run(from)
}
