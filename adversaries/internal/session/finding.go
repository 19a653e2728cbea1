package session

import (
	"encoding/hex"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

const (
	fixDropped = "let no replay or spoiled packet take up room in the filter, age it, or undo what it has stored"
	fixFresh   = "store more of each tag, or make the filter larger; if it drops some by design, state how many with filter_drop_rate"
)

// witness names the fault by what its shrunk session still needs.
func (p player) witness(f failure) search.Own {
	items, sent := f.items(), f.onion.real
	if i := slices.IndexFunc(items, func(it item) bool { return it.packet != nil && it.of == f.onion && it.change != "" }); i >= 0 {
		sent = items[i].packet
	}
	w := search.Own{Finding: diagnose(f, sent), Inputs: []search.Input{{Site: f.onion.Site}}}
	w.Kind, w.Assumption = fault.Replay, fault.NoReplay
	w.Text += " (steps: " + f.describe(f.onion) + ")"
	if w.Example = p.example(sent); slices.ContainsFunc(items, f.isOthers) { // then it is chance which onion was hit
		w.Inputs, w.Sporadic = nil, true
	} else {
		w.Roles = []string{f.onion.Place().Role()}
	}
	w.Repeat = func(k *lab.Kit) bool { again := f; return p.recurs(k, &again, f.session) }
	return w
}

func diagnose(f failure, sent *packet) reports.Finding {
	const twice = "the filter lets an onion through twice"
	const fewOwn = 3 // more are replays that the filter had to drop first
	own := len(slices.DeleteFunc(f.items(), f.isOthers))
	items, isSpoiled := f.items(), func(it item) bool { return it.packet != nil && it.dropped }
	switch {
	case f.shutOut && sent.change != "":
		return reports.Finding{
			Signature: "spoiled copy", Text: "a spoiled copy makes the filter drop the real packet",
			Fix: "store a packet's tag only after its MAC has been checked",
		}
	case f.shutOut:
		return reports.Finding{
			Signature: fault.SharedTag, Text: "the filter drops an onion that it has never seen", Fix: fixFresh, Sporadic: true,
		}
	case f.inOneBurst:
		return reports.Finding{
			Signature: "one burst", Text: twice + " within one burst", Sporadic: true,
			Fix: "check and store each tag in one atomic step, also against the rest of its batch",
		}
	case slices.ContainsFunc(items, func(it item) bool { return it.packet == nil }):
		return reports.Finding{
			Signature: "restart", Text: twice + ", across a restart",
			Fix: "save each tag before its packet is answered, and load all of them at the start; or change the key at every restart",
		}
	case sent.dropped:
		return reports.Finding{
			Signature: "erased", Text: twice + ", with the help of a spoiled copy",
			Fix: "drop what process drops, and let no dropped packet change the filter",
		}
	case sent.change != "":
		finding := reports.Finding{
			Signature: "changed copy", Text: twice + ", if one copy is changed",
			Fix: "have the filter store a tag that is derived from the shared secret, and not bytes of the packet",
		}
		if sent.headerChanged {
			finding.Signature = fault.ChangedHeader
		}
		return finding
	case slices.Contains(repeats(items, f.onion), true), slices.ContainsFunc(items, isSpoiled), own > fewOwn:
		return reports.Finding{
			Signature: "flooded", Text: twice + ", once it has had to drop other packets", Fix: fixDropped,
		}
	case slices.ContainsFunc(items, f.isOthers):
		return reports.Finding{
			Signature: "forgotten", Text: twice + ", once others have come in", Sporadic: true,
			Fix: "keep every tag until the key is changed, or state the true filter_capacity and change the key by then",
		}
	case len(items) > len(f.session):
		return reports.Finding{
			Signature: "after a burst", Text: twice + ", if it comes in a burst", Sporadic: true,
			Fix: "check and store the tags of a burst as those of single packets, even if the burst has a duplicate",
		}
	}
	return reports.Finding{Signature: "again", Text: twice, Fix: "store the tag of every packet that passes, in every role"}
}

func (p player) example(sent *packet) *reports.Example {
	relay, encode := p.relays[0], hex.EncodeToString
	x := &reports.Example{
		Shape: sent.of.Shape.String(), Role: "at " + sent.of.Place().Name(), Change: sent.change, Packet: encode(sent.bytes),
		Name: encode(relay.Name), Public: encode(relay.Public), Secret: encode(relay.Secret), Pending: encode(sent.of.state),
	}
	if sent.change != "" {
		x.Original = encode(sent.of.real.bytes)
	}
	return x
}

func dropsTooMany(dropped, of int, allowed float64) search.Own {
	const text = "the filter drops %d of %d onions that it has never seen, where the scheme allows a share of %g"
	return search.Own{Finding: reports.Finding{
		Kind: fault.Replay, Assumption: fault.NoReplay, Signature: fault.SharedTag, Sporadic: true,
		Text: fmt.Sprintf(text, dropped, of, allowed), Fix: fixFresh,
	}}
}
