package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// judge turns a measurement into a result.
func (r *run) judge(e *experiment, m measurement) reports.Result {
	if reason, skipped := errors.AsType[trial.NotApplicable](m.err); skipped && m.total() == 0 {
		return r.unplayed(e, reports.Result{Verdict: reports.NotApplicable, Reason: string(reason)})
	}
	result := e.blank()
	for w, c := range m.counts {
		result.Trials[w], result.Ones[w] = c.Trials, c.Ones
	}
	result.Epsilon, result.Interval = r.Epsilon, "anytime"
	result.Reach, result.Shapes, result.Blind = m.Reach, m.Shapes, m.Blind
	result.Witnessed, result.Untried = m.witnessed(), m.Untried
	if r.Trials > 0 && m.complete {
		result.Interval = "exact"
	}
	result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
	result.Judge(r.alphaEach)

	switch least := r.leastTrials(e); {
	// An attack that is already proven outlasts a later error.
	case m.err != nil && result.Verdict != reports.Broken:
		result = r.unplayed(e, m.failure(e))
	// A shard that proves nothing alone may hold the merged result's witness.
	case result.Verdict == reports.Broken || r.Shards > 1 && slices.Max(result.Ones) > 0:
		result.Finding = m.finding(e)
		if e.Game == game.Assumptions.Game && result.Finding.Assumption != "" {
			result.Assumption = result.Finding.Assumption
		}
		if m.err != nil {
			m.failure(e)
		}
	case e.isQuick && result.Verdict != reports.NotApplicable:
		// These trials followed next to no search, so they bound nothing.
		result.Verdict, result.Reason = reports.Inconclusive, "only the quick pass was played"
		result.High, result.Signed, result.Reach, result.Shapes, result.Untried = 1, nil, "", nil, nil
	case result.Verdict == reports.Bounded && result.Trials[0] < least:
		result.Verdict, result.Reason = reports.Inconclusive, fmt.Sprintf("too few trials: this game takes %d", least)
	}
	e.ledger.fill(&result)
	return result
}

// failure is the verdict of a measurement that could not go on. If the scheme
// crashed, that is a finding of its own.
func (m measurement) failure(e *experiment) reports.Result {
	result := reports.Result{Verdict: reports.Error, Reason: m.err.Error()}
	if m.failed != nil {
		result.Finding = &reports.Finding{Witness: m.failed.witness(e)}
	}
	if !trial.IsSchemeFailure(m.err) {
		return result
	}
	crashes := slices.DeleteFunc(slices.Clone(m.suspected), func(f reports.Finding) bool { return !fault.IsCrash(f.Kind) })
	if m.failed != nil || len(crashes) == 0 { // or else the search has described them
		crashes = append([]reports.Finding{lab.Crash(m.err)}, crashes...)
	}
	if m.failed != nil {
		crashes[0].Witness = result.Finding.Witness
	}
	for _, crash := range crashes {
		e.ledger.write(e, lab.Won, crash)
	}
	result.Finding = &crashes[0]
	return result
}

// finding writes down what a broken row has shown, and returns the finding that speaks for it. With
// two worlds, its witness is from the one in which the adversary said 1 more often.
func (m measurement) finding(e *experiment) *reports.Finding {
	first, p := cmp.Or(m.certain, m.sighted), m.firstOne[0]
	if last := len(m.counts) - 1; p == nil && first == nil || m.counts[last].Rate() > m.counts[0].Rate() {
		p = m.firstOne[last]
	}
	if p != nil && (len(m.counts) > 1 || first == nil) {
		first = e.ledger.write(e, lab.Won, m.Claim)
		first.Witness, first.Searched = p.witness(e), false
	}
	for _, f := range m.suspected {
		e.ledger.write(e, lab.Won, f)
	}
	return new(first.Finding)
}

func (p *played) witness(e *experiment) *reports.Witness {
	w := lab.WitnessOf(p.Record)
	w.World, w.Trial = e.Worlds[p.world], p.index
	return w
}

// unplayed gives an experiment's result the verdict, reason and finding of why.
func (r *run) unplayed(e *experiment, why reports.Result) reports.Result {
	result := e.blank()
	result.Verdict, result.Reason, result.Finding = why.Verdict, why.Reason, why.Finding
	result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
	return result
}
