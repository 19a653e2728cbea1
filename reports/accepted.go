package reports

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// This file compares a run with a baseline by cause. A baseline accepts the faults
// that it holds, as far as they reached then, and no others in the same rows.

// A CauseChange says how one cause stands to the baseline.
type CauseChange struct {
	ID string `json:"id"`
	// Status is "new", "spread", "known" or "gone". The first two fail CI.
	Status string `json:"status"`
	// What says where a cause has spread to, or what one that is gone was.
	What string `json:"what,omitempty"`
}

const statusNew, statusSpread, statusKnown, statusGone = "new", "spread", "known", "gone"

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
	then := baseline.sightings()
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
	causes, roots = baseline.groupCauses()
	for i, root := range roots {
		remains := func(s sighting) bool {
			// A check that was played for the sake of another fault need not have been played again.
			return !decided[s.of.Key] || m.matched[&then[s.order]] || s.Diagnosis && causes[i].Beside
		}
		if !slices.ContainsFunc(root.withEffects(), remains) {
			changes = append(changes, CauseChange{causes[i].ID, statusGone, causes[i].Text})
		}
	}
	return changes
}

func (m matcher) judge(root *group) CauseChange {
	all, known, released := root.withEffects(), false, len(m.released) > 0
	accepted := make([][]*sighting, len(all))
	for i, s := range all {
		// Two faults may have one effect. An earlier release may have seen nothing else.
		accepted[i] = m.accepted(s)
		known = known || len(accepted[i]) > 0 && (s.Code == root.Code || released)
	}
	if !known && !m.explains(root.Finding) {
		return CauseChange{Status: statusNew}
	}
	// Rows that the baseline does not have are left out, if the cause has others.
	isOld := func(s sighting) bool { _, had := m.rows[s.of.Key]; return had }
	hasOld := slices.ContainsFunc(all, isOld)
	for i, s := range all {
		// What a fault does to other assumptions, and to the games, varies with the seed.
		if s.isSymptom() || s.assumption() != root.assumption() || s.Diagnosis && released || hasOld && !isOld(s) {
			continue
		}
		if len(accepted[i]) == 0 && !s.Sporadic && !s.Code.meaning().vague {
			return CauseChange{Status: statusSpread, What: "it now also shows so: " + s.Text}
		} else if what := s.beyond(accepted[i]); what != "" {
			return CauseChange{Status: statusSpread, What: what}
		}
	}
	return CauseChange{Status: statusKnown}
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

// slack is how far, in bytes, a finding that was placed by sampling may move.
const slack = 16

// beyond says in which role or bytes a finding goes further than those that are accepted.
func (s sighting) beyond(accepted []*sighting) string {
	if s.Sporadic || s.Code.meaning().vague || len(accepted) == 0 ||
		slices.ContainsFunc(accepted, func(then *sighting) bool { return then.Sporadic }) {
		return ""
	}
	var roles []string
	var spots []Spot
	for _, then := range accepted {
		roles, spots = append(roles, then.Roles...), append(spots, then.Spots...)
	}
	for _, role := range s.Roles {
		if len(roles) > 0 && !slices.Contains(roles, role) {
			return "it now reaches the role " + role
		}
	}
	for _, spot := range s.Spots {
		// What a changed view does depends on its other bytes, which are random.
		if spot.View == "" && len(spots) > 0 && !covered(spot, spots, s.Kind != fault.Header && s.Kind != fault.Payload) {
			return fmt.Sprintf("it now reaches bytes %d–%d", spot.Offset, spot.Offset+spot.Size-1)
		}
	}
	return ""
}

// covered reports whether a spot lies between the first and the last of others.
func covered(spot Spot, others []Spot, roughly bool) bool {
	first, end := math.MaxInt, math.MinInt
	for _, other := range others {
		if other.View == "" {
			first, end = min(first, other.Offset), max(end, other.Offset+other.Size)
		}
	}
	if roughly && first < end {
		first, end = first-slack, end+slack
	}
	return first <= spot.Offset && spot.Offset+spot.Size <= end
}
