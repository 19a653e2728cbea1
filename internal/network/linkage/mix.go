package linkage

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/scheme"
)

// MixKey returns the mix as it is known for the coming round.
func (g *Game) MixKey() scheme.Relay {
	relay, _ := g.directory.Relay(g.mixes[min(g.round, len(g.mixes)-1)])
	return scheme.Relay{Name: bytes.Clone(relay.Name), Public: bytes.Clone(relay.Public)}
}

// Mix runs a round: the first for messages, and the second for replies. It
// returns the onions that come out, shuffled, except those for senders.
func (g *Game) Mix(batch []network.Event) (out []network.Event) {
	if g.senders == nil {
		g.t.Abortf("the mix runs only after the senders have sent")
	}
	if g.round == len(g.mixes) {
		return nil
	}
	mix := g.mixes[g.round]
	g.round++
	for _, link := range batch {
		link = g.throughEntries(link)
		link.Kind, link.To = network.OnionLink, mix
		for _, got := range g.protocol.Deliver(link) {
			for _, next := range links(g.protocol.Forward(mix, got.ID)) {
				g.noteCrossing(link.Data, next)
				out = append(out, next)
			}
		}
	}
	g.rand.Shuffle(len(out), func(i, j int) { out[i], out[j] = out[j], out[i] })
	out = slices.DeleteFunc(out, g.deliverToSender)

	g.t.Log(nil, "round %d: the mix takes %d onions, and %d come out where the adversary sees them", g.round, len(batch), len(out))
	for _, link := range out {
		g.t.Log(nil, "%s", g.directory.Tell(link))
	}
	return out
}

func (g *Game) noteCrossing(in []byte, out network.Event) {
	if g.nymserver != nil && out.To == g.nymserver.Name {
		return
	}
	for _, s := range g.senders {
		s.crossed = s.crossed || slices.ContainsFunc(s.onions, func(onion []byte) bool { return bytes.Equal(onion, in) })
	}
}

func (g *Game) deliverToSender(link network.Event) (delivered bool) {
	i := slices.IndexFunc(g.senders, func(s *sender) bool { return s.name == link.To })
	if i < 0 {
		return false
	}
	for _, output := range g.protocol.Deliver(link) {
		g.senders[i].gotReply = g.senders[i].gotReply || output.Kind == network.GotReply
	}
	return true
}

// throughEntries plays the corrupt relays that bring paths up to the scheme's
// shortest. They only forward: the adversary holds the links beside them anyway.
func (g *Game) throughEntries(link network.Event) network.Event {
	for _, entry := range g.entries {
		if relay, _ := g.directory.Relay(entry); link.To == entry {
			out := g.t.Process(relay, link.Data)
			link.To, link.Data = string(out.Next), out.Packet
		}
	}
	return link
}

// Reacted reports whether a sender has visibly reacted to an intact reply.
// Under the paper's conditions none ever does.
func (g *Game) Reacted(name string) bool {
	reacted := g.Rules == VisibleReaction && slices.ContainsFunc(g.senders, func(s *sender) bool { return s.name == name && s.gotReply })
	g.t.Log(nil, "does %s visibly react to a reply? %t", g.directory.Role(name), reacted)
	return reacted
}
