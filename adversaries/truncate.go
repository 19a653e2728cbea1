package adversaries

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/scheme"
)

func truncate() lab.Adversary {
	return lab.Adversary{
		Name:     "truncate",
		Summary:  "cuts a byte off the packet; tests that the challenger drops what a relay would",
		Found:    "the honest relay answers a short packet in one world only",
		Standing: lab.WithGame,
		Matches:  forward(nil, middle, exit),
		Onion: func(l *lab.Lab) lab.Strategy {
			return func(o *challenger.Oracles) bool {
				_, packet := approach(o, l.Case, shape{})
				return o.Proc(o.Honest(), allButLast(packet)).Kind != scheme.Drop
			}
		},
	}
}
