package lab

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Kit is a trial with no challenger, in which the adversary holds every key.
type Kit struct {
	*challenger.Kit
	Sizes *trial.Sizes
	t     *trial.T
	peer  *Kit
}

// NewKit returns the kit of a trial. Sizes is without the scheme's name.
func NewKit(t *trial.T, sizes *trial.Sizes) *Kit {
	//lint:ignore SA1019 It is deprecated for users only.
	return &Kit{Kit: challenger.NewKit(t), Sizes: sizes, t: t}
}

// Peer returns the same kit for the second implementation.
func (k *Kit) Peer() *Kit {
	if k.peer == nil {
		k.peer = NewKit(k.t.AsPeer(), k.Sizes)
	}
	return k.peer
}

// Index is the trial's number, from 0.
func (k *Kit) Index() int { return k.t.Index }

// SoFar returns the record of the trial up to now.
func (k *Kit) SoFar() trial.Record { return k.t.SoFar() }

// Attempt runs f, and returns the crash of the scheme that ended it, if one did.
func (k *Kit) Attempt(f func()) error { return k.t.Attempt(f) }

// Tolerating runs f, which gives the scheme what it need not take, and reports
// whether it did. A failure is then no fault.
func (k *Kit) Tolerating(f func()) bool {
	k.t.Unfit = true
	defer func() { k.t.Unfit = false }()
	return k.t.Attempt(f) == nil
}

// Afresh runs f with relays that have new keys, in place of those that a run's trials share.
func (k *Kit) Afresh(f func()) {
	defer func(pooled bool) { k.t.Pooled = pooled }(k.t.Pooled)
	k.t.Pooled = false
	f()
}

// FormAlike forms onions from the same coins, if the scheme takes its coins from the runner.
func (k *Kit) FormAlike(onions ...challenger.Challenge) (packets [][]byte) {
	coins := k.seed()
	for _, c := range onions {
		packet, _ := k.t.Form(coins, Choice(c))
		packets = append(packets, packet)
	}
	return packets
}

// Frugally runs f, which processes packet, and makes runaway memory a crash.
func (k *Kit) Frugally(packet []byte, f func()) { k.t.Frugally("process", packet, f) }

// Attach leaves evidence with the trial, where it outlives a hang.
func (k *Kit) Attach(evidence any) { k.t.Attach(evidence) }

// Seal makes the packet that relay decrypts to view.
func (k *Kit) Seal(relay scheme.Relay, packet, view []byte, pending ...[]byte) []byte {
	return k.t.Seal(relay, packet, view, pending...)
}

// CanSeal reports whether Seal may be called on this side.
func (k *Kit) CanSeal() bool { return k.t.CanSeal() }

// Secrets returns the keys that relay derives from packet.
func (k *Kit) Secrets(relay scheme.Relay, packet []byte, pending ...[]byte) map[string][]byte {
	return k.t.Secrets(relay, packet, pending...)
}

// WithFilter runs a session with a relay whose own replay filter starts empty.
func (k *Kit) WithFilter(relay scheme.Relay, pending [][]byte, session func(*trial.Filter)) {
	k.t.WithFilter(relay, pending, session)
}

// SendTraced forms an onion whose failure can be read, and has so many relays process it.
func (k *Kit) SendTraced(c trial.Choice, hops int) trial.Traced {
	k.t.Log(nil, "the adversary sends an onion with %s, as far as hop %d", c, hops)
	return k.t.SendTraced(k.seed(), c, hops)
}

// Fail has the relay of a step send a failure back.
func (k *Kit) Fail(at trial.Step, message []byte) []byte { return k.t.Fail(at, message) }

// Wrap has the relay of a step pass a failure on.
func (k *Kit) Wrap(at trial.Step, failure []byte) []byte { return k.t.Wrap(at, failure) }

// Blame has the sender read a failure.
func (k *Kit) Blame(trace, failure []byte) trial.Blame { return k.t.Blame(trace, failure) }

// Log adds an event to the trial's transcript.
func (k *Kit) Log(data []byte, format string, args ...any) { k.t.Log(data, format, args...) }

// LogIf runs f, and keeps its events in the transcript only if it returns true.
func (k *Kit) LogIf(f func() bool) { k.t.LogIf(f) }

// Offer is Form for an onion that may not fit.
func (k *Kit) Offer(c challenger.Challenge) (packet, state []byte, refused bool) {
	k.t.Log(nil, "the sender is offered %s", Choice(c))
	return k.t.Offer(k.seed(), Choice(c))
}

// OfferReply is FormReply for a message that may not fit. A refusal is a drop.
func (k *Kit) OfferReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	k.t.Log(message, "the exit is offered a reply of %d bytes", len(message))
	return k.t.OfferReply(k.seed(), exit, packet, message)
}

func (k *Kit) seed() seed.Seed { return seed.Seed(k.Random(len(seed.Seed{}))) }

// Challenge is the inverse of [Choice], with no honest positions.
func Challenge(c trial.Choice) challenger.Challenge {
	return challenger.Challenge{
		Message: c.Message, Receiver: c.Receiver, Path: c.Path, Back: c.Back, PathData: c.PathData, BackData: c.BackData,
	}
}

// Choice returns a challenge without its honest positions.
func Choice(c challenger.Challenge) trial.Choice {
	return trial.Choice{Message: c.Message, Receiver: c.Receiver, Path: c.Path, Back: c.Back, PathData: c.PathData, BackData: c.BackData}
}
