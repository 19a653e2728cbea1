// Package rokem is Sphinx's random-oracle KEM: the part that forms alpha and
// gives each relay its keys.
package rokem

import (
	"fmt"
	"slices"
	"sync"

	"golang.org/x/crypto/blake2b"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
)

// Keys is the output of h_*: the keys of the PRG ρ, the MAC μ and the PRP π.
type Keys struct{ Rho, Mu, Pi [32]byte }

// Secrets is all that a relay derives from one encapsulation.
type Secrets struct {
	Keys  Keys
	Blind seed.Seed // the blinding factor, as a seed for Group.Scalar
}

// RandomSecrets is what an ideal KEM would give.
func RandomSecrets(s seed.Seed) Secrets {
	r := s.Stream()
	return Secrets{Keys{r.Seed(), r.Seed(), r.Seed()}, r.Seed()}
}

// A Layer is one relay's encapsulation with its secrets.
type Layer struct {
	Alpha []byte
	Secrets
}

// A KEM is the RO-KEM in one group.
type KEM struct {
	Group    group.Group // change it with In
	HashStar func(shared []byte) Keys
	HashB    func(alpha, shared []byte) seed.Seed

	// A sender keeps the relays' keys decoded. Searches send one alpha thousands
	// of times, so a relay keeps its latest decapsulations.
	keys   *cache[group.Element]
	opened *cache[*Decapsulation]
}

// New returns the paper's KEM.
func New(g group.Group) KEM { return KEM{HashStar: HashStar, HashB: hashB}.In(g) }

// In returns the same KEM in another group.
func (k KEM) In(g group.Group) KEM {
	return KEM{g, k.HashStar, k.HashB, new(cache[group.Element]), new(cache[*Decapsulation])}
}

// HashStar is the random oracle h_*.
func HashStar(shared []byte) Keys {
	header := blake2b.Sum512(append([]byte("h_rho h_mu"), shared...))
	payload := blake2b.Sum256(append([]byte("h_pi"), shared...))
	return Keys{[32]byte(header[:32]), [32]byte(header[32:]), payload}
}

func hashB(alpha, shared []byte) seed.Seed {
	return blake2b.Sum256(slices.Concat([]byte("h_b"), []byte{byte(len(alpha))}, alpha, shared))
}

// Public returns the public key of a secret key.
func (k KEM) Public(secret seed.Seed) []byte {
	y := k.Group.Base(k.Group.Scalar(secret))
	encoded := y.Bytes()
	k.keys.add(encoded, y)
	return encoded
}

// Encapsulate returns a layer for each public key, starting from the exponent
// x. A layer with an entry in replace gets those secrets in place of the
// oracles' answers, and later layers build on them.
func (k KEM) Encapsulate(x seed.Seed, keys [][]byte, replace map[int]Secrets) ([]Layer, error) {
	layers := make([]Layer, len(keys))
	exponent := k.Group.Scalar(x)
	for i, key := range keys {
		y, err := k.decodeKey(key)
		if err != nil {
			return nil, fmt.Errorf("public key %d of %d is %w", i+1, len(keys), err)
		}
		alpha := k.Group.Base(exponent).Bytes()
		secrets, replaced := replace[i]
		if !replaced {
			secrets = k.derive(alpha, y.Exp(exponent).Bytes())
		}
		layers[i] = Layer{alpha, secrets}
		exponent = exponent.Times(k.Group.Scalar(secrets.Blind))
	}
	return layers, nil
}

func (k KEM) decodeKey(key []byte) (group.Element, error) {
	if y, known := k.keys.find(key); known {
		return y, nil
	}
	y, err := k.Group.Decode(key)
	if err == nil {
		k.keys.add(key, y)
	}
	return y, err
}

// A Decapsulation is what a relay gets from alpha. It must not be changed.
type Decapsulation struct {
	Layer
	Shared []byte
	// NextAlpha returns alpha blinded.
	NextAlpha func() []byte
}

// Decapsulate returns nil if alpha is no group element.
func (k KEM) Decapsulate(secret seed.Seed, alpha []byte) *Decapsulation {
	id := slices.Concat(secret[:], alpha)
	if d, known := k.opened.find(id); known {
		return d
	}
	element, err := k.Group.Decode(alpha)
	if err != nil {
		return nil
	}
	d := &Decapsulation{Shared: element.Exp(k.Group.Scalar(secret)).Bytes()}
	d.Layer = Layer{id[len(secret):], k.derive(alpha, d.Shared)}
	d.NextAlpha = sync.OnceValue(func() []byte { return element.Exp(k.Group.Scalar(d.Blind)).Bytes() })
	k.opened.add(id, d)
	return d
}

func (k KEM) derive(alpha, shared []byte) Secrets {
	return Secrets{k.HashStar(shared), k.HashB(alpha, shared)}
}
