package network

import (
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Protocol is the real [Network].
type Protocol struct {
	t         *trial.T
	directory *Directory
	rand      *seed.Stream
	slips     Slips
	relays    map[string]*relay
	nymserver *Nymserver // nil in the adapted protocol
}

// A relay is the state of an honest relay, which may also be a sender.
type relay struct {
	scheme.Relay
	seen    map[string]bool       // the replay list
	pending [][]byte              // the states of its own onions
	buffer  map[ID]func() []Event // what Forward will do
	replies map[ID]func(message []byte) []Event
}

// New returns the protocol, run by the honest relays of a directory.
func New(t *trial.T, d *Directory, coins seed.Seed, slips Slips) *Protocol {
	return &Protocol{t: t, directory: d, rand: coins.Stream(), slips: slips, relays: map[string]*relay{}}
}

// relay returns nil unless name is an honest relay.
func (p *Protocol) relay(name string) *relay {
	if p.relays[name] == nil && p.directory.Honest(name) {
		keys, _ := p.directory.Relay(name)
		p.relays[name] = &relay{
			Relay: keys, seen: map[string]bool{}, buffer: map[ID]func() []Event{}, replies: map[ID]func([]byte) []Event{},
		}
	}
	return p.relays[name]
}

// Send is "sending a message".
func (p *Protocol) Send(sender string, l Letter) []Event {
	if p.nymserver != nil {
		return p.nymserver.send(sender, l)
	}
	return p.send(sender, l)
}

func (p *Protocol) send(sender string, l Letter) []Event {
	packet, state := p.t.Form(p.rand.Seed(), p.directory.Choice(l))
	r := p.relay(sender)
	r.pending = append(r.pending, state)
	return sendOnion(sender, l.Path[0], packet)
}

func sendOnion(from, to string, packet []byte) []Event {
	return []Event{{Kind: SentOnion, From: from, To: to}, {Kind: OnionLink, From: from, To: to, Data: packet}}
}

// Deliver hands an honest party what is on a link. Receivers ignore onions.
func (p *Protocol) Deliver(link Event) []Event {
	r := p.relay(link.To)
	switch {
	case link.Kind == MessageLink:
		link.Kind = GotMessage
		return []Event{link}
	case r == nil:
	case link.Kind == OnionLink:
		return p.process(r, link)
	case link.Kind == ReplyLink:
		return p.createReply(r, link)
	case link.Kind == LookUpLink && p.nymserver != nil && link.To == p.nymserver.Name:
		return p.nymserver.lookUp(link.Data)
	}
	return nil
}

// process is "processing an onion".
func (p *Protocol) process(r *relay, link Event) []Event {
	header := string(p.t.Header(link.Data))
	if r.seen[header] {
		return nil
	}
	r.seen[header] = true
	out, tid := p.t.Process(r.Relay, link.Data, r.pending...), NewID(p.rand)
	switch {
	case out.Kind == scheme.Drop:
		return nil
	case out.Kind == scheme.Reply:
		return []Event{{Kind: GotReply, To: link.To, Data: out.Message}}
	case out.Kind == scheme.Forward:
		r.buffer[tid] = func() []Event { return sendOnion(link.To, string(out.Next), out.Packet) }
	case p.nymserver != nil && link.To == p.nymserver.Name:
		p.nymserver.store(out.Message)
		return nil
	default:
		r.buffer[tid] = func() []Event { return p.leave(r, link.Data, out) }
	}
	return []Event{{Kind: GotOnion, From: link.From, To: link.To, ID: tid}}
}

// Forward is "sending an onion".
func (p *Protocol) Forward(name string, tid ID) []Event {
	r := p.relay(name)
	if r == nil || r.buffer[tid] == nil {
		return nil
	}
	defer delete(r.buffer, tid)
	return r.buffer[tid]()
}

// leave sends a message out of the network, with a reply ID if it is repliable.
func (p *Protocol) leave(exit *relay, packet []byte, out scheme.Outcome) []Event {
	name, message := string(exit.Name), out.Message
	var reply func([]byte) []Event
	if p.nymserver != nil {
		message, reply = p.nymserver.atExit(name, message)
	} else if p.t.Reply(p.rand.Seed(), exit.Relay, packet, make([]byte, p.t.Info.ReplySize)).Kind != scheme.Drop {
		reply = func(message []byte) []Event {
			onion := p.t.Reply(p.rand.Seed(), exit.Relay, packet, message)
			return sendOnion(name, string(onion.Next), onion.Packet)
		}
	}
	link := Event{Kind: MessageLink, From: name, To: string(out.Receiver), Data: message}
	if reply != nil {
		link.ID = NewID(p.rand)
		exit.replies[link.ID] = reply
	}
	return []Event{{Kind: SentPlain, From: name, To: link.To}, link}
}

// Answer is "sending a reply message".
func (p *Protocol) Answer(receiver, exit string, rid ID, message []byte) []Event {
	return []Event{{Kind: ReplyLink, From: receiver, To: exit, ID: rid, Data: message}}
}

// createReply is "creating a reply onion".
func (p *Protocol) createReply(exit *relay, link Event) []Event {
	link.Kind = GotRequest
	reply := exit.replies[link.ID]
	if reply == nil {
		return []Event{link}
	}
	if !p.slips.ReuseReplyID {
		delete(exit.replies, link.ID)
	}
	if p.slips.ReplyAtOnce {
		return append([]Event{link}, reply(link.Data)...)
	}
	tid := NewID(p.rand)
	exit.buffer[tid] = func() []Event { return reply(link.Data) }
	return []Event{link, {Kind: Prepared, From: link.To, ID: tid}}
}
