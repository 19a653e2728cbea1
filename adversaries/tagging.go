package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/adversaries/internal/probe"
	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/adversaries/internal/shape"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func tagging() lab.Adversary {
	stream := small("payload=stream")
	return lab.Adversary{
		Name:    "tagging",
		Cost:    2,
		Summary: "flips a payload bit before the honest relay, and looks for the mark after it",
		Options: []option.Spec{sendersOption},
		Found:   "a change to the payload before the honest relay shows after it",
		Code:    reports.CodeTagSurvives,
		Tests:   []string{hybrid.None},
		Matches: slices.Concat(
			game.TLU.By(tagOnion, stream, middle, exit), game.LU.By(tagOnion, variant(tiny), middle), game.LU.By(tagOnion, stream, exit),
			game.Linkage.By(tagNetwork, underRules(linkage.Integrated)), game.UC.By(tagSession, underRules(uc.NoTagging)),
		),
	}
}

func refuseSenders(l *lab.Lab) {
	if l.Options.Given("senders") {
		trial.Abort(option.Hinted("the option senders applies only to the game linkage", "add -game linkage, or leave the option out"))
	}
}

// tagOnion tags at places all over the payload. A format may keep the message
// anywhere in it, and drop or ignore a change to the rest.
func tagOnion(l game.Onions) game.Strategy {
	const fewestPlaces, mostPlaces, placesPerShape = 16, 512, 4
	refuseSenders(l.Lab)
	shapes := taggable(l.Lab)
	payload := l.Traits.PacketSize - l.Traits.HeaderSize
	places := min(max(fewestPlaces, 2*payload/l.Info.MessageSize), mostPlaces, payload)
	tag := func(packet []byte, place int) search.Change {
		// Neighbouring variants lie far apart, so that each shape gets a spread.
		place = place%placesPerShape*(places/placesPerShape) + place/placesPerShape
		return search.Flip(len(packet)-1-place%places*(len(l.Payload(packet))-1)/max(places-1, 1), 0)
	}
	attack := search.Attack{Variants: places, PerShape: placesPerShape}
	attack.Try = func(o game.Onion, at shape.Scene, place int) search.Signs {
		out := o.Proc(at.Party, tag(at.Packet, place).Apply(at.Packet))
		if l.Game == world.LU && out.Kind == scheme.Forward {
			const washed = "the challenger washes the tag off, which no relay could; that is the fault of LU→, not of the format"
			return search.Signs{}.Add(at.Delivers(at.Follow(o, out.Packet)), washed)
		}
		return tagSigns(o, at, out, tag(out.Packet, place))
	}
	if l.Game == world.LU && l.Case == middle { // its challenger washes off a tag that any scheme would carry
		l.BlameRules()
	}
	strategy, worst, found := attack.Strategy(l, shapes)
	if found {
		var change search.Change
		l.Own(1, func(_ int, k *lab.Kit) { change = tag(worst.Send(k).Steps[worst.Hop].Packet, worst.Variant) })
		if w, shown := probe.Shrink(l.Lab, worst.Site, probe.JudgePayload, change); shown {
			l.Claim.Example, l.Claim.Roles = w.Example, w.Roles
			l.Claim.Spots = []reports.Spot{{Offset: l.Traits.HeaderSize, Size: payload}}
		}
	}
	return strategy
}

// tagSigns looks for a tag in what an honest party made of the tagged packet.
// Undo is the same change to the layer after it.
func tagSigns(o game.Onion, at shape.Scene, out scheme.Outcome, undo search.Change) search.Signs {
	if out.Kind != scheme.Forward {
		return search.Signs{}.AddCertain(out.Kind == scheme.Exit && !at.Delivers(out), "the honest exit delivers a changed message")
	}
	end := at.Follow(o, out.Packet)
	delivered := end.Kind == scheme.Exit && (resembles(end.Message, at.Message) || resembles(end.Receiver, at.Receiver))
	// Zeros, and other constant contents, are in a view in any case.
	telling := at.Contents == shape.Random || at.Contents == shape.Text
	readable := telling && (probe.Shares(end.View, at.Message) || probe.Shares(end.View, at.Receiver))
	return search.Signs{}.
		AddCertain(delivered, "the tagged message is delivered").
		Add(readable, "the corrupt exit can still read the tagged message").
		AddCertain(at.Delivers(at.Follow(o, undo.Apply(out.Packet))), "flipping the same bit after the honest relay removes the tag").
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

// tagSession looks for a tagged message at a corrupt exit. F_RSOR destroys it if
// it has the Tag message, and delivers it if not.
func tagSession(l game.Sessions) func(*uc.Session) bool {
	refuseSenders(l.Lab)
	needPayload(l.Lab)
	return func(s *uc.Session) bool {
		message := s.Random(l.Info.MessageSize)
		out := toCorruptExit(s, max(1, l.Info.MinPath-1), message, tagged)
		return seen(s, out.Kind == scheme.Exit || probe.Shares(out.View, message), "the tagged message reaches the exit")
	}
}

func tagNetwork(l game.Networks) func(*linkage.Game) bool {
	needPayload(l.Lab)
	if broken, isBroken := brokenConditions[l.Rules]; isBroken {
		l.Claim = reports.CodeDeployment.Finding("tagging links the target to its receiver, since the network does not " + broken)
		l.Claim.Signature = l.Rules
	}
	return func(g *linkage.Game) bool { return tagInNetwork(g, l.Options) }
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
		readable := string(a.Receiver) == shown || bytes.Contains(a.View, []byte(shown))
		if seen(g, fixed && a.Kind != scheme.Exit && a.Link.To == exit, "the tag shows at the relay that serves the shown receiver") ||
			seen(g, readable, "the shown receiver can be read in spite of the tag") {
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
		shape.Expect(g.Kit, a.Outcome, scheme.Exit)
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
