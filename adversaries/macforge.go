package adversaries

import (
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func macForge() lab.Adversary {
	short := &lab.Control{Sphinx: "mac=2," + tiny, ByTag: "mac=2,bug=header-replay-tag," + tiny}
	return lab.Adversary{
		Name:    "mac-forge",
		Cost:    3,
		Summary: "changes beta in a new way on each try, and keeps gamma",
		Options: []option.Spec{option.Number("tries", 16, 1, 1<<16-1)},
		Found:   "the honest relay accepts a changed beta under the old gamma",
		Code:    reports.CodeHeaderForged,
		Tests:   []string{hybrid.MAC},
		Matches: slices.Concat(
			forward(forge, short, middle, exit), aside(game.SLU.By(forge, short, replyStart, replyRelay)),
			aside(game.STI.By(forge, short, tail))),
	}
}

func forge(l game.Onions) game.Strategy {
	shapes, tries := shape.For(l.Lab), l.Options.Number("tries")
	beta, named := l.Field("beta")
	if !named {
		l.Skip(`the scheme names no header field "beta"`)
	}
	// The end of beta is for later hops, so this hop's routing survives.
	forgery := func(try int) search.Change {
		size := min(beta.Size, 2)
		return search.Rewrite(fmt.Sprintf("%#04x XORed into the end of beta", try), beta.Offset+beta.Size-size, size, func(end []byte) {
			end[size-1] ^= byte(try)
			end[0] ^= byte(try >> 8)
		})
	}
	// In SLU the sender is honest too, and is the second variant.
	site := func(in search.Input) shape.Site {
		in.Hop = [...]int{in.Hop, in.N + in.Back - 1}[in.Variant]
		return in.Site
	}
	attack := search.Attack{Apart: true, Approach: func(o game.Onion, in search.Input) shape.Scene { return site(in).Approach(o, l.Case) }}
	if l.Game == world.SLU {
		attack.Variants = 2
	} else if l.Game == world.STI {
		shapes = repliable(l.Lab)
	}
	attack.Try = func(o game.Onion, at shape.Scene, _ int) (signs search.Signs) {
		for try := 1; try <= tries && signs == nil; try++ {
			if out := o.Proc(at.Party, forgery(try).Apply(at.Packet)); out.Kind != scheme.Drop {
				signs = signs.Add(at.Continues(out), "a forged header is taken for the real onion")
				signs = append(signs, search.Sign{Text: "a forged header is accepted", Weak: true, Certain: true})
				if out.Kind == scheme.Forward && at.Follow(o, out.Packet).Kind == scheme.Drop {
					signs = signs.AddWeak("a forged header is accepted, and dropped later")
				}
			}
		}
		return signs
	}
	l.Claim.Sporadic = true
	strategy, worst, found := attack.Strategy(l, shapes)
	if found {
		var forgeries []search.Change
		for try := range 1 << 12 {
			forgeries = append(forgeries, forgery(try+1))
		}
		w, _ := probe.Shrink(l.Lab, site(worst), probe.JudgeHeader, forgeries...)
		l.Claim.Example, l.Claim.Roles = w.Example, w.Roles
	}
	for _, name := range []string{"beta", "gamma"} {
		if field, named := l.Field(name); named {
			l.Claim.Spots = append(l.Claim.Spots, reports.Spot{Offset: field.Offset, Size: field.Size})
		}
	}
	return strategy
}
