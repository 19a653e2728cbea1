// Package kem is the challenger of Sphinx-KEM-IND-CCA, on the key encapsulation
// that the reference Sphinx runs. The adversary gets the keys of every layer of
// an onion, and must say whether those of one honest relay are real (b=0) or
// random (b=1).
//
// An adversary is a function that takes [*Oracles] and returns a bit. Run it
// through the field PlayKEM of games.Adversary. As in package challenger, a call
// that is refused does not return, and the trial is reported as an error.
package kem

import (
	"fmt"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
)

// Keys is the output of h_*: the keys of the PRG ρ, the MAC μ and the PRP π.
type Keys struct{ Rho, Mu, Pi [32]byte }

// An Exponent is 256 bits that the group maps to a power.
type Exponent [32]byte

// Secrets is all that a relay derives from one encapsulation.
type Secrets struct {
	Keys  Keys
	Blind Exponent // takes this layer's alpha to the next
}

// A Challenge is what steps 6 and 7 give the adversary.
type Challenge struct {
	First []byte // α_0
	Alpha []byte // α_j
	// Layers holds h_*(s_i) and b_i for each layer. Layer j is the challenge,
	// and the others are the auxiliary information.
	Layers []Secrets
}

// Oracles is the adversary's side of the game. Group elements are byte strings.
type Oracles kemworld.Seat

func (o *Oracles) behind() *kemworld.Table { return kemworld.Behind(kemworld.Seat(*o)) }

func public(s rokem.Secrets) Secrets { return Secrets{Keys(s.Keys), Exponent(s.Blind)} }

// MaxPath returns how many layers a challenge may have.
func (o *Oracles) MaxPath() int { return o.behind().Info.MaxPath }

// IntN returns a random number from 0 to n-1. Use no other source than this and
// [Oracles.RandomExponent], or a seed will not reproduce the run.
func (o *Oracles) IntN(n int) int { return o.behind().Rand.IntN(n) }

// RandomExponent draws a uniform exponent.
func (o *Oracles) RandomExponent() Exponent { return Exponent(o.behind().Rand.Seed()) }

// Notef says what the adversary found. The report quotes the note of a winning trial.
func (o *Oracles) Notef(format string, args ...any) { o.behind().Note(fmt.Sprintf(format, args...)) }

// Base raises the generator to x.
func (o *Oracles) Base(x Exponent) []byte {
	g := o.behind().Group
	return o.encode(g.Base(g.Scalar(seed.Seed(x))))
}

// Exp raises an element to x. It returns nil for what is no element.
func (o *Oracles) Exp(element []byte, x Exponent) []byte {
	e, err := o.decode(element)
	if err != nil {
		return nil
	}
	return o.encode(e.Exp(o.behind().Group.Scalar(seed.Seed(x))))
}

func (o *Oracles) encode(e group.Element) []byte {
	b := e.Bytes()
	o.behind().Decoded[string(b)] = e
	return b
}

func (o *Oracles) decode(b []byte) (group.Element, error) {
	t := o.behind()
	if e, known := t.Decoded[string(b)]; known {
		return e, nil
	}
	e, err := t.Group.Decode(b)
	if err == nil {
		t.Decoded[string(b)] = e
	}
	return e, err
}
