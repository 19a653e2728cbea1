package reports

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/sphinxgames/stats"
)

// Judge works out the interval and the verdict from the counts, Epsilon,
// Interval, Witnessed, Blind and Control. Alpha is [Settings.AlphaEach].
func (r *Result) Judge(alpha float64) {
	test := stats.Test{Method: stats.Anytime, Epsilon: r.Epsilon, Alpha: alpha}
	if r.Interval == "exact" {
		test.Method = stats.Exact
	}
	counts := make([]stats.Count, min(len(r.Trials), len(r.Ones)))
	for i := range counts {
		counts[i] = stats.Count{Trials: r.Trials[i], Ones: r.Ones[i]}
	}
	e := test.Estimate(counts...)
	r.Advantage, r.Low, r.High = e.Advantage, e.Low, e.High
	if r.Shapes != nil && r.Shapes.Drawn > 0 {
		shapes := *r.Shapes
		shapes.Hidden, r.Shapes = min(1, float64(max(shapes.Drawn, shapes.Rarest))*test.HighestRate(counts...)), &shapes
	}
	if r.Hop != "" {
		r.Signed = &Signed{e.Signed, e.SignedLow, e.SignedHigh}
	}

	r.Verdict, r.Reason = Inconclusive, ""
	switch {
	case r.Witnessed || test.Broken(counts...):
		r.Verdict, r.Blind = Broken, ""
	case r.Blind != "":
		r.Verdict, r.Reason = NotApplicable, r.Blind
	case !test.Bounded(counts...):
		r.Reason = "too few trials: more than a billion a world would be needed"
		if needed := test.TrialsNeeded(counts...); needed > 0 {
			r.Reason = fmt.Sprintf("too few trials: about %d a world would decide it", needed)
		}
	case r.Control != nil && r.Control.Verdict != Broken:
		r.Reason = "the adversary did not beat its control, so its silence shows nothing"
		if r.Control.Reason != "" {
			r.Reason += " (" + r.Control.Reason + ")"
		}
	default:
		r.Verdict = Bounded
	}
}

func (r *Report) count(v Verdict) (n int) {
	for _, result := range r.Results {
		if result.Verdict == v {
			n++
		}
	}
	return n
}

// failing returns what says whether a result should fail CI.
func (r *Report) failing() func(Result) bool {
	marked := map[Key]bool{}
	if r.Baseline != nil {
		for _, change := range r.Baseline.Worse {
			marked[change.Key] = true
		}
	}
	for _, c := range r.Causes {
		for _, key := range c.Results {
			marked[key] = marked[key] || c.Beside && r.Baseline == nil // it saw a fault that breaks no row
		}
	}
	return func(result Result) bool {
		if result.Holds != nil {
			return !*result.Holds && result.Verdict != Inconclusive && result.Verdict != Error
		}
		return marked[result.Key] || result.Verdict == Broken && r.Baseline == nil
	}
}

// isUnexplainedError leaves out a row that a crash stops, if the baseline has accepted that.
func (r *Report) isUnexplainedError(result Result) bool {
	return result.Verdict == Error && !r.Baseline.accepts(result.Key)
}

// privacyUnplayed returns the reason if games of privacy were asked for, and none could be played.
func (r *Report) privacyUnplayed() (reason string) {
	for _, result := range r.Results {
		if slices.Contains([]string{"tlu", "slu", "sti"}, result.Game) {
			if reason = cmp.Or(reason, result.Reason); result.Verdict != NotApplicable {
				return ""
			}
		}
	}
	return reason
}

// ExitCode sums the report up:
//
//	0  no attack found; with a baseline, nothing worse; for the paper, every claim holds
//	1  something is broken, is worse than the baseline, or contradicts a claim
//	2  the adapter was refused, a trial could not be played, or no game of privacy was applicable
//	3  something is inconclusive, or was cut short
func (r *Report) ExitCode() int {
	switch {
	case r.Refused != "":
		return 2
	case slices.ContainsFunc(r.Results, r.failing()), r.Baseline != nil && len(r.Baseline.Worse) > 0:
		return 1
	case slices.ContainsFunc(r.Results, r.isUnexplainedError), r.count(NotApplicable) == len(r.Results), r.privacyUnplayed() != "":
		return 2
	case r.count(Inconclusive) > 0, len(r.Unplayed) > 0, slices.ContainsFunc(r.Results, func(result Result) bool { return result.Cut }):
		return 3
	}
	return 0
}
