package adversaries

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func sweep() lab.Adversary {
	return lab.Adversary{
		Name:    "sweep",
		Summary: "changes each bit of its own packets at every hop, and plays each change that a relay lets pass",
		Found:   "a changed packet is taken for the real one more often in one world",
		Code:    reports.CodeChangeShows,
		Matches: slices.Concat(forward(playScans, looseKeys(), middle, exit), game.SLU.By(playScans, looseKeys(), replyStart, replyRelay)),
	}
}

// playScans plays what the scans of the adversary's own onions have let pass.
// Those go round the bytes that crash a relay, and none of those is played.
func playScans(l game.Onions) game.Strategy {
	const mostPlayed = 12
	shapes, headers, payloads := shape.For(l.Lab).Limited(l.Lab), probe.Headers(l.Lab), probe.Payloads(l.Lab)
	harms := probe.Harms
	if l.Rules == world.ReplayTag { // these rules allow another form that changes nothing
		harms = slices.DeleteFunc(slices.Clone(harms), func(c reports.Code) bool { return c == reports.CodeHeaderAlias })
	}
	found, _ := probe.Select(slices.Concat(headers.Witnesses, payloads.Witnesses), harms...)
	l.Reach = fmt.Sprintf("it made %d changes to headers and %d to payloads: ", headers.Changes, payloads.Changes) +
		"to every byte at the smallest onion of each role, and to a share of them at every hop of every other"

	var wins, crashes []search.Win
	var certain []search.Own
	for _, w := range append(found, appending(l, shapes.Shapes[0])) {
		inputs := atHonestParties(l, shapes.Shapes[0], w)
		var best []search.Win
		err := trial.Catch(func() { best = playChanges(l, inputs, len(wins)+len(certain) < mostPlayed) })
		if trial.IsSchemeFailure(err) && !trial.IsHang(err) {
			crashes = append(crashes, search.Win{Finding: lab.Crash(err)})
		} else if err != nil {
			trial.Abort(err)
		}
		switch {
		case w.IsCrash():
			crashes = append(crashes, search.Win{Finding: w.Finding})
		case len(best) > 0:
			best[0].Finding = w.Finding
			wins = append(wins, best[0])
		case w.Repeat == nil: // the appended bytes did not come out
		case len(inputs) > 0 && (w.Kind == fault.Header || l.Game != world.SLU):
			certain = append(certain, w) // a finding at any rate
		default:
			search.Beside(l.Lab, []search.Own{w})
		}
	}
	slices.SortStableFunc(wins, func(a, b search.Win) int { return cmp.Compare(b.Advantage, a.Advantage) })
	search.Result[game.Onion]{Shapes: headers.Shapes, Witnesses: wins}.Report(l.Lab)
	if len(wins) == 0 && len(certain) > 0 {
		search.Show(l.Lab, certain[0])
	}
	for _, w := range slices.Concat(wins, crashes) {
		l.Record(lab.Shown, w.Finding)
	}
	for _, w := range certain {
		l.Record(lab.Shown, w.Finding)
	}
	switch {
	case len(wins) > 0:
		return wins[0].Repeat
	case len(certain) == 0 && len(crashes) > 0:
		err := fmt.Errorf("some changes could not be played, and the others show nothing: %s", crashes[0])
		trial.Abort(&trial.SchemeError{Op: "sweep", Err: err})
	}
	shapes.ReportDraws(l.Shapes)
	return func(o game.Onion) bool { return flipAtRandom(l, o, shapes.Draw(o)) }
}

// appending is the one change that is always played. A relay that merely ignores
// a mark at the end does no harm, so all that counts is whether it comes out again.
func appending(l game.Onions, smallest shape.Shape) search.Own {
	w := search.Own{Finding: reports.CodeLengthCrosses.Finding("a relay passes on bytes that are appended to a packet")}
	if l.Case == middle || l.Case == replyRelay {
		w.Inputs = []search.Input{{Site: smallest.Honest(l.Case), Change: search.Resize(16)}}
	}
	return w
}

