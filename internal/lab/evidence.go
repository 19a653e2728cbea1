package lab

import (
	"slices"

	"example.com/sphinxgames/reports"
)

// A Standing says what a finding means for the row that saw it.
type Standing int

// The standings, the strongest first.
const (
	Certain Standing = iota // it breaks the row, whatever the counts are
	Shown                   // it is a fault for certain, and a loss of this game if the measured trials say so
	Won                     // it counts if the measured trials break the row
	Beside                  // it is a fault, and no loss of this game
	Stray                   // the guard saw this crash, and no search described it
)

// A Proof is evidence, attached to any trial, that shows a fault of the scheme for
// certain, whichever world it is in.
type Proof string

// A Sighting is a fault that a measured trial has seen. A trial attaches all of its own at once.
type Sighting struct {
	reports.Finding
	// Narrow, if set, finds out by experiment what the fault needs. It is dear, so only the first of a fault gets it.
	Narrow func() reports.Finding
}

// Widen gives a finding the roles and bytes of another of the same fault.
func Widen(f *reports.Finding, other reports.Finding) {
	for _, role := range other.Roles {
		if !slices.Contains(f.Roles, role) {
			f.Roles = append(slices.Clip(f.Roles), role)
		}
	}
	f.Spots = joinSpots(slices.Concat(f.Spots, other.Spots))
}

// joinSpots sorts ranges, and joins those that touch. Past a few, it joins the
// nearest too, so that a fault all over a packet stays one line.
func joinSpots(spots []reports.Spot) []reports.Spot {
	const most = 6
	slices.SortStableFunc(spots, func(a, b reports.Spot) int { return a.Offset - b.Offset })
	for len(spots) > 1 {
		gap := func(i int) int { return spots[i+1].Offset - spots[i].Offset - spots[i].Size }
		nearest := 0
		for i := range len(spots) - 1 {
			if gap(i) < gap(nearest) {
				nearest = i
			}
		}
		if gap(nearest) > 0 && len(spots) <= most {
			break
		}
		spots[nearest].Size += max(0, gap(nearest)+spots[nearest+1].Size)
		spots = slices.Delete(spots, nearest+1, nearest+2)
	}
	return spots
}

// BlameRules says that a win of this row is a fault of the game, and not of the scheme.
func (l *Lab) BlameRules() {
	l.Claim = reports.CodeFlawedGame.Finding(l.Claim.Text)
	l.Claim.Signature = l.Game + " " + l.Rules
}
