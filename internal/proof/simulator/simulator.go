// Package simulator is the simulator of the paper's UC proof. It shows the
// adversary real packets, knowing only what F_RSOR leaks.
package simulator

import (
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/proof/ideal"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Simulator holds the honest relays' keys, but none of their traffic.
type Simulator struct {
	t         *trial.T
	f         ideal.Adversary
	directory *network.Directory
	rand      *seed.Stream
	slips     network.Slips

	rList     map[arrival]stage
	oList     map[ideal.ID]*route     // corrupt senders' onions, by session
	replyList map[ideal.ID]answerable // those that an honest exit can answer
	cList     map[arrival]awaited

	seen map[arrival]bool // the honest relays' replay lists
	twin *trial.Onion
}

// An arrival is a header at an honest relay.
type arrival struct{ relay, header string }

// A stage is an onion that the adversary has yet to deliver.
type stage struct {
	packet []byte
	tid    ideal.ID
	route  *route // nil for an honest sender's
}

type answerable struct {
	exit   scheme.Relay
	packet []byte
}

// An awaited is the reply that a corrupt exit may send to an honest sender.
type awaited struct {
	tid          ideal.ID
	state, blank []byte         // blank is that reply with an empty message
	unseen       []scheme.Relay // the relays that its path goes on through
}

// New returns a simulator for the honest relays of a directory.
func New(t *trial.T, f ideal.Adversary, d *network.Directory, coins seed.Seed, slips network.Slips) *Simulator {
	return &Simulator{
		t: t, f: f, directory: d, rand: coins.Stream(), slips: slips,
		rList: map[arrival]stage{}, oList: map[ideal.ID]*route{}, replyList: map[ideal.ID]answerable{},
		cList: map[arrival]awaited{}, seen: map[arrival]bool{},
	}
}

// enter puts the proof's case in the transcript.
func (s *Simulator) enter(name string) { s.t.Log(nil, "simulator: case %s", name) }

func (s *Simulator) arrival(relay string, packet []byte) arrival {
	return arrival{relay, string(s.t.Header(packet))}
}

func (s *Simulator) keys(name string) scheme.Relay {
	relay, _ := s.directory.Relay(name)
	return relay
}

func (s *Simulator) blankReply() []byte { return make([]byte, s.t.Info.ReplySize) }

// randomLetter is a replacement's contents.
func (s *Simulator) randomLetter(path []string) network.Letter {
	return network.Letter{Message: s.rand.Bytes(s.t.Info.MessageSize), Receiver: string(s.rand.Bytes(s.t.Info.ReceiverSize)), Path: path}
}

func onionLink(from, to string, packet []byte) []network.Event {
	return []network.Event{{Kind: network.OnionLink, From: from, To: to, Data: packet}}
}
