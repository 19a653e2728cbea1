package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func keyLink() lab.Adversary {
	unblinded := variant("blinding=off")
	return lab.Adversary{
		Name:    "key-link",
		Summary: "compares alpha before and after the honest relay",
		Found:   "alpha is unchanged across the honest relay, which links the two layers",
		Fix:     "blind alpha at each hop, with a factor derived from the shared secret",
		Kind:    fault.Survives,
		Matches: slices.Concat(forward(unblinded, middle), at(world.SLU, unblinded, replyRelay), in(lab.KEM, unblinded)),
		Onion: func(l *lab.Lab) lab.Strategy {
			shapes, key := shape.For(l), needKeys(l)[0]
			strategy, worst := atHonestRelay(l, shapes, func(o *challenger.Oracles, at shape.Scene) bool {
				after := shape.Must(o.Kit, o.Proc(at.Party, at.Packet), scheme.Forward).Packet
				return bytes.Equal(part(at.Packet, key.Offset, key.Size), part(after, key.Offset, key.Size))
			})
			if l.Finding.Spots = []reports.Spot{{Offset: key.Offset, Size: key.Size}}; worst.Lead > 0 {
				l.Finding.Example = probe.Illustrate(l, siteOf(l, worst))
			}
			return strategy
		},
		KEM: func(*lab.Lab) func(*kem.Oracles) bool {
			return func(o *kem.Oracles) bool {
				c, j := kemChallenge(o)
				return bytes.Equal(c.Alpha, o.Exp(c.Alpha, c.Layers[j].Blind))
			}
		},
	}
}

func needKeys(l *lab.Lab) []curve.Key {
	keys := probe.Keys(l)
	if len(keys) == 0 {
		l.Skip(`the scheme names no header field "alpha", and its header holds no element of a known group`)
	}
	return keys
}
