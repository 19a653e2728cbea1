package runner

import (
	"context"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// Hybrids is games.Hybrids.
func Hybrids(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	r, err := newRun(hybridsCommand, o)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(o)
	if err != nil {
		return nil, err
	}
	chosen.experiments = slices.DeleteFunc(chosen.experiments, func(e *experiment) bool {
		return e.key.Game == world.LU || e.key.Case == ""
	})
	switch {
	case len(chosen.experiments) == 0:
		return nil, option.Hinted("there is no hybrid proof for this choice", "the proofs are of tlu, slu and sti, and their built-in adversaries play them")
	case chosen.rules == world.Printed:
		return nil, option.Hinted("the proofs do not hold under the printed rules", "leave out -rules")
	case o.Adversary == "" && r.Shards > 1:
		return nil, option.Hinted("shards of a proof must agree on the adversary", "name it with -adv")
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()

	var notes []string
	if o.Adversary == "" {
		if notes, err = r.screen(ctx, s, &chosen); err != nil {
			return nil, err
		}
	}
	for _, e := range chosen.experiments {
		e.becomeChain()
	}
	report, err := r.report(ctx, s, chosen)
	if err != nil {
		return nil, err
	}
	report.Notes = append(report.Notes, notes...)
	return report, nil
}

// screen plays the games, and keeps in each case the adversaries that are not
// bounded, or else the usual one.
func (r *run) screen(ctx context.Context, s scheme.Scheme, chosen *selection) (notes []string, err error) {
	all := chosen.experiments
	promising := make([]bool, len(all))
	if _, open := s.(format.Holder); open {
		screening := *r
		screening.Trials = 0
		report, err := screening.report(ctx, s, *chosen)
		if err != nil {
			return nil, err
		}
		for i, result := range report.Results {
			promising[i] = result.Verdict != reports.Bounded && result.Verdict != reports.NotApplicable
		}
		notes = append(notes, fmt.Sprintf("The games were played first, for %d results. Each chain is measured with the adversaries that were not bounded there, or else with the game's usual one.", len(all)))
	}
	beaten := map[string]bool{}
	for i, e := range all {
		beaten[e.key.Case] = beaten[e.key.Case] || promising[i]
	}
	chosen.experiments = nil
	for i, e := range all {
		if promising[i] || !beaten[e.key.Case] && e.usual {
			chosen.experiments = append(chosen.experiments, e)
		}
	}
	return notes, nil
}

// becomeChain puts the proof's hybrids between the experiment's two worlds.
func (e *experiment) becomeChain() {
	chain := hybrid.For(e.key.Case)
	e.chain, e.worlds = &chain, []string{"b=0", "H0"}
	e.comparisons = []comparison{{[]int{0, 1}, "real-H0", "none", "H0 is the real challenger with b=0."}}
	hop := func(name, to, assumption, step string) {
		n := len(e.worlds)
		e.comparisons = append(e.comparisons, comparison{[]int{n - 1, n}, e.worlds[n-1] + "-" + name, assumption, step})
		e.worlds = append(e.worlds, to)
	}
	for _, step := range chain.Steps {
		hop(step.Name, step.Name, step.Assumption, step.Text)
	}
	hop("real", "b=1", "none", e.worlds[len(e.worlds)-1]+" is the real challenger with b=1.")
}