// atHonestParties keeps those inputs of a witness for which this case has an honest party.
func atHonestParties(l game.Onions, smallest shape.Shape, w search.Own) (inputs []search.Input) {
	for _, in := range w.Inputs {
		in.Variant = len(inputs)
		switch role := in.Place().Role(); {
		case w.IsCrash():
			continue
		case l.Case == middle && role == fault.Relay:
			in.J = in.Hop + 1
		case l.Case == exit && role == fault.Exit: // what the exit delivers in both worlds, it may answer in only one
			in.J, in.Back = in.N, max(in.Back, l.MinBack())
		case l.Case == replyStart && (role == fault.Exit || role == fault.Sender) && in.Back <= l.Info.MaxPath:
			in.Back = max(in.Back, smallest.Back)
		case l.Case == replyRelay && role == fault.ReplyRelay && in.N+in.Back-1-in.Hop <= l.Info.MaxPath:
			in.JBack = in.Hop + 1 - in.N
		default:
			continue
		}
		inputs = append(inputs, in)
	}
	return inputs
}

func playChanges(l game.Onions, inputs []search.Input, worthPlaying bool) []search.Win {
	if len(inputs) == 0 || !worthPlaying {
		return nil
	}
	try := func(o game.Onion, at shape.Scene, variant int) search.Signs {
		return effects(o, at, inputs[variant].Change)
	}
	return search.Attack{Try: try}.Best(l, inputs, inputs[0].Change.Size > 0)
}

// flipAtRandom is for when nothing stood out: each trial flips one more bit.
func flipAtRandom(l game.Onions, o game.Onion, s shape.Shape) bool {
	site := s.Honest(l.Case)
	if l.Case == replyStart && o.IntN(2) == 1 {
		site.Hop = s.N + s.Back - 1
	}
	at := site.Approach(o, l.Case)
	size := [...]int{len(at.Packet), len(o.Header(at.Packet))}[o.IntN(2)]
	return effects(o, at, search.Flip(o.IntN(size), o.IntN(8))).Output(o, "")
}

// effects hands over a changed packet, and follows it to the end.
func effects(o game.Onion, at shape.Scene, change search.Change) (signs search.Signs) {
	changed := change.Apply(at.Packet)
	answer, inHeader := o.Proc(at.Party, changed), change.Offset < len(o.Header(at.Packet))
	switch {
	case change.Size == 0:
		return signs.Add(probe.Shares(answer.Packet, changed[len(at.Packet):]), "the appended bytes come out again")
	case answer.Kind == scheme.Drop || bytes.Equal(changed, at.Packet):
		return nil
	case inHeader:
		signs = signs.Add(at.Continues(answer), "the changed header is taken for the real onion")
		signs = append(signs, search.Sign{Text: "the changed header is accepted", Weak: true, Certain: true})
		if bytes.Equal(part(answer.Packet, change.Offset, change.Size), part(changed, change.Offset, change.Size)) {
			signs = signs.AddWeak("the change comes out again")
		}
	case at.J > 0:
		signs = tagSigns(o, at, answer, search.Flip(change.Offset-len(at.Packet)+len(answer.Packet), 0))
	}

	// In SLU both worlds accept the same packets, and differ in what they send on.
	send := func(answer scheme.Outcome, packet []byte) scheme.Outcome {
		if answer.Kind == scheme.Exit && at.Shape.Back > 0 {
			return o.Reply(at.Party, packet, shape.Text.Reply(o.Kit))
		}
		return answer
	}
	onward := send(answer, changed)
	if signs = signs.AddWeak("the honest party answers " + answer.Kind.String()); onward.Kind != scheme.Forward {
		return signs
	}
	signs = signs.AddWeak("what it sends on ends in " + at.Follow(o, onward.Packet).Kind.String())
	if inHeader && resembles(send(o.Proc(at.Party, at.Packet), at.Packet).Packet, onward.Packet) {
		signs = signs.AddWeak("the unchanged packet gets a matching answer")
	}
	return signs
}
