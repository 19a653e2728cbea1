package reports

import (
	"fmt"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// A matcher holds a run's findings beside a baseline's.
type matcher struct {
	// then has the baseline's findings, by what another must share to be the same.
	then     map[sort][]*sighting
	released []*sighting
	sites    map[string]bool // of the run's crashes
	// there has the codes of the accepted faults that may still be there, and of their effects.
	there []Code
}

func newMatcher(now, then []sighting) matcher {
	m := matcher{then: map[sort][]*sighting{}, sites: map[string]bool{}}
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
	return all
}

// shownAmong says of each fault whether it is among some findings. An earlier release may have seen only its effects.
func shownAmong(now []sighting, faults []Fault) (shown []bool) {
	var then []sighting
	for i, f := range faults {
		own := f.own
		if f.isReleased() {
			own = f.sightings()
		}
		for _, s := range own {
			s.order = i // of its fault
			then = append(then, s)
		}
	}
	m, shown := newMatcher(now, then), make([]bool, len(faults))
	for _, s := range now {
		for _, match := range m.accepted(s) {
			shown[match.order] = true
		}
	}
	return shown
}

// passesByLuck reports whether a search has found that a payload's check is short, and not missing.
func (f Finding) passesByLuck() bool {
	return f.Kind == fault.Payload && f.Code.meaning().exact && f.Rare && !f.Sporadic
}

// beyond says in which role or bytes a finding goes further than those that are accepted.
func (s sighting) beyond(accepted []*sighting) string {
	var all Finding
	for _, then := range accepted {
		if then.Code == CodeMACShort { // it is all over the header
			return ""
		}
		all.Roles, all.Spots = append(all.Roles, then.Roles...), append(all.Spots, then.Spots...)
	}
	m := s.Code.meaning()
	if !s.Rare && !s.Sporadic && slices.ContainsFunc(accepted, func(then *sighting) bool { return then.passesByLuck() }) {
		return "it now shows every time"
	}
	for _, role := range s.Roles {
		if m.goesByRole() && len(all.Roles) > 0 && !slices.Contains(all.Roles, role) {
			return "it now reaches the role " + role
		}
	}
	whole := all.span()
	for _, spot := range s.Spots {
		if m.exact && len(all.Spots) > 0 && (spot.Offset < whole.first || spot.Offset+spot.Size > whole.end) {
			return fmt.Sprintf("it now reaches bytes %d–%d", spot.Offset, spot.Offset+spot.Size-1)
		}
	}
	return ""
}
