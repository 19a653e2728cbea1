package games

import (
	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A GameInfo describes a game.
type GameInfo struct {
	Name, Summary string
	Suite         bool     // whether it is played without being named
	Rules         []string // the first is the default
}

// Games lists the games.
func Games() []GameInfo {
	var list []GameInfo
	for _, g := range game.All() {
		list = append(list, GameInfo{g.Name, g.Summary, g.Suite, runner.RulesOf(g)})
	}
	return list
}

// An AdversaryInfo describes a built-in adversary.
type AdversaryInfo struct {
	Name, Summary string
	Games         []string
	Options       []string
}

// Adversaries lists the built-in adversaries.
func Adversaries() []AdversaryInfo {
	var list []AdversaryInfo
	for _, a := range runner.Library() {
		list = append(list, AdversaryInfo{a.Name, a.Summary, a.Games(), option.Describe(a.Options)})
	}
	return list
}

// Plan lists the results that [Check] would give, without playing anything.
func Plan(s scheme.Scheme, o Options) ([]reports.Key, error) {
	return runner.Plan(s, o.forRunner())
}
