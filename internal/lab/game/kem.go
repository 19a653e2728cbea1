package game

import (
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/gdh"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/kemworld"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

//lint:file-ignore SA1019 The reductions are deprecated for users, and exported for this file.

// KEMs is the lab of a game on the KEM, and a KEMStrategy plays one of its trials.
type (
	KEMs        = lab.In[*kem.Oracles]
	KEMStrategy = func(*kem.Oracles) bool
	kemTrial    = lab.Trial[*kem.Oracles]
)

var simulated = []string{"the challenger", "the simulation"}

// The KEM game, and its reductions.
var (
	KEM    = onKEM("kem", twoWorlds, openKEM, "Sphinx-KEM-IND-CCA: one layer's keys look random, given all the others")
	KEMDDH = onKEM("kem-ddh", simulated, openDDH, "the KEM challenger against a reduction that has no DDH oracle")
	KEMGDH = onKEM("kem-gdh", simulated, openGDH, "the KEM challenger against the paper's reduction to Gap Diffie-Hellman")
	CDH    = onKEM("cdh", oneWorld, openCDH, "how often that reduction turns a KEM adversary into a solution of CDH")
)

// Blocks returns the parts of the reference Sphinx, and skips the row for any other scheme.
func Blocks(s scheme.Scheme, need string) *format.Format {
	holder, ok := s.(format.Holder)
	if !ok {
		trial.Abort(trial.NotApplicable(need + ", which only the reference Sphinx lays open"))
	}
	return holder.Blocks()
}

func onKEM(name string, worlds []string, open func(*lab.Lab, rokem.KEM) kemTrial, summary string) lab.Kind[*kem.Oracles] {
	g := &lab.Game{Name: name, Summary: summary, Suite: name == "kem"}
	return lab.Kind[*kem.Oracles]{Game: g, Worlds: worlds, Open: func(l *lab.Lab, hidden lab.Hidden) kemTrial {
		k := Blocks(hidden.Scheme, "this game needs the scheme's KEM").KEM
		l.Group = k.Group
		return open(l, k)
	}}
}

func openKEM(_ *lab.Lab, k rokem.KEM) kemTrial {
	return func(t *trial.T, b int, strategy KEMStrategy) bool {
		return kemworld.Play(t, k.Group, kemworld.Real(t, k, b), strategy)
	}
}

// againstSimulation plays the challenger, with a random bit, as world 0.
func againstSimulation(k rokem.KEM, simulate func(*trial.T, KEMStrategy) bool) kemTrial {
	return func(t *trial.T, w int, strategy KEMStrategy) bool {
		if w == 1 {
			return simulate(t, strategy)
		}
		return openKEM(nil, k)(t, t.Secret.Derive("b").Stream().IntN(2), strategy)
	}
}

func openDDH(l *lab.Lab, k rokem.KEM) kemTrial {
	prime, ok := k.Group.(group.Prime)
	if !ok {
		l.Skip("the reduction inverts exponents, so it needs a group of prime order")
	}
	return againstSimulation(k, func(t *trial.T, strategy KEMStrategy) bool { return gdh.Guess(t, prime, strategy) })
}

// gapGroup moves the row to BLS12-381, unless its own group has a DDH oracle.
func gapGroup(l *lab.Lab) group.Gap {
	gap, ok := l.Group.(group.Gap)
	if !ok {
		gap, l.Reach = group.BLS12381(), "played in BLS12-381, because nobody knows a DDH oracle for the scheme's own group"
	}
	l.Group = gap
	return gap
}

func openGDH(l *lab.Lab, k rokem.KEM) kemTrial {
	gap := gapGroup(l)
	return againstSimulation(k.In(gap), func(t *trial.T, strategy KEMStrategy) bool {
		output, _ := gdh.Reduce(t, gap, strategy)
		return output
	})
}

func openCDH(l *lab.Lab, _ rokem.KEM) kemTrial {
	gap := gapGroup(l)
	l.Claim.Text = "the reduction turns the adversary's win into g^(x1·x2), and the CDH challenger accepts it"
	return func(t *trial.T, _ int, strategy KEMStrategy) bool {
		_, solved := gdh.Reduce(t, gap, strategy)
		return solved
	}
}
