package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

func tagging() lab.Adversary {
	return lab.Adversary{
		Name:    "tagging",
		Summary: "flips a payload bit before the honest relay, and looks for the mark after it",
		Options: []option.Spec{sendersOption},
		Found:   "a change to the payload before the honest relay shows after it",
		Fix:     "encrypt the payload with a wide-block cipher such as LIONESS, and check it at the exit",
		Matches: slices.Concat(
			usual(at(world.TLU, variant("payload=stream"), middle, exit)),
			at(world.LU, variant(""), middle),
			at(world.LU, variant("payload=stream"), exit),
			in(lab.Linkage, underRules(linkage.Integrated)),
			in(lab.UC, underRules(uc.NoTagging)),
		),
		Onion: func(l *lab.Lab) lab.Strategy {
			refuseSenders(l)
			return func(o *challenger.Oracles) bool { return tagOnion(o, l.Game, l.Case) }
		},
		Linkage: func(l *lab.Lab) func(*linkage.Game) bool {
			if broken, isBroken := brokenConditions[l.Rules]; isBroken {
				l.Finding.Text, l.Finding.Fix = "tagging links the target to its receiver", "none in the format: "+broken
			}
			return func(g *linkage.Game) bool { return tagInNetwork(g, l.Options) }
		},
		UC: func(l *lab.Lab) func(*uc.Session) bool {
			refuseSenders(l)
			return tagInSession
		},
	}
}

func refuseSenders(l *lab.Lab) {
	if l.Options.Given("senders") {
		trial.Abort(option.Hinted("the option senders applies only to the game linkage", "add -game linkage, or leave the option out"))
	}
}

func tagOnion(o *challenger.Oracles, game, played string) bool {
	c, packet := approach(o, played, shape{})
	needPayload(o.Kit, packet)
	out := o.Proc(o.Honest(), tagged(packet))
	if played == world.ExitRelay {
		return seen(o.Kit, out.Kind == scheme.Exit && !delivers(out, c), "the honest exit delivers a changed message")
	}
	if out.Kind != scheme.Forward {
		return false
	}
	rest := c.Path[c.J:]
	atExit := follow(o.Kit, rest, out.Packet)
	if game == world.LU {
		return seen(o.Kit, delivers(atExit, c), "the challenger washes the tag off, which no relay could; that is the fault of LU→, not of the format")
	}
	return seen(o.Kit, delivers(atExit, c) || shares(atExit.Message, c.Message), "the tagged message is delivered") ||
		seen(o.Kit, shares(atExit.View, c.Message), "the corrupt exit can still read the tagged message") ||
		seen(o.Kit, delivers(follow(o.Kit, rest, tagged(out.Packet)), c), "flipping the same bit after the honest relay removes the tag")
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
	out := toCorruptExit(s, 1, message, func(packet []byte) []byte {
		needPayload(s.Kit, packet)
		return tagged(packet)
	})
	return seen(s.Kit, out.Kind == scheme.Exit || shares(out.View, message), "the tagged message reaches the exit")
}

// tagInNetwork tags the target's onion and finds it at an exit, and then uses
// whatever the network's rules let it make of that.
func tagInNetwork(g *linkage.Game, options option.Values) bool {
	onions, target := g.Send(options.Number("senders"))
	if g.Rules == linkage.VisibleReaction {
		return tagReplies(g, onions, target)
	}
	i := firstFrom(onions, target)
	g.Notef("tags the target's first onion")
	onions[i].Data = destroyed(g, onions[i].Data)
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
		must(g.Kit, a.Outcome, scheme.Exit)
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
