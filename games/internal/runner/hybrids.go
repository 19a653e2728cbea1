package runner

import (
	"context"
	"slices"
	"strings"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/lab/game"
	"example.com/sphinxgames/internal/proof/hybrid"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/internal/text/option"
	"example.com/sphinxgames/internal/trial/world"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

// A hop is one step of a proof, or the comparison of one end with the real challenger.
type hop struct {
	hybrid.Step
	chain hybrid.Chain
	// from counts the steps that lead to its first world. It is -1 for b=0.
	from int
}

// in returns what makes a world of the game the hop's first or its second, as B says.
func (h *hop) in(sphinx scheme.Scheme) func(*world.Setup) {
	return func(s *world.Setup) {
		blocks := game.Blocks(sphinx, "the hybrids need the scheme's building blocks")
		if k := h.from + s.B; 0 <= k && k <= len(h.chain.Steps) {
			s.Hybrid = h.chain.World(blocks, k, s.Rules)
		}
	}
}

// Hybrids is games.Hybrids.
func Hybrids(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	r, err := newRun(hybridsCommand, o)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(o, nil)
	if err != nil {
		return nil, err
	}
	chosen.experiments = slices.DeleteFunc(chosen.experiments, func(e *experiment) bool {
		return len(hybrid.For(e.key.Case).Steps) == 0 || e.key.Game == world.LU
	})
	switch {
	case len(chosen.experiments) == 0:
		const hint = "the proofs are of tlu, slu and sti, and their built-in adversaries play them"
		return nil, option.Hinted("there is no hybrid proof for this choice", hint)
	case chosen.rules == world.Printed || chosen.rules == world.ReplayTag:
		return nil, option.Hinted("the proofs do not hold under the "+chosen.rules+" rules", "leave out -rules")
	case o.Adversary == "" && r.Shards > 1:
		return nil, option.Hinted("shards of a proof must agree on the adversary", "name it with -adv")
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()

	throughout, notes := chosen.experiments, []string(nil)
	if o.Adversary == "" {
		if throughout, err = r.screen(ctx, s, chosen); err != nil {
			return nil, err
		}
		notes = []string{"Each hop is measured with an adversary that can see its assumption fail. " +
			"The games were played first, and an adversary that was not bounded there plays every hop too."}
	}
	chosen.experiments = chains(chosen, throughout, o.Adversary == "")
	report, err := r.report(ctx, s, chosen)
	if err != nil {
		return nil, err
	}
	report.Notes = append(report.Notes, notes...)
	return report, nil
}

// screen plays the games, and returns the experiments that are not bounded.
func (r *run) screen(ctx context.Context, s scheme.Scheme, chosen selection) (promising []*experiment, err error) {
	if _, open := s.(format.Holder); !open {
		return nil, nil
	}
	screening := *r
	screening.Trials, screening.FailFast = 0, false
	screening.Undiagnosed = true
	report, err := screening.report(ctx, s, chosen)
	if err != nil {
		return nil, err
	}
	for i, result := range report.Results {
		if result.Verdict == reports.Broken || result.Verdict == reports.Error {
			promising = append(promising, chosen.experiments[i])
		}
	}
	return promising, nil
}

// chains lists the hops of each case: with each of the experiments throughout
// and, if pick is set, with the adversary that suits the hop.
func chains(chosen selection, throughout []*experiment, pick bool) (all []*experiment) {
	var cases []string
	for _, e := range chosen.experiments {
		if slices.Contains(cases, e.key.Case) || !pick {
			continue
		}
		cases = append(cases, e.key.Case)
		for _, h := range hops(e.key.Case) {
			all = append(all, suited(e.key, h.Assumption).at(h))
		}
	}
	for _, e := range throughout {
		for _, h := range hops(e.key.Case) {
			if at := e.at(h); !slices.ContainsFunc(all, func(other *experiment) bool { return other.key == at.key }) {
				all = append(all, at)
			}
		}
	}
	return all
}

// suited returns the first adversary of a case that says it can test an assumption.
func suited(key reports.Key, assumption string) *experiment {
	for _, a := range Library() {
		for _, m := range a.Matches {
			if m.Game.Name == key.Game && m.Case == key.Case && slices.Contains(a.Tests, assumption) {
				defaults, _ := option.Parse("", a.Options) // nothing cannot be wrong
				return newExperiment(key.Rules, m, a, defaults)
			}
		}
	}
	panic("no adversary tests " + assumption + " in " + key.Case) // the audit keeps one for each
}

func hops(played string) (all []*hop) {
	chain := hybrid.For(played)
	last := chain.Steps[len(chain.Steps)-1].Name
	steps := slices.Concat(
		[]hybrid.Step{{Name: "H0", Assumption: hybrid.None, Text: "H0 is the real challenger with b=0."}},
		chain.Steps,
		[]hybrid.Step{{Name: "real", Assumption: hybrid.None, Text: last + " is the real challenger with b=1."}})
	before := "real"
	for i, step := range steps {
		h := &hop{step, chain, i - 1}
		h.Name, before = before+"-"+step.Name, step.Name
		all = append(all, h)
	}
	return all
}

// at returns the experiment between the two hybrids of a hop. Its controls are
// the same hop with its assumption broken.
func (e experiment) at(h *hop) *experiment {
	first, second, _ := strings.Cut(h.Name, "-")
	e.key.Hop, e.hop, e.controls = h.Name, h, nil
	e.Worlds = []string{strings.Replace(first, "real", "b=0", 1), strings.Replace(second, "real", "b=1", 1)}
	if !e.identical() {
		for _, flaw := range h.chain.Flaws(h.from) {
			e.controls = append(e.controls, lab.Control{Sphinx: flaw.Sphinx, Rules: flaw.Rules})
		}
	}
	return &e
}
