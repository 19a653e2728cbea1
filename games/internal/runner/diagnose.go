package runner

import (
	"context"
	"errors"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// A lost game seldom shows which fault lost it. So the run plays each direct check that
// could account for a finding, and a fault gets one name whichever rows were selected.

// diagnose plays the search of each such check, unless a row has. What it finds may call for another.
func (s *schedule) diagnose(ctx context.Context) {
	for again := s.diagnoses; again && ctx.Err() == nil; {
		again = false
		for _, check := range Library() {
			if _, played := s.checked[check.Name]; played {
				continue
			}
			if i := slices.IndexFunc(s.target.ledger.entries, func(e *entry) bool { return s.callsFor(e, check) }); i >= 0 {
				s.checked[check.Name], again = s.search(ctx, check, s.target.ledger.entries[i].row), true
			}
		}
	}
}

// callsFor reports whether a check could account for an entry, or find the rest of it.
func (s *schedule) callsFor(e *entry, check lab.Adversary) bool {
	return s.has(e.row) && slices.ContainsFunc(check.Finds, func(c reports.Code) bool { return c == e.Code || c.MayExplain(e.Code) })
}

// search writes what a check finds beside a row, and reports whether it could be played to its end.
func (s *schedule) search(ctx context.Context, check lab.Adversary, beside reports.Key) bool {
	e, trigger := s.checkOf(check, s.target), &experiment{key: beside, target: s.target}
	_, _, err := s.prepare(ctx, e, func(_ lab.Standing, f reports.Finding) {
		f.Diagnosis = true
		s.target.ledger.write(trigger, lab.Beside, f)
	})
	trigger.writeCrashes()
	_, inapplicable := errors.AsType[trial.NotApplicable](err)
	return ctx.Err() == nil && (err == nil || inapplicable)
}

// checkOf returns the row of a direct check.
func (r *run) checkOf(check lab.Adversary, t *target) *experiment {
	values, _ := option.Parse("", check.Options) // the defaults are valid
	e := newExperiment(defaultRules, check.Matches[0], check, values)
	e.target, e.effort = t, r.fullEffort(e)
	return e
}

// markUndiagnosed says which entries a check of another assumption might still account for.
// If the run stopped before such a check, their rows are not finished.
func (s *schedule) markUndiagnosed(ctx context.Context) {
	for _, check := range Library() {
		for _, e := range s.target.ledger.entries {
			if !s.diagnoses || s.checked[check.Name] || !s.callsFor(e, check) {
				continue
			}
			mightExplain := func(c reports.Code) bool { return c.MayExplain(e.Code) && c.Finding("").Assumption != e.Assumption }
			e.Undiagnosed = e.Undiagnosed || slices.ContainsFunc(check.Finds, mightExplain)
			if ctx.Err() != nil {
				s.row(e.row).finished = false
			}
		}
	}
}
