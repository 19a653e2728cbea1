// Package lab is where an adversary gets ready before it is measured.
package lab

import (
	"encoding/json"

	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Lab offers trials of the adversary's own, which share no randomness with
// those that it is measured on. Nothing in it tells a control from its row.
type Lab struct {
	Game, Case, Rules string
	Worlds            []string
	Options           option.Values
	*trial.Sizes      // without the scheme's name
	Traits            trial.Traits
	// CanSeal says that the scheme, or else its peer, can act as a malicious sender.
	CanSeal bool
	// Offers reports whether the scheme has an optional operation, and PeerOffers whether its peer has.
	Offers, PeerOffers func(*operation.Operation) bool
	Group              group.Group // in the KEM games
	Effort             Effort

	// Frozen, if set, is a strategy that the adversary has stored. It returns that one, and searches no more.
	Frozen json.RawMessage

	// Skipped has the accepted faults that would end a search. It leaves out the changes that show them.
	Skipped []reports.Finding

	// Restart, for a scheme in other processes, makes the next requests go to new copies.
	Restart func()
	// Shared returns what search finds. It runs once for all the rows that ask
	// by one name, on a seed that depends on none of them.
	Shared func(name string, search func(*Lab) any) any

	// Record writes a finding to the run's ledger.
	Record func(Standing, reports.Finding)

	Report
	batch Batch
}

// An Effort is how much a search may spend.
type Effort struct {
	// Shapes is the most shapes of onion, and Changes the most changes at one hop of one.
	Shapes, Changes int
	// Samples is how many trials a world a statistical search takes of one shape.
	Samples int
}

// A Report is what a search has to say of its row.
type Report struct {
	// Claim is what it means if the measured trials win the row. A search may refine it.
	Claim reports.Finding
	// Reach says how hard the search looked, and Shapes at which onions.
	Reach  string
	Shapes *reports.Shapes
	// Untried lists what it could not look for.
	Untried []reports.Untried
	// Blind says why silence would show nothing on this scheme, if it would not.
	Blind string
	// Further, if set, masks what the search has found, and looks for more. The
	// runner calls it once the row is won, so it has no part in a verdict.
	Further func()
}

// A Batch plays trials concurrently, and aborts with the first [Failure]. Play gets the worlds by turns.
type Batch func(trials Trials, play func(t *trial.T, i int))

// Trials is so many in each of some worlds.
type Trials struct {
	Each, Worlds int
	// Names, if set, names the onion of each. Searches that give one name get one onion.
	Names []string
}

// On returns the lab with a way to play trials, which the adversary cannot reach.
func (l Lab) On(batch Batch) *Lab {
	l.batch = batch
	return &l
}

// Own plays n trials with no challenger, concurrently.
func (l *Lab) Own(n int, do func(i int, k *Kit)) { l.OwnNamed(n, nil, do) }

// OwnNamed is Own with the [Trials.Names] of their onions.
func (l *Lab) OwnNamed(n int, names []string, do func(i int, k *Kit)) {
	l.batch(Trials{n, 1, names}, func(t *trial.T, i int) { do(i, NewKit(t, l.Sizes)) })
}

// Each runs do for 0 to n-1 on the run's workers.
func (l *Lab) Each(n int, do func(i int)) {
	l.batch(Trials{Each: n, Worlds: 1}, func(_ *trial.T, i int) { do(i) })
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

// Lacking says that a kind of fault cannot be looked for without an addition to the adapter.
func Lacking(kind string, addition fault.Addition) reports.Untried {
	return reports.Untried{Kind: kind, Needs: addition.Needs(), Addition: string(addition)}
}
