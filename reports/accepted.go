package reports

import "slices"

// This file compares a run with a baseline by cause. Each fault of the baseline masks its own
// findings and, for as long as it is there, the effects that it explains. Whatever is left is new.

// A CauseChange says how one cause stands to the baseline.
type CauseChange struct {
	ID string `json:"id"`
	// Status is "new", "spread", "known" or "gone". The first two fail CI. It is "undecided" for one that
	// no row shows, and no recheck could show to be mended. Against a baseline of an earlier release, it
	// is "unasked" for a new one that only the diagnosis of another found.
	Status string `json:"status"`
	// What says where a cause has spread to, or what one is that this run does not have.
	What string `json:"what,omitempty"`
}

const statusNew, statusSpread, statusKnown, statusGone, statusUnasked = "new", "spread", "known", "gone", "unasked"

func (c CauseChange) isWorse() bool { return c.Status == statusNew || c.Status == statusSpread }

// compareCauses returns the standing of each of r's causes, in order, and then that of the baseline's other faults.
func (r *Report) compareCauses(baseline *Report, before map[Key]Result, causes []Cause, roots []*group) (changes []CauseChange) {
	now, faults := r.sightings(), baseline.Faults()
	rows, rechecks := r.rows(), map[string]Recheck{}
	for _, recheck := range r.Rechecks {
		rechecks[recheck.ID] = recheck
	}
	var masks []sighting
	var there []Code
	var others []CauseChange
	for i, shown := range shownAmong(now, faults) {
		f, change := faults[i], CauseChange{}
		if !shown {
			change = f.standing(rechecks[f.ID], rows)
		}
		if masks = append(masks, f.own...); f.mayBeThere(change.Status) {
			masks = append(masks, f.effects...)
			for _, s := range f.sightings() {
				there = appendNew(there, s.Code)
			}
		}
		if change.Status != "" {
			others = append(others, change)
		}
	}
	m := newMatcher(now, masks)
	m.there = there
	for i, root := range roots {
		var change CauseChange
		if len(m.released) > 0 {
			change = m.judgeAsReleased(root, before)
		} else {
			change = m.judge(root)
		}
		change.ID = causes[i].ID
		changes = append(changes, change)
	}
	return append(changes, others...)
}

// standing is for a fault that no row shows. It has no status if nothing has looked for it.
func (f Fault) standing(recheck Recheck, rows map[Key]Result) CauseChange {
	isOpen := func(s sighting) bool {
		row := rows[s.of.Key]
		return row.Verdict != Bounded && (row.Verdict != Broken || row.Cut)
	}
	change := CauseChange{ID: f.ID, What: joined(": ", f.Text, recheck.What)}
	switch {
	case recheck.Status == StillShows:
		change.Status = statusKnown
	case recheck.Status == Mended:
		change.Status, change.What = statusGone, f.Text
	case recheck.Status != "":
		change.Status = Undecided
	case !slices.ContainsFunc(f.sightings(), isOpen) && f.isExplained():
		change.Status = statusGone
	}
	return change
}

func (f Fault) mayBeThere(status string) bool {
	return status != statusGone && (status != Undecided || f.Finding.Rare)
}

// isExplained reports whether a row has shown the fault, or an effect of it. If none has, its
// check was played for the sake of another fault, and need not have been played again.
func (f Fault) isExplained() bool {
	return slices.ContainsFunc(f.sightings(), func(s sighting) bool { return !s.Diagnosis })
}

// judge says how a cause stands to the masks.
func (m matcher) judge(root *group) CauseChange {
	all := root.withEffects()
	isAccepted := func(s sighting) bool {
		return (s.Code == root.Code || isMilder(s.Code, root.Code)) && len(m.accepted(s)) > 0
	}
	if !slices.ContainsFunc(all, isAccepted) && !m.explains(root.Finding) {
		return CauseChange{Status: statusNew}
	}
	return m.spread(root, all)
}

// spread looks for a finding of an accepted cause that lies outside the masks.
func (m matcher) spread(root *group, all []sighting) CauseChange {
	for _, s := range all {
		if !s.measures(root.Finding) {
			continue
		} else if accepted := m.accepted(s); len(accepted) == 0 {
			return CauseChange{Status: statusSpread, What: "it now also shows so: " + s.Text}
		} else if what := s.beyond(accepted); what != "" {
			return CauseChange{Status: statusSpread, What: what}
		}
	}
	return CauseChange{Status: statusKnown}
}

// measures reports whether a finding says how far a fault reaches. What a fault does to
// other assumptions, and to the games, is an effect, and varies with the seed.
func (f Finding) measures(root Finding) bool {
	m := f.Code.meaning()
	return !m.vague && (f.Code == root.Code || m.exact && !m.symptom && f.assumption() == root.assumption())
}

// isMilder reports whether one code is a lesser harm, in the same bytes, of a fault of another.
func isMilder(c, than Code) bool {
	return c.meaning().exact && slices.Contains(than.meaning().covers, c)
}

// explains reports whether a finding says too little to be told from a fault that the baseline has.
func (m matcher) explains(f Finding) bool {
	return f.Code.meaning().vague && slices.ContainsFunc(m.there, func(c Code) bool { return c == f.Code || c.MayExplain(f.Code) })
}
