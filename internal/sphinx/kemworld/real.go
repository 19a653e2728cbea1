package kemworld

import (
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/trial"
)

type real struct {
	t      *trial.T
	kem    rokem.KEM
	b      int
	secret seed.Seed
	public []byte
}

// Real returns the challenger for the KEM that Sphinx itself runs.
func Real(t *trial.T, k rokem.KEM, b int) World {
	secret := t.Secret.Derive("SK")
	return &real{t, k, b, secret, k.Public(secret)}
}

func (r *real) PublicKey() []byte { return r.public }

func (r *real) Decapsulate(alpha []byte) (rokem.Secrets, bool) {
	if d := r.kem.Decapsulate(r.secret, alpha); d != nil {
		return d.Secrets, true
	}
	return rokem.Secrets{}, false
}

func (r *real) HashStar(shared []byte) rokem.Keys { return r.kem.HashStar(shared) }

func (r *real) HashB(alpha, shared []byte) seed.Seed { return r.kem.HashB(alpha, shared) }

func (r *real) Challenge(keys [][]byte, j int) Challenge {
	// Step 7: when b=1, layer j is random and the later layers build on it.
	replace := map[int]rokem.Secrets{}
	if r.b == 1 {
		replace[j] = rokem.RandomSecrets(r.t.Secret.Derive("layer j"))
	}
	// Step 5.
	layers, err := r.kem.Encapsulate(r.t.Secret.Derive("x'"), keys, replace)
	if err != nil {
		r.t.Abortf("the challenge is refused: %w", err)
	}
	c := Challenge{First: layers[0].Alpha, Alpha: layers[j].Alpha}
	for _, layer := range layers {
		c.Layers = append(c.Layers, layer.Secrets)
	}
	return c
}
