package simulator

import (
	"slices"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/ideal"
	"example.com/sphinxgames/internal/trial"
)

// OnLeaks turns what F_RSOR says into what the adversary sees on the links.
func (s *Simulator) OnLeaks(leaks []ideal.Leak) (links []network.Event) {
	for _, l := range leaks {
		if l.Own != nil {
			links = append(links, s.corruptSenders(l)...)
		} else {
			links = append(links, s.honestSenders(l)...)
		}
	}
	return links
}

// corruptSenders is cases I to III, in which the simulator knows the real onion.
func (s *Simulator) corruptSenders(l ideal.Leak) []network.Event {
	switch {
	case l.Kind == ideal.Start && l.Own.Answered == 0:
		s.enter("II")
		return nil
	case l.Kind == ideal.Start:
		s.enter("I")
		s.oList[l.Own.SID] = s.traceReply(s.replyList[l.Own.Answered], l.Own.Message)
		return nil
	case l.Kind == ideal.Hop:
		s.enter("IIIa")
	case l.Kind == ideal.Tagged:
		s.enter("IIIc")
	case l.Kind == ideal.Message && len(l.Via) == 0:
		s.enter("IIIb2")
		return messageLink(l)
	default:
		s.enter("IIIb1")
	}
	r := s.oList[l.Own.SID]
	to, packet := r.path[r.position], r.layers[r.position]
	if r.accepts(r.position) {
		s.rList[s.arrival(to, packet)] = stage{packet, l.TID, r}
	}
	return onionLink(l.From, to, slices.Clone(packet))
}

func (s *Simulator) traceReply(a answerable, message []byte) *route {
	out := s.t.Reply(s.rand.Seed(), a.exit, a.packet, message)
	if len(out.Next) == 0 {
		return new(route)
	}
	return s.trace(string(out.Next), out.Packet)
}

func messageLink(l ideal.Leak) []network.Event {
	return []network.Event{{Kind: network.MessageLink, From: l.From, To: l.To, ID: l.RID, Data: l.Message}}
}

// honestSenders is cases IV to VI and IX, in which the simulator makes up an
// onion for the stretch of path that it has been told of.
func (s *Simulator) honestSenders(l ideal.Leak) []network.Event {
	switch {
	case l.Kind == ideal.ReceiverReply:
		s.enter("IX")
		return []network.Event{{Kind: network.ReplyLink, From: l.From, To: l.To, ID: l.RID, Data: l.Message}}

	case l.Kind == ideal.Hop:
		s.enter(either(len(l.Via) == 0, "IV", "V"))
		path := append(slices.Clip(l.Via), l.To)
		onion, _ := s.form(s.randomLetter(path), false)
		last := onion.Layer(len(path))
		s.rList[s.arrival(l.To, last)] = stage{packet: last, tid: l.TID}
		return onionLink(l.From, path[0], onion.Layer(1))

	case l.Kind == ideal.Tagged:
		s.enter("VIb")
		onion, first := s.form(s.randomLetter(l.Via), true)
		packet := onion.Layer(first)
		payload := packet[len(s.t.Header(packet)):]
		copy(payload, s.rand.Bytes(len(payload)))
		return onionLink(l.From, l.Via[0], packet)

	case len(l.Via) == 0:
		s.enter(either(l.RID == 0, "VIa1", "VIa3"))
		return messageLink(l)
	}
	s.enter(either(l.TID == 0, "VIa2", "VIa4"))
	onion, first := s.form(network.Letter{Message: l.Message, Receiver: l.To, Path: l.Via, Back: l.ReplyVia}, true)
	if n := len(l.ReplyVia); n > 0 {
		blank := onion.Layer(len(onion.Path) + n)
		s.cList[s.arrival(l.ReplyVia[n-1], blank)] = awaited{l.TID, onion.State, blank, onion.Back[n:]}
	}
	return onionLink(l.From, l.Via[0], onion.Layer(first))
}

// form makes an onion for a stretch of path, and says which layer starts that.
// Relays that nobody sees bring it up to the format's least length: before the
// stretch if that ends at the exit, and otherwise after it.
func (s *Simulator) form(l network.Letter, endsAtExit bool) (onion *trial.Onion, first int) {
	c := s.directory.Choice(l)
	path, added := s.t.Lengthen(s.rand, c.Forward(), s.t.Info.MinPath, endsAtExit)
	c.Path, c.PathData = path.Relays, path.Data
	if len(c.Back) > 0 {
		back, _ := s.t.Lengthen(s.rand, c.Backward(), s.t.MinBack(), false)
		c.Back, c.BackData = back.Relays, back.Data
	}
	if !endsAtExit {
		added = 0
	}
	return s.t.NewOnion(s.rand.Seed(), c), added + 1
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
