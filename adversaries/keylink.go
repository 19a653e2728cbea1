package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/curve"
	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func keyLink() lab.Adversary {
	unblinded := small("blinding=off")
	return lab.Adversary{
		Name:    "key-link",
		Summary: "compares alpha before and after the honest relay",
		Found:   "alpha is unchanged across the honest relay, which links the two layers",
		Code:    reports.CodeLeakInKey,
		Matches: slices.Concat(
			forward(compareKeys, unblinded, middle), game.SLU.By(compareKeys, unblinded, replyRelay), game.KEM.By(compareInKEM, unblinded)),
	}
}

func compareKeys(l game.Onions) game.Strategy {
	var key curve.Key
	shapes := func(l *lab.Lab) shape.List {
		list := shape.For(l)
		key = needKeys(l)[0]
		l.Claim.Spots = []reports.Spot{{Offset: key.Offset, Size: key.Size}}
		return list
	}
	return atHonestRelay(shapes, func(o game.Onion, at shape.Scene) bool {
		after := shape.Expect(o.Kit, o.Proc(at.Party, at.Packet), scheme.Forward).Packet
		return bytes.Equal(part(at.Packet, key.Offset, key.Size), part(after, key.Offset, key.Size))
	})(l)
}

func compareInKEM(game.KEMs) game.KEMStrategy {
	return func(o *kem.Oracles) bool {
		c, j := kemChallenge(o)
		return bytes.Equal(c.Alpha, o.Exp(c.Alpha, c.Layers[j].Blind))
	}
}

func needKeys(l *lab.Lab) []curve.Key {
	keys := probe.Keys(l)
	if len(keys) == 0 {
		l.Skip(`the scheme names no header field "alpha", and its header holds no element of a known group`)
	}
	return keys
}
