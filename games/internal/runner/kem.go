package runner

import (
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/trial"
)

func (e *experiment) kem() rokem.KEM { return e.blocks("this game needs the scheme's KEM").KEM }

func bindKEM(e *experiment, s *session) player {
	k := e.kem()
	strategy := e.prepareKEM(s.Lab, k.Group)
	return func(t *trial.T, b, _ int) bool { return kemworld.Play(t, k.Group, kemworld.Real(t, k, b), strategy) }
}

func (e *experiment) prepareKEM(l *lab.Lab, g group.Group) func(*kem.Oracles) bool {
	l.Group = g
	return e.adversary.KEM(l)
}

// againstSimulation plays the challenger, with a random bit, as world 0.
func againstSimulation(k rokem.KEM, strategy func(*kem.Oracles) bool, simulate func(*trial.T) bool) player {
	return func(t *trial.T, w, _ int) bool {
		if w == 1 {
			return simulate(t)
		}
		return kemworld.Play(t, k.Group, kemworld.Real(t, k, t.Secret.Derive("b").Stream().IntN(2)), strategy)
	}
}

func bindDDH(e *experiment, s *session) player {
	k := e.kem()
	prime, ok := k.Group.(group.Prime)
	if !ok {
		trial.Abort(trial.NotApplicable("the reduction inverts exponents, so it needs a group of prime order"))
	}
	strategy := e.prepareKEM(s.Lab, prime)
	return againstSimulation(k, strategy, func(t *trial.T) bool { return guess(t, prime, strategy) })
}

// inGapGroup moves the scheme's KEM to BLS12-381, unless its own group has a DDH oracle.
func inGapGroup(e *experiment, l *lab.Lab) (rokem.KEM, group.Gap) {
	k := e.kem()
	gap, ok := k.Group.(group.Gap)
	if !ok {
		gap, l.Reach = group.BLS12381(), "played in BLS12-381, because nobody knows a DDH oracle for the scheme's own group"
	}
	return k.In(gap), gap
}

func bindGDH(e *experiment, s *session) player {
	k, gap := inGapGroup(e, s.Lab)
	strategy := e.prepareKEM(s.Lab, gap)
	return againstSimulation(k, strategy, func(t *trial.T) bool {
		output, _ := reduce(t, gap, strategy)
		return output
	})
}

func bindCDH(e *experiment, s *session) player {
	_, gap := inGapGroup(e, s.Lab)
	strategy := e.prepareKEM(s.Lab, gap)
	s.Finding.Text = "the reduction turns the adversary's win into g^(x1·x2), and the CDH challenger accepts it"
	return func(t *trial.T, _, _ int) bool {
		_, solved := reduce(t, gap, strategy)
		return solved
	}
}
