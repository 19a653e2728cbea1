// Package scheme defines the packet format that the games are played against.
//
// An adapter implements [Scheme]. It adds [Replier] if the format has replies,
// and may add [Layerer] if it can form later layers directly. [Extender],
// [Sealer], [Revealer], [Filterer] and [Failer] are optional too; each lets the
// games look for more.
package scheme

import (
	"errors"
	"io"
)

// A Scheme is an onion or mix packet format.
//
// Its methods keep no state, filter no replays and are called from several
// goroutines at once. They may change or keep the slices that they are given.
// They may ignore rand, at the price of runs that a seed cannot reproduce.
//
// An error or a panic means that the implementation failed. A packet that it
// rejects is no error: that is an [Outcome] of kind [Drop].
type Scheme interface {
	// Describe states the format's sizes and limits.
	Describe() Info

	// KeyGen makes a relay, and chooses its name.
	KeyGen(rand io.Reader) (Relay, error)

	// Form returns the first layer of an onion and, if the onion is
	// repliable, what the sender needs to read the reply.
	Form(rand io.Reader, onion Onion) (packet, state []byte, err error)

	// Process removes one layer. Pending holds the states of the relay's own
	// onions; a reply that matches none of them is dropped.
	Process(relay Relay, packet []byte, pending [][]byte) (Outcome, error)
}

// A Replier is a [Scheme] with anonymous replies.
type Replier interface {
	// Reply answers packet, as it reached its exit. The outcome is of kind
	// [Forward] or [Drop].
	Reply(rand io.Reader, exit Relay, packet, message []byte) (Outcome, error)
}

// A Layerer is a [Scheme] that forms every layer itself. Without it, the
// challenger gets later layers by processing the first, which is slower and
// needs the secret keys of the adversary's relays.
type Layerer interface {
	// FormLayers forms the onion that Form makes from the same arguments.
	FormLayers(rand io.Reader, onion Onion) (Layers, error)
}

// Layers holds all layers of one onion, numbered from 1. Layers 1 to n travel
// the forward path of n relays, and the later ones the reply path.
type Layers interface {
	// FormOnion returns layer i. Past the exit, it carries the message reply.
	FormOnion(i int, reply []byte) ([]byte, error)

	// RecognizeOnion reports whether packet has the header of layer i.
	RecognizeOnion(i int, packet []byte) bool

	// State returns what the sender needs to read the reply.
	State() []byte
}

// ErrAdapter marks, when wrapped, a fault in the code that connects a format
// to the games. It is always reported as an error, never as a finding.
var ErrAdapter = errors.New("adapter fault")

// A Hop is what everyone knows of a relay.
type Hop struct {
	Name, Public []byte
}

// A Relay is a hop with its secret key.
type Relay struct {
	Name, Public, Secret []byte
}

// Hop returns the relay's public part.
func (r Relay) Hop() Hop { return Hop{Name: r.Name, Public: r.Public} }

// An Onion is what a sender chooses. Message and Receiver have exactly the
// sizes that [Info] states, unless the scheme's [Extras] allow others.
type Onion struct {
	Message, Receiver []byte
	Path              []Hop // ends at the exit
	Back              []Hop // ends at the sender; empty if no reply is wanted
	// PathData and BackData have an entry for each hop, if [Extras.DataSize] is set.
	PathData, BackData [][]byte
}
