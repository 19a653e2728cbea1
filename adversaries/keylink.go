package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func keyLink() lab.Adversary {
	unblinded := variant("blinding=off")
	return lab.Adversary{
		Name:    "key-link",
		Summary: "compares alpha before and after the honest relay",
		Found:   "alpha is unchanged across the honest relay, which links the two layers",
		Fix:     "blind alpha at each hop, with a factor derived from the shared secret",
		Matches: slices.Concat(forward(unblinded, middle), at(world.SLU, unblinded, replyRelay), in(lab.KEM, unblinded)),
		Onion: func(l *lab.Lab) lab.Strategy {
			l.Finding.Spots = fieldSpot(l.Info, "alpha")
			return func(o *challenger.Oracles) bool {
				alpha := needField(o.Kit, "alpha")
				_, before := approach(o, l.Case, shape{})
				after := must(o.Kit, o.Proc(o.Honest(), before), scheme.Forward).Packet
				return bytes.Equal(part(before, alpha), part(after, alpha))
			}
		},
		KEM: func(*lab.Lab) func(*kem.Oracles) bool {
			return func(o *kem.Oracles) bool {
				c, j := kemChallenge(o)
				return bytes.Equal(c.Alpha, o.Exp(c.Alpha, c.Layers[j].Blind))
			}
		},
	}
}
