package lab

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Bench is a trial with no challenger, in which the adversary holds every key.
type Bench struct {
	*challenger.Kit
	Sizes *trial.Sizes
	t     *trial.T
	peer  *Bench
}

// NewBench returns the bench of a trial. Sizes is without the scheme's name.
func NewBench(t *trial.T, sizes *trial.Sizes) *Bench {
	//lint:ignore SA1019 It is deprecated for users only.
	return &Bench{Kit: challenger.NewKit(t), Sizes: sizes, t: t}
}

// Peer returns the same bench for the second implementation.
func (b *Bench) Peer() *Bench {
	if b.peer == nil {
		b.peer = NewBench(b.t.AsPeer(), b.Sizes)
	}
	return b.peer
}

// Attempt runs f, and returns the crash of the scheme that ended it, if one did.
func (b *Bench) Attempt(f func()) error { return b.t.Attempt(f) }

// Frugally runs f, which processes packet, and makes runaway memory a crash.
func (b *Bench) Frugally(packet []byte, f func()) { b.t.Frugally("process", packet, f) }

// Found gives the report a finding of this trial, in place of the row's.
func (b *Bench) Found(f reports.Finding) { b.t.Attach(f) }

// Seal makes the packet that relay decrypts to view.
func (b *Bench) Seal(relay scheme.Relay, packet, view []byte, pending ...[]byte) []byte {
	return b.t.Seal(relay, packet, view, pending...)
}

// CanSeal reports whether Seal may be called on this side.
func (b *Bench) CanSeal() bool { return b.t.CanSeal() }

// Secrets returns the keys that relay derives from packet.
func (b *Bench) Secrets(relay scheme.Relay, packet []byte, pending ...[]byte) map[string][]byte {
	return b.t.Secrets(relay, packet, pending...)
}

// Offer is Form for an onion that may not fit.
func (b *Bench) Offer(c challenger.Challenge) (packet, state []byte, refused bool) {
	choice := trial.Choice{Message: c.Message, Receiver: c.Receiver, Path: c.Path, Back: c.Back, PathData: c.PathData, BackData: c.BackData}
	b.t.Log(nil, "the sender is offered %s", choice)
	return b.t.Offer(b.seed(), choice)
}

// OfferReply is FormReply for a message that may not fit.
func (b *Bench) OfferReply(exit scheme.Relay, packet, message []byte) (out scheme.Outcome, refused bool) {
	b.t.Log(message, "the exit is offered a reply of %d bytes", len(message))
	return b.t.OfferReply(b.seed(), exit, packet, message)
}

func (b *Bench) seed() seed.Seed { return seed.Seed(b.Random(len(seed.Seed{}))) }
