// Package gdh runs the paper's reduction from Sphinx-KEM-IND-CCA to Gap
// Diffie-Hellman, and beside it the best that can be done with DDH alone.
//
// Play them through package games, as "kem-gdh", "kem-ddh" and "cdh".
package gdh

import (
	"bytes"

	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/trial"
)

// Reduce runs a KEM adversary inside the paper's reduction, and reports whether
// that solved a fresh CDH challenge.
//
// Deprecated: It is exported for the runner. Play "kem-gdh" or "cdh" with games.Check.
func Reduce(t *trial.T, g group.Gap, adversary func(*kem.Oracles) bool) (output, solved bool) {
	challenge, check := newCDH(g, t.Secret.Derive("CDH"))
	r := newReduction(challenge, g.DDH, t.Secret.Derive("reduction"))
	r.printed = t.Printed
	output = kemworld.Play(t, g, r, adversary)
	if r.bad == nil {
		t.Log(nil, "the bad flag is not set, so the reduction has no answer")
		return output, false
	}
	solved = check(r.bad)
	t.Log(r.bad.Bytes(), "the bad flag is set; the reduction answers %s, and the CDH challenger says %t",
		trial.Brief(r.bad.Bytes()), solved)
	return output, solved
}

// Guess runs a KEM adversary inside a reduction that has no DDH oracle.
//
// Deprecated: It is exported for the runner. Play "kem-ddh" with games.Check.
func Guess(t *trial.T, g group.Prime, adversary func(*kem.Oracles) bool) bool {
	challenge, _ := newCDH(g, t.Secret.Derive("CDH"))
	return kemworld.Play(t, g, newGuesser(challenge, t.Secret.Derive("reduction")), adversary)
}

// A cdh is the challenge (g, g^x1, g^x2). It is all that a reduction gets: the
// exponents stay in the closure that checks the answer.
type cdh struct {
	group     group.Prime
	g, x1, x2 group.Element
}

func newCDH(g group.Prime, from seed.Seed) (challenge cdh, check func(group.Element) bool) {
	x1, x2 := g.Scalar(from.Derive("x1")), g.Scalar(from.Derive("x2"))
	return cdh{g, g.Base(g.Scalar(group.One)), g.Base(x1), g.Base(x2)},
		func(answer group.Element) bool { return bytes.Equal(answer.Bytes(), g.Base(x1.Times(x2)).Bytes()) }
}
