package trial

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// The methods in this file are the way to the scheme. They copy all that goes
// in and out, because a scheme may change or reuse any slice.

// Form returns an onion's first layer and the sender's state.
func (t *T) Form(from seed.Seed, c Choice) (packet, state []byte) {
	key := func() request { return requestOf("form", t.inputs(from[:], c)...) }
	answer := recall(t, key, func(f formed) int { return len(f.packet) + len(f.state) }, func() formed {
		return t.form(from, c, func(f *formed, err error) error { return cmp.Or(err, t.checkFormed(f.packet)) })
	})
	t.vouch(answer.packet)
	return bytes.Clone(answer.packet), bytes.Clone(answer.state)
}

type formed struct {
	packet, state []byte
	refused       bool
}

func (t *T) form(from seed.Seed, c Choice, judge func(*formed, error) error) formed {
	t.about.Choice = &c
	return ask(t, "form", c.Message, func() (formed, error) {
		packet, state, err := t.Scheme.Form(from.Reader(), t.onion(c))
		answer := formed{packet: bytes.Clone(packet), state: bytes.Clone(state)}
		err = judge(&answer, err)
		return answer, err
	})
}

func (t *T) checkFormed(packet []byte) error {
	switch {
	case t.Extras.VariableHeaders && len(packet) <= t.Extras.PayloadSize:
		return fmt.Errorf("%w: the packet has %d bytes, but payload_size is %d, which leaves no header",
			scheme.ErrAdapter, len(packet), t.Extras.PayloadSize)
	case len(packet) < t.Info.HeaderSize:
		return fmt.Errorf("%w: the packet has %d bytes, but header_size is %d", scheme.ErrAdapter, len(packet), t.Info.HeaderSize)
	}
	return nil
}

// Offer is Form for a choice that may not fit. A refusal is no failure.
func (t *T) Offer(from seed.Seed, c Choice) (packet, state []byte, refused bool) {
	answer := t.form(from, c, func(f *formed, err error) error { return unlessRefused(err, &f.refused) })
	return answer.packet, answer.state, answer.refused
}

func unlessRefused(err error, refused *bool) error {
	if *refused = errors.Is(err, scheme.ErrRefused); *refused {
		return nil
	}
	return err
}

// Process removes a layer. Pending holds the states of the relay's own onions.
func (t *T) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	if !t.isHonest(packet) {
		return t.process(relay, packet, pending, false).Outcome
	}
	key := processRequest(relay, packet, pending)
	out, known := t.layers[key]
	if !known {
		// No adversary sees secrets after a challenge.
		reveal := t.layers == nil && !t.isPeer
		p := recall(t, func() request { return key }, processed.size, func() processed { return t.process(relay, packet, pending, reveal) })
		if out = p.Outcome; p.secrets != nil {
			t.revealed[key] = p.secrets
		}
		t.vouch(out.Packet)
	}
	if t.layers != nil {
		t.layers[key] = out
	}
	return copyOutcome(out)
}

// A processed is an outcome, and the secrets that a program gave with it, if they were read.
type processed struct {
	scheme.Outcome
	secrets map[string][]byte
}

func (p processed) size() int {
	const eachSecret = 128
	return outcomeSize(p.Outcome) + eachSecret*len(p.secrets)
}

func processRequest(relay scheme.Relay, packet []byte, pending [][]byte) request {
	return requestOf("process", append([][]byte{relay.Name, relay.Public, relay.Secret, packet}, copyStates(pending)...)...)
}

func (t *T) process(relay scheme.Relay, packet []byte, pending [][]byte, reveal bool) processed {
	t.about = Request{Relay: relay, Pending: pending}
	return ask(t, "process", packet, func() (p processed, err error) {
		if program, external := t.Scheme.(Process); external { // which changes and keeps no slice
			if reveal {
				p.Outcome, p.secrets, err = program.Reveal(relay, packet, copyStates(pending))
			} else {
				p.Outcome, err = t.Scheme.Process(relay, packet, copyStates(pending))
			}
			return p, err
		}
		out, err := t.Scheme.Process(copyRelay(relay), exactCopy(packet), copyStates(pending))
		if err == nil && (out.Kind < scheme.Drop || out.Kind > scheme.Reply) {
			err = fmt.Errorf("%w: the outcome is of unknown %s", scheme.ErrAdapter, out.Kind)
		}
		return processed{Outcome: copyOutcome(out)}, err
	})
}

// Reply answers a packet at its exit. Without replies, it drops.
func (t *T) Reply(from seed.Seed, exit scheme.Relay, packet, message []byte) scheme.Outcome {
	if !t.CanReply() {
		return scheme.Outcome{}
	}
	t.CheckReplySize(message)
	if !t.isHonest(packet) { // to refuse a changed packet is to drop it
		return t.OfferReply(from, exit, packet, message)
	}
	key := func() request {
		return requestOf("reply", from[:], exit.Name, exit.Public, exit.Secret, packet, message)
	}
	out := recall(t, key, outcomeSize, func() scheme.Outcome { return t.reply(from, exit, packet, message, false) })
	t.vouch(out.Packet)
	return copyOutcome(out)
}

