package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func replyTwice() lab.Adversary {
	printed := underRules(world.Printed)
	attack := atHonestRelay(repliable, func(o game.Onion, at shape.Scene) bool {
		first, second := at.Answer(o), o.Reply(at.Party, at.Packet, shape.Random.Reply(o.Kit))
		return second.Kind == scheme.Forward && bytes.Equal(o.Header(first.Packet), o.Header(second.Packet))
	})
	return lab.Adversary{
		Name:     "reply-twice",
		Summary:  "asks the honest exit for two replies to one onion, and compares their headers",
		Found:    "a second reply repeats the header of the first in one world only",
		Code:     reports.CodeFlawedGame,
		Included: lab.WithGame,
		Matches:  slices.Concat(game.TLU.By(attack, printed, exit), game.SLU.By(attack, printed, replyStart)),
	}
}
