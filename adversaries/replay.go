package adversaries

import (
	"bytes"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func replay() lab.Adversary {
	attack := atHonestRelay(taggable, func(o game.Onion, at shape.Scene) bool {
		first, second := o.Proc(at.Party, tagged(at.Packet)), o.Proc(at.Party, tagged(at.Packet))
		return second.Kind == scheme.Forward && bytes.Equal(first.Packet, second.Packet)
	})
	return lab.Adversary{
		Name:     "replay",
		Summary:  "submits one tagged packet twice, and compares the answers",
		Found:    "a replayed packet is answered the same way twice only in the real world",
		Code:     reports.CodeFlawedGame,
		Included: lab.WithGame,
		Matches:  game.TLU.By(attack, underRules(world.NoReplayList), middle),
	}
}
