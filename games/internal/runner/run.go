package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/sphinxgames/games/internal/adapter"
	"example.com/sphinxgames/internal/seed"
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
	variants  map[[2]string]*target // the controls' schemes, by their options
}

func newRun(command string, o Options) (*run, error) {
	o, err := o.complete()
	return &run{Options: o, command: command, alphaEach: o.Alpha / alphaShares, variants: map[[2]string]*target{}}, err
}

// Check is games.Check.
func Check(ctx context.Context, s scheme.Scheme, o Options) (*reports.Report, error) {
	r, err := newRun(gamesCommand, o)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(o, s)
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
			FailFast: r.FailFast, Audited: true,
		},
		Reproduce: r.line(chosen.game, chosen.adversary, chosen.rules),
	}
}

// report checks the adapter, and plays the chosen experiments.
func (r *run) report(ctx context.Context, s scheme.Scheme, chosen selection) (*reports.Report, error) {
	t, err := r.open(ctx, s, r.Peer, r.Timeout)
	if err != nil {
		return nil, err
	}
	ctx, cancel := r.withBudget(ctx)
	defer cancel()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	// Each row is tested twice: in its quick pass, and in full.
	r.alphaEach = r.Alpha / float64(max(2*len(chosen.experiments), alphaShares))
	r.progress.Total = len(chosen.experiments)
	report, plan := r.newReport(chosen), &schedule{run: r, target: t, stop: stop, checked: map[string]bool{}}
	plan.diagnoses = r.command == gamesCommand && !r.Undiagnosed
	masked := plan.maskAtStart()
	for _, e := range chosen.experiments {
		e.target, e.effort = t, r.fullEffort(e)
		plan.rows = append(plan.rows, &row{experiment: e, result: r.unplayed(e, reports.Result{})})
	}

	if err := adapter.Check(ctx, t.subject, seed.FromText(r.Seed).Derive("adapter")); err != nil {
		report.Refused = err.Error()
		t.subject.NewCrashes() // the refusal tells of them
		plan.close(nil, reports.Result{Verdict: reports.Error, Reason: report.Refused})
	} else {
		plan.playAll(ctx, r.preflight(ctx, t))
		report.Rechecks = plan.rechecks
	}
	report.Results, report.Unplayed = plan.results(ctx)
	if slices.ContainsFunc(plan.rows, func(row *row) bool { return !row.finished }) {
		report.Stopped = stopped(ctx)
	}
	t.describe(report, chosen)
	report.Untried = append(masked, report.Untried...)
	report.FindCauses()
	return report, nil
}

// describe adds what the run has learned of the scheme.
func (t *target) describe(report *reports.Report, chosen selection) {
	info := t.subject.Info
	headerSize := cmp.Or(info.HeaderSize, t.traits.HeaderSize)
	report.Scheme = reports.Scheme{Name: info.Name, HeaderSize: headerSize, PacketSize: t.traits.PacketSize, Fields: info.Fields}
	report.Paths = &reports.Paths{Min: info.MinPath, Max: info.MaxPath, MaxBack: info.MaxBack}
	report.Untried = untried(t, chosen, report.Results)
	if t.traits.Unseeded {
		report.Notes = append(report.Notes, "The scheme draws its own randomness, so the seed does not repeat its trials. "+
			"The JSON and HTML reports keep the packets of any finding.")
	}
	report.Notes = append(report.Notes, t.subject.Remarks()...)
	if peer := t.subject.Peer; peer != nil {
		report.Peer = peer.Info.Name
		if remarker, ok := peer.Scheme.(trial.Remarker); ok {
			for _, remark := range remarker.Remarks() {
				report.Notes = append(report.Notes, "The peer: "+remark)
			}
		}
	}
}

func stopped(ctx context.Context) string {
	switch cause := context.Cause(ctx); {
	case cause == nil:
		return ""
	case cause != errFailFast && errors.Is(ctx.Err(), context.Canceled):
		return "it was interrupted"
	default:
		return cause.Error()
	}
}
