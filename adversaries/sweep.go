package adversaries

import (
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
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
		Fix:     probe.FixHeader,
		Matches: slices.Concat(forward(looseKeys(), middle, exit), at(world.SLU, looseKeys(), replyStart, replyRelay)),
		Onion:   func(l *lab.Lab) lab.Strategy { return (&sweeper{Lab: l, shapes: shape.For(l)}).prepare() },
	}
}

type sweeper struct {
	*lab.Lab
	shapes shape.List
}

// A move is a change before one honest party.
type move struct {
	probe.Change
	atSender bool
}

// prepare plays what the scans of the adversary's own onions have let pass. Those
// go round the bytes that crash a relay, and none of those is played.
func (s *sweeper) prepare() lab.Strategy {
	const mostFaults = 12
	headers, payloads := probe.Headers(s.Lab), probe.Bag{}
	if !s.Hasty || len(headers.Faults) == 0 {
		payloads = probe.Payloads(s.Lab)
	}
	faults := probe.Select(slices.Concat(headers.Faults, payloads.Faults), probe.SameTag, probe.NewTag, probe.Untagged, probe.Delivered, probe.Readable)
	s.Reach, s.Shapes = s.reach(headers, payloads), &reports.Shapes{Tried: max(headers.Shapes.Tried, 1), Partial: headers.Shapes.Partial || s.Glance}

	var crashes, wins []reports.Finding
	var strategy lab.Strategy
	best := 0.0
	for _, f := range append(faults[:min(len(faults), mostFaults)], s.appending()) {
		if f.IsCrash() {
			crashes = append(crashes, f.Finding)
			continue
		}
		attack, suspects := s.attack(f.Sightings)
		var c shape.Choice
		if err := trial.Catch(func() { c = attack.Question(s.Lab, suspects) }); trial.IsSchemeFailure(err) && !trial.IsHang(err) {
			crashes = append(crashes, lab.Crash(err))
		} else if err != nil {
			trial.Abort(err)
		}
		if c.Lead < shape.Convincing/2 {
			continue
		}
		if wins = append(wins, f.Finding); c.Lead > best {
			best, strategy, s.Shapes.Measured = c.Lead, attack.Freeze(c), c.Shape.String()
			wins[0], wins[len(wins)-1] = last(wins), wins[0]
		}
	}
	switch {
	case len(wins) > 0:
		s.Finding, s.Also = wins[0], append(wins[1:], crashes...)
		return strategy
	case len(crashes) > 0:
		s.Finding = crashes[0]
		trial.Abort(&trial.SchemeError{Op: "sweep", Err: errors.New("some changes could not be played, and the others show nothing: " + crashes[0].Text)})
	}
	s.Shapes.Measured = s.shapes.Shapes[0].String()
	return s.atRandom
}

func (s *sweeper) reach(headers, payloads probe.Bag) string {
	reach := fmt.Sprintf("it made %d changes to headers", headers.Tried)
	if payloads.Tried > 0 {
		reach += fmt.Sprintf(" and %d to payloads", payloads.Tried)
	}
	return reach + ": to every byte at the smallest onion of each role, and to a share of them at every hop of every other"
}

// appending is the one change that is always played. A relay that merely ignores
// a mark at the end does no harm, so all that counts is whether it comes out again.
func (s *sweeper) appending() probe.Fault {
	f := probe.Fault{Finding: reports.Finding{Kind: fault.Length, Text: "a relay passes on bytes that are appended to a packet", Fix: fixLength}}
	if smallest := s.shapes.Shapes[0]; s.Case == middle || s.Case == replyRelay {
		f.Sightings = []probe.Sighting{{Site: probe.Site{Shape: smallest, Hop: smallest.Hop(s.Case)}, Change: probe.Resize(16)}}
	}
	return f
}

