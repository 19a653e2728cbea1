package runner

import (
	"context"
	"fmt"
	"time"

	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const preflightTrials = 16

// open guards a scheme and, if there is one, its peer.
func (r *run) open(ctx context.Context, s, peer scheme.Scheme, timeout time.Duration) (*target, error) {
	ctx = context.WithoutCancel(ctx)
	subject, err := trial.NewSubject(ctx, s, timeout)
	if err != nil {
		return nil, err
	}
	subject.SeedPool(seed.FromText(r.Seed).Derive("corrupt relays"))
	subject.Pipeline(r.Workers)
	if peer != nil {
		second, err := trial.NewSubject(ctx, peer, timeout)
		if err != nil {
			return nil, fmt.Errorf("the peer: %w", err)
		}
		second.SeedPool(seed.FromText(r.Seed).Derive("the peer's relays"))
		second.Pipeline(r.Workers)
		subject.Pair(second)
	}
	return &target{subject: subject, searches: map[string]any{}}, nil
}

// preflight plays the first trials of the correctness game, because a scheme
// that drops every packet is perfectly unlinkable.
func (r *run) preflight(ctx context.Context, t *target) reports.Result {
	chosen, _ := choose(Options{Trialset: Trialset{Game: game.Correctness.Name}}, nil)
	e := chosen.experiments[0].quick()
	e.target = t
	short := *r
	short.Trials, short.Shard, short.Shards, short.Progress = preflightTrials, 0, 0, nil
	result := short.judge(e, short.measure(ctx, e).measurement)
	if closedBy(result) != nil {
		return result
	}
	var err error
	if t.traits, err = t.subject.Traits(ctx, seed.FromText(r.Seed).Derive("traits")); err != nil && ctx.Err() == nil {
		return r.unplayed(e, measurement{err: err}.failure(e))
	}
	return result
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
func (e *experiment) obstacle() string {
	if e.Game.Obstacle == nil {
		return ""
	}
	return e.Game.Obstacle(e.traits, e.key.Rules)
}
