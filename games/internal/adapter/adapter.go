// Package adapter checks, before any game, that a scheme is what it says it is.
// A mistake there would otherwise pass for a fault of the format, or hide one.
//
// What may as well be the format's fault is left to the games, or is said to be
// one or the other.
package adapter

import (
	"bytes"
	"context"
	"fmt"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A check is one trial's worth of probing.
type check struct {
	*trial.T
	rand *seed.Stream
}

// refuse names a field of the description that the scheme contradicts, and says what to change.
func (c check) refuse(hint, format string, args ...any) {
	trial.Abort(option.Hinted(fmt.Sprintf(format, args...), hint))
}

// Check returns the first contradiction that it finds, in the scheme or its peer.
func Check(ctx context.Context, s *trial.Subject, from seed.Seed) error {
	if err := probe(ctx, s, from, check.alone); err != nil {
		return fmt.Errorf("the adapter is refused: %w", err)
	}
	if s.Peer == nil {
		return nil
	}
	err := probe(ctx, s.Peer, from, check.alone)
	if err == nil {
		err = matchSizes(s)
	}
	if err == nil {
		err = probe(ctx, s, from, check.withPeer)
	}
	if err != nil {
		return fmt.Errorf("the peer %s is refused: %w", s.Peer.Info.Name, err)
	}
	return nil
}

// given runs f, which sends odd input. The run keeps a crash by itself, under this name for the input.
func (c check) given(input string, f func()) {
	defer func(outer string) { c.Given = outer }(c.Given)
	c.Given = input
	_ = c.Attempt(f)
}

func probe(ctx context.Context, s *trial.Subject, from seed.Seed, f func(check)) error {
	err := s.Run(ctx, from, func(t *trial.T) bool {
		t.Given = "one of the good or bad inputs that check the adapter"
		f(check{t, t.Coins.Stream()})
		return false
	}).Err
	if ctx.Err() != nil || trial.IsSchemeFailure(err) {
		return nil // the subject keeps a crash, with its input
	}
	return err
}

func (c check) alone() {
	c.paths()
	w := c.delivery()
	if !w.intact() {
		return
	}
	c.replies(w)
	c.memory(w)
	c.layout(w)
	c.views(w)
	c.features(w)
}

// A sent onion is its way to the exit, with the coins that formed it.
type sent struct {
	trial.Walk
	coins seed.Seed
}

// send forms an onion, and walks it to its exit.
func (c check) send(choice trial.Choice, relays trial.Relays) sent {
	coins := c.rand.Seed()
	packet, state := c.Form(coins, choice)
	return sent{trial.Route{Choice: choice, State: state}.Walk(relays, 0, len(choice.Path), packet), coins}
}

// try is send for an onion that the scheme may crash on. It then has not arrived.
func (c check) try(choice trial.Choice, relays trial.Relays) (w sent, crash error) {
	crash = c.Attempt(func() { w = c.send(choice, relays) })
	return w, crash
}

// everArrives sends an onion several times, since losing some is a fault of the format.
func (c check) everArrives(choice trial.Choice) bool {
	const patience = 32
	for range patience {
		if w, crash := c.try(choice, c); w.Arrived || crash != nil {
			return w.Arrived
		}
	}
	return false
}

// intact reports whether the exit got the message and the receiver that were sent.
func (w sent) intact() bool {
	return w.Arrived && bytes.Equal(w.Last().Out.Message, w.Message) && bytes.Equal(w.Last().Out.Receiver, w.Receiver)
}

// usual is an onion with a relay before its exit, and a reply, where the scheme allows.
func (c check) usual() trial.Choice {
	n, _ := c.EveryRole()
	return c.PlainChoice(c.rand, n, c.MinBack())
}

func sameAnswer(a, b scheme.Outcome) bool {
	return a.Kind == b.Kind && bytes.Equal(a.Next, b.Next) && bytes.Equal(a.Receiver, b.Receiver) && bytes.Equal(a.Message, b.Message)
}
