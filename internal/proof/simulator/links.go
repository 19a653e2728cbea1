package simulator

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// OnLink turns what the adversary delivers into messages to F_RSOR.
func (s *Simulator) OnLink(link network.Event) {
	switch {
	case link.Kind == network.MessageLink:
		s.enter("X")
		s.f.DeliverMessage(link.From, link.Data, link.ID, link.To)
	case !s.directory.Honest(link.To):
	case link.Kind == network.ReplyLink:
		s.enter("XI")
		s.f.DeliverReply(link.From, link.To, link.Data, link.ID)
	case link.Kind == network.OnionLink:
		s.onOnion(link)
	}
}

func (s *Simulator) onOnion(link network.Event) {
	at := s.arrival(link.To, link.Data)
	if s.seen[at] {
		return
	}
	s.seen[at] = true
	if reply, listed := s.cList[at]; listed {
		s.bypass(link, reply)
		return
	}
	expected, listed := s.rList[at]
	switch {
	case !listed:
		s.inject(link)
		return
	case bytes.Equal(link.Data, expected.packet):
		s.enter("VIIa")
	case expected.route == nil:
		if !s.survives(link, expected.packet) {
			return
		}
		s.enter("VIIb")
		s.f.Tag(expected.tid)
	case s.retrace(link, expected.route):
		s.enter("VIIb")
		s.f.Tag(expected.tid)
	default:
		s.inject(link) // its sender has the keys to make it another onion altogether
		return
	}
	if expected.route != nil {
		expected.route.position++
	}
	s.f.DeliverOnion(expected.tid, link.From)
}

// survives reports whether a relay in the middle of a path forwards a packet
// with this change. The replacement cannot say, since it ends here and so fails
// the exit's check; the change is tried on a longer onion instead.
func (s *Simulator) survives(link network.Event, expected []byte) bool {
	if s.slips.DropBeforeTag {
		return s.t.Process(s.keys(link.To), link.Data).Kind != scheme.Drop
	}
	if s.twin == nil {
		l := s.randomLetter(nil)
		path, _ := s.t.Lengthen(s.rand, trial.Stretch{}, max(2, s.t.Info.MinPath), false)
		s.twin = s.t.NewOnion(s.rand.Seed(), trial.Choice{Message: l.Message, Receiver: []byte(l.Receiver), Path: path.Relays})
	}
	return s.t.Process(s.twin.Path[0], world.Transplant(expected, link.Data, s.twin.Layer(1))).Kind != scheme.Drop
}

// retrace puts the layers of a changed onion in its route, if the change acts
// as a tag: the onion keeps its path, and delivers nothing at an honest exit.
func (s *Simulator) retrace(link network.Event, r *route) bool {
	changed := s.trace(link.To, link.Data)
	if !changed.accepts(0) || changed.end.Kind == scheme.Exit || !slices.Equal(changed.path, r.path[r.position:]) {
		return false
	}
	r.layers, r.end = append(r.layers[:r.position], changed.layers...), changed.end
	return true
}

// corrupt returns a party in whose role the simulator can act.
func (s *Simulator) corrupt(from string) string {
	if s.directory.Honest(from) {
		return ""
	}
	return from
}

// bypass is case VIII.2: a corrupt exit has answered an honest sender.
func (s *Simulator) bypass(link network.Event, reply awaited) {
	out := s.t.Process(s.keys(link.To), link.Data, reply.state)
	for _, relay := range reply.unseen {
		if out.Kind == scheme.Forward {
			out = s.t.Process(relay, out.Packet, reply.state)
		}
	}
	tagged, message := out.Kind != scheme.Reply, append([]byte{}, out.Message...)
	if tagged && (s.slips.LoseTaggedReply || !s.survives(link, reply.blank)) {
		return
	}
	s.enter(either(tagged, "VIII2, tagged", "VIII2"))
	tid := s.f.BypassReply(s.corrupt(link.From), message, reply.tid)[0].TID
	if tagged {
		s.f.Tag(tid)
	}
	s.f.DeliverOnion(tid, link.From)
}

// inject is the rest of case VIII: an onion that the simulator did not make.
func (s *Simulator) inject(link network.Event) {
	r := s.trace(link.To, link.Data)
	l, last := network.Letter{Path: r.path}, len(r.path)-1
	exit := answerable{s.keys(r.path[last]), r.layers[last]}
	switch r.end.Kind {
	case scheme.Exit:
		s.enter("VIII1")
		l.Message, l.Receiver = append([]byte{}, r.end.Message...), string(r.end.Receiver)
		l.Back = s.traceReply(exit, s.blankReply()).path
	case scheme.Forward:
		s.enter("VIII3")
		l = s.randomLetter(r.path)
	default:
		s.enter("VIII4")
	}
	if !r.accepts(0) {
		return // a real relay drops it without a word
	}
	// The adversary has delivered the first layer already, so case IIIa is skipped.
	leaks := s.f.ProcessNewOnion(s.corrupt(link.From), l)
	start, hop := leaks[0], leaks[1]
	s.corruptSenders(start)
	r.position, s.oList[start.Own.SID], s.replyList[start.Own.SID] = 1, r, exit
	s.f.DeliverOnion(hop.TID, link.From)
}
