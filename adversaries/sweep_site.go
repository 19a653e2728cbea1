package adversaries

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// A site is a place where sweep hands a changed packet to an honest party.
type site struct {
	name, played string
	atSender     bool
}

var sites = map[string][]site{
	world.MiddleRelay: {{"the relay", world.MiddleRelay, false}},
	world.ExitRelay:   {{"the exit", world.ExitRelay, false}},
	world.ReplyStart:  {{"the exit", world.ReplyStart, false}, {"the sender", world.ReplyStart, true}},
	world.ReplyRelay:  {{"the reply path's relay", world.ReplyRelay, false}},
}

// A scene is a challenge that has been played up to a site.
type scene struct {
	challenger.Challenge
	relay  scheme.Relay
	packet []byte
	// rest is the corrupt relays after this one, up to the exit or the sender.
	rest []scheme.Relay
}

func (s site) reach(o *challenger.Oracles) scene {
	want := shape{back: 3}
	switch {
	case s.played == world.MiddleRelay:
		want.back = 0
	case s.atSender:
		want.back = 1
	case s.played != world.ReplyRelay:
		want.back = 2
	}
	c, packet := approach(o, s.played, want)
	at := scene{Challenge: c, relay: o.Honest(), packet: packet}
	if s.played == world.MiddleRelay {
		at.rest = c.Path[c.J:]
	} else if len(c.Back) > 0 {
		at.rest = allButLast(c.Back[c.JBack:])
	}
	if s.atSender {
		reply := must(o.Kit, honestReply(o, packet, randomReply(o.Kit)), scheme.Forward)
		at.relay, at.packet, at.rest = o.Sender(), carry(o.Kit, at.rest, reply.Packet), nil
	}
	return at
}

// An effect is what comes of a change, in terms that hold from trial to trial.
type effect struct {
	answer   scheme.Kind // of the honest party
	onCourse bool        // what it sent on went to the right relay
	end      scheme.Kind // of the last corrupt relay that it reached
	intact   bool        // the message was delivered as sent
	readable bool        // a part of it could be read
	undone   bool        // the same change after the honest relay restored it
	echoed   bool        // the unchanged packet then got an answer with the same bytes
}

// try hands over the packet with one bit flipped, and follows it to the end. A
// probe past the end appends a mark instead. A relay that merely ignores the
// mark does no harm, so all that counts then is whether it comes out again.
func (at scene) try(o *challenger.Oracles, p probe) (e effect) {
	if p.offset >= len(at.packet) {
		mark := o.Random(16)
		return effect{echoed: shares(o.Proc(at.relay, slices.Concat(at.packet, mark)).Packet, mark)}
	}
	answer, onward := at.submit(o, p.apply(at.packet))
	e.answer = answer.Kind
	final := answer
	if onward.Kind == scheme.Forward {
		next := o.Sender()
		if len(at.rest) > 0 {
			next = at.rest[0]
		}
		e.onCourse = bytes.Equal(onward.Next, next.Name)
		end := follow(o.Kit, at.rest, onward.Packet)
		if e.end = end.Kind; answer.Kind != scheme.Exit {
			final = end
		}
		if p.offset < o.Info().HeaderSize {
			_, again := at.submit(o, at.packet)
			e.echoed = overlap(again.Packet, onward.Packet)
		} else if at.J > 0 && answer.Kind == scheme.Forward {
			e.undone = delivers(follow(o.Kit, at.rest, p.apply(onward.Packet)), at.Challenge)
		}
	}
	e.intact = delivers(final, at.Challenge)
	e.readable = shares(final.Message, at.Message) || shares(final.View, at.Message) || shares(final.View, at.Receiver)
	return e
}

// submit returns the honest party's answer, and what it sends on: the next
// layer or, from an exit, a reply.
func (at scene) submit(o *challenger.Oracles, packet []byte) (answer, onward scheme.Outcome) {
	answer = o.Proc(at.relay, packet)
	if answer.Kind == scheme.Exit && len(at.Back) > 0 {
		return answer, o.Reply(at.relay, packet, randomReply(o.Kit))
	}
	return answer, answer
}

// overlap reports whether two packets agree in at least half their bytes.
func overlap(a, b []byte) bool {
	same := 0
	for i := range min(len(a), len(b)) {
		if a[i] == b[i] {
			same++
		}
	}
	return same > 0 && 2*same >= len(a)
}

func (e effect) String() string {
	var text string
	switch e.answer {
	case scheme.Drop:
		return "it drops the packet"
	case scheme.Reply:
		return "it reads a reply"
	case scheme.Exit:
		text = "it delivers a message"
	case scheme.Forward:
		text = "it forwards the packet"
	}
	for _, detail := range []struct {
		holds bool
		text  string
	}{
		{e.answer == scheme.Exit && e.end == scheme.Forward, "its reply travels on"},
		{e.answer == scheme.Forward && e.end == scheme.Drop, "a later relay drops it"},
		{e.intact, "the message arrives intact"},
		{e.readable && !e.intact, "the message can still be read"},
		{e.undone, "the same flip afterwards restores it"},
		{e.echoed, "the unchanged packet gets a matching answer"},
	} {
		if detail.holds {
			text = fmt.Sprintf("%s, %s", text, detail.text)
		}
	}
	return text
}
