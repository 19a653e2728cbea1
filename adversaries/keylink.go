package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/scheme"
)

func keyLink() lab.Adversary {
	return lab.Adversary{
		Name:    "key-link",
		Summary: "compares alpha before and after the honest relay",
		Found:   "alpha is unchanged across the honest relay, which links the two layers",
		Fix:     "blind alpha at each hop, with a factor derived from the shared secret",
		Onion: func(l *lab.Lab) lab.Strategy {
			l.Finding.Spots = fieldSpot(l.Info, "alpha")
			return func(o *challenger.Oracles) bool {
				alpha := needField(o.Kit, "alpha")
				_, before := approach(o, l.Case, shape{})
				after := must(o.Kit, o.Proc(o.Honest(), before), scheme.Forward).Packet
				return bytes.Equal(part(before, alpha), part(after, alpha))
			}
		},
		KEM: func(o *kem.Oracles, _ option.Values) bool {
			c, j := kemChallenge(o)
			return bytes.Equal(c.Alpha, o.Element(c.Alpha).Exp(o.Group.Scalar(c.Layers[j].Blind)).Bytes())
		},
	}
}
