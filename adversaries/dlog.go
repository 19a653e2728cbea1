package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/trial"
)

func dlog() lab.Adversary {
	return lab.Adversary{
		Name:    "dlog",
		Summary: "takes the logarithm of the public key, and derives the challenge's keys itself",
		Found:   "the group is small enough to take logarithms in, so anyone can compute the shared secret",
		Fix:     "use a group of about 256 bits, such as Ristretto255",
		Matches: slices.Concat(in(lab.KEM, variant("group=toy")), in(lab.CDH, variant("group=toy"))),
		KEM: func(l *lab.Lab) func(*kem.Oracles) bool {
			small, ok := l.Group.(group.Small)
			if !ok {
				trial.Abort(trial.NotApplicable("the group is too large to take logarithms in"))
			}
			return func(o *kem.Oracles) bool {
				c, j := kemChallenge(o)
				alpha, _ := small.Decode(c.Alpha) // the challenger gives out only elements
				key, _ := small.Decode(o.PublicKey())
				return o.HashStar(alpha.Exp(small.Log(key)).Bytes()) == c.Layers[j].Keys
			}
		},
	}
}
