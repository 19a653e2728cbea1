package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

func sweep() lab.Adversary {
	return lab.Adversary{
		Name:    "sweep",
		Summary: "changes each header bit and each payload byte, and looks for one whose effect differs between the worlds",
		Matches: slices.Concat(forward(variant("group=x25519"), middle, exit), at(world.SLU, variant("group=x25519"), replyStart, replyRelay)),
		Onion: func(l *lab.Lab) lab.Strategy {
			var searches []*search
			for _, s := range sites[l.Case] {
				searches = append(searches, newSearch(l, s))
			}
			for pass := range sweepPasses {
				for _, s := range searches {
					if s.run(pass); s.best.lead >= convincing {
						return s.exploit()
					}
				}
			}
			l.Reach = searches[0].reach()
			// Nothing stood out, so each trial tries one more probe at random.
			l.Finding.Text = "a changed packet has an unusual effect more often in one world"
			return func(o *challenger.Oracles) bool {
				s := searches[o.IntN(len(searches))]
				i := o.IntN(len(s.probes))
				got := s.site.reach(o).try(o, s.probes[i])
				return seen(o.Kit, got != s.usual[i], fmt.Sprintf("%s, at %s: %s", s.probes[i].describe(l.Info), s.name, got))
			}
		},
	}
}

// exploit freezes the best probe, and says what it does.
func (s *search) exploit() lab.Strategy {
	best := s.best
	what, fix := "payload", "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit"
	if best.offset < s.Info.HeaderSize {
		what, fix = "header", "accept one encoding of each header, and have the MAC cover all of it"
	}
	s.Finding = reports.Finding{Fix: fix, Spots: ranges(append(s.weak, best.probe)), Text: fmt.Sprintf(
		"%s: %s accepts the changed %s. When %s, %s; when %s, %s",
		best.describe(s.Info), s.name, what, s.Worlds[0], best.effects[0], last(s.Worlds), best.effects[1])}
	if best.offset == s.size {
		s.Finding = reports.Finding{Text: s.name + " passes on bytes that are appended to a packet", Fix: "drop every packet of the wrong length"}
	} else if len(s.weak) > 1 {
		s.Finding.Text += fmt.Sprintf(". In all, %d changes tell the worlds apart", len(s.weak))
	}
	return func(o *challenger.Oracles) bool { return s.site.reach(o).try(o, best.probe) == best.telling }
}

// ranges joins the bytes that probes touch.
func ranges(probes []probe) (spots []reports.Spot) {
	slices.SortFunc(probes, func(a, b probe) int { return a.offset - b.offset })
	for _, p := range probes {
		if n := len(spots); n > 0 && p.offset <= spots[n-1].Offset+spots[n-1].Size {
			spots[n-1].Size = p.offset + 1 - spots[n-1].Offset
		} else {
			spots = append(spots, reports.Spot{Offset: p.offset, Size: 1})
		}
	}
	return spots
}
