package games

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/challenger/linkage"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
)

const (
	correctness = "correctness"
	robustness  = "robustness"
	kemGame     = "kem"
	linkageGame = "linkage"
	ucGame      = "uc"
	kemDDH      = "kem-ddh"
	kemGDH      = "kem-gdh"
	cdh         = "cdh"

	defaultRules = world.Repaired
)

// A player plays one trial in one world.
type player func(t *trial.T, world, index int) bool

// A game is some worlds, and a way to put an adversary into them. In a game
// with one world, the adversary's output 1 is a failure of the scheme.
type game struct {
	name, summary string
	suite         bool
	rules         []string // besides the default
	worlds        []string
	bind          func(e *experiment, l *lab.Lab) player
}

func allGames() []game {
	one, two := []string{""}, []string{"b=0", "b=1"}
	simulated := []string{"the challenger", "the simulation"}
	conditions := []string{linkage.ExitByReceiver, linkage.VisibleReaction, linkage.VisibleSessions, linkage.Integrated}
	onionRules := []string{world.Printed, world.NoReplayList}
	return []game{
		{correctness, "RSOR-Correctness: honest onions and replies arrive", true, nil, one, bindCheck},
		{robustness, "bad packets cause no crash, changed ones are not delivered, and replays keep their tag", true, nil, one, bindCheck},
		{tlu, "TLU→: a forward onion cannot be linked across an honest relay, even if tagged", true, onionRules, two, bindOnion},
		{slu, "SLU←: a reply cannot be linked across an honest relay, or told from a forward onion", true, onionRules, two, bindOnion},
		{sti, "STI↔: the last stretch of a path shows nothing of the rest", true, onionRules, two, bindOnion},
		{kemGame, "Sphinx-KEM-IND-CCA: one layer's keys look random, given all the others", true, nil, two, bindKEM},
		{lu, "LU→: the older forward game, which tagging wins against a correct Sphinx", false, onionRules, two, bindOnion},
		{kemDDH, "the KEM challenger against a reduction that has no DDH oracle", false, nil, simulated, bindDDH},
		{kemGDH, "the KEM challenger against the paper's reduction to Gap Diffie-Hellman", false, nil, simulated, bindGDH},
		{cdh, "how often that reduction turns a KEM adversary into a solution of CDH", false, nil, one, bindCDH},
		{linkageGame, "in a network with one honest mix, whom did the target write to?", false, conditions, two, bindLinkage},
		{ucGame, "the RSOR protocol against the ideal functionality F_RSOR with its simulator", false, []string{uc.NoTagging, world.Printed}, []string{"the real world", "the ideal world"}, bindUC},
	}
}

func gameNamed(name string) game {
	all := allGames()
	return all[slices.IndexFunc(all, func(g game) bool { return g.name == name })]
}

func (g game) allows(rules string) bool {
	return rules == defaultRules || slices.Contains(g.rules, rules)
}

func isOnionGame(name string) bool { return name == tlu || name == slu || name == sti || name == lu }

func bindCheck(e *experiment, _ *lab.Lab) player {
	return func(t *trial.T, _, index int) bool { return e.adversary.Check(challenger.NewKit(t), index) }
}

func bindOnion(e *experiment, l *lab.Lab) player {
	setups := make([]world.Setup, len(e.worlds))
	for w := range setups {
		setups[w] = e.setup(w)
	}
	strategy := e.adversary.Onion(l)
	return func(t *trial.T, w, _ int) bool {
		return challenger.Play(t, setups[w], func(o *challenger.Oracles, _ func() *challenger.Oracles) bool { return strategy(o) })
	}
}
