package games

import (
	"example.com/sphinxgames/internal/challenger/linkage"
	"example.com/sphinxgames/internal/challenger/network"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/challenger/world"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// extraGames names the games that join the suite for this scheme. A nymserver's
// fault shows in no game about one onion, and the suite must not pass it.
func extraGames(s scheme.Scheme) []string {
	if network.NeedsNymserver(s) {
		return []string{linkageGame}
	}
	return nil
}

func bindLinkage(e *experiment, l *lab.Lab) player {
	if broken, isBroken := brokenConditions[e.key.Rules]; isBroken && e.adversary.Name == "tagging" {
		l.Finding.Text, l.Finding.Fix = "tagging links the target to its receiver", "none in the format: "+broken
	}
	return func(t *trial.T, b, _ int) bool {
		return linkage.Play(t, e.key.Rules, b, func(g *linkage.Game) bool { return e.adversary.Linkage(g, e.options) })
	}
}

var brokenConditions = map[string]string{
	linkage.ExitByReceiver:  "choose the exit independently of the receiver and the message",
	linkage.VisibleReaction: "have senders act alike whether a reply is intact or tagged",
	linkage.VisibleSessions: "use no sessions that an exit can see",
	linkage.Integrated:      "keep receivers outside the network, or use a format that checks the payload at every hop",
}

func bindUC(e *experiment, l *lab.Lab) player {
	var rules uc.Rules
	switch e.key.Rules {
	case uc.NoTagging:
		rules.NoTagging = true
		l.Finding.Fix = "none in the format, if the default rules pass: this is why the paper gives F_RSOR a Tag message"
	case world.Printed:
		rules = uc.Printed()
		l.Finding.Fix = "none in the format, if the default rules pass: they repair the printed text's slips"
	}
	environment := e.adversary.UC(l)
	return func(t *trial.T, w, _ int) bool { return uc.Play(t, rules, w, environment) }
}
