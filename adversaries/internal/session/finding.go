package session

import (
	"encoding/hex"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/reports"
)

// witness names the fault by what its shrunk session still needs.
func (p player) witness(f failure) search.Own {
	items, sent := f.items(), f.onion.real
	if i := slices.IndexFunc(items, func(it item) bool { return it.packet != nil && it.of == f.onion && it.change != "" }); i >= 0 {
		sent = items[i].packet
	}
	w := search.Own{Finding: diagnose(f, sent), Inputs: []search.Input{{Site: f.onion.Site}}}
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
	// Some need other onions or threads, so it is chance where they show.
	byChance := func(finding reports.Finding) reports.Finding { finding.Sporadic = true; return finding }
	switch {
	case f.shutOut && sent.change != "":
		return reports.CodeFilterShutsOut.Finding("a spoiled copy makes the filter drop the real packet")
	case f.shutOut:
		return byChance(reports.CodeFilterDropsFresh.Finding("the filter drops an onion that it has never seen"))
	case f.inOneBurst:
		return byChance(reports.CodeFilterOneBurst.Finding(twice + " within one burst"))
	case slices.ContainsFunc(items, func(it item) bool { return it.packet == nil }):
		return reports.CodeFilterRestart.Finding(twice + ", across a restart")
	case sent.dropped:
		return reports.CodeFilterErased.Finding(twice + ", with the help of a spoiled copy")
	case sent.change != "" && sent.headerChanged:
		return reports.CodeFilterOtherHeader.Finding(twice + ", if one copy is changed")
	case sent.change != "":
		return reports.CodeFilterOtherBytes.Finding(twice + ", if one copy is changed")
	case slices.Contains(repeats(items, f.onion), true), slices.ContainsFunc(items, isSpoiled), own > fewOwn:
		return reports.CodeFilterFlooded.Finding(twice + ", once it has had to drop other packets")
	case slices.ContainsFunc(items, f.isOthers):
		return byChance(reports.CodeFilterForgets.Finding(twice + ", once others have come in"))
	case len(items) > len(f.session):
		return byChance(reports.CodeFilterAfterBurst.Finding(twice + ", if it comes in a burst"))
	}
	return reports.CodeFilterAbsent.Finding(twice)
}

func (p player) example(sent *packet) *reports.Example {
	x := lab.RelayExample(p.relays[0], sent.bytes, sent.of.state)
	x.Shape, x.Role, x.Change = sent.of.Shape.String(), "at "+sent.of.Place().Name(), sent.change
	if sent.change != "" {
		x.Original = hex.EncodeToString(sent.of.real.bytes)
	}
	return x
}

func dropsTooMany(dropped, of int, allowed float64) search.Own {
	const text = "the filter drops %d of %d onions that it has never seen, where the scheme allows a share of %g"
	w := search.Own{Finding: reports.CodeFilterDropsFresh.Finding(fmt.Sprintf(text, dropped, of, allowed))}
	w.Sporadic = true
	return w
}
