// Package lab is where an adversary gets ready before it is measured.
package lab

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/challenger/kem"
	"example.com/sphinxgames/internal/challenger/linkage"
	"example.com/sphinxgames/internal/challenger/uc"
	"example.com/sphinxgames/internal/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Strategy plays one trial of an onion game.
type Strategy func(*challenger.Oracles) bool

// An Adversary has a function for each kind of game that it plays. Each returns
// whether the adversary saw what it looks for, so one that saw nothing outputs
// a constant, and its bound takes about 1/ε trials instead of 1/ε².
type Adversary struct {
	Name, Summary string
	Options       []option.Spec
	// Found and Fix go into the report if it wins.
	Found, Fix string

	// Onion prepares a strategy, which is then frozen.
	Onion func(*Lab) Strategy
	// Check plays trial index of a game with one world, and reports a failure.
	Check func(k *challenger.Kit, index int) bool
	// KEM plays one trial of the KEM game, or of a reduction's simulation of it.
	KEM func(*kem.Oracles, option.Values) bool
	// Linkage plays one trial of the linkage game.
	Linkage func(*linkage.Game, option.Values) bool
	// UC prepares an environment for the real-against-ideal experiment.
	UC func(*Lab) func(*uc.Session) bool
}

// A Lab offers trials of the adversary's own, which share no randomness with
// those that it is measured on.
type Lab struct {
	Game, Case string
	Options    option.Values
	Info       scheme.Info // without the name
	Epsilon    float64
	// Worlds names the worlds in order: b=0 and b=1, or a chain of hybrids.
	Worlds []string
	// Hasty says that any winning strategy will do, as it does for a control.
	Hasty bool

	// Practise plays n trials of an onion game in a known world, concurrently.
	// Fork copies the oracles, so that one challenge serves many probes.
	Practise func(world, n int, play func(i int, o *challenger.Oracles, fork func() *challenger.Oracles))
	// Alone runs f with the scheme's public algorithms and no challenger.
	Alone func(f func(*challenger.Kit))

	// Each runs do for 0 to n-1 on the run's workers.
	Each func(n int, do func(i int))

	// Finding starts as the adversary's Found and Fix. It may be refined.
	Finding reports.Finding
	// Reach says how hard a search looked.
	Reach string
}
