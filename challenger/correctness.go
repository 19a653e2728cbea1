package challenger

import (
	"bytes"
	"fmt"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// RoundTrip is RSOR-Correctness. It sends an onion over relays whose secret
// keys are all known and, if c has a reply path, answers with reply. It returns
// the first thing that goes wrong.
func (k *Kit) RoundTrip(c Challenge, reply []byte) error {
	choice := c.choice()
	k.t.Log(c.Message, "an honest sender sends %s", choice)
	if err := k.roundTrip(choice, reply); err != nil {
		return fmt.Errorf("with %d relays forward and %d back, and %s: %w", len(c.Path), len(c.Back), choice, err)
	}
	return nil
}

func (k *Kit) roundTrip(c trial.Choice, reply []byte) error {
	onion := k.t.NewOnion(k.rand.Seed(), c)
	_, direct := k.t.Scheme.(scheme.Layerer)
	n, last := len(c.Path), len(c.Path)+len(c.Back)
	packet := onion.Layer(1)
	for i := 1; i <= last; i++ {
		if direct && (!onion.Recognize(i, packet) || i <= n && !bytes.Equal(packet, onion.Layer(i))) {
			return fmt.Errorf("FormOnion or RecognizeOnion disagrees with processing about layer %d", i)
		}
		var pending [][]byte
		if i == last && i > n {
			pending = [][]byte{onion.State}
		}
		out := k.t.Process(c.Relay(i), packet, pending...)
		k.t.Log(packet, "the relay of layer %d %s", i, trial.Answer(out))

		if k.t.Extras.DataSize > 0 && out.Kind != scheme.Drop && !bytes.Equal(out.Data, k.t.DataFor(c, i)) {
			return fmt.Errorf("the relay of layer %d gets the wrong data (%s)", i, difference(out.Data, k.t.DataFor(c, i)))
		}
		switch {
		case i == n:
			if err := expect(out, scheme.Outcome{Kind: scheme.Exit, Receiver: c.Receiver, Message: c.Message}); err != nil {
				return fmt.Errorf("the exit %w", err)
			}
			if i == last {
				return nil
			}
			out = k.t.Reply(k.rand.Seed(), c.Relay(i), packet, reply)
			k.t.Log(reply, "asked to reply, the exit %s", trial.Answer(out))
		case i == last:
			if err := expect(out, scheme.Outcome{Kind: scheme.Reply, Message: reply}); err != nil {
				return fmt.Errorf("the sender %w", err)
			}
			return nil
		}
		if err := expect(out, scheme.Outcome{Kind: scheme.Forward, Next: c.Relay(i + 1).Name}); err != nil {
			return fmt.Errorf("layer %d never reaches relay %s: the relay before it %w", i+1, trial.Brief(c.Relay(i+1).Name), err)
		}
		packet = out.Packet
	}
	return nil
}

func expect(got, want scheme.Outcome) error {
	switch {
	case got.Kind != want.Kind || got.Kind == scheme.Forward && !bytes.Equal(got.Next, want.Next):
		return fmt.Errorf("%s", trial.Answer(got))
	case got.Kind == scheme.Exit && !bytes.Equal(got.Receiver, want.Receiver):
		return fmt.Errorf("delivers to the wrong receiver (%s)", difference(got.Receiver, want.Receiver))
	case got.Kind != scheme.Forward && !bytes.Equal(got.Message, want.Message):
		return fmt.Errorf("gets the wrong message (%s)", difference(got.Message, want.Message))
	}
	return nil
}

func difference(got, want []byte) string {
	if len(got) != len(want) {
		return fmt.Sprintf("%d bytes in place of %d", len(got), len(want))
	}
	i := 0
	for got[i] == want[i] {
		i++
	}
	return fmt.Sprintf("byte %d is %#02x in place of %#02x", i, got[i], want[i])
}
