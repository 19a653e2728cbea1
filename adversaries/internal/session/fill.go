package session

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/stats"
)

// FillOption names the option that says how many onions go into the filter.
const FillOption = "fill"

// Fill fills the filter, and replays all that is in it. Then it goes beyond the
// capacity, where anything but a crash is allowed.
func Fill(l game.Checks) game.Check {
	const mostFlood = 8192
	p := newPlayer(l)
	n, capacity, burst := p.depth(), l.Extras.FilterCapacity, burstSize(l.Lab)
	beyond := 0
	if n == capacity {
		beyond = max(burst, n/8)
	}
	onions := slices.Concat(p.onions, p.plain)
	onions = append(onions, p.fresh(l.Lab, max(0, n+beyond-len(onions)))...)
	within, past := reals(onions[:n]), reals(onions[n:n+beyond])

	s := inBursts(burst, within)
	if l.Offers(operation.Restart) { // what outlives a restart was there before it
		s = append(s, search.Spread(within, burst), restart)
	}
	s = slices.Concat(s, inBursts(burst, within), inBursts(burst, past))
	if beyond > 0 {
		s = append(s, step{within[0], past[0]}, step{past[beyond-1]})
	}
	dropped := 0
	found := search.Cases(l.Lab, search.Found{}, []session{s}, func(k *lab.Kit, s session) []search.Own {
		breaches, fresh := p.play(k, s)
		dropped = drops(fresh).Ones
		return append(p.witnesses(k, s, breaches), p.judgeRate(fresh)...)
	})
	l.Reach = fmt.Sprintf("it filled the filter with %d onions (%d dropped as they first came), and replayed them all", n, dropped)
	if beyond > 0 {
		l.Reach += fmt.Sprintf("; then it sent %d more than the capacity", beyond)
	} else {
		kind := fmt.Sprintf("replay: a filter that fails only after more than %d onions (-adv sessions:fill=N goes further)", n)
		l.Untried = append(l.Untried, reports.Untried{Kind: kind})
	}
	flood := n / 2
	if n == capacity {
		flood = min(4*n, max(n, mostFlood))
	}
	l.Reach += fmt.Sprintf("; between an onion and its replay it sent %d replays, and as many spoiled packets", flood)
	return p.check(found, []session{p.flooded(flood)}, mix{})
}

// flooded puts packets that the relay drops between an onion and its replay. They must take up no room.
func (p player) flooded(n int) session {
	victim, other := p.plain[0].real, p.plain[p.withinCapacity(2)-1].real
	var forged []*packet
	for _, o := range p.onions {
		forged = append(forged, slices.DeleteFunc(slices.Clone(o.spoiled), func(p *packet) bool { return !p.isForged() })...)
	}
	flood := slices.Repeat(step{other}, n)
	for i := 0; i < n && len(forged) > 0; i++ {
		flood = append(flood, forged[i%len(forged)])
	}
	return slices.Concat(singly(victim), inBursts(burstSize(p.Lab), flood), singly(victim))
}

// depth is how far to fill. A capacity that is out of reach is not worth a long
// approach, so the filter then gets a little more than the usual small cache holds.
func (p player) depth() int {
	const usual, samplesForUsual, reachPerSample = 4200, 256, 64
	if asked := p.Options.Number(FillOption); asked > 0 && p.Effort.Samples >= samplesForUsual {
		return p.withinCapacity(asked)
	}
	reach := max(2, min(reachPerSample*p.Effort.Samples, fillBytes/p.Traits.PacketSize))
	if capacity := p.Extras.FilterCapacity; capacity > 0 && capacity <= reach {
		return capacity
	}
	return min(reach, usual, usual*p.Effort.Samples/samplesForUsual)
}

// judgeRate holds the share of fresh onions that were dropped against the stated
// one: over the whole filling, and over its last quarter, where a Bloom filter does worst.
func (p player) judgeRate(fresh []bool) []search.Own {
	const risk = 1e-7
	for _, part := range [][]bool{fresh, fresh[len(fresh)*3/4:]} {
		count, allowed := drops(part), p.Extras.FilterDropRate
		if low, _ := stats.Exact.Bounds(count, risk); allowed > 0 && low > allowed {
			return []search.Own{dropsTooMany(count.Ones, count.Trials, allowed)}
		}
	}
	return nil
}

func drops(passed []bool) stats.Count {
	c := stats.Count{Trials: len(passed)}
	for _, did := range passed {
		if !did {
			c.Ones++
		}
	}
	return c
}
