package runner

import (
	"context"

	"example.com/sphinxgames/challenger"
	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// prepare lets the adversary get ready on trials of its own, and freezes it.
func (r *run) prepare(ctx context.Context, e *experiment) (play player, l *lab.Lab, err error) {
	l = &lab.Lab{
		Game: e.key.Game, Case: e.key.Case, Rules: e.key.Rules, Options: e.options, Info: e.subject.Info, Epsilon: r.Epsilon, Worlds: e.worlds, Hasty: e.isControl,
		Finding: reports.Finding{Text: e.adversary.Found, Fix: e.adversary.Fix},
	}
	l.Info.Name = ""

	sessions := e.seed(r.Seed).Derive("practice").Stream()
	practise := func(n int, play func(t *trial.T, i int)) {
		r.announce(e, 0)
		from := sessions.Seed()
		errs := make([]error, n)
		end := e.subject.RunAll(ctx, trial.Batch{
			Size: n, Workers: r.Workers,
			Seed: func(i int) seed.Seed { return trialSeed(from, "", i) },
			Play: func(t *trial.T, i int) bool { play(t, i); return false },
			Keep: func(i int, record trial.Record) bool { errs[i] = record.Err; return record.Err == nil },
		})
		if end < n {
			trial.Abort(errs[end])
		}
	}
	l.Each = func(n int, do func(int)) {
		practise(n, func(_ *trial.T, i int) { do(i) })
	}
	l.Alone = func(f func(*challenger.Kit)) {
		practise(1, func(t *trial.T, _ int) { f(newKit(t)) })
	}
	l.Practise = func(w, n int, play func(int, *challenger.Oracles, func() *challenger.Oracles)) {
		practise(n, func(t *trial.T, i int) {
			playOnion(t, e.setup(w), func(o *challenger.Oracles, fork func() *challenger.Oracles) bool {
				play(i, o, fork)
				return false
			})
		})
	}
	err = trial.Catch(func() { play = e.game.bind(e, l) })
	return play, l, err
}

func (r *run) announce(e *experiment, trials int) {
	if r.Progress == nil {
		return
	}
	p := r.progress
	p.Playing, p.Trials = e.key.String(), trials
	if e.isControl {
		p.Playing += " (control)"
	}
	r.Progress(p)
}
