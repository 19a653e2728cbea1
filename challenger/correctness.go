package challenger

import (
	"bytes"
	"fmt"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// RoundTrip is RSOR-Correctness. It sends an onion over relays whose secret
// keys are all known and, if c has a reply path, answers with reply. It returns
// the first thing that goes wrong.
func (k *Kit) RoundTrip(c Challenge, reply []byte) error {
	choice := c.choice()
	k.t.Log(c.Message, "an honest sender sends %s", choice)
	onion := k.t.NewOnion(k.rand.Seed(), choice)
	walk := trial.Route{Choice: choice, State: onion.State, Reply: reply}.Walk(k, 0, choice.Hops(), onion.Layer(1))
	loss := walk.Loss(&k.t.Sizes)
	if _, direct := k.t.Scheme.(scheme.Layerer); direct {
		for i := 0; i < len(walk.Steps) && loss == nil; i++ {
			packet := walk.Steps[i].Packet
			if !onion.Recognize(i+1, packet) || i < len(c.Path) && !bytes.Equal(packet, onion.Layer(i+1)) {
				text := fmt.Sprint("FormOnion or RecognizeOnion disagrees with processing about layer ", i+1)
				loss = &trial.Loss{Step: walk.Steps[i], Of: fault.OtherPacket, Text: text}
			}
		}
	}
	if loss == nil {
		return nil
	}
	return fmt.Errorf("with %d relays forward and %d back, and %s: %w", len(c.Path), len(c.Back), choice, loss)
}
