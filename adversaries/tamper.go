package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/scheme"
)

func tamper() lab.Adversary {
	return lab.Adversary{
		Name:    "tamper",
		Summary: "changes each payload byte of onions and replies; none may be delivered",
		Found:   "a changed payload is delivered",
		Fix:     "check integrity at the exit and at the sender, with a wide-block cipher or a MAC over the whole payload",
		Matches: in(lab.Robustness, variant("payload=stream")),
		Check: func(k *challenger.Kit, index int) bool {
			j := newJourney(k)
			needPayload(k, j.layers[0])
			header := k.Info().HeaderSize
			delivered := func(i, offset, bit int) bool {
				p := probe{header + offset, bit}
				kind := j.finish(i, p.apply(j.layers[i])).Kind
				return seen(k, kind == scheme.Exit || kind == scheme.Reply,
					p.describe(k.Info())+" was flipped before "+roleOf(j.Challenge, i)+", and the message was still delivered")
			}
			// Every byte is tried at the end of each path, and one at any hop.
			// Four rounds of the stride get to all eight bits.
			bit := index / stride % 4
			ends := []int{j.exit()}
			if len(j.Back) > 0 {
				ends = append(ends, len(j.relays)-1)
			}
			for _, i := range ends {
				for _, offset := range strided(k, index, len(j.layers[i])-header) {
					if delivered(i, offset, bit) || delivered(i, offset, bit+4) {
						return true
					}
				}
			}
			i := k.IntN(len(j.relays))
			return len(j.layers[i]) > header && delivered(i, k.IntN(len(j.layers[i])-header), k.IntN(8))
		},
	}
}
