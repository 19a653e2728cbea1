package ideal

import (
	"slices"

	"example.com/sphinxgames/internal/network"
)

// This file has F_RSOR's procedures, under the paper's names.

func (f *functionality) processNewOnion(sender string, l network.Letter) {
	f.start(onion{sid: f.newID(), sender: sender, receiver: l.Receiver, message: l.Message, path: l.Path, back: l.Back})
}

func (f *functionality) processNewReply(relay string, message []byte, tid ID) {
	forward, known := f.back[tid]
	if !known {
		return
	}
	o := onion{sid: f.newID(), sender: relay, receiver: forward.sender, message: message, path: forward.back, reply: true}
	f.forwardID[o.sid] = forward.sid
	f.start(o)
}

func (f *functionality) start(o onion) {
	if own := f.outputCorruptSender(o); own != nil {
		f.leaks = append(f.leaks, Leak{Kind: Start, From: o.sender, Own: own})
	}
	f.processNextStep(o)
}

func (f *functionality) outputCorruptSender(o onion) *Own {
	origin := o.sender
	if o.reply {
		origin = o.receiver
	}
	if f.Honest(origin) {
		return nil
	}
	return &Own{o.sid, o.message, f.forwardID[o.sid]}
}

// leak is Send to the simulator, from the onion's current relay.
func (f *functionality) leak(o onion, l Leak) {
	l.From, l.Own = o.at(o.i), f.outputCorruptSender(o)
	// A part of a path must not bring the rest along in its capacity.
	l.Via, l.ReplyVia = slices.Clone(l.Via), slices.Clone(l.ReplyVia)
	f.leaks = append(f.leaks, l)
}

func (f *functionality) sentOnion(o onion) {
	f.tell(o.at(o.i), network.Event{Kind: network.SentOnion, From: o.at(o.i), To: o.at(o.i + 1)})
}

func (f *functionality) processNextStep(o onion) {
	rest := o.path[o.i:]
	switch {
	case slices.ContainsFunc(rest, f.Honest):
		f.processToRelay(o)
	case f.tagged[o.sid] && len(rest) > 0:
		f.leak(o, Leak{Kind: Tagged, Via: rest})
		f.sentOnion(o)
	case f.tagged[o.sid]:
		f.tell(o.at(o.i), network.Event{Kind: network.Failed, From: o.at(o.i)})
	case o.reply:
		f.leakReply(o)
	default:
		f.leakMessage(o)
	}
}

func (f *functionality) processToRelay(o onion) {
	j := o.i + 1 + slices.IndexFunc(o.path[o.i:], f.Honest)
	l := Leak{Kind: Hop, TID: f.newID(), To: o.at(j), Via: o.path[o.i : j-1]}
	if o.reply && o.i == 0 {
		l.SID = o.sid
	}
	f.leak(o, l)
	f.sentOnion(o)
	f.onLinks[l.TID] = inFlight{o, j}
}

func (f *functionality) leakMessage(o onion) {
	if o.message == nil {
		return
	}
	l := Leak{Kind: Message, To: o.receiver, Message: o.message, Via: o.path[o.i:]}
	if len(o.back) > 0 {
		f.setupReply(o, &l)
	}
	if o.i == len(o.path) {
		f.tell(o.at(o.i), network.Event{Kind: network.SentPlain, From: o.at(o.i), To: o.receiver})
	} else {
		f.sentOnion(o)
	}
	f.leak(o, l)
}

func (f *functionality) setupReply(o onion, l *Leak) {
	tid := f.newID()
	f.back[tid] = o
	if o.i == len(o.path) {
		l.RID = f.newID()
		f.replyIDs[held{o.at(o.i), l.RID}] = tid
	} else {
		l.TID, l.ReplyVia = tid, o.back[:slices.IndexFunc(o.back, f.Honest)+1]
	}
}

func (f *functionality) leakReply(o onion) {
	f.leak(o, Leak{Kind: Reply, To: o.receiver, Message: o.message, Via: o.path[o.i:]})
	f.sentOnion(o)
}
