package trial

import (
	"bytes"
	"context"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// Traits is what a scheme shows of itself in use, so that no adapter has to
// declare it, or can declare it wrongly.
type Traits struct {
	PacketSize int
	View       bool
	Unseeded   bool
	// Recognising a layer by its header needs these to be false.
	RandomRelays, RandomReplyHeaders bool
}

// Traits sends one onion, doing each step twice.
func (s *Subject) Traits(ctx context.Context, from seed.Seed) (Traits, error) {
	found := new(Traits) // a trial that hangs may still write to it
	if err := s.Run(ctx, from, func(t *T) bool { *found = t.traits(); return false }).Err; err != nil {
		return Traits{}, err
	}
	return *found, nil
}

func (t *T) traits() (found Traits) {
	r, info := t.Coins.Stream(), t.Info
	path := func(n int) (relays []scheme.Relay) {
		for range n {
			relays = append(relays, t.KeyGen(r.Seed()))
		}
		return relays
	}
	c := Choice{
		Message: r.Bytes(info.MessageSize), Receiver: r.Bytes(info.ReceiverSize),
		Path: path(min(info.MinPath+1, info.MaxPath)), Back: path(min(info.MinPath, info.MaxBack)),
	}
	coins := r.Seed()
	packet, _ := t.Form(coins, c)
	again, _ := t.Form(coins, c)
	found.PacketSize, found.Unseeded = len(packet), !bytes.Equal(packet, again)

	exit := c.Path[len(c.Path)-1]
	for _, relay := range c.Path[:len(c.Path)-1] {
		packet, again = t.Process(relay, packet).Packet, t.Process(relay, packet).Packet
		found.RandomRelays = found.RandomRelays || !bytes.Equal(packet, again)
	}
	found.View = len(t.Process(exit, packet).View) > 0

	reply := func() []byte { return t.Header(t.Reply(r.Seed(), exit, packet, r.Bytes(info.ReplySize)).Packet) }
	first, second := reply(), reply()
	found.RandomReplyHeaders = !bytes.Equal(first, second)
	return found
}
