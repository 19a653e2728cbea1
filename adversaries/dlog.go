package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/reports"
)

func dlog() lab.Adversary {
	return lab.Adversary{
		Name:    "dlog",
		Summary: "takes the logarithm of the public key, and derives the challenge's keys itself",
		Found:   "the group is small enough to take logarithms in, so anyone can compute the shared secret",
		Code:    reports.CodeSmallGroup,
		Matches: slices.Concat(game.KEM.By(takeLogarithm, variant("group=toy")), game.CDH.By(takeLogarithm, variant("group=toy"))),
	}
}

func takeLogarithm(l game.KEMs) game.KEMStrategy {
	small, ok := l.Group.(group.Small)
	if !ok {
		l.Skip("the group is too large to take logarithms in")
	}
	return func(o *kem.Oracles) bool {
		c, j := kemChallenge(o)
		alpha, _ := small.Decode(c.Alpha) // the challenger gives out only elements
		key, _ := small.Decode(o.PublicKey())
		return o.HashStar(alpha.Exp(small.Log(key)).Bytes()) == c.Layers[j].Keys
	}
}
