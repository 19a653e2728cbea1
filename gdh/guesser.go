package gdh

import (
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
)

// A guesser simulates the challenger without a DDH oracle. It uses every hint
// that the queries give, so an adversary that asks only about true secrets is
// answered consistently in any order. Among k queries that look alike it must
// guess, and no simulator can do better unless it decides DDH.
type guesser struct {
	embedding

	hashed       map[string]rokem.Keys
	blinds       map[pair]seed.Seed
	decapsulated map[string]rokem.Secrets

	askedWith map[string][]string // the secrets that h_b was asked about, by alpha
	unclaimed []string            // arguments of h_* that no alpha has been tied to
	promises  []promise           // oldest first
}

// A promise is an output given out before its secret was asked about.
type promise struct {
	alpha string
	rokem.Secrets
}

func newGuesser(c cdh, coins seed.Seed) *guesser {
	return &guesser{
		embedding: embed(c, coins), hashed: map[string]rokem.Keys{}, blinds: map[pair]seed.Seed{},
		decapsulated: map[string]rokem.Secrets{}, askedWith: map[string][]string{},
	}
}

func (g *guesser) Challenge(keys [][]byte, j int) kemworld.Challenge {
	c, alphas, b := g.layers(len(keys), j)
	if b == 0 {
		g.promises = append(g.promises, promise{alphas[j], c.Layers[j]})
	}
	for i, alpha := range alphas {
		if i != j {
			g.promises = append(g.promises, promise{alpha, c.Layers[i]})
		}
	}
	return c
}

func (g *guesser) Decapsulate(encoded []byte) (rokem.Secrets, bool) {
	alpha := string(encoded)
	if g.element(alpha) == nil {
		return rokem.Secrets{}, false
	}
	if secrets, done := g.decapsulated[alpha]; done {
		return secrets, true
	}
	// A query to h_b names its alpha, so it is the better hint.
	candidates := g.askedWith[alpha]
	if len(candidates) == 0 {
		candidates = g.unclaimed
	}
	secrets := g.fresh()
	if len(candidates) == 0 {
		g.promises = append(g.promises, promise{alpha, secrets})
	} else {
		secrets = g.tie(alpha, candidates[g.coins.IntN(len(candidates))], secrets)
	}
	g.decapsulated[alpha] = secrets
	return secrets, true
}

// tie takes shared for the secret of alpha. It programs the oracles with wanted
// where they have not answered yet, and returns what they now say.
func (g *guesser) tie(alpha, shared string, wanted rokem.Secrets) rokem.Secrets {
	query := pair{alpha, shared}
	if _, done := g.hashed[shared]; !done {
		g.hashed[shared] = wanted.Keys
	}
	if _, done := g.blinds[query]; !done {
		g.blinds[query] = wanted.Blind
	}
	g.unclaimed = slices.DeleteFunc(g.unclaimed, func(s string) bool { return s == shared })
	g.promises = slices.DeleteFunc(g.promises, func(p promise) bool { return p.alpha == alpha })
	return rokem.Secrets{Keys: g.hashed[shared], Blind: g.blinds[query]}
}

func (g *guesser) HashStar(encoded []byte) rokem.Keys {
	shared := string(encoded)
	if _, done := g.hashed[shared]; done {
		return g.hashed[shared]
	}
	if n := len(g.promises); n > 0 && g.element(shared) != nil {
		return g.tie(g.promises[n-1].alpha, shared, g.promises[n-1].Secrets).Keys
	}
	g.hashed[shared], g.unclaimed = g.fresh().Keys, append(g.unclaimed, shared)
	return g.hashed[shared]
}

func (g *guesser) HashB(alpha, shared []byte) seed.Seed {
	query := pair{string(alpha), string(shared)}
	if blind, done := g.blinds[query]; done {
		return blind
	}
	if i := slices.IndexFunc(g.promises, func(p promise) bool { return p.alpha == query.alpha }); i >= 0 {
		return g.tie(query.alpha, query.shared, g.promises[i].Secrets).Blind
	}
	g.blinds[query], g.askedWith[query.alpha] = g.fresh().Blind, append(g.askedWith[query.alpha], query.shared)
	return g.blinds[query]
}
