package reports

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

type shard struct {
	path string
	*Report
}

// MergeFiles joins the JSON reports of all the shards of a run, giving exactly
// the counts of the unsharded run. A single report that is no shard is returned
// as it is.
func MergeFiles(paths ...string) (*Report, error) {
	var shards []shard
	for _, path := range paths {
		report, err := ReadFile(path)
		if err != nil {
			return nil, err
		}
		shards = append(shards, shard{path, report})
	}
	switch {
	case len(shards) == 0:
		return nil, errors.New("there is no report to merge")
	case len(shards) == 1 && shards[0].Settings.Shards == 0:
		return shards[0].Report, nil
	}
	if err := checkShards(shards); err != nil {
		return nil, err
	}

	merged := *shards[0].Report
	merged.Settings.Shard, merged.Settings.Shards, merged.Baseline, merged.Results = 0, 0, nil, nil
	merged.Notes, merged.Untried, merged.Causes = nil, nil, slices.Clip(merged.Causes)
	for _, s := range shards {
		merged.Notes, merged.Untried = append(merged.Notes, s.Notes...), append(merged.Untried, s.Untried...)
		merged.Causes, merged.Refused = append(merged.Causes, s.Causes...), cmp.Or(merged.Refused, s.Refused)
	}
	merged.Notes, merged.Untried = distinct(merged.Notes), distinct(merged.Untried)
	for i := range shards[0].Results {
		var parts []Result
		for _, s := range shards {
			parts = append(parts, s.Results[i])
		}
		merged.Results = append(merged.Results, mergeResult(parts, merged.Settings.AlphaEach))
	}
	if merged.Causes != nil {
		merged.FindCauses()
	}
	return &merged, nil
}

// checkShards also puts them in order.
func checkShards(shards []shard) error {
	for _, s := range shards {
		switch settings := s.Settings; {
		case settings.Shards == 0:
			return fmt.Errorf("%s is a whole run, not a shard", s.path)
		case s.Stopped != "":
			return fmt.Errorf("%s (shard %d/%d) is incomplete: %s", s.path, settings.Shard, settings.Shards, s.Stopped)
		case settings.AlphaEach <= 0 || settings.AlphaEach > settings.Alpha || settings.Alpha >= 1:
			return fmt.Errorf("%s has an impossible alpha", s.path)
		}
		if err := s.agreesWith(shards[0]); err != nil {
			return err
		}
	}
	slices.SortStableFunc(shards, func(a, b shard) int { return cmp.Compare(a.Settings.Shard, b.Settings.Shard) })
	total, previous := shards[0].Settings.Shards, 0
	var missing []string
	gap := func(next int) {
		if first, last := previous+1, next-1; first == last {
			missing = append(missing, fmt.Sprintf("%d/%d", first, total))
		} else if first < last {
			missing = append(missing, fmt.Sprintf("%d/%d to %d/%d", first, total, last, total))
		}
	}
	for i, s := range shards {
		if s.Settings.Shard == previous {
			return fmt.Errorf("shard %d/%d is repeated: %s and %s", previous, total, shards[i-1].path, s.path)
		}
		gap(s.Settings.Shard)
		previous = s.Settings.Shard
	}
	if gap(total + 1); len(missing) > 0 {
		return fmt.Errorf("shard %s is missing", strings.Join(missing, ", "))
	}
	return nil
}

func (s shard) agreesWith(other shard) error {
	settings := func(r *Report) [][2]any {
		return [][2]any{
			{"seed", r.Seed}, {"scheme", r.Scheme.Name}, {"peer", r.Peer}, {"version", r.Version}, {"command", r.Settings.Command},
			{"game", r.Settings.Game}, {"adversary", r.Settings.Adversary}, {"rules", r.Settings.Rules},
			{"trials", r.Settings.Trials}, {"epsilon", r.Settings.Epsilon}, {"alpha", r.Settings.Alpha},
			{"number of shards", r.Settings.Shards}, {"header size", r.Scheme.HeaderSize},
		}
	}
	theirs := settings(other.Report)
	for i, setting := range settings(s.Report) {
		if setting != theirs[i] {
			return fmt.Errorf("%s has other settings than %s: its %s is %#v, not %#v",
				s.path, other.path, setting[0], setting[1], theirs[i][1])
		}
	}
	if !slices.EqualFunc(s.Results, other.Results, func(a, b Result) bool { return a.Key == b.Key && len(a.Trials) == len(b.Trials) }) {
		return fmt.Errorf("%s has other results than %s", s.path, other.path)
	}
	return nil
}

func distinct[T comparable](all []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(all, func(item T) bool {
		again := seen[item]
		seen[item] = true
		return again
	})
}

