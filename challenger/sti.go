package challenger

import (
	"fmt"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func stiPosition(o *Oracles, c Challenge) (string, error) {
	if o.t.Extras.Layered {
		o.t.Skip("the format is layered: a relay's position is public by design")
	}
	switch {
	case c.J < 0 || c.J >= len(c.Path):
		return "", fmt.Errorf("j=%d is not before the exit of a path of %d relays", c.J, len(c.Path))
	case c.J > 0 && !holds(c.Path, c.J, o.honest) && !holds(c.Path, c.J, o.honestBack):
		return "", fmt.Errorf("no honest relay is at position j=%d of the path", c.J)
	case c.JBack != len(c.Back) && !holds(c.Back, c.JBack, o.honestBack):
		return "", fmt.Errorf("the second honest relay is not at position j←=%d of the reply path", c.JBack)
	}
	return world.Tail, nil
}

// sti is RSOR-Tail Indistinguishability. When b=1, the onion starts after the
// first honest relay, and its reply ends at the second.
type sti struct {
	world.Honest
	shown *trial.Onion
	// The adversary gets layer first. Layer last, if not 0, reaches the honest
	// relay of the reply path.
	first, last int
}

func newSTI(s *world.Stage, setup world.Setup) world.World {
	// Step 5. Forming the real onion is also what checks keys that the adversary made up.
	w := &sti{first: s.J + 1}
	if setup.B == 0 || !s.Made(s.Path) || !s.Made(s.Back) {
		w.shown = s.NewOnion(s.Real, s.Choice)
	}
	if setup.B == 1 {
		tail, first := s.Shortened()
		w.shown, w.first = s.NewOnion(s.Replacement, tail), first
	}
	if s.JBack > 0 {
		w.last = len(w.shown.Path) + s.JBack
	}
	w.Honest = world.Awaiting(s.T, w.shown.Back, w.shown.State)
	return w
}

// First is step 6.
func (w *sti) First() []byte { return w.shown.Layer(w.first) }

// Proc is step 7: the reply path's honest relay says nothing about the challenge onion.
func (w *sti) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	if w.last > 0 && string(relay.Name) == string(w.shown.Relay(w.last).Name) && w.shown.Recognize(w.last, packet) {
		return scheme.Outcome{}
	}
	return w.Honest.Proc(relay, packet)
}
