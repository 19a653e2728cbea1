package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/option"
)

func ddhOnly() lab.Adversary {
	guessing := &lab.Control{Game: lab.KEMDDH}
	return lab.Adversary{
		Name:    "ddh-only",
		Summary: "hides a true secret among decoys in its oracle queries, then decapsulates and compares",
		Options: []option.Spec{option.Number("queries", 8, 1, 1024)},
		Found:   "decapsulation contradicts the random oracles: the simulation could not tell which query held the secret",
		Fix:     "none in the format: the proof needs a DDH oracle, and so the Gap Diffie-Hellman assumption",
		Matches: slices.Concat(in(lab.KEM, guessing), in(lab.KEMDDH, guessing), in(lab.KEMGDH, guessing)),
		KEM: func(l *lab.Lab) func(*kem.Oracles) bool {
			return func(o *kem.Oracles) bool {
				queries, r := l.Options.Number("queries"), o.RandomExponent()
				alpha, place := o.Base(r), o.IntN(queries)
				var expected kem.Secrets
				for i := range queries {
					if i == place {
						shared := o.Exp(o.PublicKey(), r)
						expected = kem.Secrets{Keys: o.HashStar(shared), Blind: o.HashB(alpha, shared)}
						continue
					}
					decoy := o.Base(o.RandomExponent())
					o.HashStar(decoy)
					o.HashB(alpha, decoy)
				}
				got, _ := o.Decapsulate(alpha)
				o.Challenge(nil, 0)
				return got != expected
			}
		},
	}
}
