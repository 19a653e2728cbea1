package runner

import (
	"cmp"
	"encoding/hex"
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
	result.Witnessed, result.Beside, result.Untried = m.witnessed(), m.Beside, m.Untried
	if r.Trials > 0 && m.complete {
		result.Interval = "exact"
	}
	result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
	result.Judge(r.alphaEach)

	switch least := r.leastTrials(e); {
	// An attack that is already proven outlasts a later error.
	case m.err != nil && result.Verdict != reports.Broken:
		return r.unplayed(e, m.failure(e))
	// A shard that proves nothing alone may hold the merged result's witness.
	case result.Verdict == reports.Broken || r.Shards > 1 && slices.Max(result.Ones) > 0:
		result.Finding, result.Also = m.finding(e), m.Also
		if e.Game == game.Assumptions.Game && result.Finding.Assumption != "" {
			result.Assumption = result.Finding.Assumption
		}
		if trial.IsSchemeFailure(m.err) {
			result.Also = append(result.Also, *m.failure(e).Finding)
		}
	case e.isQuick && result.Verdict != reports.NotApplicable:
		// These trials followed next to no search, so they bound nothing.
		result.Verdict, result.Reason = reports.Inconclusive, "only the quick pass was played"
		result.High, result.Signed, result.Reach, result.Shapes, result.Untried = 1, nil, "", nil, nil
	case result.Verdict == reports.Bounded && result.Trials[0] < least:
		result.Verdict, result.Reason = reports.Inconclusive, fmt.Sprintf("too few trials: this game takes %d", least)
	}
	return result
}

// failure is the verdict of a measurement that could not go on. If the scheme
// crashed, that is a finding of its own.
func (m measurement) failure(e *experiment) reports.Result {
	result := reports.Result{Verdict: reports.Error, Reason: m.err.Error(), Finding: new(reports.Finding)}
	if trial.IsSchemeFailure(m.err) {
		if *result.Finding = lab.Crash(m.err); m.Finding.Signature != "" {
			*result.Finding = m.Finding // the search has described it
		}
	}
	if m.failed != nil {
		result.Finding.Witness = m.failed.witness(e)
	} else if result.Finding.Kind == "" {
		result.Finding = nil
	}
	return result
}

// finding takes its witness from the search, or else from the world in which the
// adversary said 1 more often.
func (m measurement) finding(e *experiment) *reports.Finding {
	finding, p := m.Finding, m.firstOne[0]
	if last := len(m.counts) - 1; m.counts[last].Rate() > m.counts[0].Rate() {
		p = m.firstOne[last]
	}
	if m.Witness != nil && (p == nil || len(m.counts) == 1) {
		finding.Witness, finding.Searched = witnessOf(*m.Witness), true
		return &finding
	}
	p = cmp.Or(p, m.proof)
	if own, attached := p.Evidence.(reports.Finding); attached {
		finding = own
	} else if p.crash != nil {
		finding = lab.Crash(p.crash)
	}
	// The search did not find it, or it is a few forgeries among many tries.
	finding.Sporadic = finding.Sporadic || len(m.counts) == 1 || finding.Kind == fault.Header && finding.Example == nil
	finding.Witness = p.witness(e)
	return &finding
}

func (p *played) witness(e *experiment) *reports.Witness {
	w := witnessOf(p.Record)
	w.World, w.Trial = e.Worlds[p.world], p.index
	return w
}

func witnessOf(r trial.Record) *reports.Witness {
	w := &reports.Witness{Note: r.Note}
	for text, data := range r.Transcript.All() {
		w.Transcript = append(w.Transcript, reports.Event{Text: text, Data: hex.EncodeToString(data)})
	}
	return w
}

// unplayed gives an experiment's result the verdict, reason and finding of why.
func (r *run) unplayed(e *experiment, why reports.Result) reports.Result {
	result := e.blank()
	result.Verdict, result.Reason, result.Finding = why.Verdict, why.Reason, why.Finding
	result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
	return result
}
