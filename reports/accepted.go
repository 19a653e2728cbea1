package reports

import (
	"fmt"
	"slices"
	"strings"
)

// This file compares a run with a baseline by cause. Each fault of the baseline masks
// its own findings, and the effects that it explains. Whatever is left is new.

// A CauseChange says how one cause stands to the baseline.
type CauseChange struct {
	ID string `json:"id"`
	// Status is "new", "spread", "known" or "gone". The first two fail CI. It is "unasked"
	// for a new one that lies outside the selected rows, and that only the diagnosis of another found.
	Status string `json:"status"`
	// What says where a cause has spread to, or what one that is gone was.
	What string `json:"what,omitempty"`
}

const statusNew, statusSpread, statusKnown, statusGone, statusUnasked = "new", "spread", "known", "gone", "unasked"

func (c CauseChange) isWorse() bool { return c.Status == statusNew || c.Status == statusSpread }

// A matcher holds a run's findings beside a baseline's.
type matcher struct {
	rows map[Key]Result // of the baseline
	// then has the baseline's findings, by what another must share to be the same.
	then     map[sort][]*sighting
	released []*sighting
	sites    map[string]bool // of the run's crashes
	matched  map[*sighting]bool
}

func newMatcher(now, then []sighting, rows map[Key]Result) matcher {
	m := matcher{rows: rows, then: map[sort][]*sighting{}, sites: map[string]bool{}, matched: map[*sighting]bool{}}
	for _, s := range now {
		m.sites[s.Site] = true
	}
	for i, s := range then {
		if s.released {
			m.released = append(m.released, &then[i])
		}
		for _, key := range keysOf(s.Finding, !m.sites[s.Site]) {
			m.then[key] = append(m.then[key], &then[i])
		}
	}
	return m
}

// keysOf says under what a finding is looked up. An edit above a crash moves its
// line, so one that may have moved is also known by its file and its words.
func keysOf(f Finding, mayHaveMoved bool) []sort {
	if !f.Code.isCrash() {
		return []sort{f.sort()}
	}
	keys := []sort{{subject: f.subject(), part: f.Kind}}
	if file, _, hasSite := strings.Cut(f.Site, ":"); hasSite && mayHaveMoved {
		keys = append(keys, sort{subject: file + " " + f.Signature, part: f.Kind})
	}
	return keys
}

// accepted returns the baseline's findings of the same fault.
func (m matcher) accepted(now sighting) (all []*sighting) {
	for _, key := range keysOf(now.Finding, true) {
		for _, then := range m.then[key] {
			if now.Same(then.Finding) || now.Code.isCrash() && (now.Part == "" || then.Part == "" || now.Part == then.Part) {
				all = append(all, then)
			}
		}
	}
	for _, then := range m.released {
		if releasedAccepts(then, &now) {
			all = append(all, then)
		}
	}
	for _, then := range all {
		m.matched[then] = true
	}
	return all
}

// compareCauses returns the standing of each of r's causes, in order, and then those that are gone.
func (r *Report) compareCauses(baseline *Report, rows map[Key]Result) (changes []CauseChange) {
	var then []sighting
	faults := baseline.acceptedFaults()
	for _, f := range faults {
		then = append(then, f.sightings...)
	}
	m := newMatcher(r.sightings(), then, rows)
	causes, roots := r.groupCauses()
	for i, root := range roots {
		change := m.judge(root)
		change.ID = causes[i].ID
		changes = append(changes, change)
	}
	decided := map[Key]bool{}
	for _, result := range r.Results {
		decided[result.Key] = result.Verdict == Bounded || result.Verdict == Broken && !result.Cut
	}
	next := 0
	for _, f := range faults {
		remains := false
		for _, s := range f.sightings {
			// A check that was played for the sake of another fault need not have been played again.
			remains = remains || !decided[s.of.Key] || m.matched[&then[next]] || s.Diagnosis && f.Beside
			next++
		}
		if !remains {
			changes = append(changes, CauseChange{ID: f.ID, Status: statusGone, What: f.Text})
		}
	}
	return changes
}

