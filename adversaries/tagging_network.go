package adversaries

import (
	"bytes"
	"slices"

	"example.com/sphinxgames/internal/challenger/linkage"
	"example.com/sphinxgames/internal/challenger/network"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/scheme"
)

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
