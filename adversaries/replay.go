package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replay() lab.Adversary {
	return lab.Adversary{
		Name:     "replay",
		Summary:  "submits one tagged packet twice, and compares the answers",
		Found:    "a replayed packet is answered the same way twice only in the real world",
		Fix:      "keep a list of the headers seen, and drop repeats",
		Standing: lab.WithGame,
		Matches:  at(world.TLU, underRules(world.NoReplayList), middle),
		Onion: func(l *lab.Lab) lab.Strategy {
			return func(o *challenger.Oracles) bool {
				_, packet := approach(o, l.Case, shape{})
				needPayload(o.Kit, packet)
				first, second := o.Proc(o.Honest(), tagged(packet)), o.Proc(o.Honest(), tagged(packet))
				return second.Kind == scheme.Forward && bytes.Equal(first.Packet, second.Packet)
			}
		},
	}
}
