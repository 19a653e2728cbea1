// Package game lists the games. Each kind brings the type that its strategies
// get, and its own way to play a trial, so the runner needs to know none.
package game

import (
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
)

// All lists the games, in the order of a report's rows.
func All() []*lab.Game {
	return []*lab.Game{
		Correctness.Game, Assumptions.Game, Robustness.Game, TLU.Game, SLU.Game, STI.Game, KEM.Game, Filter.Game, Failures.Game,
		LU.Game, KEMDDH.Game, KEMGDH.Game, CDH.Game, Linkage.Game, UC.Game, Interop.Game,
	}
}

var oneWorld, twoWorlds = []string{""}, []string{"b=0", "b=1"}

// Checks is the lab of a game with no challenger, and a Check is its strategy.
type (
	Checks = lab.In[*lab.Kit]
	Check  = func(*lab.Kit) bool
)

func check(g lab.Game) lab.Kind[*lab.Kit] {
	return lab.Kind[*lab.Kit]{Game: &g, Worlds: oneWorld, Open: func(l *lab.Lab, _ lab.Hidden) lab.Trial[*lab.Kit] {
		return func(t *trial.T, _ int, fails Check) bool { return fails(lab.NewKit(t, l.Sizes)) }
	}}
}

const ownOnions = "the adversary's own"

// The games with no challenger.
var (
	Correctness = check(lab.Game{
		Name: "correctness", Summary: "RSOR-Correctness: honest onions and replies arrive", Suite: true,
		LeastTrials: 2000, // misses one failure in 250 with a chance of 1 in 3000
	})
	Assumptions = check(lab.Game{
		Name: "assumptions", Summary: "each assumption of the proof holds, checked directly", Suite: true, Onions: ownOnions,
	})
	Robustness = check(lab.Game{
		Name: "robustness", Suite: true, Onions: ownOnions,
		Summary: "no packet or input causes a crash, changed packets and replays are refused, and keys stay secret",
	})
	Filter = check(lab.Game{
		Name: "filter", Joins: operation.Open.OfferedBy, Sessions: true,
		Summary: "a relay's own replay filter answers no onion twice, and shuts no honest one out",
	})
)