// OfferReply is Reply for input that may not fit. A refusal is a drop.
func (t *T) OfferReply(from seed.Seed, exit scheme.Relay, packet, message []byte) scheme.Outcome {
	return t.reply(from, exit, packet, message, true)
}

func (t *T) reply(from seed.Seed, exit scheme.Relay, packet, message []byte, mayRefuse bool) scheme.Outcome {
	t.about.Relay = exit
	return ask(t, "reply", packet, func() (scheme.Outcome, error) {
		out, err := t.Scheme.(scheme.Replier).Reply(from.Reader(), copyRelay(exit), exactCopy(packet), bytes.Clone(message))
		if mayRefuse && errors.Is(err, scheme.ErrRefused) {
			return scheme.Outcome{}, nil
		} else if err == nil && out.Kind != scheme.Forward && out.Kind != scheme.Drop {
			err = fmt.Errorf("%w: the outcome is %q; it must be \"relay\" or \"drop\"", scheme.ErrAdapter, out.Kind)
		}
		return copyOutcome(out), err
	})
}

// CheckReplySize ends the trial if message cannot be sent as a reply.
func (t *T) CheckReplySize(message []byte) {
	if err := CheckSize("the adversary's reply", message, t.Shortest(t.Info.ReplySize), t.Info.ReplySize); err != nil {
		t.Abortf("%w", err)
	}
}

// CheckSize says why b does not fit a range of sizes, if it does not.
func CheckSize(what string, b []byte, least, most int) error {
	switch {
	case least <= len(b) && len(b) <= most:
		return nil
	case least == most:
		return fmt.Errorf("%s has %d bytes, not %d", what, len(b), most)
	}
	return fmt.Errorf("%s has %d bytes, not %d to %d", what, len(b), least, most)
}

// Seal makes the packet that decrypts to view. No relay runs this code, so a
// failure of it is the adapter's.
func (t *T) Seal(relay scheme.Relay, packet, view []byte, pending ...[]byte) []byte {
	return ask(t, "seal", view, func() (sealed []byte, err error) {
		err = sealing(func() (err error) {
			sealed, err = t.Scheme.(scheme.Sealer).Seal(copyRelay(relay), exactCopy(packet), exactCopy(view), copyStates(pending))
			return err
		})
		return bytes.Clone(sealed), err
	})
}

func sealing(f func() error) (err error) {
	if panicked := Catch(func() { err = f() }); panicked != nil {
		err = panicked
	}
	if err != nil && !errors.Is(err, scheme.ErrAdapter) {
		err = fmt.Errorf("%w: features declares seal, but it fails for a view that has only some bytes changed: %w", scheme.ErrAdapter, err)
	}
	return err
}

// Secrets returns the keys that a relay derives from packet, if the scheme shows them.
// A program gives them with each outcome, so it is not asked again about an honest packet.
func (t *T) Secrets(relay scheme.Relay, packet []byte, pending ...[]byte) map[string][]byte {
	revealer, ok := t.Scheme.(scheme.Revealer)
	if !ok {
		return nil
	}
	if given, known := t.revealed[processRequest(relay, packet, pending)]; known && !t.isPeer {
		return copySecrets(given)
	}
	t.about = Request{Relay: relay, Pending: pending}
	return ask(t, "secrets", packet, func() (map[string][]byte, error) {
		given, err := revealer.Secrets(copyRelay(relay), exactCopy(packet), copyStates(pending))
		return copySecrets(given), err
	})
}

func copySecrets(given map[string][]byte) map[string][]byte {
	secrets := map[string][]byte{}
	for name, key := range given {
		if len(key) > 0 {
			secrets[name] = bytes.Clone(key)
		}
	}
	return secrets
}

// exactCopy has no spare capacity, in which slicing past the end would go unnoticed.
func exactCopy(packet []byte) []byte { return slices.Clip(bytes.Clone(packet)) }

func copyStates(pending [][]byte) (states [][]byte) {
	for _, state := range pending {
		if len(state) > 0 {
			states = append(states, bytes.Clone(state))
		}
	}
	return states
}

func copyRelay(r scheme.Relay) scheme.Relay {
	copyEach(&r.Name, &r.Public, &r.Secret)
	return r
}

func copyOutcome(o scheme.Outcome) scheme.Outcome {
	copyEach(&o.Next, &o.Receiver, &o.ReplayTag, &o.Data)
	// A search keeps thousands of one of these, and must not keep the others with it.
	o.Packet, o.Message, o.View = bytes.Clone(o.Packet), bytes.Clone(o.Message), bytes.Clone(o.View)
	return o
}

// copyEach takes one allocation for all. What is nil stays so.
func copyEach(fields ...*[]byte) {
	size := 0
	for _, field := range fields {
		size += len(*field)
	}
	room := make([]byte, size)
	for _, field := range fields {
		if n := copy(room, *field); *field != nil {
			*field, room = room[:n:n], room[n:]
		}
	}
}
