// Package network is the RSOR protocol of the paper's appendix, over any
// scheme: a deterministic simulation with real packets.
//
// Nothing moves by itself. Honest parties act when the environment tells them
// to, and what they put on a link arrives only if the adversary delivers it.
package network

import (
	"fmt"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Network is the honest parties, as seen from outside. Each call returns what
// they did in response: their outputs first, then what they put on links.
type Network interface {
	// The environment's instructions.
	Send(sender string, l Letter) []Event
	Forward(relay string, tid ID) []Event
	Answer(receiver, exit string, rid ID, message []byte) []Event

	// Deliver is the adversary's. It takes a link event, genuine or not.
	Deliver(link Event) []Event
}

// A Letter is what a sender chooses. Back ends at the sender, or is empty.
type Letter struct {
	Message    []byte
	Receiver   string
	Path, Back []string
}

// An ID is a temporary ID or a reply ID. The zero ID is ⊥.
type ID uint64

// NewID draws an ID.
func NewID(r *seed.Stream) ID { return ID(r.Uint64() | 1) }

// A Kind says what happened.
type Kind string

// What travels on links, from From to To.
const (
	OnionLink   Kind = "onion"   // Data is the packet
	MessageLink Kind = "message" // Data, with the reply ID if there is one
	ReplyLink   Kind = "reply"   // Data, with the reply ID
	LookUpLink  Kind = "look-up" // Data is a pseudonym and a reply
)

// What an honest party outputs to the environment. To is the party in those
// that begin with Got, and From in the others.
const (
	GotOnion   Kind = "got an onion"         // it is buffered under ID
	GotMessage Kind = "got a message"        // at a receiver; ID is the reply ID
	GotRequest Kind = "got a reply to send"  // at an exit; ID is the reply ID
	GotReply   Kind = "got its reply"        // at the sender
	Prepared   Kind = "prepared a reply"     // it is buffered under ID
	SentOnion  Kind = "sent an onion"        // to the relay To
	SentPlain  Kind = "sent a message"       // to the receiver To
	Failed     Kind = "found a tagged onion" // only in F_RSOR as printed
)

// An Event is an output, or something on a link.
type Event struct {
	Kind     Kind
	From, To string
	ID       ID
	Data     []byte
}

// Slips brings back what the printed protocol, functionality and simulator get
// wrong, each so that a test can show why it was repaired.
type Slips struct {
	DropBeforeTag   bool // case VIIb drops a tagged replacement before it calls Tag
	ReuseReplyID    bool // a reply ID can be used again
	AnnounceFailure bool // F_RSOR tells of a tagged onion at an honest exit
	ReplyAtOnce     bool // the protocol sends a reply onion without buffering it
	NamePathHop     bool // F_RSOR names the hop on the path, not the one that delivered
	LoseTaggedReply bool // case VIII drops a tagged reply from a corrupt exit
}

// A Directory is the PKI. Corrupt relays register their secret keys too, so
// that schemes that form only first layers can be simulated.
type Directory struct {
	relays map[string]scheme.Relay
	honest map[string]bool
	roles  map[string]string
}

// NewDirectory returns an empty directory.
func NewDirectory() *Directory {
	return &Directory{map[string]scheme.Relay{}, map[string]bool{}, map[string]string{}}
}

// Join registers a relay under a role for transcripts, and returns its name.
func (d *Directory) Join(relay scheme.Relay, honest bool, role string) string {
	name := string(relay.Name)
	d.relays[name], d.honest[name], d.roles[name] = relay, honest, role
	return name
}

// Honest is false for every name but an honest relay's.
func (d *Directory) Honest(name string) bool { return d.honest[name] }

// Relay looks a relay up.
func (d *Directory) Relay(name string) (scheme.Relay, bool) {
	relay, known := d.relays[name]
	return relay, known
}

// Choice looks up the relays of a letter.
func (d *Directory) Choice(l Letter) trial.Choice {
	path := func(names []string) (relays []scheme.Relay) {
		for _, name := range names {
			relays = append(relays, d.relays[name])
		}
		return relays
	}
	return trial.Choice{Message: l.Message, Receiver: []byte(l.Receiver), Path: path(l.Path), Back: path(l.Back)}
}

// Role names a party for a transcript.
func (d *Directory) Role(name string) string {
	if role, known := d.roles[name]; known {
		return role
	}
	return "receiver " + trial.Brief(name).String()
}

// Tell words an event for a transcript.
func (d *Directory) Tell(e Event) string {
	from, to := d.Role(e.From), d.Role(e.To)
	switch e.Kind {
	case OnionLink, MessageLink, ReplyLink, LookUpLink:
		return fmt.Sprintf("%s %s from %s to %s", e.Kind, trial.Brief(e.Data), from, to)
	case GotOnion, GotMessage, GotRequest:
		return fmt.Sprintf("%s %s from %s", to, e.Kind, from)
	case GotReply:
		return fmt.Sprintf("%s %s, %s", to, e.Kind, trial.Brief(e.Data))
	case SentOnion, SentPlain:
		return fmt.Sprintf("%s %s to %s", from, e.Kind, to)
	}
	return fmt.Sprintf("%s %s", from, e.Kind)
}
