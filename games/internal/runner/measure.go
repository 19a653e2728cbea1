package runner

import (
	"cmp"
	"context"
	"errors"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/stats"
)

const (
	// The stopping rule is consulted between rounds, whose sizes depend on
	// nothing but the counts. The first is enough to prove an advantage of 1.
	smallestRound = 36
	largestRound  = 2048

	controlTrials = 20000
	// Once a fault is certain, this many failures give its rate well enough.
	enoughFailures = 30
	// Or it is enough to know that the rate is below this.
	roughRate = 0.1
)

// A measurement is the counts in each world of an experiment.
type measurement struct {
	lab.Report
	counts   []stats.Count
	firstOne []*played // the first trial in each world with output 1
	proof    *played   // the first that showed a fault for certain
	complete bool      // nothing cut it short
	err      error
	failed   *played // the trial behind err
}

type task struct{ world, index int }

func (t task) before(other *played) bool { return cmp.Or(t.index-other.index, t.world-other.world) < 0 }

type played struct {
	task
	trial.Record
	crash error // the failure of the scheme that the output stands for
}

func (m measurement) witnessed() bool { return m.Witness != nil || m.proof != nil }

func (m measurement) total() (n int) {
	for _, c := range m.counts {
		n += c.Trials
	}
	return n
}

// batch plays tasks. Each is a pure function of the seed, the experiment and the task.
func (r *run) batch(ctx context.Context, e *experiment, play lab.Player, tasks []task, keep func(i int, p *played) bool) int {
	from := e.seed(r.Seed)
	return e.subject.RunAll(ctx, trial.Batch{
		Size: len(tasks), Workers: r.Workers,
		Seed: func(i int) seed.Seed { return e.trialSeed(from, tasks[i].world, tasks[i].index) },
		Play: func(t *trial.T, i int) bool {
			e.enter(t, tasks[i].index)
			t.Measured = true
			return play(t, tasks[i].world)
		},
		Keep: func(i int, record trial.Record) bool {
			p := &played{task: tasks[i], Record: record}
			// In a game with one world, and only there, a failing scheme is a finding.
			if len(e.Worlds) == 1 && trial.IsSchemeFailure(p.Err) && ctx.Err() == nil {
				p.Output, p.Note, p.crash, p.Err = true, p.Err.Error(), p.Err, nil
			}
			// Each further hang would cost the whole time limit, and each runaway its memory.
			return keep(i, p) && !trial.IsHang(p.crash) && !errors.Is(p.crash, trial.ErrMemory)
		},
	})
}

func (r *run) measure(ctx context.Context, e *experiment) measurement {
	m := measurement{counts: make([]stats.Count, len(e.Worlds)), firstOne: make([]*played, len(e.Worlds))}
	var play lab.Player
	play, m.Report, m.err = r.prepare(ctx, e)
	if failure, ok := errors.AsType[*lab.Failure](m.err); ok {
		m.failed = &played{Record: failure.Record}
	}
	for going := m.err == nil; going; {
		r.announce(e, m.total())
		tasks := r.nextRound(e, m)
		m.complete = len(tasks) == 0
		going = !m.complete && r.playRound(ctx, e, play, tasks, &m)
	}
	if ctx.Err() != nil {
		m.err = nil // whatever failed was stopped
	}
	return m
}

// playRound adds the tasks to m, up to the first that ends the experiment.
func (r *run) playRound(ctx context.Context, e *experiment, play lab.Player, tasks []task, m *measurement) (going bool) {
	outputs, errs := make([]bool, len(tasks)), map[int]*played{}
	end := r.batch(ctx, e, play, tasks, func(i int, p *played) bool {
		outputs[i] = p.Output
		if first := m.firstOne[p.world]; p.Output && (first == nil || p.index < first.index) {
			m.firstOne[p.world] = p
		}
		if p.Err == nil && e.proves(&p.Record) && (m.proof == nil || p.before(m.proof)) {
			m.proof = p
		}
		if p.Err != nil {
			errs[i] = p
		}
		return p.Err == nil
	})
	going = end == len(tasks)
	if m.failed = errs[end]; m.failed != nil {
		m.err = m.failed.Err
	} else if !going {
		end++ // the hang counts
	}
	for i, t := range tasks[:end] {
		m.counts[t.world].Trials++
		if outputs[i] {
			m.counts[t.world].Ones++
		}
	}
	return going
}

// nextRound lists the next trials of each world, if more are needed.
func (r *run) nextRound(e *experiment, m measurement) (tasks []task) {
	shard, shards, done := max(r.Shard, 1), max(r.Shards, 1), m.counts[0].Trials
	size := min(max(done/16, smallestRound), largestRound)
	switch {
	case r.Trials > 0:
		share := r.Trials / shards
		if shard <= r.Trials%shards {
			share++
		}
		size = min(largestRound/8, share-done)
	case done > 0 && r.settled(e, m):
		return nil
	}
	for k := range size {
		for w := range e.Worlds {
			tasks = append(tasks, task{w, (done+k)*shards + shard - 1})
		}
	}
	return tasks
}

func (r *run) settled(e *experiment, m measurement) bool {
	test := stats.Test{Method: stats.Anytime, Epsilon: r.Epsilon, Alpha: r.alphaEach}
	broken, n := m.witnessed() || test.Broken(m.counts...), m.counts[0].Trials
	switch {
	case e.isQuick, broken && (e.isControl || r.FailFast && r.Baseline == nil):
		return true
	case e.isControl:
		return n >= controlTrials || test.Settled(m.counts...)
	case broken && len(m.counts) == 1 && m.counts[0].Ones < enoughFailures:
		return n >= r.leastTrials(e) && test.Estimate(m.counts...).High <= roughRate
	case m.witnessed() && len(m.counts) == 1:
		return true
	}
	return test.Settled(m.counts...) && (broken || n >= r.leastTrials(e))
}

func (r *run) leastTrials(e *experiment) int {
	if r.Trials > 0 {
		return 0
	}
	return e.Game.LeastTrials
}
