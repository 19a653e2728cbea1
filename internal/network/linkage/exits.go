package linkage

import (
	"slices"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// An Arrival is an onion as a corrupt relay has read it.
type Arrival struct {
	scheme.Outcome
	Link network.Event
	// Pseudonym is taken off the message, in a network with a nymserver.
	Pseudonym []byte
}

// Arrive ends each onion's way. Those for the nymserver go to it, and the
// others are read by the adversary's relays.
func (g *Game) Arrive(onions []network.Event) (read []Arrival) {
	for _, link := range onions {
		relay, known := g.directory.Relay(link.To)
		if g.nymserver != nil && link.To == g.nymserver.Name {
			g.protocol.Deliver(link)
		}
		if !known || g.directory.Honest(link.To) {
			continue
		}
		a := Arrival{Outcome: g.t.Process(relay, link.Data), Link: link}
		g.t.Log(nil, "%s reads onion %s and %s", g.directory.Role(link.To), trial.Brief(link.Data), trial.Answer(a.Outcome))
		if g.nymserver != nil {
			a.Pseudonym, a.Message = network.SplitPseudonym(a.Message)
		}
		if g.Rules == Integrated && a.Kind == scheme.Exit {
			a.Receiver = []byte(link.To)
		}
		read = append(read, a)
	}
	return read
}

// Reply delivers a message to its receiver, who answers, and has the exit pass
// the answer on by the protocol. It returns the reply onion, if one appears on
// a link.
func (g *Game) Reply(a Arrival) (onion network.Event, appeared bool) {
	exit, receiver := a.Link.To, string(a.Receiver)
	answer := g.protocol.Answer(receiver, exit, 0, g.rand.Bytes(g.t.Info.ReplySize))[0]
	g.t.Log(nil, "%s", g.directory.Tell(answer))
	if g.nymserver == nil {
		relay, _ := g.directory.Relay(exit)
		out := g.t.Reply(g.rand.Seed(), relay, a.Link.Data, answer.Data)
		return network.Event{Kind: network.OnionLink, From: exit, To: string(out.Next), Data: out.Packet}, out.Kind == scheme.Forward
	}
	request := network.Event{Kind: network.LookUpLink, From: exit, To: g.nymserver.Name, Data: slices.Concat(a.Pseudonym, answer.Data)}
	sent := links(g.protocol.Deliver(request))
	if len(sent) == 0 {
		g.t.Log(nil, "%s; nothing comes out", g.directory.Tell(request))
		return onion, false
	}
	g.t.Log(nil, "%s; out comes %s", g.directory.Tell(request), g.directory.Tell(sent[0]))
	return sent[0], true
}

// Unregistered is for an adversary that runs the nymserver. It reports whether
// there is one, and it lacks this pseudonym.
func (g *Game) Unregistered(pseudonym []byte) bool {
	missing := g.nymserver != nil && !g.nymserver.Knows(pseudonym)
	if missing {
		g.t.Log(nil, "the nymserver has no reply header under pseudonym %s", trial.Brief(pseudonym))
	}
	return missing
}

// Role names a party in words.
func (g *Game) Role(name string) string { return g.directory.Role(name) }
