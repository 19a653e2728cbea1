package runner

import (
	"context"
	"errors"
	"fmt"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/version"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/scheme"
)

const (
	gamesCommand   = "games"
	hybridsCommand = "hybrids"
	paperCommand   = "paper"

	// Alpha is split into at least this many shares. With a fixed share, a
	// result is the same whether it is asked for alone or with the suite.
	alphaShares = 1024
)

// A run is one command's settings and progress.
type run struct {
	Options
	command   string
	alphaEach float64
	progress  Progress
}

func newRun(command string, o Options) (*run, error) {
	o, err := o.complete()
	return &run{Options: o, command: command, alphaEach: o.Alpha / alphaShares}, err
}

func (r *run) withBudget(ctx context.Context) (context.Context, context.CancelFunc) {
	if r.Budget == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, r.Budget, errors.New("the budget ran out"))
}

func (r *run) newReport(chosen selection) *reports.Report {
	return &reports.Report{
		Format: reports.FormatVersion, Version: version.String(), Seed: r.Seed,
		Settings: reports.Settings{
			Command: r.command, Game: chosen.game, Adversary: chosen.adversary, Rules: chosen.rules, LeftOut: chosen.leftOut,
			Trials: r.Trials, Epsilon: r.Epsilon, Alpha: r.Alpha, AlphaEach: r.alphaEach, Shard: r.Shard, Shards: r.Shards,
		},
		Reproduce: r.line(chosen.game, chosen.adversary, chosen.rules),
	}
}

// report plays the chosen experiments in order.
func (r *run) report(ctx context.Context, s scheme.Scheme, chosen selection) (*reports.Report, error) {
	subject, err := trial.NewSubject(context.WithoutCancel(ctx), s, r.Timeout)
	if err != nil {
		return nil, err
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()

	results := 0
	for _, e := range chosen.experiments {
		e.subject = subject
		results += len(e.comparisons)
	}
	r.alphaEach = r.Alpha / float64(max(results, alphaShares))
	report := r.newReport(chosen)
	r.progress.Total = len(chosen.experiments)

	// Correctness comes first in a selection, and nothing follows its failure.
	var gate *reports.Result
	experiments := chosen.experiments
	if experiments[0].key.Game == lab.Correctness {
		report.Results = r.play(ctx, experiments[0])
		gate, experiments = closedBy(report.Results[0]), experiments[1:]
	}
	var traits trial.Traits
	if gate == nil {
		traits, gate = r.preflight(ctx, subject)
	}
	for _, e := range experiments {
		switch reason := obstacle(traits, e); {
		case gate != nil:
			report.Results = append(report.Results, r.unplayed(e, *gate)...)
		case reason != "":
			report.Results = append(report.Results, r.unplayed(e, reports.Result{Verdict: reports.NotApplicable, Reason: reason})...)
		default:
			report.Results = append(report.Results, r.play(ctx, e)...)
		}
	}

	info := subject.Info
	report.Scheme = reports.Scheme{Name: info.Name, HeaderSize: info.HeaderSize, PacketSize: traits.PacketSize, Fields: info.Fields}
	if traits.Unseeded {
		report.Notes = append(report.Notes, "The scheme draws its own randomness, so the seed does not repeat its trials. The JSON and HTML reports hold a witness of each finding.")
	}
	report.Stopped = stopped(ctx)
	return report, nil
}

func stopped(ctx context.Context) string {
	switch {
	case ctx.Err() == nil:
		return ""
	case errors.Is(ctx.Err(), context.Canceled):
		return "it was interrupted"
	}
	return fmt.Sprint(context.Cause(ctx))
}

// unplayed gives each of an experiment's results the verdict and reason of why.
func (r *run) unplayed(e *experiment, why reports.Result) []reports.Result {
	var results []reports.Result
	for _, c := range e.comparisons {
		result := e.blank(c)
		result.Verdict, result.Reason = why.Verdict, why.Reason
		result.Reproduce = r.line(e.key.Game, e.key.Adversary, e.key.Rules)
		results = append(results, result)
	}
	results[0].Finding = why.Finding
	return results
}

// Check is games.Check.
func Check(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	r, err := newRun(gamesCommand, o)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(o, extraGames(s)...)
	if err != nil {
		return nil, err
	}
	return r.report(ctx, s, chosen)
}

// Gather makes one report of the results of several runs. Play gets the
// settings with their defaults filled in.
func Gather(ctx context.Context, o Options, play func(context.Context, Options) ([]reports.Result, error)) (*reports.Report, error) {
	r, err := newRun(paperCommand, o)
	if err != nil {
		return nil, err
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()
	report := r.newReport(selection{})
	if report.Results, err = play(ctx, r.Options); err != nil {
		return nil, err
	}
	report.Stopped = stopped(ctx)
	return report, nil
}
