package runner

import (
	"context"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
)

const preflightTrials = 16

// preflight plays the first trials of the correctness game, because a scheme
// that drops every packet is perfectly unlinkable. If the scheme fails, gate is
// what every other game reports.
func (r *run) preflight(ctx context.Context, subject *trial.Subject) (traits trial.Traits, gate *reports.Result) {
	chosen, _ := choose(Options{Trialset: Trialset{Game: lab.Correctness}})
	e := chosen.experiments[0]
	e.subject, e.control = subject, nil
	short := *r
	short.Trials, short.Shard, short.Shards, short.Progress = preflightTrials, 0, 0, nil
	if gate = closedBy(short.play(ctx, e)[0]); gate != nil {
		return traits, gate
	}
	traits, err := subject.Traits(ctx, seed.FromText(r.Seed).Derive("traits"))
	if err != nil && ctx.Err() == nil {
		gate = &reports.Result{Verdict: reports.Error, Reason: err.Error()}
	}
	return traits, gate
}

// closedBy returns what a result of the correctness game means for the others.
func closedBy(result reports.Result) *reports.Result {
	switch result.Verdict {
	case reports.Error:
		return &result
	case reports.Broken:
		return &reports.Result{
			Verdict: reports.Error, Finding: &reports.Finding{Witness: result.Finding.Witness},
			Reason: "not played, because the scheme fails correctness: " + result.Finding.Witness.Note,
		}
	}
	return nil
}

// obstacle says why a game cannot be played, if it cannot.
func obstacle(traits trial.Traits, e *experiment) string {
	switch game := e.key.Game; {
	case traits.RandomRelays && len(e.worlds) > 1:
		return "processing one packet twice gives two results, so the challenger cannot recognise a layer"
	case traits.RandomReplyHeaders && len(e.worlds) > 1 && game != world.TLU && game != world.LU:
		return "a reply's header is not fixed by the sender, so the challenger cannot recognise a reply"
	}
	return ""
}
