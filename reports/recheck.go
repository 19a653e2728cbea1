package reports

import "slices"

// A Fault is a cause of a report, or an accepted one of a baseline, as it is played again.
type Fault struct {
	ID, Text string
	// Finding is the one that shows it best, and Row has that finding.
	Finding Finding
	Row     Key

	// own has its findings, and effects those that it accounts for.
	own, effects []sighting
}

// A Recheck says whether a fault is still there.
type Recheck struct {
	ID string `json:"id"`
	// Status is [StillShows], [Mended] or [Undecided], and What says how that is known.
	Status string `json:"status"`
	What   string `json:"what"`
}

// The statuses of a [Recheck].
const StillShows, Mended, Undecided = "still shows", "mended", "undecided"

// Faults lists the causes of a report, or the accepted faults of a baseline.
func (r *Report) Faults() (faults []Fault) {
	if r.accepts != nil {
		return r.accepts
	}
	causes, roots := r.groupCauses()
	for i, root := range roots {
		faults = append(faults, newFault(causes[i], root))
	}
	return faults
}

func newFault(c Cause, root *group) Fault {
	f := Fault{ID: c.ID, Text: c.Text, own: slices.Clone(root.sightings)}
	// Stored requests need no search, and a row with one world takes few trials.
	cost := func(s sighting) []int {
		return append([]int{1 - min(len(s.Stored), 1), len(s.of.Trials)}, s.obscurity()...)
	}
	best := slices.MinFunc(root.sightings, func(a, b sighting) int { return slices.Compare(cost(a), cost(b)) })
	f.Finding, f.Row = best.Finding, best.of.Key
	for _, s := range root.withEffects()[len(root.sightings):] {
		f.add(s)
	}
	return f
}

// add counts a lesser harm in the same bytes as the fault itself: it is what a partial mend leaves.
func (f *Fault) add(effect sighting) {
	if isMilder(effect.Code, f.Finding.Code) {
		f.own = append(f.own, effect)
	} else {
		f.effects = append(f.effects, effect)
	}
}

func (f Fault) sightings() []sighting { return slices.Concat(f.own, f.effects) }

// ShownBy reports whether some results have a finding of the fault itself.
func (f Fault) ShownBy(results ...Result) bool {
	return shownAmong((&Report{Results: results}).sightings(), []Fault{f})[0]
}

// Unsettled lists the faults of a baseline that bear on r's rows, and that none of those shows.
// Only a recheck can say whether they are mended.
func (r *Report) Unsettled(baseline *Report) (unsettled []Fault) {
	faults, rows := baseline.Faults(), r.rows()
	isPlayed := func(s sighting) bool { _, has := rows[s.of.Key]; return has }
	for i, shown := range shownAmong(r.sightings(), faults) {
		if f := faults[i]; !shown && !f.isReleased() && slices.ContainsFunc(f.sightings(), isPlayed) {
			unsettled = append(unsettled, f)
		}
	}
	return unsettled
}

func (r *Report) rows() map[Key]Result {
	rows := map[Key]Result{}
	for _, result := range r.Results {
		rows[result.Key] = result
	}
	return rows
}

func (f Fault) isReleased() bool {
	return slices.ContainsFunc(f.own, func(s sighting) bool { return s.released })
}

// rowsOfRechecked has the rows of the accepted faults that only a recheck has shown.
func (r *Report) rowsOfRechecked(baseline *Report) map[Key]bool {
	shows, rows := map[string]bool{}, map[Key]bool{}
	for _, recheck := range r.Rechecks {
		shows[recheck.ID] = recheck.Status == StillShows
	}
	if len(shows) == 0 {
		return nil
	}
	for _, f := range baseline.Faults() {
		for _, s := range f.sightings() {
			rows[s.of.Key] = rows[s.of.Key] || shows[f.ID]
		}
	}
	return rows
}
