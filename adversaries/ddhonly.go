package adversaries

import (
	"example.com/sphinxgames/internal/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/internal/rokem"
)

func ddhOnly() lab.Adversary {
	return lab.Adversary{
		Name:    "ddh-only",
		Summary: "hides a true secret among decoys in its oracle queries, then decapsulates and compares",
		Options: []option.Spec{option.Number("queries", 8, 1, 1024)},
		Found:   "decapsulation contradicts the random oracles: the simulation could not tell which query held the secret",
		Fix:     "none in the format: the proof needs a DDH oracle, and so the Gap Diffie-Hellman assumption",
		KEM: func(o *kem.Oracles, options option.Values) bool {
			queries, r := options.Number("queries"), o.RandomScalar()
			alpha, place := o.Group.Base(r).Bytes(), o.IntN(queries)
			var expected rokem.Secrets
			for i := range queries {
				if i == place {
					shared := o.Element(o.PublicKey()).Exp(r).Bytes()
					expected = rokem.Secrets{Keys: o.HashStar(shared), Blind: o.HashB(alpha, shared)}
					continue
				}
				decoy := o.Group.Base(o.RandomScalar()).Bytes()
				o.HashStar(decoy)
				o.HashB(alpha, decoy)
			}
			got, _ := o.Decapsulate(alpha)
			o.Challenge(nil, 0)
			return got != expected
		},
	}
}
