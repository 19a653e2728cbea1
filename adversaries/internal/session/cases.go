package session

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/operation"
)

// Copies sends each accepted form of an onion after it, before it and beside it.
func Copies(l game.Checks) game.Check {
	p := newPlayer(l)
	var all []session
	for _, o := range p.onions {
		all = append(all, singly(o.real, o.real, o.real), session{slices.Repeat(step{o.real}, min(16, burstSize(l.Lab)))})
		for _, other := range o.copies {
			all = append(all, singly(o.real, other), singly(other, o.real), session{{o.real, other}})
		}
	}
	all = append(all, p.twins()...)
	l.Reach = fmt.Sprintf("it sent each accepted form of %d onions twice, alone and in bursts of up to %d", len(p.onions), len(p.plain))
	return p.check(search.Found{}, all, mix{copies: true})
}

// twins puts two copies in one burst: side by side, at every distance, and as the
// only pair. Then it sends each again, by the other way: alone after a burst, and in a burst after being alone.
func (p player) twins() (all []session) {
	pool := reals(slices.Concat(p.onions, p.plain))
	for i, size := range []int{2, 3, 4, 5, 8, 9, 17, 33, 65, 130, largestBurst} {
		size = min(size, len(p.plain))
		some := slices.Concat(pool[i:], pool[:i])[:p.withinCapacity(size)]
		adjacent, mirrored := make(step, size), make(step, size)
		for at := range size {
			adjacent[at], mirrored[at] = some[(at+i%2)/2%len(some)], some[min(at, size-1-at)%len(some)]
		}
		first, last := some[0], some[len(some)-1]
		all = append(all, session{adjacent}, session{mirrored}, session{append(slices.Clip(some[:max(1, len(some)-1)]), first)})
		all = append(all, session{{last}, some, {first}, {some[len(some)/2]}, search.Spread(some, 8)})
	}
	return all
}

// Spoiled sends copies that the relay drops, before the real packet, beside it, and before its replay.
func Spoiled(l game.Checks) game.Check {
	p, forms := newPlayer(l), 0
	var all []session
	for _, o := range p.onions {
		forged := slices.DeleteFunc(slices.Clone(o.spoiled), func(p *packet) bool { return !p.isForged() })
		forms += len(o.spoiled)
		for some := range slices.Chunk(forged, burstSize(l.Lab)-1) {
			all = append(all, singly(append(some, o.real)...), session{some, {o.real}}, session{append(some, o.real)})
		}
		all = append(all, singly(slices.Concat(step{o.real}, o.spoiled, step{o.real})...))
	}
	if forms == 0 {
		l.Skip("the relay drops no changed packet, so there is no spoiled copy")
	}
	l.Reach = fmt.Sprintf("it sent %d spoiled copies of %d onions", forms, len(p.onions))
	return p.check(search.Found{}, all, mix{spoiled: true})
}

// Restarts replays early and late packets after one restart and after several.
func Restarts(l game.Checks) game.Check {
	p := newPlayer(l)
	if !l.Offers(operation.Restart) {
		l.Skip(operation.Restart.Absent)
	}
	var all []session
	for _, o := range p.onions {
		one := step{o.real}
		all = append(all, session{one, restart, one}, session{restart, one, one, restart, restart, one})
	}
	pool := reals(p.plain[:p.withinCapacity(len(p.plain))])
	if early, late := pool[:len(pool)/2], pool[len(pool)/2:]; len(early) > 0 {
		all = append(all, session{early, restart, late, restart, pool}, append(singly(search.Spread(pool, 32)...), restart, pool))
	}
	l.Reach = fmt.Sprintf("it restarted the relay with up to %d onions in its filter", len(pool))
	return p.check(search.Found{}, all, mix{restarts: true})
}

func newPlayer(l game.Checks) player {
	if !l.Offers(operation.Open) {
		l.Skip(operation.Open.Absent)
	}
	p := player{l.Lab, sharedStock(l.Lab)}
	search.Beside(l.Lab, p.crashes)
	return p
}

func (p player) withinCapacity(n int) int {
	if p.Extras.FilterCapacity > 0 {
		return min(n, p.Extras.FilterCapacity)
	}
	return n
}

// check plays the listed sessions, and then measures on random ones.
func (p player) check(from search.Found, all []session, m mix) game.Check {
	found := search.Cases(p.Lab, from, all, p.try)
	return search.Check(p.Lab, found, func(k *lab.Kit, _ shape.Shape) []search.Own { return p.try(k, p.random(k, m)) })
}

// A mix says what a random session has besides honest packets and their replays.
type mix struct{ copies, spoiled, restarts bool }

func (p player) random(k *lab.Kit, m mix) (s session) {
	var pool []*packet
	for range p.withinCapacity(1 + k.IntN(3)) {
		o := p.onions[k.IntN(len(p.onions))]
		pool = append(pool, o.real, o.real)
		if m.copies && len(o.copies) > 0 {
			pool = append(pool, o.copies[k.IntN(len(o.copies))])
		}
		if m.spoiled && len(o.spoiled) > 0 {
			pool = append(pool, o.spoiled[k.IntN(len(o.spoiled))])
		}
	}
	for i := range 2 + k.IntN(3) {
		if m.restarts && i > 0 && k.IntN(2) == 0 {
			s = append(s, restart)
		}
		burst := make(step, max(1, k.IntN(4)))
		for at := range burst {
			burst[at] = pool[k.IntN(len(pool))]
		}
		s = append(s, burst)
	}
	return s
}
