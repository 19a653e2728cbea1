package challenger

import (
	"fmt"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func sluPosition(o *Oracles, c Challenge) (string, error) {
	played := world.ReplyRelay
	switch {
	case c.JBack < 0 || c.JBack >= len(c.Back):
		return "", fmt.Errorf("j←=%d is not before the end of a reply path of %d relays", c.JBack, len(c.Back))
	case c.JBack == 0 && !holds(c.Path, len(c.Path), o.honest):
		return "", fmt.Errorf("j←=0, but the honest relay is not the exit")
	case c.JBack == 0:
		played = world.ReplyStart
	case !holds(c.Back, c.JBack, o.honest):
		return "", fmt.Errorf("the honest relay is not at position j←=%d of the reply path", c.JBack)
	}
	if rest := len(c.Back) - c.JBack; rest > o.t.Info.MaxPath {
		return "", o.checkLength("the replacement's path", rest, o.t.Info.MaxPath)
	}
	return played, nil
}

// slu is RSOR-Backward Layer Unlinkability. When b=1, the reply's layers after
// the honest relay belong to an unrelated forward onion.
type slu struct {
	world.Honest
	stage             *world.Stage
	real, replacement *trial.Onion // replacement is nil when b=0
	first             int          // the replacement's layer after the honest relay
}

func newSLU(s *world.Stage, setup world.Setup) world.World {
	real := s.NewOnion(s.Real, s.Choice)
	w := &slu{Honest: world.Awaiting(s.T, s.Back, real.State), stage: s, real: real}
	if setup.B == 1 {
		decoy, first := s.ReplyDecoy()
		w.replacement, w.first = s.NewOnion(s.Replacement, decoy), first
	}
	return w
}

// First is step 5.
func (w *slu) First() []byte { return w.real.Layer(1) }

func (w *slu) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	s := w.stage
	// Step 6b: the sender says nothing about the challenge onion.
	if last := len(s.Path) + len(s.Back); s.At(relay, last) {
		if w.replacement == nil && w.real.Recognize(last, packet) ||
			w.replacement != nil && w.replacement.Recognize(len(w.replacement.Path), packet) {
			return scheme.Outcome{}
		}
	}
	out := w.Honest.Proc(relay, packet)
	if s.JBack > 0 {
		return w.replace(relay, packet, out)
	}
	return out
}

func (w *slu) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	out := w.Honest.Reply(relay, packet, message)
	if w.stage.JBack == 0 {
		return w.replace(relay, packet, out)
	}
	return out
}

// replace is step 6a.
func (w *slu) replace(relay scheme.Relay, packet []byte, out scheme.Outcome) scheme.Outcome {
	s := w.stage
	i := len(s.Path) + s.JBack
	if w.replacement != nil && out.Kind != scheme.Drop && s.At(relay, i) && w.real.Recognize(i, packet) {
		return s.Onward(i+1, w.replacement.Layer(w.first))
	}
	return out
}
