package adversaries

import (
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/trial/world"
)

// The cases of the onion games.
const (
	middle, exit           = world.MiddleRelay, world.ExitRelay
	replyStart, replyRelay = world.ReplyStart, world.ReplyRelay
	tail                   = world.Tail
)

// variant is a control: the reference Sphinx with these options.
func variant(options string) *lab.Control { return &lab.Control{Sphinx: options} }

// A control is searched as hard as its row, so most are a small Sphinx.
const tiny = "group=toy,hops=3,message=16"

func small(options string) *lab.Control { return variant(options + "," + tiny) }

func smallPeer(options string) *lab.Control {
	return &lab.Control{Sphinx: tiny, Peer: options + "," + tiny}
}

// looseKeys is a Sphinx whose alpha has several encodings.
func looseKeys() *lab.Control {
	return &lab.Control{Sphinx: "group=x25519,hops=2,message=1", ByTag: "bug=alpha-replay-tag,hops=2,message=1"}
}

// underRules is a control: a sound Sphinx in a game whose rules are flawed.
func underRules(rules string) *lab.Control { return &lab.Control{Sphinx: tiny, Rules: rules} }

// forward is an attack in these cases of both forward games.
func forward(attack func(game.Onions) game.Strategy, c *lab.Control, cases ...string) []lab.Match {
	return slices.Concat(game.TLU.By(attack, c, cases...), game.LU.By(attack, c, cases...))
}

// aside keeps matches out of the suite.
func aside(matches []lab.Match) []lab.Match {
	for i := range matches {
		matches[i].Aside = true
	}
	return matches
}
