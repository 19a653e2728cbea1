package challenger

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func tluPosition(o *Oracles, c Challenge) (string, error) {
	if !holds(c.Path, c.J, o.honest) {
		return "", fmt.Errorf("the honest relay is not at position j=%d of the path", c.J)
	}
	if c.J == len(c.Path) {
		return world.ExitRelay, nil
	}
	return world.MiddleRelay, nil
}

// tlu is Tagging-Forward Layer Unlinkability, and the older LU→. When b=1, the
// layers up to the honest relay belong to an unrelated onion that ends there.
type tlu struct {
	world.Honest
	stage              *world.Stage
	real, replacement  *trial.Onion // replacement is nil when b=0
	printed, unchecked bool
	forwardsTag        bool
}

func newTLU(s *world.Stage, setup world.Setup) world.World {
	// Step 5. The sender awaits the real onion's reply in both worlds.
	real := s.NewOnion(s.Real, s.Choice)
	w := &tlu{
		Honest: world.Awaiting(s.T, s.Back, real.State), stage: s, real: real,
		printed: setup.Rules == world.Printed, unchecked: setup.Rules == world.Unchecked, forwardsTag: setup.Game == world.TLU,
	}
	if setup.B == 1 {
		w.replacement = s.NewOnion(s.Replacement, s.ForwardDecoy())
	}
	return w
}

// First is step 6.
func (w *tlu) First() []byte {
	if w.replacement != nil {
		return w.replacement.Layer(1)
	}
	return w.real.Layer(1)
}

// excepted reports whether step 7 treats a request specially.
func (w *tlu) excepted(relay scheme.Relay, packet []byte) bool {
	return w.replacement != nil && w.stage.At(relay, w.stage.J) && w.replacement.Recognize(w.stage.J, packet)
}

// canonical gives a recognised packet the expected header. It has another only
// if it was known by its tag; nil then says that the relay refuses that header.
func (w *tlu) canonical(relay scheme.Relay, packet []byte) []byte {
	s := w.stage
	if !s.ByTag {
		return packet
	}
	expected := w.replacement.Layer(s.J)
	if w.Honest.Proc(relay, slices.Concat(s.Header(packet), s.Payload(expected))).Kind == scheme.Drop {
		return nil
	}
	return slices.Concat(s.Header(expected), s.Payload(packet))
}

func (w *tlu) Proc(relay scheme.Relay, packet []byte) scheme.Outcome {
	if !w.excepted(relay, packet) {
		return w.Honest.Proc(relay, packet)
	}
	s := w.stage
	expected := w.replacement.Layer(s.J)
	if packet = w.canonical(relay, packet); packet == nil {
		return scheme.Outcome{}
	}
	if w.unchecked {
		packet = expected
	}
	if s.J == len(s.Path) {
		if !bytes.Equal(packet, expected) && w.Honest.Proc(relay, packet).Kind == scheme.Drop {
			return scheme.Outcome{}
		}
		return s.Delivered()
	}
	next := w.real.Layer(s.J + 1)
	if bytes.Equal(packet, expected) {
		return s.Onward(s.J+1, next)
	}

	// Repair 1: the real layer decides whether a change is dropped. As printed
	// the replacement does, which ends here and so fails the exit's check.
	changed := packet
	if !w.printed {
		real := w.real.Layer(s.J)
		changed = slices.Concat(s.Header(real), world.Transplant(s.Payload(expected), s.Payload(packet), s.Payload(real)))
	}
	out := w.Honest.Proc(relay, changed)
	if out.Kind == scheme.Drop {
		return scheme.Outcome{}
	}
	if w.forwardsTag {
		header, size := s.Header(next), len(next)
		if out.Kind == scheme.Forward {
			size = max(len(out.Packet), len(header))
		}
		next = slices.Concat(header, s.Tags.Bytes(size-len(header)))
	}
	return s.Onward(s.J+1, next)
}

func (w *tlu) Reply(relay scheme.Relay, packet, message []byte) scheme.Outcome {
	s := w.stage
	// As printed, the exception needs a repliable replacement, so it never applies.
	if w.printed || s.J < len(s.Path) || !w.excepted(relay, packet) {
		return w.Honest.Reply(relay, packet, message)
	}
	// Repair 2: answer if the payload is intact and the real onion is repliable.
	if len(s.Back) == 0 || !bytes.Equal(w.canonical(relay, packet), w.replacement.Layer(s.J)) {
		return scheme.Outcome{}
	}
	return s.Onward(s.J+1, w.real.ReplyLayer(message))
}