// attack has a variant for each sighting that this case has an honest party for.
func (s *sweeper) attack(sightings []probe.Sighting) (shape.Attack, []shape.Choice) {
	var moves []move
	var suspects []shape.Choice
	for _, seen := range sightings {
		sh, role := shape.Shape{N: seen.N, Back: seen.Back, Contents: seen.Contents}, seen.Role()
		switch {
		case s.Case == middle && role == fault.Relay, s.Case == exit && role == fault.Exit:
			sh.J = seen.Hop + 1
			if s.Case == exit { // what the exit delivers in both worlds, it may answer in only one
				sh.Back = max(sh.Back, s.Sizes.MinBack())
			}
		case s.Case == replyStart && (role == fault.Exit || role == fault.Sender):
			if sh.Back = max(sh.Back, s.shapes.Shapes[0].Back); sh.Back > s.Info.MaxPath {
				continue
			}
		case s.Case == replyRelay && role == fault.ReplyRelay && seen.N+seen.Back-1-seen.Hop <= s.Info.MaxPath:
			sh.JBack = seen.Hop + 1 - seen.N
		default:
			continue
		}
		suspects, moves = append(suspects, shape.Choice{Shape: sh, Variant: len(moves)}), append(moves, move{seen.Change, role == fault.Sender})
	}
	return shape.Attack{Variants: len(moves), Solitary: true, Begin: func(_ *challenger.Oracles, sh shape.Shape) shape.Try {
		return func(o *challenger.Oracles, variant int) shape.Signs {
			return effects(o, s.approach(o, sh, moves[variant].atSender), moves[variant].Change)
		}
	}}, suspects
}

func (s *sweeper) approach(o *challenger.Oracles, sh shape.Shape, atSender bool) shape.Scene {
	if atSender {
		return sh.ApproachHop(o, s.Case, sh.N+sh.Back-1)
	}
	return sh.Approach(o, s.Case)
}

// atRandom is for when nothing stood out: each trial flips one more bit.
func (s *sweeper) atRandom(o *challenger.Oracles) bool {
	at := s.approach(o, s.shapes.Shapes[0], s.Case == replyStart && o.IntN(2) == 1)
	size := [...]int{len(at.Packet), len(o.Header(at.Packet))}[o.IntN(2)]
	change := probe.Flip(o.IntN(size), o.IntN(8))
	signs := effects(o, at, change)
	return seen(o, len(signs) > 0 && !signs[0].Weak, change.Describe(s.Lab, len(at.Packet))+" is not noticed")
}

// effects hands over a changed packet, and follows it to the end.
func effects(o *challenger.Oracles, at shape.Scene, change probe.Change) shape.Signs {
	changed := change.Apply(at.Packet)
	answer := o.Proc(at.Party, changed)
	switch {
	case change.Size == 0:
		return shape.Signs{}.Add(probe.Shares(answer.Packet, changed[len(at.Packet):]), "the appended bytes come out again")
	case answer.Kind == scheme.Drop:
		return nil
	}
	var signs shape.Signs
	inHeader := change.Offset < len(o.Header(at.Packet))
	if inHeader {
		signs = signs.Add(at.Continues(answer), "the changed header is taken for the real onion")
	} else if at.J > 0 {
		signs = tagSigns(o, at, answer, probe.Flip(change.Offset-len(at.Packet)+len(answer.Packet), 0))
	}

	// In SLU both worlds accept the same packets, and differ in what they send on.
	send := func(answer scheme.Outcome, packet []byte) scheme.Outcome {
		if answer.Kind == scheme.Exit && len(at.Back) > 0 {
			return o.Reply(at.Party, packet, shape.Text.Reply(o.Kit))
		}
		return answer
	}
	onward := send(answer, changed)
	signs = signs.AddWeak("the honest party answers " + answer.Kind.String())
	if onward.Kind != scheme.Forward {
		return signs
	}
	end := shape.Follow(o.Kit, at.Rest(), onward.Packet)
	signs = signs.AddWeak("what it sends on ends in " + end.Kind.String())
	if !inHeader {
		return signs
	}
	if again := send(o.Proc(at.Party, at.Packet), at.Packet); resembles(again.Packet, onward.Packet) {
		signs = signs.AddWeak("the unchanged packet gets a matching answer")
	}
	return signs
}
