package shape

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// An Onion is one of the adversary's own, walked honestly.
type Onion struct {
	trial.Walk
	Shape  Shape
	chosen challenger.Challenge
	end    int
}

// Send sends an onion of this shape over relays whose keys the adversary has.
func (s Shape) Send(k *lab.Kit) *Onion { return s.sendUpTo(k, s.N+s.Back) }

// Reach sends an onion only as far as the site.
func (s Site) Reach(k *lab.Kit) Layer { return s.sendUpTo(k, s.Hop+1).Layer(s.Hop) }

// ReachFirstOf is Reach over given relays, of which the first stands at the site.
func (s Site) ReachFirstOf(k *lab.Kit, relays []scheme.Relay) Layer {
	relays = slices.Clone(relays)
	relays[0], relays[s.Hop] = relays[s.Hop], relays[0]
	return (&Onion{Shape: s.Shape, chosen: s.Over(k.Kit, relays), end: s.Hop + 1}).Again(k).Layer(s.Hop)
}

// AnyLayer sends an onion as far as a random hop.
func (s Shape) AnyLayer(k *lab.Kit) Layer { return Site{s, k.IntN(s.N + s.Back)}.Reach(k) }

func (s Shape) sendUpTo(k *lab.Kit, end int) *Onion {
	s.J, s.JBack = 0, 0
	return (&Onion{Shape: s, chosen: s.Own(k.Kit), end: end}).Again(k)
}

// Again sends another onion with the same relays and contents, as far as this one went.
func (o *Onion) Again(k *lab.Kit) *Onion {
	packet, state := k.Form(o.chosen)
	route := trial.Route{Choice: lab.Choice(o.chosen), State: state, Reply: o.Shape.Contents.Reply(k.Kit)}
	return &Onion{Must(k.Kit, route.Walk(k, 0, o.end, packet)), o.Shape, o.chosen, o.end}
}

// FormAgain returns the first layer of another such onion.
func (o *Onion) FormAgain(k *lab.Kit) []byte {
	packet, _ := k.Form(o.chosen)
	return packet
}

// OtherState returns the sender's state for another such onion.
func (o *Onion) OtherState(k *lab.Kit) []byte {
	_, state := k.Form(o.chosen)
	return state
}

// A Layer is an honest onion as it reaches one of its relays.
type Layer struct {
	trial.Step
	Onion *Onion
}

// Layer returns the layer at a hop.
func (o *Onion) Layer(hop int) Layer { return Layer{o.Steps[hop], o} }

// Site says where the layer is.
func (l Layer) Site() Site { return Site{l.Onion.Shape, l.Hop} }

// Pending returns the states that the layer's relay holds.
func (l Layer) Pending() [][]byte { return l.Onion.Pending(l.Hop) }

// Process hands the layer's relay another packet.
func (l Layer) Process(k *lab.Kit, packet []byte) scheme.Outcome {
	return k.Process(l.Relay, packet, l.Pending()...)
}

// Answer asks the layer's relay to reply to a packet, if it is an exit that can.
func (l Layer) Answer(k *lab.Kit, packet []byte) (out scheme.Outcome) {
	if l.Replies() {
		out = k.FormReply(l.Relay, packet, l.Onion.Reply)
	}
	return out
}

// SecondReply has the exit answer again, with another message, and returns that
// reply as it reaches the layer's relay. It is false on the forward path.
func (l Layer) SecondReply(k *lab.Kit) ([]byte, bool) {
	exit, route := l.N-1, l.Onion.Route
	if l.Hop <= exit {
		return nil, false
	}
	if route.Reply = Random.Reply(k.Kit); len(route.Reply) > 0 && bytes.Equal(route.Reply, l.Onion.Reply) {
		route.Reply[len(route.Reply)-1] ^= 1
	}
	return Must(k.Kit, route.Approach(k, exit, l.Hop, l.Onion.Steps[exit].Packet)).Next, true
}

// Finish hands the layer's relay another packet, and walks that to the end of its path.
func (l Layer) Finish(k *lab.Kit, packet []byte) trial.Walk {
	return l.Onion.Route.Walk(k, l.Hop, l.End(), packet)
}

// Example describes the layer, so that it can be played without this product.
func (l Layer) Example() *reports.Example {
	x := lab.RelayExample(l.Relay, l.Packet, l.Pending()...)
	x.Shape, x.Role, x.Answer = l.Onion.Shape.String(), "at "+l.Name(), trial.Answer(l.Out).String()
	return x
}

// Example returns an honest packet at the site, for a finding that needs no change.
func (s Site) Example(l *lab.Lab) (x *reports.Example) {
	l.Own(1, func(_ int, k *lab.Kit) { x = s.Reach(k).Example() })
	return x
}
