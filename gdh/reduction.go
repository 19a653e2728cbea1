package gdh

import (
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
)

// A reduction is the paper's attacker B. It uses the DDH oracle to find which
// oracle queries belong to which encapsulation.
type reduction struct {
	embedding
	ddh func(g, a, b, c group.Element) bool

	// L, in its two parts: h_* by its argument, and decapsulations by alpha.
	hashed       map[string]rokem.Keys
	decapsulated map[string]rokem.Secrets
	listY        []adversaryLayer   // L_y
	listB        map[pair]seed.Seed // L_b
	listO        []string           // L_O: each alpha decapsulated
	listH        []string           // L_h: each argument of h_*

	printed bool // keeps the gap in the printed decapsulation oracle

	alpha string // α_j, once generated
	// bad is the flag, held as the element that set it: g^(x1·x2).
	bad group.Element

	matches map[[3]string]bool // the oracle's answers so far
}

type adversaryLayer struct {
	key, alpha string
	rokem.Secrets
}

func newReduction(c cdh, ddh func(g, a, b, c group.Element) bool, coins seed.Seed) *reduction {
	return &reduction{
		embedding: embed(c, coins), ddh: ddh,
		hashed: map[string]rokem.Keys{}, decapsulated: map[string]rokem.Secrets{},
		listB: map[pair]seed.Seed{}, matches: map[[3]string]bool{},
	}
}

// honest stands for PK where a key is named.
const honest = ""

// isSecret asks the oracle whether shared is the secret of alpha under key.
func (r *reduction) isSecret(key, alpha, shared string) bool {
	question := [3]string{key, alpha, shared}
	answer, asked := r.matches[question]
	if !asked {
		y, a, s := r.x1, r.element(alpha), r.element(shared)
		if key != honest {
			y = r.element(key)
		}
		answer = a != nil && s != nil && r.ddh(r.g, y, a, s)
		r.matches[question] = answer
	}
	return answer
}

func (r *reduction) Challenge(keys [][]byte, j int) kemworld.Challenge {
	c, alphas, b := r.layers(len(keys), j)
	for i, key := range keys {
		if i != j {
			r.listY = append(r.listY, adversaryLayer{string(key), alphas[i], c.Layers[i]})
		}
	}
	r.alpha = alphas[j]
	if b == 0 {
		r.decapsulated[r.alpha], r.listO = c.Layers[j], append(r.listO, r.alpha)
	}
	return c
}

func (r *reduction) Decapsulate(encoded []byte) (rokem.Secrets, bool) {
	alpha := string(encoded)
	if r.element(alpha) == nil {
		return rokem.Secrets{}, false
	}
	if secrets, done := r.decapsulated[alpha]; done {
		return secrets, true
	}
	secrets := r.fresh()
	for _, shared := range r.listH {
		if r.isSecret(honest, alpha, shared) {
			secrets.Keys = r.hashed[shared]
		}
	}
	// The printed oracle lacks this loop. With y_i = PK², the secret of α_i² is
	// s_i, whose keys the challenge has already given out.
	for _, layer := range r.listY {
		if !r.printed && r.ddh(r.x1, r.element(layer.key), r.element(layer.alpha), r.element(alpha)) {
			secrets.Keys = layer.Keys
		}
	}
	for query, blind := range r.listB {
		if query.alpha == alpha && r.isSecret(honest, alpha, query.shared) {
			secrets.Blind = blind
		}
	}
	r.decapsulated[alpha], r.listO = secrets, append(r.listO, alpha)
	return secrets, true
}

func (r *reduction) HashStar(encoded []byte) rokem.Keys {
	shared := string(encoded)
	if keys, done := r.hashed[shared]; done {
		return keys
	}
	if r.alpha != "" && r.isSecret(honest, r.alpha, shared) {
		r.bad = r.element(shared)
	}
	keys := r.fresh().Keys
	for _, layer := range r.listY {
		if r.isSecret(layer.key, layer.alpha, shared) {
			keys = layer.Keys
		}
	}
	for _, alpha := range r.listO {
		if r.isSecret(honest, alpha, shared) {
			keys = r.decapsulated[alpha].Keys
		}
	}
	r.hashed[shared], r.listH = keys, append(r.listH, shared)
	return keys
}

func (r *reduction) HashB(alpha, shared []byte) seed.Seed {
	query := pair{string(alpha), string(shared)}
	if blind, done := r.listB[query]; done {
		return blind
	}
	blind := r.fresh().Blind
	if r.isSecret(honest, query.alpha, query.shared) {
		if query.alpha == r.alpha {
			r.bad = r.element(query.shared)
		}
		if secrets, done := r.decapsulated[query.alpha]; done {
			blind = secrets.Blind
		}
	}
	for _, layer := range r.listY {
		if layer.alpha == query.alpha && r.isSecret(layer.key, layer.alpha, query.shared) {
			blind = layer.Blind
		}
	}
	r.listB[query] = blind
	return blind
}
