package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func tagging() lab.Adversary {
	stream := variant("payload=stream")
	return lab.Adversary{
		Name:    "tagging",
		Summary: "flips a payload bit before the honest relay, and looks for the mark after it",
		Options: []option.Spec{sendersOption},
		Found:   "a change to the payload before the honest relay shows after it",
		Fix:     probe.FixPayload,
		Kind:    fault.Payload,
		Matches: slices.Concat(
			at(world.TLU, stream, middle, exit), at(world.LU, variant(""), middle), at(world.LU, stream, exit),
			in(lab.Linkage, underRules(linkage.Integrated)), in(lab.UC, underRules(uc.NoTagging)),
		),
		Tests: []string{hybrid.None},
		Onion: tagOnion,
		Linkage: func(l *lab.Lab) func(*linkage.Game) bool {
			needPayload(l)
			if broken, isBroken := brokenConditions[l.Rules]; isBroken {
				l.Finding = reports.Finding{Text: "tagging links the target to its receiver", Fix: "none in the format: " + broken}
			}
			return func(g *linkage.Game) bool { return tagInNetwork(g, l.Options) }
		},
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			refuseSenders(l)
			needPayload(l)
			return tagInSession
		},
	}
}

func refuseSenders(l *lab.Lab) {
	if l.Options.Given("senders") {
		trial.Abort(option.Hinted("the option senders applies only to the game linkage", "add -game linkage, or leave the option out"))
	}
}

// tagOnion tags at places all over the payload. A format may keep the message
// anywhere in it, and drop or ignore a change to the rest.
func tagOnion(l *lab.Lab) lab.Strategy {
	const fewestPlaces, mostPlaces, placesPerShape = 16, 512, 4
	refuseSenders(l)
	needPayload(l)
	payload := l.Traits.PacketSize - l.Traits.HeaderSize
	places := min(max(fewestPlaces, 2*payload/l.Info.MessageSize), mostPlaces, payload)
	tag := func(packet []byte, place int) probe.Change {
		// Neighbouring variants lie far apart, so that each shape gets a spread.
		place = place%placesPerShape*(places/placesPerShape) + place/placesPerShape
		return probe.Flip(len(packet)-1-place%places*(len(l.Payload(packet))-1)/max(places-1, 1), 0)
	}
	strategy, worst := shape.Attack{Variants: places, PerShape: placesPerShape, Begin: func(o *challenger.Oracles, s shape.Shape) shape.Try {
		at := s.Approach(o, l.Case)
		return func(o *challenger.Oracles, place int) shape.Signs {
			out := o.Proc(at.Party, tag(at.Packet, place).Apply(at.Packet))
			if l.Game == world.LU && out.Kind == scheme.Forward {
				washed := shape.Delivers(shape.Follow(o.Kit, at.Rest(), out.Packet), at.Challenge)
				return shape.Signs{}.Add(washed, "the challenger washes the tag off, which no relay could; that is the fault of LU→, not of the format")
			}
			return tagSigns(o, at, out, tag(out.Packet, place))
		}
	}}.Strategy(l, shape.For(l))

	if site := siteOf(l, worst); worst.Lead > 0 {
		var change probe.Change
		l.Own(1, func(_ int, b *lab.Bench) { change = tag(probe.Travel(b, site.Shape).Layers[site.Hop], worst.Variant) })
		if f, shown := probe.Diagnose(l, site, probe.JudgePayload, change); shown {
			l.Finding.Example, l.Finding.Roles = f.Example, f.Roles
			l.Finding.Spots = []reports.Spot{{Offset: l.Traits.HeaderSize, Size: payload}}
		}
	}
	return strategy
}

// tagSigns looks for a tag in what an honest party made of the tagged packet.
// Undo is the same change to the layer after it.
func tagSigns(o *challenger.Oracles, at shape.Scene, out scheme.Outcome, undo probe.Change) shape.Signs {
	if out.Kind != scheme.Forward {
		return shape.Signs{}.Add(out.Kind == scheme.Exit && !shape.Delivers(out, at.Challenge), "the honest exit delivers a changed message")
	}
	end := shape.Follow(o.Kit, at.Rest(), out.Packet)
	// Zeros, and other constant contents, are in a view in any case.
	telling := at.Shape.Contents == shape.Random || at.Shape.Contents == shape.Text
	return shape.Signs{}.
		Add(end.Kind == scheme.Exit && (resembles(end.Message, at.Message) || resembles(end.Receiver, at.Receiver)), "the tagged message is delivered").
		Add(telling && (probe.Shares(end.View, at.Message) || probe.Shares(end.View, at.Receiver)), "the corrupt exit can still read the tagged message").
		Add(shape.Delivers(shape.Follow(o.Kit, at.Rest(), undo.Apply(out.Packet)), at.Challenge), "flipping the same bit after the honest relay removes the tag").
		AddWeak("after the tag, the last relay answers " + end.Kind.String())
}

