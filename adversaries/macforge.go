package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func macForge() lab.Adversary {
	short := &lab.Control{Sphinx: "mac=2", ByTag: "mac=2,bug=header-replay-tag"}
	return lab.Adversary{
		Name:    "mac-forge",
		Summary: "changes beta in a new way on each try, and keeps gamma",
		Options: []option.Spec{option.Number("tries", 16, 1, 1<<16-1)},
		Found:   "the honest relay accepts a changed beta under the old gamma",
		Fix:     "use a MAC of at least 128 bits over all of beta, and compare all of it",
		Kind:    fault.Header,
		Matches: slices.Concat(forward(short, middle, exit), aside(at(world.SLU, short, replyStart, replyRelay)), aside(at(world.STI, short, tail))),
		Tests:   []string{hybrid.MAC},
		Onion:   forge,
	}
}

func forge(l *lab.Lab) lab.Strategy {
	shapes, tries := shape.For(l), l.Options.Number("tries")
	beta, named := l.Field("beta")
	if !named {
		l.Skip(`the scheme names no header field "beta"`)
	}
	// The end of beta is for later hops, so this hop's routing survives.
	forgery := func(try int) probe.Change {
		size := min(beta.Size, 2)
		return probe.Rewrite(fmt.Sprintf("%#04x XORed into the end of beta", try), beta.Offset+beta.Size-size, size, func(end []byte) {
			end[size-1] ^= byte(try)
			end[0] ^= byte(try >> 8)
		})
	}
	// In SLU the sender is honest too, and is the second variant.
	parties, hopOf := 1, func(s shape.Shape, variant int) int { return [...]int{s.Hop(l.Case), s.N + s.Back - 1}[variant] }
	if l.Game == world.SLU {
		parties = 2
	} else if l.Game == world.STI {
		shapes = repliable(l)
	}
	strategy, worst := shape.Attack{Variants: parties, Solitary: true, Begin: func(_ *challenger.Oracles, s shape.Shape) shape.Try {
		return func(o *challenger.Oracles, variant int) shape.Signs {
			at := s.ApproachHop(o, l.Case, hopOf(s, variant))
			for try := 1; try <= tries; try++ {
				if out := o.Proc(at.Party, forgery(try).Apply(at.Packet)); out.Kind != scheme.Drop {
					signs := shape.Signs{}.Add(at.Continues(out), "a forged header is taken for the real onion").AddWeak("a forged header is accepted")
					if out.Kind == scheme.Forward && shape.Follow(o.Kit, at.Rest(), out.Packet).Kind == scheme.Drop {
						signs = signs.AddWeak("a forged header is accepted, and dropped later")
					}
					return signs
				}
			}
			return nil
		}
	}}.Strategy(l, shapes)

	if worst.Lead > 0 {
		var forgeries []probe.Change
		for try := range 1 << 12 {
			forgeries = append(forgeries, forgery(try+1))
		}
		f, _ := probe.Diagnose(l, probe.Site{Shape: worst.Shape, Hop: hopOf(worst.Shape, worst.Variant)}, probe.JudgeHeader, forgeries...)
		l.Finding.Example, l.Finding.Roles = f.Example, f.Roles
	}
	for _, name := range []string{"beta", "gamma"} {
		if field, named := l.Field(name); named {
			l.Finding.Spots = append(l.Finding.Spots, reports.Spot{Offset: field.Offset, Size: field.Size})
		}
	}
	return strategy
}
