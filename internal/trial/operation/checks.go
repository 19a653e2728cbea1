package operation

import (
	"bytes"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// checkReply asks an exit about packets that are new to it, which no replay filter
// could drop. It takes many, since losing some is a fault of the format.
func checkReply(t *trial.T, r *seed.Stream, w trial.Walk) string {
	const patience = 64
	for range patience {
		route, n := trial.Route{Choice: t.PlainChoice(r, len(w.Path), len(w.Back))}, len(w.Path)
		packet, _ := t.Form(r.Seed(), route.Choice)
		packet = route.Walk(t, 0, n-1, packet).Next
		if t.Reply(r.Seed(), route.Relay(n), packet, make([]byte, t.Info.ReplySize)).Kind != scheme.Drop {
			return ""
		}
	}
	return "reply drops every packet"
}

func checkSeal(t *trial.T, _ *seed.Stream, w trial.Walk) string {
	for _, s := range w.Steps {
		if len(s.Out.View) == 0 {
			return "it needs a view from every relay"
		}
		if !bytes.Equal(t.Seal(s.Relay, s.Packet, s.Out.View), s.Packet) {
			return "sealing an unchanged view does not give the packet back"
		}
	}
	// Some byte of the view must be the sender's to choose.
	first := w.Steps[0]
	for k := range 8 {
		changed, works := bytes.Clone(first.Out.View), false
		changed[k*len(changed)/8] ^= 1
		sealed := t.Seal(first.Relay, first.Packet, changed)
		if crash := t.Attempt(func() { works = bytes.Equal(t.Process(first.Relay, sealed).View, changed) }); works || crash != nil {
			return ""
		}
	}
	return "no sealed packet decrypts to the view that it was sealed with"
}
