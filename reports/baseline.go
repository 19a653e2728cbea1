package reports

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Comparison lists what changed since a baseline.
type Comparison struct {
	Worse []Change `json:"worse,omitempty"` // only these fail CI
	Known []Change `json:"known,omitempty"` // broken then, and no more so now
	Fixed []Change `json:"fixed,omitempty"` // broken then, bounded now
	// Corrected was bounded in a report of the first release only because it could not fail.
	Corrected []Change `json:"corrected,omitempty"`
	// Unmatched is in the baseline and not in this run, so nothing was compared.
	Unmatched []Change `json:"unmatched,omitempty"`
}

// A Change is one result's history, in words.
type Change struct {
	Key
	What string `json:"what"`
}

func (c *Comparison) isWorse(key Key) bool {
	return slices.ContainsFunc(c.Worse, func(change Change) bool { return change.Key == key })
}

// Compare sets r.Baseline, result by result, whatever the scheme was called in
// either run.
func (r *Report) Compare(baseline *Report) error {
	switch {
	case r.Settings.Command == "paper" || baseline.Settings.Command == "paper":
		return errors.New("the paper's claims have expected values, and take no part in baselines")
	case baseline.Settings.Shards > 1:
		return fmt.Errorf("the baseline is only shard %d/%d of a run; merge the shards first",
			baseline.Settings.Shard, baseline.Settings.Shards)
	case baseline.Settings.FailFast && baseline.Stopped != "":
		return errors.New("the baseline is of a run that -fail-fast cut short; save one without that flag")
	case r.Refused != "":
		return nil // nothing was played
	}
	before := map[Key]Result{}
	for _, result := range baseline.Results {
		before[result.Key] = result
	}
	c := new(Comparison)
	for _, now := range r.Results {
		if then := before[now.Key]; !baseline.Settings.Audited && then.Verdict == Bounded && now.Blind != "" {
			c.Corrected = append(c.Corrected, Change{now.Key, "was called bounded, but " + now.Blind})
		} else if then.Verdict == "" && now.Verdict == Broken && r.onlyKnownCauses(now.Key, baseline) {
			c.Known = append(c.Known, Change{now.Key, "is a new row, and broken by a fault that the baseline has"})
		} else {
			c.add(then, now)
		}
		if then := before[now.Key]; r.sawAlone(now.Key) && len(then.Beside) == 0 && then.Verdict != Broken && !c.isWorse(now.Key) {
			c.Worse = append(c.Worse, Change{now.Key, "newly sees a fault beside its game"})
		}
		delete(before, now.Key)
	}
	for _, then := range baseline.Results {
		switch _, missing := before[then.Key]; {
		case !missing:
		case then.Hop != "" && r.Settings.Adversary == "" && r.measuresHop(then.Key):
			if !baseline.Settings.Audited && then.Verdict == Bounded {
				const why = "was called bounded with no control of its own; an adversary that has one now measures this hop"
				c.Corrected = append(c.Corrected, Change{then.Key, why})
			} else {
				c.Unmatched = append(c.Unmatched, Change{then.Key, "another adversary now measures this hop"})
			}
		case then.Verdict == Bounded && r.askedFor(then.Key):
			c.Worse = append(c.Worse, Change{then.Key, "was bounded, and is now missing"})
		default:
			c.Unmatched = append(c.Unmatched, Change{then.Key, fmt.Sprintf("was %s, and this run has no such row", then.Verdict)})
		}
	}
	r.Baseline = c
	return nil
}

func (c *Comparison) add(then, now Result) {
	note := func(list *[]Change, format string, args ...any) {
		*list = append(*list, Change{now.Key, fmt.Sprintf(format, args...)})
	}
	switch {
	case now.Verdict == Broken && then.Verdict != Broken:
		note(&c.Worse, "newly broken, with advantage %s", now.estimate())
	case now.Verdict == Broken && now.Low > then.High:
		note(&c.Worse, "more broken: the advantage went from %s to %s", then.estimate(), now.estimate())
	case now.Verdict == Broken:
		note(&c.Known, "broken in the baseline too, now with advantage %s", now.estimate())
	case then.Verdict == Bounded && (now.Verdict == Error || now.Verdict == NotApplicable):
		note(&c.Worse, "was bounded, and is now %s: %s", now.Verdict, now.Reason)
	case then.Verdict == Broken && now.Verdict == Bounded:
		note(&c.Fixed, "was broken, and is now bounded")
	}
}

// onlyKnownCauses reports whether a row of the game "assumptions" is broken only by
// faults that also break a row which a baseline from before that game has accepted.
func (r *Report) onlyKnownCauses(key Key, baseline *Report) bool {
	accepted := func(key Key) bool {
		return slices.ContainsFunc(baseline.Results, func(then Result) bool { return then.Key == key && then.Verdict == Broken })
	}
	isNew := func(c Cause) bool {
		return slices.Contains(c.Results, key) && !slices.ContainsFunc(c.Results, accepted)
	}
	return key.Game == "assumptions" && len(r.Causes) > 0 && !slices.ContainsFunc(r.Causes, isNew)
}

func (r *Report) measuresHop(key Key) bool {
	return slices.ContainsFunc(r.Results, func(result Result) bool {
		key.Adversary = result.Adversary
		return result.Key == key
	})
}

// askedFor reports whether this run should have had a result with this key.
func (r *Report) askedFor(key Key) bool {
	sameGame := false
	for _, result := range r.Results {
		if result.Game == key.Game && result.Rules == key.Rules && (result.Hop == "") == (key.Hop == "") {
			sameGame = true
			if result.Adversary == key.Adversary {
				return true
			}
		}
	}
	hasOptions := strings.Contains(key.Adversary, ":")
	return sameGame && r.Settings.Adversary == "" && key.Hop == "" && !hasOptions && !slices.Contains(r.Settings.LeftOut, key.Adversary)
}
