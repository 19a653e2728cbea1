package adversaries

import (
	"bytes"
	"slices"
	"strconv"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// looseKeys is a Sphinx whose alpha has several encodings.
func looseKeys() *lab.Control {
	return &lab.Control{Sphinx: "group=x25519", ByTag: "bug=alpha-replay-tag"}
}

func keyMaul() lab.Adversary {
	return lab.Adversary{
		Name:    "key-maul",
		Summary: "finds alpha and its group, and submits what may give the same key: other encodings, its negation, or its sum with a point of low order",
		Found:   "another encoding of alpha gives the same keys, and slips past the replay list",
		Fix:     "accept one encoding of each element, or derive the keys from alpha's bytes too",
		Kind:    fault.Header,
		Matches: slices.Concat(forward(looseKeys(), middle, exit), in(lab.KEM, looseKeys())),
		Onion:   maulInOnion,
		KEM:     maulInKEM,
	}
}

func maulInOnion(l *lab.Lab) lab.Strategy {
	shapes, changes := shape.For(l), probe.KeyChanges(needKeys(l))
	strategy, worst := shape.Attack{Variants: len(changes), PerShape: (len(changes) + shape.Kinds - 1) / shape.Kinds, Begin: func(o *challenger.Oracles, s shape.Shape) shape.Try {
		at := s.Approach(o, l.Case)
		return func(o *challenger.Oracles, variant int) shape.Signs {
			changed := changes[variant].Apply(at.Packet)
			accepted := !bytes.Equal(changed, at.Packet) && at.Continues(o.Proc(at.Party, changed))
			return shape.Signs{}.Add(accepted, changes[variant].Describe(l, len(changed))+": the relay accepts the changed header")
		}
	}}.Strategy(l, shapes)
	if worst.Lead > 0 {
		if f, shown := probe.Diagnose(l, siteOf(l, worst), probe.JudgeHeader, changes[worst.Variant]); shown {
			f.Fix = l.Finding.Fix
			l.Finding = f
		}
	}
	return strategy
}

func maulInKEM(l *lab.Lab) func(*kem.Oracles) bool {
	samples := make([][]byte, curve.Samples)
	for i := range samples {
		samples[i] = l.Group.Base(l.Group.Scalar(seed.FromText(strconv.Itoa(i)))).Bytes()
	}
	size := l.Group.Size()
	changes := probe.KeyChanges(append(curve.Locate(samples, 0, size), curve.Unknown(0, size)))
	l.Finding.Spots = []reports.Spot{{Size: size}}
	return func(o *kem.Oracles) bool {
		c, j := kemChallenge(o)
		return slices.ContainsFunc(changes, func(change probe.Change) bool {
			secrets, ok := o.Decapsulate(change.Apply(c.Alpha))
			return seen(o, ok && secrets.Keys == c.Layers[j].Keys, change.Describe(l, size)+" decapsulates to the challenge's keys")
		})
	}
}
