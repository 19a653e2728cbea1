package session

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

// A player plays the sessions of one row.
type player struct {
	*lab.Lab
	*stock
}

// play runs a session to its end. It returns each breach, and the model's list of fresh onions.
func (p player) play(k *lab.Kit, s session) (breaches []breach, fresh []bool) {
	const loggedInFull = 8
	m := newModel(p.Extras.FilterCapacity)
	k.Log(nil, "relay %s starts with an empty filter", trial.Brief(p.relays[0].Name))
	k.WithFilter(p.relays[0], p.pending, func(f *trial.Filter) {
		for _, burst := range s {
			if len(burst) == 0 {
				k.Log(nil, "it restarts")
				f.Restart()
				m.receive(nil, nil)
				continue
			}
			packets := make([][]byte, len(burst))
			for i, packet := range burst {
				packets[i] = packet.bytes
			}
			k.Log(nil, "it receives a burst of %d", len(burst))
			passed := f.Receive(packets...)
			found := m.receive(burst, passed)
			for i, packet := range burst {
				if len(burst) <= loggedInFull || len(found) > 0 && packet.of == found[0].onion {
					k.Log(packet.bytes, "packet %d of the burst, passed: %t", i+1, passed[i])
				}
			}
			breaches = append(breaches, found...)
		}
	})
	return breaches, m.fresh
}

// try plays a session, and returns a witness for each sort of breach in it.
func (p player) try(k *lab.Kit, s session) []search.Own {
	breaches, _ := p.play(k, s)
	return p.witnesses(k, s, breaches)
}

func (p player) witnesses(k *lab.Kit, s session, breaches []breach) (found []search.Own) {
	if i := slices.IndexFunc(breaches, func(b breach) bool { return !b.shutOut }); i >= 0 {
		found = append(found, p.confirmed(k, p.shrink(k, failure{s, breaches[i]})))
	}
	for _, b := range breaches {
		if f := (failure{s, b}); b.shutOut && p.isOwed(k, &f) {
			return append(found, p.confirmed(k, p.shrink(k, f)))
		}
	}
	return found
}

// isOwed says whether a packet that was shut out is a fault by itself. Where some
// may be dropped, it is only if that happens every time, and with no other onion about.
func (p player) isOwed(k *lab.Kit, f *failure) bool {
	const times = 16 // chance does so once in 4^16 at most
	shape.Expect(k.Kit, p.process(k, f.onion.real), f.onion.Place().Expected())
	if p.Extras.FilterDropRate == 0 {
		return true
	}
	alone := sessionOf(slices.DeleteFunc(f.session.items(), f.isOthers))
	for range times {
		if !p.recurs(k, f, alone) {
			return false
		}
	}
	return true
}

// confirmed makes sure that the fault is the filter's. A program that has lost its
// state answers an onion twice as well, but not at the same step every time.
func (p player) confirmed(k *lab.Kit, f failure) search.Own {
	const times = 8
	keptState := f.keptState || f.shutOut
	for i := 0; i < times && p.Restart != nil && !keptState; i++ {
		if again := f; !p.recurs(k, &again, f.session) {
			k.Abortf("the relay answered an onion twice, but not whenever the session was played again (%s): "+
				"either the program loses its state between requests, or its filter fails at random", f.describe(f.onion))
		}
	}
	return p.witness(f)
}
