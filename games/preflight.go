package games

import (
	"bytes"
	"context"

	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const preflightTrials = 16

// traits is what a scheme shows of itself in use.
type traits struct {
	packetSize int
	unseeded   bool
	// A challenger that gets later layers by processing needs these to be false.
	randomRelays, randomReplyHeaders bool
}

// obstacle says why a game cannot be played, if it cannot.
func (t traits) obstacle(key reports.Key) string {
	switch {
	case t.randomRelays && key.Game != correctness && key.Game != "robustness":
		return "processing one packet twice gives two results, so the challenger cannot recognise a layer"
	case t.randomReplyHeaders && (key.Game == world.SLU || key.Game == world.STI):
		return "a reply's header is not fixed by the sender, so the challenger cannot recognise a reply"
	}
	return ""
}

// preflight plays the first trials of the correctness game, because a scheme
// that drops every packet is perfectly unlinkable. If the scheme fails, gate is
// what every other game reports.
func (r *run) preflight(ctx context.Context, subject *trial.Subject) (found traits, gate *reports.Result) {
	chosen, _ := choose(Options{Game: correctness})
	e := chosen.experiments[0]
	e.subject, e.control = subject, nil
	short := *r
	short.Trials, short.Shard, short.Shards, short.Progress = preflightTrials, 0, 0, nil
	if gate = closedBy(short.play(ctx, e)[0]); gate != nil {
		return traits{}, gate
	}

	probed := new(traits) // a trial that hangs may still write to it
	record := subject.Run(ctx, seed.FromText(r.Seed).Derive("traits"), func(t *trial.T) bool {
		*probed = probeTraits(t)
		return false
	})
	switch {
	case record.Err == nil:
		return *probed, nil
	case ctx.Err() != nil:
		return traits{}, nil
	}
	return traits{}, &reports.Result{Verdict: reports.Error, Reason: record.Err.Error()}
}

// closedBy returns what a result of the correctness game means for the others.
func closedBy(result reports.Result) *reports.Result {
	switch result.Verdict {
	case reports.Error:
		return &result
	case reports.Broken:
		return &reports.Result{
			Verdict: reports.Error, Finding: &reports.Finding{Witness: result.Finding.Witness},
			Reason: "not played, because the scheme fails correctness: " + result.Finding.Witness.Note,
		}
	}
	return nil
}

func probeTraits(t *trial.T) (found traits) {
	r := t.Coins.Stream()
	path := func(n int) (relays []scheme.Relay) {
		for range n {
			relays = append(relays, t.KeyGen(r.Seed()))
		}
		return relays
	}
	info := t.Info
	c := trial.Choice{
		Message: r.Bytes(info.MessageSize), Receiver: r.Bytes(info.ReceiverSize),
		Path: path(min(info.MinPath+1, info.MaxPath)), Back: path(min(info.MinPath, info.MaxBack)),
	}
	coins := r.Seed()
	packet, _ := t.Form(coins, c)
	again, _ := t.Form(coins, c)
	found.packetSize, found.unseeded = len(packet), !bytes.Equal(packet, again)

	exit := c.Path[len(c.Path)-1]
	for _, relay := range c.Path[:len(c.Path)-1] {
		packet, again = t.Process(relay, packet).Packet, t.Process(relay, packet).Packet
		found.randomRelays = found.randomRelays || !bytes.Equal(packet, again)
	}
	reply := func() []byte { return t.Header(t.Reply(r.Seed(), exit, packet, r.Bytes(info.ReplySize)).Packet) }
	first, second := reply(), reply()
	found.randomReplyHeaders = !bytes.Equal(first, second)
	return found
}
