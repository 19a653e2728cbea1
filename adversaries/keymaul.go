package adversaries

import (
	"bytes"
	"slices"
	"strconv"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

func keyMaul() lab.Adversary {
	return lab.Adversary{
		Name: "key-maul",
		Summary: "finds alpha and its group, and submits what may give the same key: " +
			"other encodings, its negation, or its sum with a point of low order",
		Found:   "another encoding of alpha gives the same keys, and slips past the replay list",
		Code:    reports.CodeHeaderForged,
		Matches: slices.Concat(forward(maulInOnion, looseKeys(), middle, exit), game.KEM.By(maulInKEM, looseKeys())),
	}
}

func maulInOnion(l game.Onions) game.Strategy {
	shapes, changes := shape.For(l.Lab), probe.KeyChanges(needKeys(l.Lab))
	attack := search.Attack{Variants: len(changes), PerShape: (len(changes) + shape.Kinds - 1) / shape.Kinds}
	attack.Try = func(o game.Onion, at shape.Scene, variant int) search.Signs {
		changed := changes[variant].Apply(at.Packet)
		accepted := !bytes.Equal(changed, at.Packet) && at.Continues(o.Proc(at.Party, changed))
		return search.Signs{}.AddCertain(accepted, changes[variant].Name+": the relay accepts the changed header")
	}
	strategy, worst, found := attack.Strategy(l, shapes)
	if found {
		if w, shown := probe.Shrink(l.Lab, worst.Site, probe.JudgeHeader, changes[worst.Variant]); shown {
			l.Claim = probe.Recoded(w, reports.CodeHeaderForged).Finding
		}
	}
	return strategy
}

func maulInKEM(l game.KEMs) game.KEMStrategy {
	samples := make([][]byte, curve.Samples)
	for i := range samples {
		samples[i] = l.Group.Base(l.Group.Scalar(seed.FromText(strconv.Itoa(i)))).Bytes()
	}
	size := l.Group.Size()
	changes := probe.KeyChanges(append(curve.Locate(samples, 0, size), curve.Unknown(0, size)))
	l.Claim.Spots, l.Claim.Part = []reports.Spot{{Size: size}}, fault.InKey
	return func(o *kem.Oracles) bool {
		c, j := kemChallenge(o)
		return slices.ContainsFunc(changes, func(change search.Change) bool {
			secrets, ok := o.Decapsulate(change.Apply(c.Alpha))
			return seen(o, ok && secrets.Keys == c.Layers[j].Keys, change.Name+" decapsulates to the challenge's keys")
		})
	}
}
