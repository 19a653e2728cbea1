package lab

import (
	"slices"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/challenger/kem"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/scheme"
)

// The games beside those of package world.
const (
	Correctness = "correctness"
	Robustness  = "robustness"
	KEM         = "kem"
	KEMDDH      = "kem-ddh"
	KEMGDH      = "kem-gdh"
	CDH         = "cdh"
	Linkage     = "linkage"
	UC          = "uc"
)

// A Strategy plays one trial of an onion game.
type Strategy func(*challenger.Oracles) bool

// An Adversary is all that the runner knows of an attack. It has a function for
// each kind of game that it plays, which prepares a strategy that is then frozen.
//
// A strategy returns whether it saw what it looks for, so one that saw nothing
// outputs a constant, and its bound takes about 1/ε trials instead of 1/ε².
type Adversary struct {
	Name, Summary string
	Options       []option.Spec
	// Found and Fix go into the report if it wins.
	Found, Fix string

	Standing Standing
	Matches  []Match

	Onion func(*Lab) Strategy
	// Check plays trial index of a game with one world, and reports a failure.
	Check   func(k *challenger.Kit, index int) bool
	KEM     func(*Lab) func(*kem.Oracles) bool
	Linkage func(*Lab) func(*linkage.Game) bool
	UC      func(*Lab) func(*uc.Session) bool
}

// A Standing says how often an adversary plays without being named.
type Standing int

// The standings.
const (
	InSuite  Standing = iota // it can find a fault in a scheme
	WithGame                 // when its game is named
	OnlyNamed
)

// A Match is one case of one game, with the adversary's control in it.
type Match struct {
	Game, Case string
	Control    *Control
	// Usual makes it measure the case's proof when no adversary beats the game.
	Usual bool
}

// A Control is a fault that an adversary must find before its silence counts.
type Control struct {
	Sphinx      string        // options of the reference Sphinx
	Scheme      scheme.Scheme // in its place
	Game, Rules string        // if not the same game, and not the default rules
}

// Games lists the games that the adversary plays.
func (a Adversary) Games() (list []string) {
	for _, m := range a.Matches {
		if !slices.Contains(list, m.Game) {
			list = append(list, m.Game)
		}
	}
	return list
}
