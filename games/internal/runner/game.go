package runner

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
)

const defaultRules = world.Repaired

// A player plays one trial in one world.
type player func(t *trial.T, world, index int) bool

// A Game is some worlds, and a way to put an adversary into them. In a game
// with one world, the adversary's output 1 is a failure of the scheme.
type Game struct {
	Name, Summary string
	Suite         bool
	rules         []string // besides the default
	worlds        []string
	bind          func(e *experiment, l *lab.Lab) player
}

// Games lists the games.
func Games() []Game {
	one, two := []string{""}, []string{"b=0", "b=1"}
	simulated := []string{"the challenger", "the simulation"}
	conditions := []string{linkage.ExitByReceiver, linkage.VisibleReaction, linkage.VisibleSessions, linkage.Integrated}
	onionRules := []string{world.Printed, world.NoReplayList}
	return []Game{
		{lab.Correctness, "RSOR-Correctness: honest onions and replies arrive", true, nil, one, bindCheck},
		{lab.Robustness, "bad packets cause no crash, changed ones are not delivered, and replays keep their tag", true, nil, one, bindCheck},
		{world.TLU, "TLU→: a forward onion cannot be linked across an honest relay, even if tagged", true, onionRules, two, bindOnion},
		{world.SLU, "SLU←: a reply cannot be linked across an honest relay, or told from a forward onion", true, onionRules, two, bindOnion},
		{world.STI, "STI↔: the last stretch of a path shows nothing of the rest", true, onionRules, two, bindOnion},
		{lab.KEM, "Sphinx-KEM-IND-CCA: one layer's keys look random, given all the others", true, nil, two, bindKEM},
		{world.LU, "LU→: the older forward game, which tagging wins against a correct Sphinx", false, onionRules, two, bindOnion},
		{lab.KEMDDH, "the KEM challenger against a reduction that has no DDH oracle", false, nil, simulated, bindDDH},
		{lab.KEMGDH, "the KEM challenger against the paper's reduction to Gap Diffie-Hellman", false, nil, simulated, bindGDH},
		{lab.CDH, "how often that reduction turns a KEM adversary into a solution of CDH", false, nil, one, bindCDH},
		{lab.Linkage, "in a network with one honest mix, whom did the target write to?", false, conditions, two, bindLinkage},
		{lab.UC, "the RSOR protocol against the ideal functionality F_RSOR with its simulator", false, []string{uc.NoTagging, world.Printed}, []string{"the real world", "the ideal world"}, bindUC},
	}
}

func gameNamed(name string) Game {
	all := Games()
	return all[slices.IndexFunc(all, func(g Game) bool { return g.Name == name })]
}

// AllRules lists the rules that the game can be played by, the default first.
func (g Game) AllRules() []string { return append([]string{defaultRules}, g.rules...) }

func isOnionGame(name string) bool {
	return name == world.TLU || name == world.SLU || name == world.STI || name == world.LU
}

func bindCheck(e *experiment, _ *lab.Lab) player {
	return func(t *trial.T, _, index int) bool { return e.adversary.Check(newKit(t), index) }
}

func bindOnion(e *experiment, l *lab.Lab) player {
	setups := make([]world.Setup, len(e.worlds))
	for w := range setups {
		setups[w] = e.setup(w)
	}
	strategy := e.adversary.Onion(l)
	return func(t *trial.T, w, _ int) bool {
		return playOnion(t, setups[w], func(o *challenger.Oracles, _ func() *challenger.Oracles) bool { return strategy(o) })
	}
}
