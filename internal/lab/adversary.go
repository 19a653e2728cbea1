package lab

import (
	"slices"

	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// An Adversary is all that the runner knows of an attack.
type Adversary struct {
	Name, Summary string
	Options       []option.Spec
	// Found and Code say what it means if it wins.
	Found string
	Code  reports.Code
	// A direct check has the assumption that it checks, and the codes that its search finds.
	Assumption string
	Finds      []reports.Code

	// Resend sends a finding's stored layer or call again.
	Resend func(*Lab, reports.Finding, Stored) Resent

	Included Inclusion
	Matches  []Match
	// Tests lists the assumptions whose hops it measures, if no adversary is named.
	Tests []string
	// Cost is what its search takes, in units of 500 trials a world, if more than one. It serves the progress bar.
	Cost float64
	// FreshKeys gives its relays new keys in every trial, and shares no onion with another trial.
	FreshKeys bool
}

// An Inclusion says when an adversary plays without being named.
type Inclusion int

// The inclusions.
const (
	InSuite  Inclusion = iota // it can find a fault in a scheme
	WithGame                  // when its game is named
	OnlyNamed
)

// A Match is an adversary in one case of one game. [Kind.By] makes it.
type Match struct {
	Game    *Game
	Case    string
	Worlds  []string
	Prepare func(*Lab, Hidden) Player
	Control *Control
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
		if !slices.Contains(list, m.Game.Name) {
			list = append(list, m.Game.Name)
		}
	}
	return list
}
