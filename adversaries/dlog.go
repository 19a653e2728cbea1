package adversaries

import (
	"example.com/sphinxgames/internal/challenger/kem"
	"example.com/sphinxgames/internal/group"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/option"
)

func dlog() lab.Adversary {
	return lab.Adversary{
		Name:    "dlog",
		Summary: "takes the logarithm of the public key, and derives the challenge's keys itself",
		Found:   "the group is small enough to take logarithms in, so anyone can compute the shared secret",
		Fix:     "use a group of about 256 bits, such as Ristretto255",
		KEM: func(o *kem.Oracles, _ option.Values) bool {
			small, ok := o.Group.(group.Small)
			if !ok {
				o.Skip("the group is too large to take logarithms in")
			}
			c, j := kemChallenge(o)
			shared := o.Element(c.Alpha).Exp(small.Log(o.Element(o.PublicKey())))
			return o.HashStar(shared.Bytes()) == c.Layers[j].Keys
		},
	}
}
