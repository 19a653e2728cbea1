package reports

import (
	"fmt"
	"slices"
)

// Paths is the range of path lengths that a scheme's description allows.
type Paths struct {
	Min     int `json:"min"`
	Max     int `json:"max"`
	MaxBack int `json:"max_back"`
}

// lostCoverage lists what the baseline's run could look for, and this one cannot.
// A fault that is merely out of sight would otherwise pass as mended.
func (r *Report) lostCoverage(baseline *Report, rows map[Key]Result) (lost []Change) {
	whole := Key{Game: "coverage"}
	compare := func(key Key, now, then []Untried) {
		for _, u := range now {
			// A game that is named for the feature it needs is lost only if the baseline has it.
			missing := u.addition()
			neverPlayed := slices.Contains(laterGames, string(missing)) &&
				!slices.ContainsFunc(baseline.Results,
					func(r Result) bool { return r.Game == string(missing) && r.Verdict != NotApplicable })
			if missing != "" && !neverPlayed && !slices.ContainsFunc(then,
				func(before Untried) bool { return before.addition() == missing }) {
				lost = appendNew(lost, Change{key, fmt.Sprintf("no longer tried: %s (needs %s)", u.Kind, u.Needs)})
			}
		}
	}
	var ofRows []Untried
	for _, now := range r.Results {
		if ofRows = append(ofRows, now.Untried...); rows[now.Key].Reach != "" {
			compare(now.Key, now.Untried, rows[now.Key].Untried)
		} else if _, had := rows[now.Key]; had && baseline.accepts != nil {
			compare(now.Key, now.Untried, baseline.Untried)
		}
	}
	if baseline.accepts != nil || len(baseline.Untried) > 0 && baseline.Scheme.PacketSize > 0 {
		compare(whole, slices.DeleteFunc(slices.Clone(r.Untried), func(u Untried) bool { return slices.Contains(ofRows, u) }),
			baseline.Untried)
	}
	if now, then := r.Paths, baseline.Paths; now != nil && then != nil &&
		(now.Min > then.Min || now.Max < then.Max || now.MaxBack < then.MaxBack) {
		const text = "paths of %d to %d relays, and up to %d back, are played; the baseline had %d to %d, and %d"
		lost = append(lost, Change{whole, fmt.Sprintf(text, now.Min, now.Max, now.MaxBack, then.Min, then.Max, then.MaxBack)})
	}
	return lost
}
