package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func replyShape() lab.Adversary {
	return lab.Adversary{
		Name:    "reply-shape",
		Summary: "holds a reply beside a forward onion on the same path",
		Found:   "a reply does not look like a forward onion",
		Code:    reports.CodeLeak,
		Tests:   []string{hybrid.None},
		Matches: slices.Concat(
			game.SLU.By(readReplies, small("reply=plain"), replyStart),
			game.SLU.By(readReplies, small("bug=keystream-reuse"), replyRelay)),
	}
}

func readReplies(l game.Onions) game.Strategy {
	strategy, worst, found := search.Attack{Try: compareWithForward}.Strategy(l, shape.For(l.Lab))
	if worst.Hop++; found {
		l.Own(1, func(_ int, k *lab.Kit) {
			at := shape.Site{Shape: worst.With(shape.Random), Hop: worst.Hop}.Reach(k)
			if forward := formOver(k.Kit, at.Onion.Choice, at.Onion.Back[at.Hop-at.N:], nil); len(forward) != len(at.Packet) {
				l.Claim = reports.CodeLeakByLength.Finding(l.Claim.Text + ": it has another length")
			}
		})
		l.Claim.Example = worst.Example(l.Lab)
	}
	return strategy
}

func compareWithForward(o game.Onion, at shape.Scene, _ int) search.Signs {
	var out scheme.Outcome
	if at.JBack == 0 {
		out = at.Answer(o)
	} else {
		out = o.Proc(at.Party, at.Packet)
	}
	reply, forward := shape.Expect(o.Kit, out, scheme.Forward).Packet, formOver(o.Kit, at.Choice, at.Choice.Back[at.JBack:], nil)
	// The last layer is the one that holds the padding.
	lastOf := func(packet []byte) []byte { return shape.Expect(o.Kit, at.Follow(o, packet), scheme.Forward).Packet }
	lastReply, lastForward := lastOf(reply), lastOf(forward)
	otherZeros := func(a, b []byte) bool { return distance(zerosInRuns(a), zerosInRuns(b)) > runNoise }
	return search.Signs{}.
		Add(len(reply) != len(forward) || len(lastReply) != len(lastForward), "the reply has another length").
		Add(probe.Shares(reply, at.Reply) || probe.Shares(lastReply, at.Reply), "the reply's message is in the clear").
		Add(otherZeros(reply, forward) || otherZeros(lastReply, lastForward), "the reply has other runs of zeros")
}

// formOver forms the contents of c over the end of one of its paths, and returns
// the layer for the first of those relays. Corrupt relays before them make up the
// length that the format needs.
func formOver(k *challenger.Kit, c trial.Choice, end, back []scheme.Relay) []byte {
	whole, data := c.Path, c.PathData
	if len(c.Back) > 0 && bytes.Equal(last(end).Name, last(c.Back).Name) {
		whole, data = c.Back, c.BackData
	}
	length := max(len(end), k.Info().MinPath)
	if k.Extras().Layered {
		length = len(whole)
	}
	own := shape.Shape{N: length - len(end)}.Own(k)
	before := own.Path
	own.Message, own.Receiver, own.Path, own.Back = c.Message, c.Receiver, slices.Concat(before, end), back
	if data != nil {
		own.PathData = slices.Concat(own.PathData, data[len(whole)-len(end):])
	}
	if back != nil {
		own.BackData = c.BackData
	}
	packet, _ := k.Form(own)
	return shape.Must(k, trial.Route{Choice: lab.Choice(own)}.Walk(k, 0, len(before), packet)).Next
}
