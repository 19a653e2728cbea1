package runner

import (
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/scheme"
)

// extraGames names the games that join the suite for this scheme. A nymserver's
// fault shows in no game about one onion, and the suite must not pass it.
func extraGames(s scheme.Scheme) []string {
	if network.NeedsNymserver(s) {
		return []string{lab.Linkage}
	}
	return nil
}

func bindLinkage(e *experiment, s *session) player {
	play := func(t *trial.T, b int, strategy func(*linkage.Game) bool) bool {
		return linkage.Play(t, e.key.Rules, b, strategy)
	}
	s.Networks = practice(s, play)
	strategy := e.adversary.Linkage(s.Lab)
	return func(t *trial.T, b, _ int) bool { return play(t, b, strategy) }
}

func bindUC(e *experiment, s *session) player {
	var rules uc.Rules
	switch e.key.Rules {
	case uc.NoTagging:
		rules.NoTagging = true
		s.Finding.Fix = "none in the format, if the default rules pass: this is why the paper gives F_RSOR a Tag message"
	case world.Printed:
		rules = uc.Printed()
		s.Finding.Fix = "none in the format, if the default rules pass: they repair the printed text's slips"
	}
	play := func(t *trial.T, w int, environment func(*uc.Session) bool) bool {
		return uc.Play(t, rules, w, environment)
	}
	s.Sessions = practice(s, play)
	environment := e.adversary.UC(s.Lab)
	return func(t *trial.T, w, _ int) bool { return play(t, w, environment) }
}
