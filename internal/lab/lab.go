// Package lab is where an adversary gets ready before it is measured.
package lab

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/network/linkage"
	"example.com/sphinxgames/internal/proof/uc"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Lab offers trials of the adversary's own, which share no randomness with
// those that it is measured on.
type Lab struct {
	Game, Case, Rules string
	Options           option.Values
	*trial.Sizes      // without the scheme's name
	Traits            trial.Traits
	// CanSeal says that the scheme, or else its peer, can act as a malicious sender.
	CanSeal bool
	Group   group.Group // in the KEM games
	Epsilon float64
	// Worlds names the worlds in order.
	Worlds []string

	// Hasty says that any winning strategy will do, as it does for a control.
	Hasty bool
	// Brief asks for a search of a few shapes, as at a hop of a proof.
	Brief bool
	// Glance asks for the least search that finds a gross fault. Such a run is
	// never called bounded.
	Glance bool

	// Each of these plays n trials in each world, concurrently. The game has one.
	Onions   Practice[Onion]
	Networks Practice[*linkage.Game]
	Sessions Practice[*uc.Session]
	Senders  Practice[Sender]

	// Own plays n trials with no challenger, concurrently.
	Own func(n int, do func(i int, b *Bench))
	// Each runs do for 0 to n-1 on the run's workers.
	Each func(n int, do func(i int))
	// Shared returns what search finds. It runs once for all the rows that ask
	// by one name, on a seed that depends on none of them.
	Shared func(name string, search func(*Lab) any) any

	Report
}

// A Report is what a search has to say of its row.
type Report struct {
	// Finding starts as the adversary's Found, Fix and Kind. It may be refined.
	Finding reports.Finding
	// Also holds other faults that the search came upon.
	Also []reports.Finding
	// Reach says how hard the search looked, and Shapes at which onions.
	Reach  string
	Shapes *reports.Shapes
	// Blind says why silence would show nothing on this scheme, if it would not.
	Blind string
	// Certain says that the strategy repeats a failure which the search found.
	Certain bool
}

// A Practice plays trials in a known world.
type Practice[G any] func(n int, play func(i, world int, game G))

// An Onion is a practice trial of an onion game.
type Onion struct {
	*challenger.Oracles
	// Fork copies the oracles, so that one challenge serves many probes.
	Fork func() *challenger.Oracles
}

// A Sender is one trial of the game in which either of two implementations forms
// an onion.
type Sender struct {
	*challenger.Kit
	// Challenge is answered once, with the first layer. Every relay is corrupt.
	Challenge func(challenger.Challenge) []byte
}

// Skip ends the row as not applicable, because the scheme lacks something.
func (l *Lab) Skip(reason string) { trial.Abort(trial.NotApplicable(reason)) }

// Field returns a part of the header that the scheme has named.
func (l *Lab) Field(name string) (scheme.Field, bool) {
	for _, field := range l.Info.Fields {
		if field.Name == name && field.Size > 0 && field.Offset+field.Size <= l.Traits.HeaderSize {
			return field, true
		}
	}
	return scheme.Field{}, false
}

// FieldAt names the part of a packet of this size that holds a byte.
func (l *Lab) FieldAt(size, offset int) string {
	for _, field := range l.Info.Fields {
		if field.Offset <= offset && offset < field.Offset+field.Size {
			return field.Name
		}
	}
	if offset < l.HeaderSize(size) {
		return "header"
	}
	return "payload"
}

// A Failure is what a lab's functions abort with, when one of their trials fails.
type Failure struct {
	Index int
	trial.Record
}

func (f *Failure) Error() string { return f.Err.Error() }

func (f *Failure) Unwrap() error { return f.Err }
