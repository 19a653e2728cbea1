package adversaries

import (
	"slices"

	"example.com/sphinxgames/internal/lab"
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

// underRules is a control: the sound Sphinx in a game whose rules are flawed.
func underRules(rules string) *lab.Control { return &lab.Control{Rules: rules} }

// in is the one match of a game that has no cases.
func in(game string, c *lab.Control) []lab.Match { return []lab.Match{{Game: game, Control: c}} }

// at is these cases of an onion game, with one control.
func at(game string, c *lab.Control, cases ...string) (matches []lab.Match) {
	for _, played := range cases {
		matches = append(matches, lab.Match{Game: game, Case: played, Control: c})
	}
	return matches
}

// forward is these cases of both forward games.
func forward(c *lab.Control, cases ...string) []lab.Match {
	return slices.Concat(at(world.TLU, c, cases...), at(world.LU, c, cases...))
}

// aside keeps matches out of the suite.
func aside(matches []lab.Match) []lab.Match {
	for i := range matches {
		matches[i].Aside = true
	}
	return matches
}
