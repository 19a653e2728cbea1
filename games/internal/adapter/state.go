package adapter

import (
	"slices"

	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// twice runs relays, and refuses one that takes a packet only once.
type twice struct{ check }

func (c twice) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	out := c.T.Process(relay, packet, pending...)
	if out.Kind != scheme.Drop && c.T.Process(relay, packet, pending...).Kind == scheme.Drop {
		c.refuseFilter("a relay accepts a packet, and drops it the second time")
	}
	return out
}

func (c check) refuseFilter(seen string) {
	c.refuse("turn the replay filter off, or make a new one for each request; give what it would store as replay_tag",
		"the replay filter is on: %s", seen)
}

// memory gives the relays the same packets again: after other requests, and
// then in a copy of the program that has seen none.
func (c check) memory(w sent) {
	c.send(c.usual(), c)
	c.repeat(w, "after other requests")
	process, external := c.Scheme.(trial.Process)
	if !external {
		return
	}
	answer := func() scheme.Outcome {
		return c.Reply(w.coins, w.Last().Relay, w.Last().Packet, make([]byte, c.Info.ReplySize))
	}
	home := func(out scheme.Outcome) scheme.Kind {
		if out.Kind == scheme.Forward {
			out = w.Route.Walk(c, len(w.Path), w.Hops(), out.Packet).Last().Out
		}
		return out.Kind
	}
	reply := answer()
	before := home(reply)

	process.Restart()
	const anew = "in a new copy of the program"
	c.statelessly(anew, "reply", func() bool { return answer().Kind == reply.Kind })
	c.statelessly(anew, "process", func() bool { return home(reply) == before })
	c.repeat(w, anew)
	c.statelessly(anew, "form", func() bool { return c.everArrives(w.Choice) })
}

func (c check) repeat(w sent, when string) {
	for _, s := range slices.Backward(w.Steps) {
		c.statelessly(when, "process", func() bool { return sameAnswer(c.Process(s.Relay, s.Packet), s.Out) })
	}
}

func (c check) statelessly(when, op string, same func() bool) {
	var holds bool
	how := "gives another answer"
	if crash := c.Attempt(func() { holds = same() }); crash != nil {
		how = "fails (" + plain.FirstLine(crash) + ")"
	}
	if !holds {
		c.refuse("put all that a request needs in the relay's secret or in the onion's state; "+
			"if the adapter does, the format answers at random",
			"state is kept between requests: %s, the same request to %s %s", when, op, how)
	}
}
