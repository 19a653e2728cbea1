// Package kem is the game Sphinx-KEM-IND-CCA.
package kem

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/group"
	"example.com/sphinxgames/internal/rokem"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
)

// A Challenge is what steps 6 and 7 give the adversary.
type Challenge struct {
	First []byte // α_0
	Alpha []byte // α_j
	// Layers holds h_*(s_i) and b_i for each layer. Layer j is the challenge,
	// and the others are the auxiliary information.
	Layers []rokem.Secrets
}

// A World answers the adversary: the real challenger, or a reduction that
// simulates it. It is asked only what has passed the game's checks.
type World interface {
	PublicKey() []byte
	// Decapsulate reports false for what is no group element.
	Decapsulate(alpha []byte) (rokem.Secrets, bool)
	HashStar(shared []byte) rokem.Keys
	HashB(alpha, shared []byte) seed.Seed
	// Challenge gets all n keys, with PK at position j.
	Challenge(keys [][]byte, j int) Challenge
}

// Oracles is the adversary's side of the game.
type Oracles struct {
	*challenger.Kit
	Group group.Group

	t          *trial.T
	world      World
	challenged []byte // α_j
}

// Play runs an adversary, whose output is step 9.
func Play(t *trial.T, g group.Group, w World, adversary func(*Oracles) bool) bool {
	o := &Oracles{Kit: challenger.NewKit(t), Group: g, t: t, world: w}
	t.Log(o.PublicKey(), "the public key is %s", trial.Brief(o.PublicKey()))
	output := adversary(o)
	if o.challenged == nil {
		t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
	}
	return output
}

// RandomScalar draws an exponent from the adversary's randomness.
func (o *Oracles) RandomScalar() group.Scalar {
	return o.Group.Scalar(seed.Seed(o.Random(len(seed.Seed{}))))
}

// Element decodes what the challenger has given out.
func (o *Oracles) Element(b []byte) group.Element {
	e, err := o.Group.Decode(b)
	if err != nil {
		o.t.Abortf("%s is %w", trial.Brief(b), err)
	}
	return e
}

// PublicKey is step 1.
func (o *Oracles) PublicKey() []byte { return bytes.Clone(o.world.PublicKey()) }

// Decapsulate is the oracle of steps 2 and 8. It refuses α_j, which the printed
// definition forgets to, and whatever is no group element.
func (o *Oracles) Decapsulate(alpha []byte) (secrets rokem.Secrets, ok bool) {
	if o.challenged == nil || !bytes.Equal(alpha, o.challenged) {
		secrets, ok = o.world.Decapsulate(alpha)
	}
	if ok {
		o.t.Log(alpha, "Decapsulate(%s) gives keys %s and blinding %s", trial.Brief(alpha), trial.Brief(secrets.Keys.Rho[:]), trial.Brief(secrets.Blind[:]))
	} else {
		o.t.Log(alpha, "Decapsulate(%s) is refused", trial.Brief(alpha))
	}
	return secrets, ok
}

// HashStar is the random oracle h_*.
func (o *Oracles) HashStar(shared []byte) rokem.Keys {
	keys := o.world.HashStar(shared)
	o.t.Log(nil, "h_*(%s) gives keys %s", trial.Brief(shared), trial.Brief(keys.Rho[:]))
	return keys
}

// HashB is the random oracle h_b.
func (o *Oracles) HashB(alpha, shared []byte) seed.Seed {
	blind := o.world.HashB(alpha, shared)
	o.t.Log(nil, "h_b(%s, %s) gives blinding %s", trial.Brief(alpha), trial.Brief(shared), trial.Brief(blind[:]))
	return blind
}

// Challenge is steps 3 to 7. The honest key goes in among the others at
// position j, counted from 0.
func (o *Oracles) Challenge(others [][]byte, j int) Challenge {
	if err := o.check(others, j); err != nil {
		o.t.Abortf("the challenge is refused: %w", err)
	}
	c := o.world.Challenge(slices.Insert(slices.Clone(others), j, o.PublicKey()), j)
	o.challenged = bytes.Clone(c.Alpha)
	o.t.Log(c.Alpha, "Challenge at layer %d of %d: alpha %s with keys %s", j, len(c.Layers), trial.Brief(c.Alpha), trial.Brief(c.Layers[j].Keys.Rho[:]))
	return c
}

// check is step 4.
func (o *Oracles) check(others [][]byte, j int) error {
	switch n := len(others) + 1; {
	case o.challenged != nil:
		return fmt.Errorf("there is only one")
	case n > o.t.Info.MaxPath:
		return fmt.Errorf("the path has %d relays, but the scheme allows %d", n, o.t.Info.MaxPath)
	case j < 0 || j >= n:
		return fmt.Errorf("position j=%d is not on a path of %d relays", j, n)
	case n == 1:
		return nil
	}
	seen := map[string]string{o.canonical(o.Element(o.PublicKey())): "the challenger's public key"}
	for i, key := range others {
		y, err := o.Group.Decode(key)
		if err != nil {
			return fmt.Errorf("key %d is %w", i, err)
		}
		id := o.canonical(y)
		if earlier, repeated := seen[id]; repeated {
			return fmt.Errorf("key %d repeats %s", i, earlier)
		}
		seen[id] = fmt.Sprint("key ", i)
	}
	return nil
}

// canonical is equal for keys that act alike, even where encodings are not unique.
func (o *Oracles) canonical(y group.Element) string {
	if _, prime := o.Group.(group.Prime); !prime {
		y = y.Exp(o.Group.Scalar(seed.FromText("canonical")))
	}
	return string(y.Bytes())
}
