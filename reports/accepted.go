package reports

import (
	"crypto/sha256"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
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

var (
	lineNumber = regexp.MustCompile(`:\d+\)`)
	numbers    = regexp.MustCompile(`\b(0x)?[0-9a-f]*[0-9][0-9a-f]*\b`)
)

// identify gives a cause an identifier from what no seed changes: its assumption
// and kind, the message of a crash, and the first field of a header that it is in.
func identify(s sighting, taken []Cause) string {
	stable := s.Kind + " " + lineNumber.ReplaceAllString(s.Signature, ")")
	switch {
	case s.isSymptom():
		stable = "a lost game"
	case fault.IsCrash(s.Kind):
		stable += s.crashMessage()
	case s.Kind == fault.Header && !s.Sporadic && len(s.Spots) > 0:
		stable += strconv.Itoa(s.Spots[0].Offset)
	}
	name := s.assumption()
	if name == fault.None && s.Kind != "" {
		name = s.Kind
	}
	id := fmt.Sprintf("%s-%.2x", name, sha256.Sum256([]byte(stable)))
	for n, first := 2, id; slices.ContainsFunc(taken, func(c Cause) bool { return c.ID == id }); n++ {
		id = fmt.Sprint(first, "-", n)
	}
	return id
}

// crashMessage is what a panic said, without the numbers that its input decides.
func (f Finding) crashMessage() string {
	_, message, _ := strings.Cut(f.Text, "panic: ")
	return fault.WithoutBytes(numbers.ReplaceAllString(message, "N"))
}

// hasCauses reports whether a baseline's findings say enough to be told apart.
func (r *Report) hasCauses() bool {
	vague := func(s sighting) bool { return s.Kind == "" && s.Assumption == "" && !r.Settings.Audited }
	return !slices.ContainsFunc(r.sightings(), vague)
}

// A matcher holds a run's findings beside a baseline's.
type matcher struct {
	now, then []sighting
	rows      map[Key]Result // of the baseline
}

// compareCauses returns the standing of each of r's causes, in order, and then those that are gone.
func (r *Report) compareCauses(baseline *Report, rows map[Key]Result) (changes []CauseChange) {
	m := matcher{r.sightings(), baseline.sightings(), rows}
	causes, groups := r.groupCauses()
	for i, group := range groups {
		change := m.judge(group)
		change.ID = causes[i].ID
		changes = append(changes, change)
	}
	causes, groups = baseline.groupCauses()
	for i, group := range groups {
		remains := func(then sighting) bool {
			j := slices.IndexFunc(r.Results, func(now Result) bool { return now.Key == then.of.Key })
			undecided := j < 0 || r.Results[j].Verdict != Bounded && r.Results[j].Verdict != Broken
			return undecided || slices.ContainsFunc(m.now, func(now sighting) bool { return m.same(now, then) })
		}
		if !slices.ContainsFunc(group, remains) {
			changes = append(changes, CauseChange{causes[i].ID, statusGone, causes[i].Text})
		}
	}
	return changes
}

// judge leaves out the rows that the baseline does not have, if the cause has others.
func (m matcher) judge(group []sighting) CauseChange {
	root := group[0]
	isNewRow := func(s sighting) bool { _, had := m.rows[s.of.Key]; return !had }
	if older := slices.DeleteFunc(slices.Clone(group), isNewRow); len(older) > 0 {
		group = older
	}
	// What a fault does to other assumptions, and to the games, varies with the seed.
	direct := slices.DeleteFunc(slices.Clone(group), func(s sighting) bool { return s.isSymptom() || s.assumption() != root.assumption() })
	if !slices.ContainsFunc(group, func(s sighting) bool { return len(m.accepted(s)) > 0 }) {
		return CauseChange{Status: statusNew}
	}
	for _, s := range direct {
		accepted := m.accepted(s)
		if len(accepted) == 0 && !s.Sporadic {
			return CauseChange{Status: statusSpread, What: "it now also shows so: " + s.Text}
		} else if what := s.beyond(accepted); what != "" {
			return CauseChange{Status: statusSpread, What: what}
		}
	}
	return CauseChange{Status: statusKnown}
}

func (m matcher) accepted(now sighting) []sighting {
	return slices.DeleteFunc(slices.Clone(m.then), func(then sighting) bool { return !m.same(now, then) })
}

// same reports whether two findings are of one fault, wherever it has reached.
func (m matcher) same(now, then sighting) bool {
	switch {
	case then.Kind == "" && then.Assumption == "" && now.of.Key == then.of.Key: // an earlier release said no more of it
		return true
	case now.isSymptom() || then.isSymptom():
		unplaced := now.assumption() == fault.Unknown || then.assumption() == fault.Unknown
		sameRow := now.of.Key == then.of.Key && now.isSymptom() && then.isSymptom()
		return sameRow && unplaced || now.assumption() == then.assumption() && (sameRow || !unplaced)
	case now.Kind != then.Kind:
		return false
	case fault.WithoutBytes(now.Signature) == fault.WithoutBytes(then.Signature): // older baselines have the bytes
		return now.Kind != fault.Header || now.Sporadic || then.Sporadic || now.near(then)
	case !fault.IsCrash(now.Kind):
		return false
	}
	// One that no search described has a shorter signature; and an edit above a panic moves its line.
	undescribed := (now.vagueness() == 2 || now.Sporadic) && strings.HasPrefix(then.Signature, now.Signature) ||
		(then.vagueness() == 2 || then.Sporadic) && strings.HasPrefix(now.Signature, then.Signature)
	stillThere := slices.ContainsFunc(m.now, func(s sighting) bool { return s.Signature == then.Signature })
	sameFile := lineNumber.ReplaceAllString(now.Signature, ")") == lineNumber.ReplaceAllString(then.Signature, ")")
	return undescribed || sameFile && !stillThere && now.crashMessage() == then.crashMessage()
}

// slack is how far apart, in bytes, two findings of one fault may lie.
const slack = 16

func (s sighting) near(other sighting) bool {
	touches := func(a Spot) bool {
		a.Offset, a.Size = a.Offset-slack, a.Size+2*slack
		return slices.ContainsFunc(other.Spots, a.overlaps)
	}
	return len(s.Spots) == 0 || len(other.Spots) == 0 || slices.ContainsFunc(s.Spots, touches)
}

// beyond says in which role or bytes a finding goes further than those that are accepted.
func (s sighting) beyond(accepted []sighting) string {
	if s.Sporadic || len(accepted) == 0 || slices.ContainsFunc(accepted, func(then sighting) bool { return then.Sporadic }) {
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
