package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/script"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/option"
)

func randomScript() lab.Adversary {
	return lab.Adversary{
		Name:    "random-script",
		Summary: "corrupts, sends, delivers, drops, replays, tags and replies at random, and compares with its own copy of the protocol",
		Options: []option.Spec{option.Number("steps", 36, 1, 10000)},
		Found:   "some script makes the ideal world act otherwise than the protocol",
		Matches: in(lab.UC, underRules(uc.NoTagging)),
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			steps := l.Options.Number("steps")
			return func(s *uc.Session) bool {
				drawn, contents := script.Draw(s.IntN, steps), seed.Seed(s.Random(len(seed.Seed{})))
				got := append(script.Run(s, drawn, contents), "nothing more")
				want := append(script.Run(s.Rehearse(), drawn, contents), "nothing more")
				if slices.Equal(got, want) {
					return false
				}
				i := 0
				for got[i] == want[i] {
					i++
				}
				s.Notef("observation %d is %q, where the protocol gives %q", i+1, got[i], want[i])
				return true
			}
		},
	}
}
