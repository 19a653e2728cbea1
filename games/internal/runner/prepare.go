package runner

import (
	"context"
	"fmt"
	"strconv"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
)

// A session is a lab, with the run's side of it.
type session struct {
	*lab.Lab
	// practise plays n trials, and aborts with the first error.
	practise func(n int, play func(t *trial.T, i int))
}

// prepare lets the adversary get ready on trials of its own, and freezes it.
func (r *run) prepare(ctx context.Context, e *experiment) (play player, report lab.Report, err error) {
	s := r.newSession(ctx, e, e.seed(r.Seed).Derive("practice"))
	s.Game, s.Case, s.Rules, s.Options, s.Worlds = e.key.Game, e.key.Case, e.key.Rules, e.options, e.worlds
	s.Finding = reports.Finding{Text: e.adversary.Found, Fix: e.adversary.Fix, Kind: e.adversary.Kind}
	err = trial.Catch(func() { play = e.bind(e, s) })
	return play, s.Report, err
}

func (r *run) newSession(ctx context.Context, e *experiment, from seed.Seed) *session {
	sizes := e.subject.Sizes
	sizes.Info.Name = ""
	l := &lab.Lab{
		Sizes: &sizes, Traits: e.traits, Epsilon: r.Epsilon,
		CanSeal: e.subject.CanSeal() || e.subject.Peer != nil && e.subject.Peer.CanSeal(),
		Hasty:   e.purpose != forVerdict, Brief: e.purpose == forGlance || e.hop != nil, Glance: e.purpose == forGlance,
	}
	batches := from.Stream()
	s := &session{l, func(n int, play func(*trial.T, int)) {
		r.announce(e, 0)
		from, failures := batches.Seed(), map[int]trial.Record{}
		end := e.subject.RunAll(ctx, trial.Batch{
			Size: n, Workers: r.Workers,
			Seed: func(i int) seed.Seed { return from.Derive(strconv.Itoa(i)) },
			Play: func(t *trial.T, i int) bool { e.enter(t); play(t, i); return false },
			Keep: func(i int, record trial.Record) bool {
				if record.Err != nil {
					failures[i] = record
				}
				return record.Err == nil
			},
		})
		if end < n {
			trial.Abort(&lab.Failure{Index: end, Record: failures[end]})
		}
	}}
	l.Each = func(n int, do func(int)) { s.practise(n, func(_ *trial.T, i int) { do(i) }) }
	l.Own = func(n int, do func(int, *lab.Bench)) {
		s.practise(n, func(t *trial.T, i int) { do(i, lab.NewBench(t, l.Sizes)) })
	}
	l.Shared = func(name string, search func(*lab.Lab) any) any {
		name = fmt.Sprint(name, " ", l.Hasty, l.Brief, l.Glance)
		if _, done := e.searches[name]; !done {
			e.searches[name] = search(r.newSession(ctx, e, seed.FromText(r.Seed).Derive(name)).Lab)
		}
		return e.searches[name]
	}
	return s
}

// practice turns a way to play one trial into a way to practise in both worlds.
func practice[G any](s *session, play func(t *trial.T, world int, strategy func(G) bool) bool) lab.Practice[G] {
	return func(n int, do func(i, world int, game G)) {
		s.practise(2*n, func(t *trial.T, k int) {
			play(t, k%2, func(game G) bool { do(k/2, k%2, game); return false })
		})
	}
}

func (r *run) announce(e *experiment, trials int) {
	if r.Progress == nil {
		return
	}
	p := r.progress
	p.Playing, p.Trials = e.key.String(), trials
	if e.purpose == forControl {
		p.Playing += " (control)"
	}
	r.Progress(p)
}
