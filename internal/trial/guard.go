package trial

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// The methods in this file are the only way to the scheme. They copy all that
// goes in and out, because a scheme may change or reuse any slice.

// KeyGen makes a relay whose name and key no other in the trial has. Schemes
// with short names do repeat them by chance.
func (t *T) KeyGen(from seed.Seed) scheme.Relay {
	const attempts = 64
	for range attempts {
		var relay scheme.Relay
		t.call("keygen", nil, func() (err error) {
			if relay, err = t.Scheme.KeyGen(from.Reader()); err == nil && len(relay.Name) == 0 {
				err = fmt.Errorf("%w: the relay has no name", scheme.ErrAdapter)
			}
			return err
		})
		name, key := "name "+string(relay.Name), "key "+string(relay.Public)
		if !t.taken[name] && (len(relay.Public) == 0 || !t.taken[key]) {
			t.taken[name], t.taken[key] = true, true
			return copyRelay(relay)
		}
		from = from.Derive("again")
	}
	t.Abortf("keygen: %w: %d relays in a row repeat an earlier name or public key", scheme.ErrAdapter, attempts)
	return scheme.Relay{}
}

// Form returns an onion's first layer and the sender's state.
func (t *T) Form(from seed.Seed, c Choice) (packet, state []byte) {
	t.call("form", c.Message, func() (err error) {
		if packet, state, err = t.Scheme.Form(from.Reader(), c.Onion()); err == nil && len(packet) < t.Info.HeaderSize {
			err = fmt.Errorf("%w: the packet has %d bytes, but header_size is %d", scheme.ErrAdapter, len(packet), t.Info.HeaderSize)
		}
		return err
	})
	return bytes.Clone(packet), bytes.Clone(state)
}

// Process removes a layer. Pending holds the states of the relay's own onions.
func (t *T) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	var states [][]byte
	for _, state := range pending {
		if len(state) > 0 {
			states = append(states, bytes.Clone(state))
		}
	}
	var out scheme.Outcome
	t.call("process", packet, func() (err error) {
		if out, err = t.Scheme.Process(copyRelay(relay), exactCopy(packet), states); err == nil && (out.Kind < scheme.Drop || out.Kind > scheme.Reply) {
			err = fmt.Errorf("%w: the outcome is of unknown %s", scheme.ErrAdapter, out.Kind)
		}
		return err
	})
	return copyOutcome(out)
}

// Reply answers a packet at its exit. Without replies, it drops.
func (t *T) Reply(from seed.Seed, exit scheme.Relay, packet, message []byte) scheme.Outcome {
	replier, ok := t.Scheme.(scheme.Replier)
	if !ok {
		return scheme.Outcome{}
	}
	t.CheckReplySize(message)
	var out scheme.Outcome
	t.call("reply", packet, func() (err error) {
		out, err = replier.Reply(from.Reader(), copyRelay(exit), exactCopy(packet), bytes.Clone(message))
		if err == nil && out.Kind != scheme.Forward && out.Kind != scheme.Drop {
			err = fmt.Errorf("%w: the outcome is %q; it must be \"relay\" or \"drop\"", scheme.ErrAdapter, out.Kind)
		}
		return err
	})
	return copyOutcome(out)
}

// CheckReplySize ends the trial if message cannot be sent as a reply.
func (t *T) CheckReplySize(message []byte) {
	if len(message) != t.Info.ReplySize {
		t.Abortf("the adversary's reply has %d bytes, not %d", len(message), t.Info.ReplySize)
	}
}

// exactCopy has no spare capacity, in which slicing past the end would go unnoticed.
func exactCopy(packet []byte) []byte { return slices.Clip(bytes.Clone(packet)) }

func copyRelay(r scheme.Relay) scheme.Relay {
	return scheme.Relay{Name: bytes.Clone(r.Name), Public: bytes.Clone(r.Public), Secret: bytes.Clone(r.Secret)}
}

func copyOutcome(o scheme.Outcome) scheme.Outcome {
	for _, field := range [...]*[]byte{&o.Next, &o.Packet, &o.Receiver, &o.Message, &o.View, &o.ReplayTag} {
		*field = bytes.Clone(*field)
	}
	return o
}
