package adversaries

import (
	"example.com/sphinxgames/adversaries/internal/script"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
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
		Matches: game.UC.By(runScripts, underRules(uc.NoTagging)),
	}
}

func runScripts(l game.Sessions) func(*uc.Session) bool {
	return func(s *uc.Session) bool {
		drawn, contents := script.Draw(s.IntN, l.Options.Number("steps")), seed.Seed(s.Random(len(seed.Seed{})))
		got := append(script.Run(s, drawn, contents), "nothing more")
		want := append(script.Run(s.Rehearse(), drawn, contents), "nothing more")
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				s.Notef("observation %d is %q, where the protocol gives %q", i+1, got[i], want[i])
				return true
			}
		}
		return false
	}
}
