// Package lab is where an adversary gets ready before it is measured.
package lab

import (
	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A Lab offers trials of the adversary's own, which share no randomness with
// those that it is measured on.
type Lab struct {
	Game, Case, Rules string
	Options           option.Values
	Info              scheme.Info // without the name
	Epsilon           float64
	// Group is set in the KEM games.
	Group group.Group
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
