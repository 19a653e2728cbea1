package adversaries

import (
	"slices"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

func ddhOnly() lab.Adversary {
	return lab.Adversary{
		Name: "ddh-only",
		Summary: "hides a true secret among decoys in its oracle queries; " +
			"after the challenge, decapsulates and hashes what is related to it",
		Options: []option.Spec{option.Number("queries", 8, 1, 1024)},
		Found:   "decapsulation contradicts the random oracles: the simulation could not tell which query held the secret",
		Matches: slices.Concat(
			game.KEM.By(queryOracles, variant("bug=raw-blind")), game.KEMDDH.By(queryOracles, variant("")),
			game.KEMGDH.By(queryOracles, &lab.Control{Sphinx: "group=toy", Rules: world.Printed}),
		),
	}
}

func queryOracles(l game.KEMs) game.KEMStrategy {
	if l.Game == game.KEM.Name {
		l.Claim = reports.CodeKeysRelated.Finding("decapsulating an element related to the challenge gives the challenge's keys away")
	}
	// Without a DDH oracle nobody can see how keys are related, so asking
	// would catch that reduction every time, and hide its rate of guessing.
	queries, relateKeys := l.Options.Number("queries"), l.Game != game.KEMDDH.Name
	return func(o *kem.Oracles) bool {
		before := seen(o, hidesAmongDecoys(o, queries), "decapsulation contradicts the hash of the true secret")
		return followsUp(o, relateKeys) || before
	}
}

func hidesAmongDecoys(o *kem.Oracles, queries int) (contradicted bool) {
	r := o.RandomExponent()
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
	return got != expected
}

// followsUp puts the honest relay last, after one whose secret key it knows and,
// with relateKeys, one whose public key is a power of the challenger's.
func followsUp(o *kem.Oracles, relateKeys bool) bool {
	x, u := o.RandomExponent(), o.RandomExponent()
	others := [][]byte{o.Base(x)}
	if relateKeys {
		others = append(others, o.Exp(o.PublicKey(), u))
	}
	others = others[:min(len(others), o.MaxPath()-1)]
	j := len(others)
	c := o.Challenge(others, j)
	keys := c.Layers[j].Keys

	power, _ := o.Decapsulate(o.Exp(c.Alpha, o.RandomExponent()))
	if won := seen(o, power.Keys == keys, "a power of the challenge's alpha decapsulates to its keys"); won || j == 0 {
		return won
	}
	shared := o.Exp(c.First, x)
	hashed := kem.Secrets{Blind: o.HashB(c.First, shared), Keys: o.HashStar(shared)}
	if won := seen(o, hashed != c.Layers[0], "the hashes of a known secret contradict its layer"); won || !relateKeys {
		return won
	}
	previous := c.First
	if j == 2 {
		previous = o.Exp(c.First, c.Layers[0].Blind)
		related, ok := o.Decapsulate(o.Exp(previous, u))
		if seen(o, ok && related.Keys != c.Layers[1].Keys, "decapsulation contradicts the layer whose key is a power of the challenger's") {
			return true
		}
	}
	// If a blinding factor shows its secret, that of the layer before leads to the challenge's.
	earlier, ok := o.Decapsulate(previous)
	guess := o.Exp(earlier.Blind[:min(len(c.Alpha), len(earlier.Blind))], c.Layers[j-1].Blind)
	return seen(o, ok && guess != nil && o.HashStar(guess) == keys, "the blinding factor of the layer before gives the challenge's secret")
}
