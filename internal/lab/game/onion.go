package game

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// The onion games.
var (
	TLU = onion(world.TLU, "TLU→: a forward onion cannot be linked across an honest relay, even if tagged")
	SLU = onion(world.SLU, "SLU←: a reply cannot be linked across an honest relay, or told from a forward onion")
	STI = onion(world.STI, "STI↔: the last stretch of a path shows nothing of the rest")
	LU  = onion(world.LU, "LU→: the older forward game, which tagging wins against a correct Sphinx")
)

// Onions is the lab of an onion game, and a Strategy plays one of its trials.
type (
	Onions   = lab.In[Onion]
	Strategy = func(Onion) bool
)

// An Onion is one trial of an onion game. As [trial.Relays], it runs the corrupt
// relays itself, and asks the oracles for the honest ones.
type Onion struct {
	*challenger.Oracles
	// Fork copies the oracles, so that one challenge serves many tries. A measured trial has none.
	Fork func() Onion
	// Prove says that the scheme has done what no sound one ever does.
	Prove func(what string)
}

// Process implements [trial.Relays].
func (o Onion) Process(relay scheme.Relay, packet []byte, pending ...[]byte) scheme.Outcome {
	if relay.Secret == nil {
		return o.Proc(relay, packet)
	}
	return o.Kit.Process(relay, packet, pending...)
}

// FormReply implements [trial.Relays].
func (o Onion) FormReply(exit scheme.Relay, packet, message []byte) scheme.Outcome {
	if exit.Secret == nil {
		return o.Reply(exit, packet, message)
	}
	return o.Kit.FormReply(exit, packet, message)
}

func onion(name, summary string) lab.Kind[Onion] {
	return lab.Kind[Onion]{Worlds: twoWorlds, Open: openOnion, Game: &lab.Game{
		Name: name, Summary: summary, Suite: name != world.LU, Onions: name,
		Rules:    []string{world.Printed, world.NoReplayList, world.ReplayTag},
		Obstacle: unrecognisable(name == world.SLU || name == world.STI),
	}}
}

func openOnion(l *lab.Lab, hidden lab.Hidden) lab.Trial[Onion] {
	var setups [2]world.Setup
	for b := range setups {
		if setups[b] = (world.Setup{Game: l.Game, Case: l.Case, Rules: l.Rules, B: b}); hidden.Hybrid != nil {
			hidden.Hybrid(&setups[b])
		}
	}
	return func(t *trial.T, b int, strategy Strategy) bool {
		//lint:ignore SA1019 It is deprecated for users only.
		return challenger.Play(t, setups[b], func(o *challenger.Oracles, fork func() *challenger.Oracles) bool {
			played := Onion{Oracles: o, Prove: func(what string) { t.Attach(lab.Proof(what)) }}
			if !t.Measured {
				played.Fork = func() Onion { return Onion{Oracles: fork(), Prove: played.Prove} }
			}
			return strategy(played)
		})
	}
}

// unrecognisable is the obstacle of a game whose challenger must know a layer
// when it sees one, and perhaps a reply too.
func unrecognisable(replies bool) func(trial.Traits, string) string {
	return func(traits trial.Traits, rules string) string {
		switch {
		case traits.RandomRelays:
			return "processing one packet twice gives two results, so the challenger cannot recognise a layer"
		case traits.RandomReplyHeaders && replies:
			return "a reply's header is not fixed by the sender, so the challenger cannot recognise a reply"
		case rules == world.ReplayTag && !traits.ReplayTag:
			return "these rules know an onion by its replay tag, and the scheme gives none"
		}
		return ""
	}
}
