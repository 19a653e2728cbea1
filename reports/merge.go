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

func mergeResult(parts []Result, alpha float64) Result {
	for _, unplayed := range []Verdict{Error, NotApplicable} {
		if i := slices.IndexFunc(parts, func(r Result) bool { return r.Verdict == unplayed && r.Blind == "" }); i >= 0 {
			return parts[i]
		}
	}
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
			merged.Finding, merged.Also = part.Finding, part.Also
		}
		merged.Blind, merged.Witnessed = cmp.Or(merged.Blind, part.Blind), merged.Witnessed || part.Witnessed
		if len(merged.Beside) == 0 {
			merged.Beside = part.Beside
		}
		if part.Control != nil && (control == nil || part.Control.Verdict != Broken) {
			control = part.Control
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
