package games

import (
	"example.com/sphinxgames/gdh"
	"example.com/sphinxgames/internal/challenger/kem"
	"example.com/sphinxgames/internal/group"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/rokem"
	"example.com/sphinxgames/internal/trial"
)

func (e *experiment) kem() rokem.KEM { return e.blocks("this game needs the scheme's KEM").KEM }

func (e *experiment) kemAdversary(o *kem.Oracles) bool { return e.adversary.KEM(o, e.options) }

func bindKEM(e *experiment, _ *lab.Lab) player {
	k := e.kem()
	return func(t *trial.T, b, _ int) bool { return kem.Play(t, k.Group, kem.Real(t, k, b), e.kemAdversary) }
}

// againstSimulation plays the challenger, with a random bit, as world 0.
func againstSimulation(e *experiment, k rokem.KEM, simulate func(*trial.T) bool) player {
	return func(t *trial.T, w, _ int) bool {
		if w == 1 {
			return simulate(t)
		}
		return kem.Play(t, k.Group, kem.Real(t, k, t.Secret.Derive("b").Stream().IntN(2)), e.kemAdversary)
	}
}

func bindDDH(e *experiment, _ *lab.Lab) player {
	k := e.kem()
	prime, ok := k.Group.(group.Prime)
	if !ok {
		trial.Abort(trial.NotApplicable("the reduction inverts exponents, so it needs a group of prime order"))
	}
	return againstSimulation(e, k, func(t *trial.T) bool { return gdh.Guess(t, prime, e.kemAdversary) })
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

func bindGDH(e *experiment, l *lab.Lab) player {
	k, gap := inGapGroup(e, l)
	return againstSimulation(e, k, func(t *trial.T) bool {
		output, _ := gdh.Reduce(t, gap, e.kemAdversary)
		return output
	})
}

func bindCDH(e *experiment, l *lab.Lab) player {
	_, gap := inGapGroup(e, l)
	l.Finding.Text = "the reduction turns the adversary's win into g^(x1·x2), and the CDH challenger accepts it"
	return func(t *trial.T, _, _ int) bool {
		_, solved := gdh.Reduce(t, gap, e.kemAdversary)
		return solved
	}
}
