package game

import (
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
)

// The labs of the games on a whole network.
type (
	Networks = lab.In[*linkage.Game]
	Sessions = lab.In[*uc.Session]
)

// Linkage joins the suite for a scheme with a nymserver, whose fault shows in no game about one onion.
var Linkage = lab.Kind[*linkage.Game]{
	Game: &lab.Game{
		Name: "linkage", Summary: "in a network with one honest mix, whom did the target write to?",
		Rules: []string{linkage.ExitByReceiver, linkage.VisibleReaction, linkage.VisibleSessions, linkage.Integrated},
		Joins: network.NeedsNymserver, Obstacle: unrecognisable(true),
	},
	Worlds: twoWorlds,
	Open: func(l *lab.Lab, _ lab.Hidden) lab.Trial[*linkage.Game] {
		return func(t *trial.T, b int, play func(*linkage.Game) bool) bool { return linkage.Play(t, l.Rules, b, play) }
	},
}

// UC holds the protocol beside its ideal functionality.
var UC = lab.Kind[*uc.Session]{
	Game: &lab.Game{
		Name: "uc", Summary: "the RSOR protocol against the ideal functionality F_RSOR with its simulator",
		Rules: []string{uc.NoTagging, world.Printed}, Obstacle: unrecognisable(true),
	},
	Worlds: []string{"the real world", "the ideal world"},
	Open: func(l *lab.Lab, _ lab.Hidden) lab.Trial[*uc.Session] {
		var rules uc.Rules
		switch l.Rules {
		case uc.NoTagging:
			rules.NoTagging = true
		case world.Printed:
			rules = uc.Printed()
		}
		if l.Rules != world.Repaired {
			l.BlameRules()
		}
		return func(t *trial.T, w int, play func(*uc.Session) bool) bool { return uc.Play(t, rules, w, play) }
	},
}