// mergeResult keeps every finding of every shard. What one shard has proved stands, whatever became of the others.
func mergeResult(parts []Result, alpha float64) Result {
	isUnplayed := func(r Result) bool { return (r.Verdict == Error || r.Verdict == NotApplicable) && r.Blind == "" }
	played, merged := slices.DeleteFunc(slices.Clone(parts), isUnplayed), Result{}
	if len(played) > 0 {
		merged = addCounts(played, alpha, len(played) == len(parts))
	}
	if len(played) < len(parts) && merged.Verdict != Broken {
		merged = slices.MinFunc(parts, func(a, b Result) int {
			return slices.Index([]Verdict{NotApplicable, Error}, b.Verdict) - slices.Index([]Verdict{NotApplicable, Error}, a.Verdict)
		})
	}
	var lost, beside []Finding
	for _, part := range append([]Result{merged}, parts...) {
		// What a shard saw in a game that it did not win counts only if they win it together.
		counts := merged.Verdict == Broken || part.Verdict == Error
		if f := part.Finding; counts && f != nil && f.namesAFault() {
			lost = append(lost, *f)
		}
		for _, f := range part.Also {
			if f.Diagnosis {
				beside = append(beside, f)
			} else if counts {
				lost = append(lost, f)
			}
		}
		beside = append(beside, part.Beside...)
	}
	if lost, merged.Beside, merged.Also = union(lost, &merged), union(beside, &merged), nil; len(lost) > 0 {
		if merged.Also = lost; merged.Finding != nil && merged.Finding.namesAFault() {
			merged.Finding, merged.Also = &lost[0], lost[1:]
		}
	}
	return merged
}

// union keeps one finding for each fault, in their order, with the roles and bytes of all.
func union(all []Finding, of *Result) (kept []Finding) {
	var sightings []sighting
	for i, f := range all {
		sightings = append(sightings, sighting{Finding: upgraded(f, of), order: i})
	}
	groups := sameFaults(sightings)
	for _, g := range groups {
		slices.SortFunc(g.sightings, func(a, b sighting) int { return a.order - b.order })
	}
	slices.SortFunc(groups, func(a, b *group) int { return a.sightings[0].order - b.sightings[0].order })
	for _, g := range groups {
		f := all[g.sightings[0].order]
		f.Roles, f.Spots = nil, nil
		for _, s := range g.sightings {
			f.Roles, f.Spots = append(f.Roles, s.Roles...), append(f.Spots, s.Spots...)
		}
		f.Roles, f.Spots = distinct(f.Roles), distinct(f.Spots)
		kept = append(kept, f)
	}
	return kept
}

// addCounts judges shards together. Unless they are the whole run, their number of trials was not fixed beforehand.
func addCounts(parts []Result, alpha float64, whole bool) Result {
	merged, control := parts[0], parts[0].Control
	merged.Trials, merged.Ones, merged.Control = slices.Clone(merged.Trials), slices.Clone(merged.Ones), nil
	for _, part := range parts[1:] {
		for w := range part.Trials {
			merged.Trials[w] += part.Trials[w]
			merged.Ones[w] += part.Ones[w]
		}
		if part.Interval != "exact" { // it stopped at a hang
			merged.Interval = part.Interval
		}
		if witnessed(part.Finding) < witnessed(merged.Finding) {
			merged.Finding = part.Finding
		}
		merged.Blind, merged.Witnessed = cmp.Or(merged.Blind, part.Blind), merged.Witnessed || part.Witnessed
		if part.Control != nil && (control == nil || part.Control.Verdict != Broken) {
			control = part.Control
		}
	}
	if !whole {
		merged.Interval = "anytime"
	}
	wasBroken := func(r Result) bool { return r.Verdict == Broken }
	if i := slices.IndexFunc(parts, wasBroken); i >= 0 && !whole {
		if merged.Judge(alpha); merged.Verdict != Broken {
			return parts[i]
		}
	}
	blind := merged.Blind
	merged.Blind = ""
	merged.Judge(alpha)
	// The whole run would have played its control only for a result that is bounded without one.
	if unbeaten := control != nil && control.Verdict != Broken; merged.Verdict == Bounded && (blind == "" || unbeaten) {
		merged.Control = control
	} else if unbeaten && merged.Hop != "" {
		blind = ""
	}
	merged.Blind = blind
	merged.Judge(alpha)
	if merged.Verdict != Broken {
		merged.Finding, merged.Also = nil, nil
	}
	return merged
}

// witnessed orders findings by their witness's trial. One of the search comes last.
func witnessed(f *Finding) float64 {
	if f == nil || f.Witness == nil {
		return maxTrials
	}
	if f.Searched {
		return maxTrials - 1
	}
	return float64(f.Witness.Trial)
}
