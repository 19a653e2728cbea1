package ideal

import (
	"slices"

	"example.com/sphinxgames/internal/network"
)

// This file has the messages that F_RSOR accepts.

// Environment is the honest parties' port.
type Environment struct{ f *functionality }

// Adversary is the simulator's port.
type Adversary struct{ f *functionality }

// Outputs returns what honest parties have been told since the last call.
func (e Environment) Outputs() []network.Event {
	outputs := e.f.outputs
	e.f.outputs = nil
	return outputs
}

// ProcessNewOnion starts an honest sender's onion.
func (e Environment) ProcessNewOnion(sender string, l network.Letter) []Leak {
	if e.f.Honest(sender) && len(l.Path) <= e.f.MaxPath && len(l.Back) <= e.f.MaxPath {
		e.f.processNewOnion(sender, l)
	}
	return e.f.takeLeaks()
}

// ProcessNewOnion starts a corrupt sender's onion. Its path may be one longer
// than N: it ends with the relay at which the simulator loses sight of it.
func (a Adversary) ProcessNewOnion(sender string, l network.Letter) []Leak {
	if !a.f.Honest(sender) {
		a.f.processNewOnion(sender, l)
	}
	return a.f.takeLeaks()
}

// DeliverOnion brings an onion to its next honest relay, from the relay that
// the adversary chooses.
func (a Adversary) DeliverOnion(tid ID, from string) {
	f := a.f
	flight, known := f.onLinks[tid]
	if !known {
		return
	}
	delete(f.onLinks, tid)
	o := flight.onion
	o.i = flight.j
	relay, last := o.at(o.i), o.i == len(o.path)
	if f.Slips.NamePathHop {
		from = o.at(o.i - 1)
	}
	switch {
	case o.reply && last:
		if o.message != nil && !f.tagged[o.sid] {
			f.tell(relay, network.Event{Kind: network.GotReply, To: relay, Data: o.message})
		}
	case last && f.tagged[o.sid] && !f.Slips.AnnounceFailure:
		// A real exit drops a tagged onion without a word.
	default:
		next := f.newID()
		f.tell(relay, network.Event{Kind: network.GotOnion, From: from, To: relay, ID: next})
		f.buffers[held{relay, next}] = o
	}
}

// ForwardOnion has a relay send on an onion, or a reply, that it holds.
func (e Environment) ForwardOnion(relay string, tid ID) []Leak {
	f, entry := e.f, held{relay, tid}
	if o, found := f.buffers[entry]; found {
		delete(f.buffers, entry)
		f.processNextStep(o)
	} else if r, found := f.replies[entry]; found {
		delete(f.replies, entry)
		f.processNewReply(relay, r.message, r.tid)
	}
	return f.takeLeaks()
}

// Tag marks an onion in flight, so that its last honest relay destroys it.
func (a Adversary) Tag(tid ID) {
	if flight, known := a.f.onLinks[tid]; known && !a.f.NoTagging {
		a.f.tagged[flight.sid] = true
	}
}

// DeliverMessage hands a receiver whatever the adversary likes: the link is not secure.
func (a Adversary) DeliverMessage(exit string, message []byte, rid ID, receiver string) {
	a.f.outputs = append(a.f.outputs, network.Event{Kind: network.GotMessage, From: exit, To: receiver, ID: rid, Data: message})
}

// InitiateReply has a receiver answer.
func (e Environment) InitiateReply(receiver, exit string, message []byte, rid ID) []Leak {
	return []Leak{{Kind: ReceiverReply, From: receiver, To: exit, RID: rid, Message: slices.Clone(message)}}
}

// DeliverReply hands an exit an answer, from which it makes a reply onion.
func (a Adversary) DeliverReply(receiver, exit string, message []byte, rid ID) {
	f := a.f
	f.tell(exit, network.Event{Kind: network.GotRequest, From: receiver, To: exit, ID: rid, Data: message})
	tid, known := f.replyIDs[held{exit, rid}]
	if !known {
		return
	}
	if !f.Slips.ReuseReplyID {
		delete(f.replyIDs, held{exit, rid})
	}
	next := f.newID()
	f.replies[held{exit, next}] = heldReply{message, tid}
	f.tell(exit, network.Event{Kind: network.Prepared, From: exit, ID: next})
}

// BypassReply answers an onion whose exit is corrupt, from any corrupt relay.
func (a Adversary) BypassReply(relay string, message []byte, tid ID) []Leak {
	if !a.f.Honest(relay) {
		a.f.processNewReply(relay, message, tid)
	}
	return a.f.takeLeaks()
}
