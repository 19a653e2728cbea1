package adversaries

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/learn"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func zeroPadding() lab.Adversary {
	zeros := small("padding=zero")
	return lab.Adversary{
		Name:    "zero-padding",
		Cost:    3,
		Summary: "as the exit, reads the path length off the zeros in the routing block",
		Found:   "the exit can read the length of the path from the header's padding",
		Code:    reports.CodeLeakInPadding,
		Tests:   []string{hybrid.None},
		Matches: slices.Concat(game.STI.By(readAtTail, zeros, tail), game.UC.By(readInSession, zeros)),
	}
}

func readAtTail(l game.Onions) game.Strategy {
	list := shape.For(l.Lab)
	needPadding(l.Lab)
	// The whole onion, and the one that starts after the honest relay.
	worlds := func(s shape.Shape) (whole, cut shape.Shape) {
		whole = shape.Shape{N: s.N, Back: s.Back, Contents: s.Contents}
		if cut = whole; s.Back > 0 {
			cut.Back = max(s.JBack, l.MinBack())
		}
		cut.N = max(s.N-s.J, l.Info.MinPath)
		return whole, cut
	}
	var onions []shape.Shape
	for _, s := range list.Within(l.Lab).Shapes {
		whole, cut := worlds(s)
		onions = append(onions, whole, cut)
	}
	r := countZeros(l.Lab, onions)

	strategy, worst, found := search.Attack{
		Approach: func(o game.Onion, in search.Input) shape.Scene {
			return shape.Site{Shape: in.Shape, Hop: in.N - 1}.Approach(o, tail)
		},
		Try: func(o game.Onion, at shape.Scene, _ int) search.Signs {
			whole, cut := worlds(at.Shape)
			view := shape.Expect(o.Kit, o.Process(at.Party, at.Packet), scheme.Exit).View
			// Padding may be zeros only now and then. How many there are then tells the path's length.
			zeros := zerosInRuns(view)
			unusual := zeros > max(zerosInRuns(r[whole]), zerosInRuns(r[cut]))+runNoise
			return search.Signs{}.Add(r.reads(view, whole, cut), r.reading(cut)).
				Add(unusual, fmt.Sprintf("the exit sees %d zero bytes in runs, which is more than usual", zeros))
		},
	}.Strategy(l, list)
	if found {
		whole, cut := worlds(worst.Shape)
		r.explain(l.Lab, whole, cut)
	}
	return strategy
}

func readInSession(l game.Sessions) func(*uc.Session) bool {
	needPadding(l.Lab)
	// The simulator's onion starts at the last honest relay.
	cut, whole := shape.Shape{N: l.Info.MinPath}, shape.Shape{N: l.Info.MinPath + 1}
	var onions []shape.Shape
	for n := cut.N; n <= l.Info.MaxPath; n++ {
		onions = append(onions, shape.Shape{N: n})
	}
	r := countZeros(l.Lab, onions)
	if i := slices.IndexFunc(onions, func(s shape.Shape) bool { return r.tells(s, cut) }); i >= 0 {
		whole = onions[i]
		r.explain(l.Lab, whole, cut)
	}
	return func(s *uc.Session) bool {
		atExit := toCorruptExit(s, whole.N-1, s.Random(l.Info.MessageSize), bytes.Clone)
		return seen(s, r.reads(shape.Expect(s.Kit, atExit, scheme.Exit).View, whole, cut), r.reading(cut))
	}
}

func needPadding(l *lab.Lab) {
	if l.Claim.Code == reports.CodeLeakInPadding { // until the search says more
		l.Claim.Signature, l.Claim.Part = string(learn.Zeros), fault.InHeader
	}
	switch {
	case !l.Traits.View:
		l.Skip("the scheme gives no view of what the exit decrypts")
	case l.Info.MinPath == l.Info.MaxPath:
		l.Skip("every path has the same length, so the padding has none to show")
	case l.Traits.ShortView:
		l.Blind = "the exit's view is too short to hold the header's padding; give all of the routing block"
	}
}

// exitViews has the exit's view of each onion, with only those zeros that are
// always there. It comes from the adversary's own onions, so it needs no layout.
type exitViews map[shape.Shape][]byte

func countZeros(l *lab.Lab, onions []shape.Shape) exitViews {
	const samples = 2
	r, distinct := exitViews{}, []shape.Shape(nil)
	for _, s := range onions {
		if _, listed := r[s]; !listed {
			r[s], distinct = nil, append(distinct, s)
		}
	}
	views := make([][]byte, len(distinct))
	l.Own(len(distinct), func(i int, k *lab.Kit) {
		c := distinct[i].Own(k.Kit)
		var either []byte
		for range samples {
			packet, _ := k.Form(c)
			view := shape.Must(k.Kit, trial.Route{Choice: lab.Choice(c)}.Walk(k, 0, len(c.Path), packet)).Last().Out.View
			for at := range min(len(view), len(either)) {
				view[at] |= either[at]
			}
			either = view
		}
		views[i] = either
	})
	for i, s := range distinct {
		r[s] = views[i]
	}
	return r
}

func (r exitViews) tells(whole, cut shape.Shape) bool {
	return r[whole] != nil && r[cut] != nil && distance(zerosInRuns(r[whole]), zerosInRuns(r[cut])) > runNoise
}

// reads reports whether a view is clearly that of the shorter onion.
func (r exitViews) reads(view []byte, whole, cut shape.Shape) bool {
	zeros := zerosInRuns(view)
	return r.tells(whole, cut) && distance(zeros, zerosInRuns(r[cut])) < distance(zeros, zerosInRuns(r[whole]))
}

func (r exitViews) reading(cut shape.Shape) string {
	return fmt.Sprintf("the exit sees %d zero bytes in runs, and reads path length %d", zerosInRuns(r[cut]), cut.N)
}

// explain marks the longest run of bytes that are zero in one view alone. Shorter
// ones come by chance, in a random message.
func (r exitViews) explain(l *lab.Lab, whole, cut shape.Shape) {
	a, b, leaky := r[whole], r[cut], cut
	if zerosInRuns(a) > zerosInRuns(b) {
		leaky = whole
	}
	longest, run := reports.Spot{View: "the exit's view", ViewSize: len(a)}, 0
	for i := range min(len(a), len(b)) {
		if run++; (a[i] == 0) == (b[i] == 0) {
			run = 0
		}
		if run > longest.Size {
			longest.Offset, longest.Size = i+1-run, run
		}
	}
	exit, text, rare := shape.Site{Shape: leaky, Hop: leaky.N - 1}, l.Claim.Text, l.Claim.Rare
	if l.Claim.Code == reports.CodeFlawedGame {
		return
	} else if longest.Size > 1 {
		l.Claim = search.InView(l, exit, longest, learn.Zeros)
		l.Claim.Spots, l.Claim.Rare = []reports.Spot{longest}, rare
	} else { // the zeros are there only now and then
		l.Claim.Rare = true
	}
	if l.Claim.Part == fault.InPayload {
		text = "the exit can read the length of the path, or of the reply path, from the zeros in the payload"
	}
	l.Claim.Text, l.Claim.Roles, l.Claim.Example = text, []string{fault.Exit}, exit.Example(l)
}
