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
	Interop     = "interop"
)

// The cases of interop. Baselines match on these strings.
const (
	Together = "together"
	Refusals = "refusals"
	Senders  = "senders"
)

// A Check plays trial index of a game with one world, and reports a failure.
type Check func(b *Bench, index int) bool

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
	// Found, Fix and Kind, which is from package fault, go into the report if it wins.
	Found, Fix, Kind string

	Standing Standing
	Matches  []Match
	// Tests lists the assumptions whose hops it measures, if no adversary is named.
	Tests []string
	// FreshKeys gives its relays new keys in every trial.
	FreshKeys bool

	Onion   func(*Lab) Strategy
	Check   func(*Lab) Check
	KEM     func(*Lab) func(*kem.Oracles) bool
	Linkage func(*Lab) func(*linkage.Game) bool
	UC      func(*Lab) func(*uc.Session) bool
	Senders func(*Lab) func(Sender) bool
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
	// Aside keeps it out of the suite: it plays when its game or adversary is named.
	Aside bool
}

// A Control is a fault that an adversary must find before its silence counts.
// It is played in the same game and case.
type Control struct {
	Sphinx string        // options of the reference Sphinx
	ByTag  string        // in their place, under the rules that go by replay tags
	Scheme scheme.Scheme // in its place
	Peer   string        // options of a second Sphinx
	Rules  string        // if not the default
	// Missing stands for the control that a user's adversary did not name.
	Missing bool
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
