package adversaries

import (
	"slices"

	"example.com/sphinxgames/adversaries/internal/search"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

func nymserverDrop() lab.Adversary {
	return nymserverAttack("nymserver-drop", "drops", func(g *linkage.Game, onions []network.Event, i int) []network.Event {
		g.Notef("drops the target's first onion")
		return slices.Delete(onions, i, i+1)
	})
}

func nymserverTag() lab.Adversary {
	return nymserverAttack("nymserver-tag", "tags", func(g *linkage.Game, onions []network.Event, i int) []network.Event {
		g.Notef("tags the target's first onion")
		onions[i].Data = destroyed(g, onions[i].Data)
		return onions
	})
}

// nymserverAttack destroys one of the target's onions, hoping that it held the
// reply header, and then sees whose reply cannot be sent.
func nymserverAttack(name, verb string, destroy func(g *linkage.Game, onions []network.Event, i int) []network.Event) lab.Adversary {
	attack := func(l game.Networks) func(*linkage.Game) bool {
		return func(g *linkage.Game) bool {
			if !g.CanReply() {
				g.Skip("the scheme has no replies")
			}
			onions, target := g.Send(l.Options.Number("senders"))
			arrivals := g.Arrive(g.Mix(destroy(g, onions, firstFrom(onions, target))))
			return slices.Contains(unanswered(g, arrivals, l.Options.Word("sees") == "server"), g.Challenge())
		}
	}
	return lab.Adversary{
		Name:    name,
		Summary: verb + " one of the target's onions, and watches for a failed look-up at the nymserver",
		Options: []option.Spec{option.Word("sees", "server", "links"), sendersOption},
		Found:   "a failed look-up at the nymserver names the target's receiver",
		Code:    reports.CodeNymserver,
		Matches: game.Linkage.By(attack, variant("replies=nymserver,group=toy,hops=3,message=200")),
	}
}

// unanswered lists the receivers for whom no reply can be sent.
func unanswered(g *linkage.Game, arrivals []linkage.Arrival, seesServer bool) (receivers []string) {
	for _, a := range arrivals {
		if a.Kind != scheme.Exit {
			continue
		}
		if !seesServer || !g.Unregistered(a.Pseudonym) {
			if _, appeared := g.Reply(a); appeared {
				continue
			}
		}
		g.Notef("no reply can be sent for %s, who must be the target's", g.Role(string(a.Receiver)))
		receivers = append(receivers, string(a.Receiver))
	}
	return receivers
}

var sendersOption = option.Number("senders", 4, 2, 64)

func firstFrom(onions []network.Event, sender string) int {
	return slices.IndexFunc(onions, func(e network.Event) bool { return e.From == sender })
}

// destroyed tags the start of the payload, which even a weak check covers.
func destroyed(g *linkage.Game, packet []byte) []byte {
	if len(g.Header(packet)) == len(packet) {
		g.Skip("the scheme has no payload: its packets are all header")
	}
	return search.Flip(len(g.Header(packet)), 0).Apply(packet)
}
