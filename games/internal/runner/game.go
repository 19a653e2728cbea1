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

// A Game is some worlds, and a way to put an adversary into them.
type Game struct {
	Name, Summary string
	Suite         bool
	rules         []string // besides the default
	arena
}

// In an arena with one world, the adversary's output 1 is a failure of the scheme.
type arena struct {
	worlds []string
	bind   func(e *experiment, s *session) player
}

// Games lists the games.
func Games() []Game {
	two, simulated := []string{"b=0", "b=1"}, []string{"the challenger", "the simulation"}
	check, onion := arena{[]string{""}, bindCheck}, arena{two, bindOnion}
	conditions := []string{linkage.ExitByReceiver, linkage.VisibleReaction, linkage.VisibleSessions, linkage.Integrated}
	onionRules := []string{world.Printed, world.NoReplayList, world.ReplayTag}
	return []Game{
		{lab.Correctness, "RSOR-Correctness: honest onions and replies arrive", true, nil, check},
		{lab.Robustness, "no packet or input causes a crash, changed packets and replays are refused, and keys stay secret", true, nil, check},
		{world.TLU, "TLU→: a forward onion cannot be linked across an honest relay, even if tagged", true, onionRules, onion},
		{world.SLU, "SLU←: a reply cannot be linked across an honest relay, or told from a forward onion", true, onionRules, onion},
		{world.STI, "STI↔: the last stretch of a path shows nothing of the rest", true, onionRules, onion},
		{lab.KEM, "Sphinx-KEM-IND-CCA: one layer's keys look random, given all the others", true, nil, arena{two, bindKEM}},
		{world.LU, "LU→: the older forward game, which tagging wins against a correct Sphinx", false, onionRules, onion},
		{lab.KEMDDH, "the KEM challenger against a reduction that has no DDH oracle", false, nil, arena{simulated, bindDDH}},
		{lab.KEMGDH, "the KEM challenger against the paper's reduction to Gap Diffie-Hellman", false, nil, arena{simulated, bindGDH}},
		{lab.CDH, "how often that reduction turns a KEM adversary into a solution of CDH", false, nil, arena{check.worlds, bindCDH}},
		{lab.Linkage, "in a network with one honest mix, whom did the target write to?", false, conditions, arena{two, bindLinkage}},
		{lab.UC, "the RSOR protocol against the ideal functionality F_RSOR with its simulator", false, []string{uc.NoTagging, world.Printed}, arena{[]string{"the real world", "the ideal world"}, bindUC}},
		{lab.Interop, "two implementations work together, refuse the same packets, and cannot be told apart; needs a peer", false, nil, check},
	}
}

func gameNamed(name string) Game {
	all := Games()
	return all[slices.IndexFunc(all, func(g Game) bool { return g.Name == name })]
}

// AllRules lists the rules that the game can be played by, the default first.
func (g Game) AllRules() []string { return append([]string{defaultRules}, g.rules...) }

func (g Game) arenaFor(played string) arena {
	if played == lab.Senders {
		return arena{[]string{"the scheme sends", "the peer sends"}, bindSenders}
	}
	return g.arena
}

func isOnionGame(name string) bool {
	return name == world.TLU || name == world.SLU || name == world.STI || name == world.LU
}

func bindCheck(e *experiment, s *session) player {
	check := e.adversary.Check(s.Lab)
	return func(t *trial.T, _, index int) bool { return check(lab.NewBench(t, s.Sizes), index) }
}

func bindOnion(e *experiment, s *session) player {
	setups := [2]world.Setup{e.setup(0), e.setup(1)}
	play := func(t *trial.T, w int, strategy func(lab.Onion) bool) bool {
		return playOnion(t, setups[w], func(o *challenger.Oracles, fork func() *challenger.Oracles) bool {
			return strategy(lab.Onion{Oracles: o, Fork: fork})
		})
	}
	s.Onions = practice(s, play)
	strategy := e.adversary.Onion(s.Lab)
	return func(t *trial.T, w, _ int) bool {
		return play(t, w, func(o lab.Onion) bool { return strategy(o.Oracles) })
	}
}

func bindSenders(e *experiment, s *session) player {
	play := func(t *trial.T, w int, strategy func(lab.Sender) bool) bool {
		asked, sender := false, [2]*trial.T{t, t.AsPeer()}[w]
		output := strategy(lab.Sender{Kit: newKit(t), Challenge: func(c challenger.Challenge) []byte {
			choice := trial.Choice{Message: c.Message, Receiver: c.Receiver, Path: c.Path, Back: c.Back, PathData: c.PathData, BackData: c.BackData}
			packet, _ := sender.Form(t.Secret, choice)
			t.Log(packet, "Challenge: %s; one of the two forms %d bytes", choice, len(packet))
			asked = true
			return packet
		}})
		if !asked {
			t.Abortf("the adversary never asked for the challenge, so it attacked nothing")
		}
		return output
	}
	s.Senders = practice(s, play)
	strategy := e.adversary.Senders(s.Lab)
	return func(t *trial.T, w, _ int) bool { return play(t, w, strategy) }
}
