package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func replyShape() lab.Adversary {
	return lab.Adversary{
		Name:    "reply-shape",
		Summary: "holds a reply beside a forward onion on the same path",
		Found:   "a reply does not look like a forward onion",
		Fix:     "encrypt the reply's payload at the exit, and give replies the size and padding of forward onions",
		Kind:    fault.Leak,
		Matches: slices.Concat(at(world.SLU, variant("reply=plain"), replyStart), at(world.SLU, variant("bug=keystream-reuse"), replyRelay)),
		Tests:   []string{hybrid.None},
		Onion: func(l *lab.Lab) lab.Strategy {
			strategy, worst := shape.Attack{Begin: func(o *challenger.Oracles, s shape.Shape) shape.Try {
				at := s.Approach(o, l.Case)
				return func(o *challenger.Oracles, _ int) shape.Signs { return compareWithForward(o, at) }
			}}.Strategy(l, shape.For(l))
			if site := siteOf(l, worst); worst.Lead > 0 {
				site.Hop++
				l.Finding.Example = probe.Illustrate(l, site)
			}
			return strategy
		},
	}
}

func compareWithForward(o *challenger.Oracles, at shape.Scene) shape.Signs {
	message := at.Shape.Contents.Reply(o.Kit)
	var out scheme.Outcome
	if at.JBack == 0 {
		out = shape.HonestReply(o, at.Packet, message)
	} else {
		out = o.Proc(at.Party, at.Packet)
	}
	reply, forward := shape.Must(o.Kit, out, scheme.Forward).Packet, formOver(o.Kit, at.Challenge, at.Back[at.JBack:], nil)
	// The last layer is the one that holds the padding.
	lastReply, lastForward := shape.Carry(o.Kit, at.Rest(), reply), shape.Carry(o.Kit, at.Rest(), forward)
	return shape.Signs{}.
		Add(len(reply) != len(forward) || len(lastReply) != len(lastForward), "the reply has another length").
		Add(probe.Shares(reply, message) || probe.Shares(lastReply, message), "the reply's message is in the clear").
		Add(max(distance(zerosInRuns(reply), zerosInRuns(forward)), distance(zerosInRuns(lastReply), zerosInRuns(lastForward))) > runNoise, "the reply has other runs of zeros")
}

// formOver forms the contents of c over the end of one of its paths, and returns
// the layer for the first of those relays. Corrupt relays before them make up the
// length that the format needs.
func formOver(k *challenger.Kit, c challenger.Challenge, end, back []scheme.Relay) []byte {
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
	return shape.Carry(k, before, packet)
}
