package runner

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
	"example.com/sphinxgames/scheme/sphinx"
)

// attachControl plays the control of a result that needs one, and judges it again.
func (r *run) attachControl(ctx context.Context, e *experiment, result *reports.Result) {
	// A shard cannot know whether the merged result will need its control.
	if len(e.controls) == 0 || result.Verdict != reports.Bounded && (r.Shards <= 1 || result.Interval == "") {
		return
	}
	for _, c := range e.controls {
		if result.Control = r.recallControl(ctx, e, c); result.Control.Verdict == reports.Broken {
			break
		}
	}
	if e.hop != nil && result.Control.Verdict != reports.Broken && ctx.Err() == nil {
		const blind = "%s sees nothing at this hop even when the assumption %s is broken, so its silence shows nothing"
		result.Blind = fmt.Sprintf(blind, e.adversary.Name, e.hop.Assumption)
	}
	result.Judge(r.alphaEach)
}

// Controls lets runs share the results of their controls, which do not depend on the scheme under test.
type Controls struct{ results sync.Map }

// In returns a context whose runs share these controls.
func (c *Controls) In(ctx context.Context) context.Context {
	return context.WithValue(ctx, controlsKey{}, c)
}

type controlsKey struct{}

func (r *run) recallControl(ctx context.Context, e *experiment, c lab.Control) *reports.Result {
	shared, _ := ctx.Value(controlsKey{}).(*Controls)
	if shared == nil || e.isCustom {
		return r.playControl(ctx, e, c)
	}
	inputs := [...]any{e.key, c, e.effort, r.Seed, r.controlEpsilon(e), r.alphaEach}
	if known, ok := shared.results.Load(inputs); ok {
		return new(known.(reports.Result))
	}
	result := r.playControl(ctx, e, c)
	if ctx.Err() == nil {
		shared.results.Store(inputs, *result)
	}
	return result
}

// controlEpsilon gives up early on a hop's control. Most adversaries cannot beat
// most of them, and those that can do so outright.
func (r *run) controlEpsilon(e *experiment) float64 {
	if e.hop != nil {
		return 0.25
	}
	return min(r.Epsilon, defaultEpsilon)
}

// playControl plays the same row, with the same effort, against a fault.
func (r *run) playControl(ctx context.Context, e *experiment, c lab.Control) *reports.Result {
	against := *e
	against.key.Rules, against.isControl, against.target = cmp.Or(c.Rules, defaultRules), true, nil
	if c.Rules == "" && e.key.Rules == world.ReplayTag {
		against.key.Rules = world.ReplayTag
		c.Sphinx = cmp.Or(c.ByTag, c.Sphinx)
	}
	failed := against.blank()
	if c.Missing {
		failed.Verdict, failed.Reason = reports.NotApplicable, "it has none: set Control to a scheme that it beats"
		return &failed
	}
	var err error
	if against.target, err = r.flawed(ctx, c); err != nil {
		failed.Verdict, failed.Reason = reports.Error, err.Error()
		return &failed
	}
	against.ledger = ledger{} // of this control alone
	own := *r
	own.Trials, own.Shard, own.Shards, own.Epsilon = 0, 0, 0, r.controlEpsilon(e)
	result := own.judge(&against, own.measure(ctx, &against).measurement)
	against.named.Forget() // the run keeps many controls
	result.Finding, result.Also, result.Beside, result.Shapes, result.Reach, result.Reproduce = nil, nil, nil, nil, "", ""
	result.Untried = nil
	if peer := against.subject.Peer; peer != nil {
		result.Scheme += " against " + peer.Info.Name
	}
	return &result
}

// flawed opens a control's scheme. Rows with one control share its searches.
func (r *run) flawed(ctx context.Context, c lab.Control) (*target, error) {
	if c.Scheme != nil {
		return r.openControl(ctx, c.Scheme, nil)
	}
	name := [2]string{c.Sphinx, c.Peer}
	if r.variants[name] != nil {
		return r.variants[name], nil
	}
	s, err := sphinx.New(c.Sphinx)
	var peer scheme.Scheme
	if err == nil && c.Peer != "" {
		peer, err = sphinx.New(c.Peer)
	}
	if err == nil {
		r.variants[name], err = r.openControl(ctx, s, peer)
	}
	return r.variants[name], err
}

func (r *run) openControl(ctx context.Context, s, peer scheme.Scheme) (*target, error) {
	t, err := r.open(ctx, s, peer, max(r.Timeout, defaultTimeout))
	if err == nil {
		t.traits, err = t.subject.Traits(ctx, seed.FromText(r.Seed).Derive("traits"))
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}
