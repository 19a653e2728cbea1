package adapter

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
)

// views refuses a view that is not what the relay decrypted of this packet.
func (c check) views(w sent) {
	refuse := func(seen string) {
		c.refuse("give as view the bytes that the relay decrypted from this very packet, the routing block first",
			"the view does not belong to its packet: %s", seen)
	}
	relay, packet, first := w.Path[0], w.Steps[0].Packet, w.Steps[0].Out
	if len(first.View) == 0 {
		return
	}
	other, again := c.send(c.usual(), c), c.Process(relay, packet)
	switch {
	case bytes.Equal(again.Packet, first.Packet) && !bytes.Equal(again.View, first.View):
		refuse("one packet gives two views")
	case len(w.Path) < 2 || !other.Arrived:
	case bytes.Equal(other.Steps[0].Out.View, first.View):
		refuse("two onions for different relays give one view")
	case bytes.Equal(first.View, packet):
		refuse("it is the packet as it came, not decrypted")
	case !bytes.Contains(first.View, first.Next) && trial.Shared(first.View, slices.Concat(first.Packet, first.Data)) == 0:
		refuse("it holds neither the next relay's name nor any part of the packet sent on")
	}
}

// features tries each thing that the description promises.
func (c check) features(w sent) {
	var declared []string
	if process, ok := c.Scheme.(trial.Process); ok {
		declared = process.Features()
	}
	missing := func(feature, seen, hint string) {
		hint = cmp.Or(hint, fmt.Sprintf("provide it, or leave %q out of features", feature))
		c.refuse(hint, "features declares %s, but %s", feature, seen)
	}
	hasView := slices.ContainsFunc(w.Steps, func(s trial.Step) bool { return len(s.Out.View) > 0 })
	if slices.Contains(declared, "view") && !hasView {
		missing("view", "no outcome of process has one", "")
	}
	if slices.Contains(declared, "seeded") {
		if again, _ := c.Form(w.coins, w.Choice); !bytes.Equal(again, w.Steps[0].Packet) {
			missing("seeded", "two equal requests to form give different packets, as they do if state is kept between requests", "")
		}
	}
	if c.Extras.DataSize > 0 && !slices.ContainsFunc(w.Steps, func(s trial.Step) bool { return len(s.Out.Data) > 0 }) {
		c.refuse("answer process with the hop's data, or leave data_size out; if the adapter does, the format loses it",
			"data_size is %d, but no outcome of process has data", c.Extras.DataSize)
	}
	for _, op := range operation.All {
		if op.Check != nil && op.OfferedBy(c.Scheme) {
			if problem := op.Check(c.T, c.rand, w.Walk); problem != "" {
				missing(op.Feature, problem, op.Hint)
			}
		}
	}
	if c.Extras.Refusals && !c.refusesAnything() {
		missing("refusals", "form refuses no empty path, long path, long message or empty key",
			`answer {"refused": "why"} for input that does not fit, or leave "refusals" out of features; `+
				"if the adapter does, the format refuses nothing")
	}
}

func (c check) refusesAnything() bool {
	empty, long, wordy, keyless := c.usual(), c.PlainChoice(c.rand, c.Info.MaxPath+1, 0), c.usual(), c.usual()
	empty.Path, empty.PathData = nil, nil
	wordy.Message = trial.PlainBytes(c.rand, 2*c.Info.MessageSize+1<<16)
	keyless.Path[0].Public = nil
	names := []string{"an empty path", "a path that is too long", "a message that is too long", "an empty key"}
	for i, choice := range []trial.Choice{empty, long, wordy, keyless} {
		refused := false
		if c.given(names[i], func() { _, _, refused = c.Offer(c.rand.Seed(), choice) }); refused {
			return true
		}
	}
	return false
}
