package adapter

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// views refuses a view that is not what the relay decrypted of this packet.
func (c check) views(w walk) {
	const hint = "give as view the bytes that the relay decrypted from this very packet, the routing block first"
	first := w.outs[0]
	if len(first.View) == 0 {
		return
	}
	other, arrived := c.walk(c.usual(), c.Process)
	again := c.Process(w.Path[0], w.layers[0])
	switch {
	case bytes.Equal(again.Packet, first.Packet) && !bytes.Equal(again.View, first.View):
		c.refuse(hint, "the view does not belong to its packet: one packet gives two views")
	case len(w.Path) < 2 || !arrived:
	case bytes.Equal(other.outs[0].View, first.View):
		c.refuse(hint, "the view does not belong to its packet: two onions for different relays give one view")
	case bytes.Equal(first.View, w.layers[0]):
		c.refuse(hint, "the view does not belong to its packet: it is the packet as it came, not decrypted")
	case !bytes.Contains(first.View, first.Next) && trial.Shared(first.View, slices.Concat(first.Packet, first.Data)) == 0:
		c.refuse(hint, "the view does not belong to its packet: it holds neither the next relay's name nor any part of the packet sent on")
	}
}

// features tries each thing that the description promises.
func (c check) features(w walk) {
	var declared []string
	if process, ok := c.Scheme.(trial.Process); ok {
		declared = process.Features()
	}
	missing := func(feature, seen string) {
		c.refuse(fmt.Sprintf("provide it, or leave %q out of features", feature), "features declares %s, but %s", feature, seen)
	}
	hasView := slices.ContainsFunc(w.outs, func(out scheme.Outcome) bool { return len(out.View) > 0 })
	if slices.Contains(declared, "view") && !hasView {
		missing("view", "no outcome of process has one")
	}
	if slices.Contains(declared, "seeded") {
		if again, _ := c.Form(w.coins, w.Choice); !bytes.Equal(again, w.layers[0]) {
			missing("seeded", "two equal requests to form give different packets, as they do if state is kept between requests")
		}
	}
	if c.Extras.DataSize > 0 && !slices.ContainsFunc(w.outs, func(out scheme.Outcome) bool { return len(out.Data) > 0 }) {
		c.refuse("answer process with the hop's data, or leave data_size out; if the adapter does, the format loses it", "data_size is %d, but no outcome of process has data", c.Extras.DataSize)
	}
	if c.CanReply() && !c.repliesUnseen() {
		c.refuse(`implement reply, or leave "replies" out of features; if the adapter does, the format loses every reply`, "features declares replies, but reply drops every packet")
	}
	if c.CanSeal() {
		c.seals(w, missing)
	}
	if c.Extras.Refusals && !c.refusesAnything() {
		c.refuse(`answer {"refused": "why"} for input that does not fit, or leave "refusals" out of features; if the adapter does, the format refuses nothing`,
			"features declares refusals, but form refuses no empty path, long path, long message or empty key")
	}
}

func (c check) seals(w walk, missing func(feature, seen string)) {
	for i, relay := range w.Path {
		view := w.outs[i].View
		if len(view) == 0 {
			missing("seal", "it needs a view from every relay")
		}
		if !bytes.Equal(c.Seal(relay, w.layers[i], view), w.layers[i]) {
			missing("seal", "sealing an unchanged view does not give the packet back")
		}
	}
	// Some byte of the view must be the sender's to choose.
	view, works := w.outs[0].View, false
	for k := 0; k < 8 && !works; k++ {
		changed := bytes.Clone(view)
		changed[k*len(view)/8] ^= 1
		sealed := c.Seal(w.Path[0], w.layers[0], changed)
		crash := c.Attempt(func() { works = bytes.Equal(c.Process(w.Path[0], sealed).View, changed) })
		works = works || crash != nil
	}
	if !works {
		missing("seal", "no sealed packet decrypts to the view that it was sealed with")
	}
}

func (c check) refusesAnything() bool {
	empty, long, wordy, keyless := c.usual(), c.PlainChoice(c.rand, c.Info.MaxPath+1, 0), c.usual(), c.usual()
	empty.Path, empty.PathData = nil, nil
	wordy.Message = trial.PlainBytes(c.rand, 2*c.Info.MessageSize+1<<16)
	keyless.Path[0].Public = nil
	return slices.ContainsFunc([]trial.Choice{empty, long, wordy, keyless}, func(choice trial.Choice) (refused bool) {
		_ = c.Attempt(func() { _, _, refused = c.Offer(c.rand.Seed(), choice) }) // a crash is for robustness to report
		return refused
	})
}
