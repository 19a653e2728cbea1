package kem

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/trial"
)

// PublicKey is step 1.
func (o *Oracles) PublicKey() []byte { return bytes.Clone(o.behind().World.PublicKey()) }

// Decapsulate is the oracle of steps 2 and 8. It refuses α_j, which the printed
// definition forgets to, and whatever is no group element.
func (o *Oracles) Decapsulate(alpha []byte) (Secrets, bool) {
	t := o.behind()
	if t.Challenged == nil || !bytes.Equal(alpha, t.Challenged) {
		if s, ok := t.World.Decapsulate(alpha); ok {
			t.Log(alpha, "Decapsulate(%s) gives keys %s and blinding %s",
				trial.Brief(alpha), trial.Brief(s.Keys.Rho[:]), trial.Brief(s.Blind[:]))
			return public(s), true
		}
	}
	t.Log(alpha, "Decapsulate(%s) is refused", trial.Brief(alpha))
	return Secrets{}, false
}

// HashStar is the random oracle h_*.
func (o *Oracles) HashStar(shared []byte) Keys {
	t := o.behind()
	keys := t.World.HashStar(shared)
	t.Log(nil, "h_*(%s) gives keys %s", trial.Brief(shared), trial.Brief(keys.Rho[:]))
	return Keys(keys)
}

// HashB is the random oracle h_b.
func (o *Oracles) HashB(alpha, shared []byte) Exponent {
	t := o.behind()
	blind := t.World.HashB(alpha, shared)
	t.Log(nil, "h_b(%s, %s) gives blinding %s", trial.Brief(alpha), trial.Brief(shared), trial.Brief(blind[:]))
	return Exponent(blind)
}

// Challenge is steps 3 to 7, and is asked for once. The honest key goes in among
// the others at position j, counted from 0.
func (o *Oracles) Challenge(others [][]byte, j int) Challenge {
	t := o.behind()
	if err := o.check(others, j); err != nil {
		t.Abortf("the challenge is refused: %w", err)
	}
	given := t.World.Challenge(slices.Insert(slices.Clone(others), j, o.PublicKey()), j)
	t.Challenged = bytes.Clone(given.Alpha)
	c := Challenge{First: bytes.Clone(given.First), Alpha: bytes.Clone(given.Alpha)}
	for _, layer := range given.Layers {
		c.Layers = append(c.Layers, public(layer))
	}
	t.Log(c.Alpha, "Challenge at layer %d of %d: alpha %s with keys %s",
		j, len(c.Layers), trial.Brief(c.Alpha), trial.Brief(c.Layers[j].Keys.Rho[:]))
	return c
}

// check is step 4.
func (o *Oracles) check(others [][]byte, j int) error {
	switch n := len(others) + 1; {
	case o.behind().Challenged != nil:
		return errors.New("there is only one")
	case n > o.MaxPath():
		return fmt.Errorf("the path has %d relays, but the scheme allows %d", n, o.MaxPath())
	case j < 0 || j >= n:
		return fmt.Errorf("position j=%d is not on a path of %d relays", j, n)
	case n == 1:
		return nil
	}
	own, _ := o.canonical(o.PublicKey())
	seen := map[string]string{own: "the challenger's public key"}
	for i, key := range others {
		id, err := o.canonical(key)
		if err != nil {
			return fmt.Errorf("key %d is %w", i, err)
		}
		if earlier, repeated := seen[id]; repeated {
			return fmt.Errorf("key %d repeats %s", i, earlier)
		}
		seen[id] = fmt.Sprint("key ", i)
	}
	return nil
}

// canonical is equal for keys that act alike, even where encodings are not unique.
func (o *Oracles) canonical(key []byte) (string, error) {
	y, err := o.decode(key)
	if err != nil {
		return "", err
	}
	g := o.behind().Group
	if _, prime := g.(group.Prime); !prime {
		y = y.Exp(g.Scalar(seed.FromText("canonical")))
	}
	return string(y.Bytes()), nil
}
