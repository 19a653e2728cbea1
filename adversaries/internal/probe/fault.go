package probe

import (
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/reports"
)

// A Fault is one finding, with all the changes nearby that gave the same. Its
// example is the first of them, from the smallest shape.
type Fault struct {
	reports.Finding
	// Sightings has the first few of each role.
	Sightings []Sighting

	region    region
	wholesale bool // its change overwrites much, so it says little about where
	again     func(*lab.Bench) bool
}

// A Sighting is a change that showed a fault, and where.
type Sighting struct {
	Site
	Change
}

type region int

const (
	inLength region = iota
	inKey
	inHeader
	inPayload
	inView
)

// NewFault returns a fault that no prober found. Again shows it once more.
func NewFault(f reports.Finding, again func(*lab.Bench) bool) Fault {
	return Fault{Finding: f, again: again}
}

// IsCrash reports whether the scheme's code failed.
func (f Fault) IsCrash() bool {
	return f.Kind == fault.Crash || f.Kind == fault.Hang || f.Kind == fault.Memory
}

func (f Fault) covers(c Change) bool {
	if c.Size == 0 {
		return f.region == inLength
	}
	return slices.ContainsFunc(f.Spots, func(s reports.Spot) bool {
		return (s.View != "") == c.InView && s.Offset < c.Offset+c.Size && c.Offset < s.Offset+s.Size
	})
}

func (f Fault) joins(other Fault) bool {
	const gap = 16
	switch {
	case f.Kind != other.Kind || f.Signature != other.Signature:
		return false
	case f.wholesale || other.wholesale:
		return true
	case f.region != other.region:
		return false
	case f.IsCrash() || f.region != inHeader && f.region != inView:
		return true
	}
	return slices.ContainsFunc(f.Spots, func(s reports.Spot) bool {
		return other.covers(Change{Offset: s.Offset - gap, Size: s.Size + 2*gap, InView: s.View != ""})
	})
}

func (f *Fault) absorb(other Fault) {
	const perRole = 3
	for _, s := range other.Sightings {
		same := 0
		for _, kept := range f.Sightings {
			if kept.Role() == s.Role() {
				same++
			}
		}
		if same == 0 {
			f.Roles = append(f.Roles, s.Role())
		}
		if same < perRole {
			f.Sightings = append(f.Sightings, s)
		}
	}
	if !other.wholesale {
		f.Spots = joinSpots(append(f.Spots, other.Spots...))
	}
}

// joinSpots sorts ranges, and joins those that touch. Past a few, it joins the
// nearest too, so that a fault all over a packet stays one line.
func joinSpots(spots []reports.Spot) []reports.Spot {
	const most = 6
	slices.SortFunc(spots, func(a, b reports.Spot) int { return a.Offset - b.Offset })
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

// Gather merges faults that are one. Those that name their bytes come first.
func Gather(found []Fault) (faults []Fault) {
	precise := slices.DeleteFunc(slices.Clone(found), func(f Fault) bool { return f.wholesale })
	for _, f := range append(precise, slices.DeleteFunc(slices.Clone(found), func(f Fault) bool { return !f.wholesale })...) {
		f.Spots, f.Roles, f.Sightings = slices.Clone(f.Spots), slices.Clone(f.Roles), slices.Clone(f.Sightings)
		if i := slices.IndexFunc(faults, f.joins); i >= 0 {
			faults[i].absorb(f)
		} else {
			faults = append(faults, f)
		}
	}
	if len(faults) < len(found) { // what has grown may now reach another
		return Gather(faults)
	}
	return faults
}

// Measure returns the check of a row. If the search has found faults, each trial
// shows the first again, and otherwise it plays sample.
func Measure(l *lab.Lab, faults []Fault, sample func(*lab.Bench) []Fault) lab.Check {
	const mostReported = 8
	if len(faults) == 0 {
		return func(b *lab.Bench, _ int) bool { return Show(b, sample(b)) }
	}
	first := faults[0]
	l.Finding, l.Certain = first.Finding, true
	for _, f := range faults[1:min(len(faults), mostReported)] {
		l.Also = append(l.Also, f.Finding)
	}
	if len(first.Sightings) > 0 && l.Shapes != nil {
		l.Shapes.Measured = first.Sightings[0].Shape.String()
	}
	return func(b *lab.Bench, _ int) bool {
		if !first.again(b) { // a crash ends the trial as a failure
			b.Abortf("the scheme answers one request in two ways: this was found, and does not repeat: %s", first.Text)
		}
		b.Notef("%s", first.Text)
		return true
	}
}

// Show makes the first of some faults the finding of a trial, and reports whether there is one.
func Show(b *lab.Bench, found []Fault) bool {
	if len(found) > 0 {
		b.Notef("%s", found[0].Text)
		b.Found(found[0].Finding)
	}
	return len(found) > 0
}
