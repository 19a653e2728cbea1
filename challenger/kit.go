// Package challenger plays the challenger in the onion games of Scherer, Weis
// and Strufe: TLU→, SLU←, STI↔, the older LU→, and RSOR-Correctness.
//
// An adversary is a function that takes [*Oracles] and returns a bit. No method
// here returns an error. If the scheme fails or a challenge is refused, the call
// does not return, much like testing.T's FailNow, and the trial is reported as
// an error. All calls must come from the goroutine that the adversary runs on.
package challenger

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A Kit is what corrupt parties have: the scheme's public algorithms, and
// randomness of their own.
type Kit struct {
	t *trial.T
	// With numbers apart from the rest, adversaries that decide differently can still send the same onion.
	numbers, rand *seed.Stream
}

// NewKit returns the kit of a trial.
//
// Deprecated: It is exported for the runner, which alone can supply a trial. Use [Oracles.Kit].
func NewKit(t *trial.T) *Kit { return &Kit{t, t.Coins.Stream(), t.Coins.Derive("bytes").Stream()} }

// Info returns the scheme's sizes with all defaults filled in, and without its
// name. MaxBack is 0 if the scheme has no replies.
func (k *Kit) Info() scheme.Info {
	info := k.t.Info
	info.Name, info.Fields = "", slices.Clone(info.Fields)
	return info
}

// Extras returns what the scheme has beyond its Info.
func (k *Kit) Extras() scheme.Extras { return k.t.Extras }

// Header returns the part of packet that is its header, whether or not headers vary.
func (k *Kit) Header(packet []byte) []byte { return k.t.Header(packet) }

// Random returns n random bytes. Use no other source, or a seed will not
// reproduce the run.
func (k *Kit) Random(n int) []byte { return k.rand.Bytes(n) }

// IntN returns a random number from 0 to n-1.
func (k *Kit) IntN(n int) int { return k.numbers.IntN(n) }

// NewRelay makes a corrupt relay with a new name.
func (k *Kit) NewRelay() scheme.Relay { return k.t.CorruptRelay(k.rand.Seed()) }

// Form makes an onion of the adversary's own, ignoring the positions in c.
func (k *Kit) Form(c Challenge) (packet, state []byte) {
	packet, state = k.t.Form(k.rand.Seed(), c.choice())
	k.t.Log(packet, "the adversary forms an onion with %s", c.choice())
	return packet, state
}

// Process removes a layer at a corrupt relay. Pending holds the states of that
// relay's own onions.
func (k *Kit) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	k.needSecret(relay)
	out := k.t.Process(relay, packet, pending...)
	k.t.Log(packet, "corrupt relay %s gets %d bytes and %s", trial.Brief(relay.Name), len(packet), trial.Answer(out))
	if out.View != nil {
		k.t.Log(out.View, "its view has %d bytes", len(out.View))
	}
	return out
}

// FormReply answers a packet at a corrupt exit.
func (k *Kit) FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	k.needSecret(exit)
	out := k.t.Reply(k.rand.Seed(), exit, packet, message)
	k.t.Log(message, "corrupt exit %s replies %s and %s", trial.Brief(exit.Name), trial.Brief(message), trial.Answer(out))
	return out
}

func (k *Kit) needSecret(relay scheme.Relay) {
	if relay.Secret == nil {
		k.t.Abortf("the adversary has no secret key for relay %s; an honest relay answers only through Proc and Reply",
			trial.Brief(relay.Name))
	}
}

// Notef says what the adversary found. The report quotes the note of a winning trial.
func (k *Kit) Notef(format string, args ...any) { k.t.Note(fmt.Sprintf(format, args...)) }

// Skip ends the run as not applicable, because the scheme lacks something.
func (k *Kit) Skip(reason string) { k.t.Skip(reason) }

// Abortf ends the run with an error, because the trial cannot be played.
func (k *Kit) Abortf(format string, args ...any) { k.t.Abortf(format, args...) }
