package script

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// mayAnswer is a message at a corrupt exit, which can form the reply itself.
const mayAnswer network.Kind = "may answer"

type run struct {
	*uc.Session
	*recorder
	relays   []scheme.Relay
	contents *seed.Stream
	// waiting holds links, buffered onions and unanswered messages.
	waiting, done []network.Event
	states        [][]byte // of corrupt senders' onions
	replyIDs      []network.ID
}

// Run plays a script, and returns a line for each thing that the environment or
// the adversary saw. Contents seeds the messages and receivers.
func Run(session *uc.Session, s Script, contents seed.Seed) []string {
	if session.Info().MinPath >= Relays {
		session.Skip(fmt.Sprintf("scripts have %d relays, which is too few for the scheme's shortest path", Relays))
	}
	r := &run{Session: session, recorder: newRecorder(session.Header), contents: contents.Stream()}
	for _, corrupt := range s.Corrupt {
		r.relays = append(r.relays, r.Join(!corrupt))
		r.number("party", r.name(len(r.relays)-1))
	}
	for _, step := range s.Steps {
		if step.Letter != nil {
			r.send(*step.Letter)
		} else if e, ok := r.pick(step); ok {
			r.advance(r.twist(e, step))
		}
	}
	return r.lines
}

func (r *run) name(i int) string { return string(r.relays[i%Relays].Name) }

// find returns the index of a relay, or -1.
func (r *run) find(name string) int {
	return slices.IndexFunc(r.relays, func(relay scheme.Relay) bool { return string(relay.Name) == name })
}

func (r *run) newMessage(size int) []byte {
	message := r.contents.Bytes(size)
	r.remember(message)
	return message
}

func (r *run) send(l Letter) {
	info, corrupt := r.Info(), r.relays[l.Sender].Secret != nil
	path := atLeast(l.Path[:min(len(l.Path), info.MaxPath)], info.MinPath, -1)
	var back []int
	// A stretch of the reply path must also fit a forward onion.
	if longest := min(info.MaxBack, info.MaxPath); l.Repliable && longest > 0 {
		back = slices.DeleteFunc(slices.Clone(l.Back), func(i int) bool { return i == l.Sender })
		shortest := min(info.MinPath, info.MaxBack)
		if back = back[:min(len(back), longest-1)]; !corrupt || !l.Stray || len(back) == 0 {
			back = append(atLeast(back, shortest-1, l.Sender), l.Sender)
		}
		back = atLeast(back, shortest, l.Sender)
	}
	c := challenger.Challenge{Message: r.newMessage(info.MessageSize), Receiver: r.contents.Bytes(info.ReceiverSize)}
	letter := network.Letter{Message: c.Message, Receiver: string(c.Receiver)}
	r.number("party", letter.Receiver)
	for _, i := range path {
		c.Path, letter.Path = append(c.Path, r.relays[i]), append(letter.Path, r.name(i))
	}
	for _, i := range back {
		c.Back, letter.Back = append(c.Back, r.relays[i]), append(letter.Back, r.name(i))
	}
	if !corrupt {
		r.note(r.Send(r.name(l.Sender), letter)...)
		return
	}
	packet, state := r.Form(c)
	r.states = append(r.states, state)
	r.note(network.Event{Kind: network.OnionLink, From: r.name(l.Sender), To: letter.Path[0], Data: packet})
}

// atLeast lengthens a path to n relays, with any but the one to avoid.
func atLeast(path []int, n, avoid int) []int {
	for i := 0; len(path) < n; i++ {
		if i != avoid && !slices.Contains(path, i) {
			path = append(slices.Clip(path), i)
		}
	}
	return path
}

// note records events, and keeps those that can be taken further.
func (r *run) note(events ...network.Event) {
	for _, e := range events {
		r.event(e)
		switch e.Kind {
		case network.SentOnion, network.SentPlain, network.GotReply, network.GotRequest, network.Failed:
		case network.MessageLink:
			r.replyIDs = append(r.replyIDs, e.ID)
			r.waiting = append(r.waiting, e)
		default:
			r.waiting = append(r.waiting, e)
		}
	}
}

func (r *run) pick(step Step) (e network.Event, ok bool) {
	from := r.waiting
	if step.Twist == Again {
		from = r.done
	}
	if len(from) == 0 {
		return e, false
	}
	i := len(from) - 1 - step.Pick%len(from)
	if e = from[i]; step.Twist != Again {
		r.waiting, r.done = slices.Delete(r.waiting, i, i+1), append(r.done, e)
	}
	return e, step.Twist != Drop
}

func (r *run) twist(e network.Event, step Step) network.Event {
	onion, plain := e.Kind == network.OnionLink, e.Kind == network.MessageLink || e.Kind == network.ReplyLink
	e.Data = bytes.Clone(e.Data)
	switch twist := step.Twist; {
	case !onion && !plain || len(e.Data) == 0:
	case twist == Tag:
		e.Data[len(e.Data)-1] ^= 1
	case twist == Maul && onion:
		e.Data[r.headerOffset(e.Data, step.Pick)%len(e.Data)] ^= 0x80
	case twist == Truncate && onion:
		e.Data = e.Data[:len(e.Data)-1]
	case twist == Forge:
		e.From = r.name(r.find(e.From) + 1)
	case twist == Misdirect && e.Kind != network.MessageLink:
		e.To = r.name(r.find(e.To) + 1)
	case twist == SwapID && plain && len(r.replyIDs) > 0:
		e.ID = r.replyIDs[(slices.Index(r.replyIDs, e.ID)+1)%len(r.replyIDs)]
	case twist == Shortcut && e.Kind == network.MessageLink:
		e = network.Event{Kind: network.ReplyLink, From: e.To, To: e.From, ID: e.ID, Data: r.newMessage(r.Info().ReplySize)}
	}
	return e
}

// headerOffset picks the last byte of a field, or of the header.
func (r *run) headerOffset(packet []byte, pick int) int {
	if fields := r.Info().Fields; pick < len(fields) && fields[pick].Size > 0 {
		return fields[pick].Offset + fields[pick].Size - 1
	}
	return max(0, len(r.Header(packet))-1)
}

func (r *run) advance(e network.Event) {
	at := r.find(e.To)
	switch corrupt := at >= 0 && r.relays[at].Secret != nil; {
	case e.Kind == network.GotOnion:
		r.note(r.Forward(e.To, e.ID)...)
	case e.Kind == network.Prepared:
		r.note(r.Forward(e.From, e.ID)...)
	case e.Kind == network.GotMessage && e.ID != 0:
		r.note(r.Answer(e.To, e.From, e.ID, r.newMessage(r.Info().ReplySize))...)
	case e.Kind == network.GotMessage:
	case e.Kind == mayAnswer:
		r.asCorrupt(e, r.FormReply(r.relays[at], e.Data, r.newMessage(r.Info().ReplySize)))
	case e.Kind == network.OnionLink && corrupt:
		r.asCorrupt(e, r.Process(r.relays[at], e.Data, r.states...))
	default:
		r.note(r.Deliver(e)...)
	}
}

// asCorrupt records what a corrupt relay made of an onion, and acts on it.
func (r *run) asCorrupt(e network.Event, out scheme.Outcome) {
	r.outcome(e.To, out)
	switch out.Kind {
	case scheme.Forward:
		r.note(network.Event{Kind: network.OnionLink, From: e.To, To: string(out.Next), Data: out.Packet})
	case scheme.Exit:
		r.note(network.Event{Kind: network.MessageLink, From: e.To, To: string(out.Receiver), Data: out.Message})
		e.Kind = mayAnswer
		r.waiting = append(r.waiting, e)
	}
}