func (r *Report) acceptedFaults() (faults []acceptedRoot) {
	if r.accepts != nil {
		return r.accepts
	}
	causes, roots := r.groupCauses()
	for i, root := range roots {
		faults = append(faults, acceptedRoot{causes[i], root.withEffects()})
	}
	return faults
}

// isMilder reports whether one code is a lesser harm, in the same bytes, of a fault of another.
func isMilder(c, than Code) bool {
	return c.meaning().exact && slices.Contains(than.meaning().covers, c)
}

// isUnasked reports whether no selected row shows a fault. It cannot fail a baseline: which
// checks a diagnosis plays may vary with the seed, and earlier releases played none.
func (g *group) isUnasked() bool {
	return !slices.ContainsFunc(g.withEffects(), func(s sighting) bool { return !s.Diagnosis })
}

func (m matcher) judge(root *group) CauseChange {
	all, known, released := root.withEffects(), false, len(m.released) > 0
	accepted := make([][]*sighting, len(all))
	for i, s := range all {
		// Two faults may have one effect. An earlier release may have seen nothing else.
		accepted[i] = m.accepted(s)
		known = known || len(accepted[i]) > 0 && (s.Code == root.Code || released || isMilder(s.Code, root.Code))
	}
	switch {
	case root.isUnasked() && known:
		return CauseChange{Status: statusKnown}
	case root.isUnasked():
		return CauseChange{Status: statusUnasked}
	case !known && !m.explains(root.Finding):
		return CauseChange{Status: statusNew}
	}
	// Rows that the baseline does not have are left out, if the cause has others.
	isOld := func(s sighting) bool { _, had := m.rows[s.of.Key]; return had }
	hasOld := slices.ContainsFunc(all, isOld)
	for i, s := range all {
		// What a fault does to other assumptions, and to the games, varies with the seed.
		isEffect := s.Code != root.Code && (!s.Code.meaning().exact || s.isSymptom() || s.assumption() != root.assumption())
		if isEffect || s.Sporadic && s.Code != root.Code || s.Code.meaning().vague || released && (s.Diagnosis || s.isSymptom()) ||
			hasOld && !isOld(s) {
			continue
		}
		if len(accepted[i]) == 0 {
			return CauseChange{Status: statusSpread, What: "it now also shows so: " + s.Text}
		} else if what := s.beyond(accepted[i]); what != "" {
			return CauseChange{Status: statusSpread, What: what}
		}
	}
	return CauseChange{Status: statusKnown}
}

// hides lists the codes of the faults that could go unseen behind an accepted one.
func (c Code) hides() []Code {
	return distinct(slices.DeleteFunc(slices.Clone(c.meaning().explains), func(effect Code) bool {
		m := effect.meaning()
		return effect == c || m.exact && !m.symptom && m.assumption == c.meaning().assumption
	}))
}

// explains reports whether a finding says too little to be told from a fault that the baseline has.
func (m matcher) explains(f Finding) bool {
	if !f.Code.meaning().vague {
		return false
	}
	for key := range m.then {
		if key.code == f.Code || key.code != "" && key.code.MayExplain(f.Code) {
			return true
		}
	}
	return false
}

// beyond says in which role or bytes a finding goes further than those that are accepted.
func (s sighting) beyond(accepted []*sighting) string {
	var all Finding
	for _, then := range accepted {
		if then.Code == CodeMACShort { // an earlier release could not place it
			return ""
		}
		all.Roles, all.Spots = append(all.Roles, then.Roles...), append(all.Spots, then.Spots...)
	}
	if !s.Code.meaning().exact || s.Sporadic || s.Rare {
		return ""
	}
	for _, role := range s.Roles {
		if len(all.Roles) > 0 && !s.isSymptom() && !slices.Contains(all.Roles, role) { // a leak is found in one role, and masked in all
			return "it now reaches the role " + role
		}
	}
	whole := all.span()
	for _, spot := range s.Spots {
		if len(all.Spots) > 0 && (spot.Offset < whole.first || spot.Offset+spot.Size > whole.end) {
			return fmt.Sprintf("it now reaches bytes %d–%d", spot.Offset, spot.Offset+spot.Size-1)
		}
	}
	return ""
}
