package failure

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

// Watchers is the lab of the cases with two worlds, and Observer plays one trial honestly.
type (
	Watchers = lab.In[*game.Return]
	Observer = func(g *game.Return, s shape.Shape, twin bool) []learn.Observation
	// A Learner searches what an observer sees, and returns the strategy.
	Learner = func(Watchers, reports.Code, shape.List, Observer) func(*game.Return) bool
)

// withNextHop lists the shapes in which the relay at J has a hop after it, and that keep.
func withNextHop(l Watchers, keep func(shape.Shape) bool) shape.List {
	need(l.Lab)
	if l.Info.MaxPath < 2 {
		l.Skip("no hop passes a failure on, since every path has one hop")
	}
	all := shape.For(&lab.Lab{Sizes: l.Sizes, Game: l.Game, Case: world.MiddleRelay})
	list := all.Only(func(s shape.Shape) bool { return s.Back == 0 && keep(s) })
	list.Partial = list.Partial || len(list.Shapes) < len(all.Shapes)
	return list
}

// Unlinkability has the honest relay at J wrap one of two failures from the hop
// after it. It wraps the first for another onion too, which shows a layer that is not new each time.
func Unlinkability(l Watchers, learner Learner) func(*game.Return) bool {
	const longer = 5000
	list := withNextHop(l, func(s shape.Shape) bool { return s.J == s.N-1 || s.N == max(3, l.Info.MinPath) })
	strategy := learner(l, reports.CodeFailureLinkable, list, func(g *game.Return, s shape.Shape, _ bool) []learn.Observation {
		c := s.Own(g.Kit)
		c.Path[s.J-1] = g.Honest()
		short := shape.Shape{N: max(2, l.Info.MinPath), Contents: s.Contents}.Own(g.Kit)
		short.Path[0], short.Path[1] = c.Path[s.J-1], c.Path[s.J]
		onion, other := g.Send(c, s.J+1), g.Send(short, 2)
		size := g.Extras().FailureSize
		failures := [2][]byte{g.Fail(onion, s.J, text(size)), g.Fail(other, 1, seed.FromText("other").Bytes(size))}
		switch {
		case s.Contents == shape.Zeros:
			failures[0] = make([]byte, len(failures[1]))
		case s.Contents == shape.Ones: // the layer must cover a long failure too
			failures = [2][]byte{bytes.Repeat([]byte{0xff}, len(failures[1])+longer), g.Random(len(failures[1]) + longer)}
		case len(failures[0]) != len(failures[1]): // a length is no finding
			failures[1] = g.Random(len(failures[0]))
		}
		return []learn.Observation{
			{Name: "the failure that goes in", Kind: learn.View, Bytes: failures[0]},
			{Name: "that failure as it comes out for another onion", Kind: learn.View, Bytes: g.Wrap(other, 0, failures[0])},
			{Name: "the failure that comes out", Kind: learn.View, Bytes: g.WrapOne(onion, s.J-1, failures)},
		}
	})
	if name(l, "a failure can be followed across an honest hop: "); !l.Claim.Rare && passesUnchanged(l.Lab) {
		l.Claim.Signature = "unchanged"
	}
	return strategy
}

// passesUnchanged tells a hop that adds no layer from one whose layer is weak.
func passesUnchanged(l *lab.Lab) (unchanged bool) {
	l.Own(1, func(_ int, k *lab.Kit) {
		n, _ := l.EveryRole()
		steps := send(k, shape.Site{Shape: shape.Of(n, 0), Hop: 1}).Steps
		failure := k.Fail(steps[1], k.Random(l.Extras.FailureSize))
		unchanged = trial.Shared(k.Wrap(steps[0], failure), failure) > len(failure)/2
	})
	return unchanged
}

// Secrecy watches at J, while either the next hop fails with one message, or the last hop with another.
func Secrecy(l Watchers, learner Learner) func(*game.Return) bool {
	list := withNextHop(l, func(s shape.Shape) bool { return s.J == 1 || s.N == max(3, l.Info.MinPath) })
	sameHop, unlike := false, unlikeShortest(l.Lab)
	strategy := learner(l, reports.CodeFailureTells, list, func(g *game.Return, s shape.Shape, _ bool) []learn.Observation {
		c, messages := s.Own(g.Kit), twoMessages(g, s.Contents, unlike)
		for hop := s.J; hop < s.N; hop++ {
			c.Path[hop] = g.Honest()
		}
		failures := [2]game.Failure{{Hop: s.J, Message: messages[0]}, {Hop: s.N - 1, Message: messages[1]}}
		if sameHop {
			failures[1].Hop = s.J
		}
		return []learn.Observation{
			{Name: "the two messages", Bytes: slices.Concat(messages[:]...)},
			{Name: "the failure", Kind: learn.View, Bytes: g.FailOne(g.Send(c, s.N), s.J-1, failures)},
		}
	})
	shows := "which hop failed, or what it said"
	if l.Shapes != nil && l.Shapes.Measured != "" {
		sameHop = true
		shows = map[bool]string{true: "what the failing hop said", false: "which hop failed"}[stillWins(l, strategy)]
		sameHop = false
	}
	name(l, "a relay on the way back can tell "+shows+": ")
	return strategy
}

// unlikeShortest returns a length of message whose failure is not as long as that of the shortest, or else the longest.
func unlikeShortest(l *lab.Lab) (length int) {
	length = l.Extras.FailureSize
	l.Own(1, func(_ int, k *lab.Kit) {
		at := send(k, shape.Site{Shape: shape.Of(l.Info.MinPath, 0)}).Last()
		usual := len(k.Fail(at, text(l.Extras.MinFailureSize)))
		for _, size := range search.Spread(messageLengths(l), l.Effort.Changes) {
			if len(k.Fail(at, text(size))) != usual {
				length = size
			}
		}
	})
	return length
}

// twoMessages differ in length as far as they can, or in their bytes alone.
func twoMessages(g *game.Return, c shape.Contents, unlike int) [2][]byte {
	least, most := g.Extras().MinFailureSize, g.Extras().FailureSize
	switch c {
	case shape.Text:
		return [2][]byte{text(least), seed.FromText("other").Bytes(unlike)}
	case shape.Zeros:
		return [2][]byte{make([]byte, most), text(most)}
	case shape.Ones:
		return [2][]byte{bytes.Repeat([]byte{0xff}, most), make([]byte, (least+most)/2)}
	}
	return [2][]byte{text((least + most) / 2), text(min(least+1, most))}
}

// stillWins reports whether a strategy tells the worlds apart beyond chance.
func stillWins(l Watchers, strategy func(*game.Return) bool) bool {
	const rounds, clear = 128, 28 // chance gives a lead of 8, at most
	outputs, lead := make([][2]bool, rounds), 0
	l.Practise(rounds, func(i, w int, g *game.Return) { outputs[i][w] = strategy(g) })
	for _, round := range outputs {
		if round[0] != round[1] {
			lead += map[bool]int{true: 1, false: -1}[round[1]]
		}
	}
	return max(lead, -lead) >= clear
}

// name says what the learner's leak means for failures. An onion is no example of it.
func name(l Watchers, harm string) {
	l.Claim.Text, l.Claim.Example, l.Claim.Sporadic = harm+l.Claim.Text, nil, true
}
