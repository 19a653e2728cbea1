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
	"strings"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// A contradiction names a field of the description, and says what to change.
type contradiction struct{ problem, hint string }

func (c contradiction) Error() string { return option.Hinted(c.problem, c.hint).Error() }

// A check is one trial's worth of probing.
type check struct {
	*trial.T
	rand *seed.Stream
}

func (c check) refuse(hint, format string, args ...any) {
	trial.Abort(contradiction{fmt.Sprintf(format, args...), hint})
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

func probe(ctx context.Context, s *trial.Subject, from seed.Seed, f func(check)) error {
	err := s.Run(ctx, from, func(t *trial.T) bool { f(check{t, t.Coins.Stream()}); return false }).Err
	if ctx.Err() != nil || trial.IsSchemeFailure(err) {
		return nil // the games report a crash, with its input
	}
	return err
}

func (c check) alone() {
	c.paths()
	w, delivered := c.delivery()
	if !delivered {
		return
	}
	c.replies(w)
	c.memory(w)
	c.layout(w)
	c.views(w)
	c.features(w)
}

// A walk is one onion's way, as far as it got.
type walk struct {
	trial.Choice
	coins  seed.Seed
	state  []byte
	layers [][]byte
	outs   []scheme.Outcome
}

func (w walk) last() scheme.Outcome { return w.outs[len(w.outs)-1] }

// walk sends an onion to its exit, and reports whether it got there.
func (c check) walk(choice trial.Choice, process func(scheme.Relay, []byte, ...[]byte) scheme.Outcome) (w walk, arrived bool) {
	w = walk{Choice: choice, coins: c.rand.Seed()}
	var packet []byte
	packet, w.state = c.Form(w.coins, choice)
	for i, relay := range choice.Path {
		out := process(relay, packet)
		w.layers, w.outs, packet = append(w.layers, packet), append(w.outs, out), out.Packet
		if i < len(choice.Path)-1 && out.Kind != scheme.Forward {
			return w, false
		}
	}
	return w, w.last().Kind == scheme.Exit
}

// usual is an onion with a relay before its exit, and a reply, where the scheme allows.
func (c check) usual() trial.Choice {
	return c.PlainChoice(c.rand, min(max(c.Info.MinPath, 2), c.Info.MaxPath), c.MinBack())
}

func sameAnswer(a, b scheme.Outcome) bool {
	return a.Kind == b.Kind && bytes.Equal(a.Next, b.Next) && bytes.Equal(a.Receiver, b.Receiver) && bytes.Equal(a.Message, b.Message)
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
