package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/scheme"
)

func replayTag() lab.Adversary {
	return lab.Adversary{
		Name:    "replay-tag",
		Summary: "checks that every accepted form of a header has one replay tag, and that different onions do not",
		Found:   "the replay filter's tag does not identify an onion",
		Fix:     "derive the tag from the shared secret, not from bytes of the packet",
		Matches: in(lab.Robustness, variant("bug=alpha-replay-tag")),
		Check: func(k *challenger.Kit, index int) bool {
			c := ownOnion(k, min(k.Info().MinPath+k.IntN(2), k.Info().MaxPath), 0)
			relay := c.Path[0]
			packet, _ := k.Form(c)
			original := k.Process(relay, packet)
			if len(original.ReplayTag) == 0 && original.Kind != scheme.Drop {
				k.Skip("the scheme gives no replay tag")
			}
			other, _ := k.Form(c)
			if seen(k, bytes.Equal(k.Process(relay, other).ReplayTag, original.ReplayTag), "two onions have the same tag, so the second would be dropped") {
				return true
			}

			slips := func(form []byte, how string) bool {
				out := k.Process(relay, form)
				sameOnion := out.Kind == original.Kind && bytes.Equal(out.Next, original.Next)
				return seen(k, sameOnion && !bytes.Equal(out.ReplayTag, original.ReplayTag), how+": the relay accepts it with a new tag")
			}
			var probes []probe
			if alpha, named := findField(k.Info(), "alpha"); named {
				probes = reencodings(alpha.Offset, alpha.Size)
			}
			header := k.Info().HeaderSize
			if len(packet) > header {
				probes = append(probes, probe{header + k.IntN(len(packet)-header), k.IntN(8)})
			}
			for _, bit := range strided(k, index, 8*header) {
				probes = append(probes, probe{bit / 8, bit % 8})
			}
			for _, p := range probes {
				if slips(p.apply(packet), p.describe(k.Info())) {
					return true
				}
			}
			return slips(packet, "the same packet again")
		},
	}
}
