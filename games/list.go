package games

import (
	"example.com/sphinxgames/internal/option"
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
	for _, g := range allGames() {
		list = append(list, GameInfo{g.name, g.summary, g.suite, append([]string{defaultRules}, g.rules...)})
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
	all, _ := contenders(nil) // only custom ones can be invalid
	var list []AdversaryInfo
	for _, c := range all {
		list = append(list, AdversaryInfo{c.Name, c.Summary, c.games(), option.Describe(c.Options)})
	}
	return list
}

// Plan lists the results that [Check] would give, without playing anything.
func Plan(s scheme.Scheme, o Options) ([]reports.Key, error) {
	chosen, err := choose(o, extraGames(s)...)
	var keys []reports.Key
	for _, e := range chosen.experiments {
		keys = append(keys, e.key)
	}
	return keys, err
}