// resembles allows for what unpadding or decoding makes of one flipped bit.
func resembles(got, sent []byte) bool {
	same := 0
	for i := range min(len(got), len(sent)) {
		if got[i] == sent[i] {
			same++
		}
	}
	return same >= 3 && 2*same >= len(sent) || probe.Shares(got, sent)
}

var brokenConditions = map[string]string{
	linkage.ExitByReceiver:  "choose the exit independently of the receiver and the message",
	linkage.VisibleReaction: "have senders act alike whether a reply is intact or tagged",
	linkage.VisibleSessions: "use no sessions that an exit can see",
	linkage.Integrated:      "keep receivers outside the network, or use a format that checks the payload at every hop",
}

// tagInSession looks for a tagged message at a corrupt exit. F_RSOR destroys
// it if it has the Tag message, and delivers it if not.
func tagInSession(s *uc.Session) bool {
	message := s.Random(s.Info().MessageSize)
	out := toCorruptExit(s, max(1, s.Info().MinPath-1), message, tagged)
	return seen(s.Kit, out.Kind == scheme.Exit || probe.Shares(out.View, message), "the tagged message reaches the exit")
}

// tagInNetwork tags the target's onion and finds it at an exit, and then uses
// whatever the network's rules let it make of that.
func tagInNetwork(g *linkage.Game, options option.Values) bool {
	onions, target := g.Send(options.Number("senders"))
	if g.Rules == linkage.VisibleReaction {
		return tagReplies(g, onions, target)
	}
	// With a nymserver there are two, and nobody can tell which holds the message.
	for i, onion := range onions {
		if onion.From == target && (g.Rules != linkage.VisibleSessions || i == firstFrom(onions, target)) {
			g.Notef("tags an onion of the target")
			onions[i].Data = destroyed(g, onion.Data)
		}
	}
	arrivals := g.Arrive(g.Mix(onions))
	shown := g.Challenge()

	if g.Rules == linkage.VisibleSessions {
		return seen(g.Kit, slices.ContainsFunc(arrivals, func(a linkage.Arrival) bool {
			return string(a.Receiver) == shown && sessionLength(arrivals, a) == 1
		}), "the shown receiver's session lacks a message, so it is the target's")
	}
	exit, fixed := g.ExitFor(shown)
	for _, a := range arrivals {
		if a.Kind != scheme.Exit {
			g.Notef("the tag shows at %s, which links the target to it", g.Role(a.Link.To))
		}
		if seen(g.Kit, fixed && a.Kind != scheme.Exit && a.Link.To == exit, "the tag shows at the relay that serves the shown receiver") ||
			seen(g.Kit, string(a.Receiver) == shown || bytes.Contains(a.View, []byte(shown)), "the shown receiver can be read in spite of the tag") {
			return true
		}
	}
	return false
}

func sessionLength(arrivals []linkage.Arrival, of linkage.Arrival) (n int) {
	for _, a := range arrivals {
		if a.Kind == scheme.Exit && bytes.HasPrefix(a.Message, of.Message[:linkage.SessionSize]) {
			n++
		}
	}
	return n
}

// tagReplies tags half the replies. The target's reaction says which half its
// receiver is in.
func tagReplies(g *linkage.Game, onions []network.Event, target string) bool {
	if !g.CanReply() {
		g.Skip("the scheme has no replies")
	}
	var replies []network.Event
	intact := map[string]bool{}
	for i, a := range g.Arrive(g.Mix(onions)) {
		shape.Must(g.Kit, a.Outcome, scheme.Exit)
		reply, _ := g.Reply(a)
		if intact[string(a.Receiver)] = i%2 == 0; i%2 == 1 {
			g.Notef("tags the reply of %s", g.Role(string(a.Receiver)))
			reply.Data = destroyed(g, reply.Data)
		}
		replies = append(replies, reply)
	}
	g.Mix(replies)
	reacted := g.Reacted(target)
	return seen(g.Kit, intact[g.Challenge()] == reacted, "the target's reaction fits what was done to the shown receiver's reply")
}
