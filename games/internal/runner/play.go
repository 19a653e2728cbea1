package runner

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme/sphinx"
)

// play measures an experiment and its control, and judges each comparison.
func (r *run) play(ctx context.Context, e *experiment) []reports.Result {
	results := r.judge(e, r.measure(ctx, e))
	// A shard cannot know whether the merged result will need its control.
	needsControl := slices.ContainsFunc(results, func(result reports.Result) bool {
		return result.Verdict == reports.Bounded || r.Shards > 1 && result.Interval != ""
	})
	if e.control != nil && needsControl {
		control := r.playControl(ctx, e)
		for i := range results {
			if results[i].Verdict == reports.Bounded || r.Shards > 1 {
				results[i].Control = control
				results[i].Judge(r.alphaEach)
			}
		}
	}
	r.progress.Done++
	return results
}

func (r *run) playControl(ctx context.Context, e *experiment) *reports.Result {
	c := e.control
	g := gameNamed(cmp.Or(c.Game, e.key.Game))
	against := newExperiment(g, cmp.Or(c.Rules, defaultRules), lab.Match{Case: e.key.Case}, e.adversary, e.options)
	against.isControl = true
	failed := &reports.Result{Key: against.key, Verdict: reports.Error, High: 1, Trials: []int{0, 0}, Ones: []int{0, 0}}
	if c == missingControl {
		failed.Verdict, failed.Reason = reports.NotApplicable, "it has none: set Control to a scheme that it beats"
		return failed
	}
	flawed, err := c.Scheme, error(nil)
	if flawed == nil {
		flawed, err = sphinx.New(c.Sphinx)
	}
	if err == nil {
		against.subject, err = trial.NewSubject(ctx, flawed, max(r.Timeout, defaultTimeout))
	}
	if err != nil {
		failed.Reason = err.Error()
		return failed
	}
	own := *r
	own.Trials, own.Shard, own.Shards, own.Epsilon = 0, 0, 0, min(r.Epsilon, defaultEpsilon)
	result := own.judge(against, own.measure(ctx, against))[0]
	result.Finding, result.Reach, result.Reproduce = nil, "", ""
	return &result
}

// judge turns a measurement into a result for each comparison.
func (r *run) judge(e *experiment, m measurement) []reports.Result {
	if reason, skipped := errors.AsType[trial.NotApplicable](m.err); skipped && m.total() == 0 {
		return r.unplayed(e, reports.Result{Verdict: reports.NotApplicable, Reason: string(reason)})
	}
	var results []reports.Result
	for _, c := range e.comparisons {
		result := e.blank(c)
		for i, w := range c.worlds {
			result.Trials[i], result.Ones[i] = m.counts[w].Trials, m.counts[w].Ones
		}
		result.Epsilon, result.Interval, result.Reach = r.Epsilon, "anytime", m.lab.Reach
		if r.Trials > 0 && m.complete {
			result.Interval = "exact"
		}
		result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
		result.Judge(r.alphaEach)

		switch least := r.leastTrials(e); {
		// A shard that proves nothing alone may hold the merged result's witness.
		case result.Verdict == reports.Broken || r.Shards > 1 && slices.Max(result.Ones) > 0:
			result.Finding = m.finding(e, c)
		case result.Verdict == reports.Bounded && result.Trials[0] < least:
			result.Verdict, result.Reason = reports.Inconclusive, fmt.Sprintf("too few trials: this game takes %d", least)
		}
		results = append(results, result)
	}
	// An attack that is already proven outlasts a later error.
	if m.err == nil || len(results) == 1 && results[0].Verdict == reports.Broken {
		return results
	}
	failure := reports.Result{Verdict: reports.Error, Reason: m.err.Error()}
	if m.failed != nil {
		failure.Finding = &reports.Finding{Witness: m.failed.witness(e)}
	}
	return r.unplayed(e, failure)
}

// finding takes its witness from the world in which the adversary said 1 more often.
func (m measurement) finding(e *experiment, c comparison) *reports.Finding {
	finding := m.lab.Finding
	w := slices.MaxFunc(c.worlds, func(a, b int) int { return cmp.Compare(m.counts[a].Rate(), m.counts[b].Rate()) })
	finding.Witness = m.firstOne[w].witness(e)
	return &finding
}

func (p *played) witness(e *experiment) *reports.Witness {
	w := &reports.Witness{World: e.worlds[p.world], Trial: p.index, Note: p.Note}
	for text, data := range p.Transcript.All() {
		w.Transcript = append(w.Transcript, reports.Event{Text: text, Data: hex.EncodeToString(data)})
	}
	return w
}
