package reports

import (
	"errors"
	"fmt"
	"maps"
	"math"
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
	// Causes has an entry for each cause of the run, and for each of the baseline's that the run has looked for and does not have.
	Causes []CauseChange `json:"causes,omitempty"`
	// Untried says what each known cause could hide.
	Untried []Untried `json:"untried,omitempty"`
	// ByRow says that the baseline has too little detail to be compared by cause.
	ByRow bool `json:"by_row,omitempty"`
}

// A Change is one result's history, in words.
type Change struct {
	Key
	What string `json:"what"`
}

// laterGames joined the suite after its first release, so a baseline may lack them.
var laterGames = []string{"assumptions", "filter", "failures"}

// Compare sets r.Baseline, cause by cause and result by result, whatever the
// scheme was called in either run.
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
	before, c := baseline.rows(), &Comparison{ByRow: !baseline.hasCauses()}
	causes, roots := r.groupCauses()
	if !c.ByRow {
		c.Causes = r.compareCauses(baseline, before, causes, roots)
		c.Untried = hiddenBy(causes, c.Causes)
	}
	lost, rows := r.lostCoverage(baseline, before), maps.Clone(before)
	ofRow, stillThere := map[Key][]int{}, r.rowsOfRechecked(baseline)
	for i, cause := range causes {
		for _, key := range cause.Results {
			if c.ByRow && !roots[i].isUnasked() || !c.ByRow && c.Causes[i].Status != statusUnasked {
				ofRow[key] = append(ofRow[key], i)
			}
		}
	}
	for _, now := range r.Results {
		then := before[now.Key]
		worse, known := c.causesOf(ofRow[now.Key], causes, rows)
		switch {
		case !baseline.Settings.Audited && then.Verdict == Bounded && now.Blind != "":
			c.Corrected = append(c.Corrected, Change{now.Key, "was called bounded, but " + now.Blind})
		case worse != "" && (now.Verdict != Broken || then.Verdict == Broken):
			c.Worse = append(c.Worse, Change{now.Key, worse})
		case known && now.Verdict == Broken && then.Verdict != Broken &&
			(then.Verdict == "" && slices.Contains(laterGames, now.Game) || then.Verdict == Bounded && !c.ByRow):
			c.Known = append(c.Known, Change{now.Key, "is now broken too, by a fault that the baseline has"})
		case known && now.Verdict == Error && then.Verdict == Error && !c.ByRow:
			c.Known = append(c.Known, Change{now.Key, "cannot be played, because of a crash that the baseline has"})
		case then.Verdict == Broken && now.Verdict == Bounded && stillThere[now.Key]:
			c.Known = append(c.Known, Change{now.Key, "is now bounded, but a recheck still shows its fault"})
		default:
			c.add(then, now)
		}
		delete(before, now.Key)
	}
	c.Worse = append(c.Worse, lost...)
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
		case (then.Verdict == Bounded || then.Verdict == Broken && baseline.Settings.Audited) && r.askedFor(then.Key):
			c.Worse = append(c.Worse, Change{then.Key, fmt.Sprintf("was %s, and is now missing", then.Verdict)})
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
	case now.Verdict == Broken && now.Low > then.High+now.leeway(then):
		note(&c.Worse, "more broken: the advantage went from at most %s to %s", bound(then.High, math.Ceil), now.estimate())
	case now.Verdict == Broken:
		note(&c.Known, "broken in the baseline too, now with advantage %s", now.estimate())
	case slices.Contains([]Verdict{Bounded, Broken, Inconclusive}, then.Verdict) &&
		(now.Verdict == Error || now.Verdict == NotApplicable), then.Verdict == Error && now.Verdict == NotApplicable:
		note(&c.Worse, "was %s, and is now %s: %s", then.Verdict, now.Verdict, now.Reason)
	case then.Verdict == Broken && now.Verdict == Bounded:
		note(&c.Fixed, "was broken, and is now bounded")
	}
}

// causesOf says what is worse about the causes of a row, or that it has some and all are known.
func (c *Comparison) causesOf(row []int, causes []Cause, baseline map[Key]Result) (worse string, known bool) {
	wasBroken := func(key Key) bool { return baseline[key].Verdict == Broken }
	for _, i := range row {
		switch cause := causes[i]; {
		case c.ByRow && !slices.ContainsFunc(cause.Results, wasBroken):
			if cause.Beside {
				worse = "newly sees a fault beside its game"
			}
			return worse, false
		case !c.ByRow && c.Causes[i].isWorse():
			return strings.TrimSuffix(fmt.Sprintf("cause %s is %s: %s", cause.ID, c.Causes[i].Status, c.Causes[i].What), ": "), false
		default:
			known = true
		}
	}
	return "", known
}

// leeway allows for a search that settles on another shape with another seed.
func (r Result) leeway(then Result) float64 {
	if r.Shapes != nil && (then.Shapes == nil && r.Shapes.Measured != "" ||
		then.Shapes != nil && r.Shapes.Measured != then.Shapes.Measured) {
		return 0.25
	}
	return 0.05
}

func (c *Comparison) accepts(key Key) bool {
	return c != nil && slices.ContainsFunc(c.Known, func(change Change) bool { return change.Key == key })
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
