// Package paper measures each claim of the paper beside its expected value.
package paper

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/sphinxgames/games/internal/runner"
	"example.com/sphinxgames/internal/text/shell"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme/sphinx"
)

// Measure is games.Paper.
func Measure(ctx context.Context, o runner.Options) (*reports.Report, error) {
	report, err := runner.Gather(ctx, runner.Options{
		Trialset: runner.Trialset{Seed: o.Seed, Epsilon: o.Epsilon, Alpha: o.Alpha},
		Budget:   o.Budget, Workers: o.Workers, Progress: o.Progress, Reproduce: o.Reproduce,
	}, measureAll)
	if err != nil {
		return nil, err
	}
	report.Scheme.Name = "sphinx and its variants"
	report.Notes = []string{
		"Each row is one measurement. A proof's row is the hop that fails or, if none does, the hop with the widest interval.",
	}
	return report, nil
}

func measureAll(ctx context.Context, o runner.Options) (results []reports.Result, err error) {
	all, ctx := claims(), new(runner.Controls).In(ctx)
	for i, c := range all {
		options := runner.Options{
			Trialset: runner.Trialset{
				Game: c.game, Adversary: c.adversary, Rules: c.rules, Trials: c.trials,
				Epsilon: max(o.Epsilon, c.epsilon), Seed: o.Seed, Alpha: o.Alpha,
			},
			Workers: o.Workers, Reproduce: c.commandLine,
		}
		if o.Progress != nil {
			options.Progress = func(p runner.Progress) {
				o.Progress(runner.Progress{Done: i, Total: len(all), Playing: p.Playing, Trials: p.Trials})
			}
		}
		report, err := c.play(ctx, options)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.text, err)
		}
		results = append(results, c.judge(report)...)
	}
	return results, nil
}

func (c claim) commandLine(o runner.Trialset) string {
	line := shell.Command{"gamerunner"}
	if c.proof {
		line = append(line, "hybrids")
	}
	if c.sphinx != "" {
		line = line.Flag("scheme", "sphinx:"+c.sphinx)
	}
	return append(line, o.Flags()...).String()
}

func (c claim) play(ctx context.Context, o runner.Options) (*reports.Report, error) {
	s, err := sphinx.New(c.sphinx)
	if err != nil {
		return nil, err
	}
	if c.proof {
		return runner.Hybrids(ctx, s, o)
	}
	o.Undiagnosed = true // a claim has no cause
	return runner.Check(ctx, s, o)
}

// judge returns the rows of a run that bear on the claim.
func (c claim) judge(report *reports.Report) []reports.Result {
	results := slices.DeleteFunc(slices.Clone(report.Results), func(r reports.Result) bool {
		return c.played != "" && r.Case != c.played || r.Verdict == reports.NotApplicable && (r.Adversary != c.adversary || r.Blind != "")
	})
	if c.proof {
		results = summariseChains(results)
	}
	for i := range results {
		r := &results[i]
		r.Claim, r.Section, r.Expected, r.Holds = c.text, c.section, c.expected(r.Epsilon), new(c.agreesWith(*r))
		if r.Finding != nil {
			r.Finding.Witness, r.Finding.Example, r.Also = nil, nil, nil // the seed repeats them
		}
	}
	return results
}

// summariseChains keeps the hops that are not bounded or, of a chain that has
// none, the one that is bounded least.
func summariseChains(hops []reports.Result) (kept []reports.Result) {
	for len(hops) > 0 {
		n := 1
		for n < len(hops) && hops[n].Case == hops[0].Case {
			n++
		}
		widest := slices.MaxFunc(hops[1:n-1], func(a, b reports.Result) int { return cmp.Compare(a.High, b.High) })
		chain := slices.DeleteFunc(hops[:n], func(r reports.Result) bool { return r.Verdict == reports.Bounded })
		if len(chain) == 0 {
			chain = append(chain, widest)
		}
		kept, hops = append(kept, chain...), hops[n:]
	}
	return kept
}

func (c claim) expected(epsilon float64) string {
	switch {
	case c.blames != "":
		return "fails at " + c.blames
	case c.want == 0:
		return fmt.Sprintf("below %g", epsilon)
	}
	return fmt.Sprintf("%.3g", c.want)
}

func (c claim) agreesWith(r reports.Result) bool {
	// An upper bound is wrong once in a thousand times, and CI must not flake.
	const slack = 0.02
	switch {
	case c.blames != "":
		return r.Verdict == reports.Broken && r.Assumption == c.blames
	case c.want == 0:
		return r.Verdict == reports.Bounded
	}
	return r.Verdict == reports.Broken && r.Low <= c.want && c.want <= r.High+slack
}
