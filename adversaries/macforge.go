package adversaries

import (
	"bytes"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/option"
)

func macForge() lab.Adversary {
	return lab.Adversary{
		Name:    "mac-forge",
		Summary: "changes beta in a new way on each try, and keeps gamma",
		Options: []option.Spec{option.Number("tries", 16, 1, 1<<16-1)},
		Found:   "the honest relay accepts a changed beta under the old gamma",
		Fix:     "use a MAC of at least 128 bits over all of beta, and compare all of it",
		Matches: forward(variant("mac=2"), middle, exit),
		Onion: func(l *lab.Lab) lab.Strategy {
			tries := l.Options.Number("tries")
			l.Finding.Spots = fieldSpot(l.Info, "gamma")
			return func(o *challenger.Oracles) bool {
				field := needField(o.Kit, "beta")
				c, packet := approach(o, l.Case, shape{})
				for try := 1; try <= tries; try++ {
					// The end of beta is for later hops, so this hop's routing survives.
					forged := bytes.Clone(packet)
					beta := part(forged, field)
					for i, rest := len(beta)-1, try; i >= 0 && rest > 0; i, rest = i-1, rest>>8 {
						beta[i] ^= byte(rest)
					}
					if continues(o.Proc(o.Honest(), forged), c) {
						o.Notef("try %d is accepted", try)
						return true
					}
				}
				return false
			}
		},
	}
}
