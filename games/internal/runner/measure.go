package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"example.com/sphinxgames/internal/lab"
	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/reports"
	"example.com/sphinxgames/stats"
)

const (
	// The stopping rule is consulted between rounds, whose sizes depend on
	// nothing but the counts. The first is enough to prove an advantage of 1.
	smallestRound = 36
	largestRound  = 2048
	// While nothing is seen, rounds are joined up to this size, since workers idle at the end of each.
	quietRound = 256

	controlTrials = 20000
	// Once a fault is certain, this many failures give its rate well enough.
	enoughFailures = 30
	// Or it is enough to know that the rate is below this.
	roughRate = 0.1
)

// A measurement is the counts in each world of an experiment.
type measurement struct {
	*lab.Report
	counts   []stats.Count
	firstOne []*played // the first trial in each world with output 1
	// certain is the first entry of the ledger that breaks the row whatever the counts are, and sighted the first of a measured trial.
	certain, sighted *entry
	// suspected is what the search found, and only the counts can make a loss of this game.
	suspected []reports.Finding
	prepared  bool // the search came to its end
	complete  bool // nothing ended it early
	cut       bool // the run was stopped while it went on
	err       error
	failed    *played // the trial behind err
}

type task struct{ world, index int }

type played struct {
	task
	trial.Record
	crash error // the failure of the scheme that the output stands for
}

func (m measurement) witnessed() bool { return m.certain != nil }

func (m measurement) total() (n int) {
	for _, c := range m.counts {
		n += c.Trials
	}
	return n
}

// A meter is a measurement in progress.
type meter struct {
	*experiment
	measurement
	play     lab.Player
	recent   *trial.Recent
	next     []task // its next round
	going    bool
	narrowed []reports.Finding // as they were sighted
}

// batch plays tasks. Each is a pure function of the seed, the experiment and the task.
func (r *run) batch(ctx context.Context, m *meter, tasks []task, keep func(i int, p *played) bool) int {
	b := m.measured(r.Seed, tasks, m.recent)
	b.Workers = r.Workers
	b.Play = func(t *trial.T, i int) bool {
		m.enter(t, tasks[i].index)
		t.Measured = true
		return m.play(t, tasks[i].world)
	}
	b.Keep = func(i int, record trial.Record) bool {
		p := &played{task: tasks[i], Record: record}
		// In a game with one world, and only there, a failing scheme is a finding.
		if len(m.Worlds) == 1 && trial.IsSchemeFailure(p.Err) {
			p.Output, p.Note, p.crash, p.Err = true, p.Err.Error(), p.Err, nil
		}
		// Each further hang would cost the whole time limit, and each runaway its memory.
		return keep(i, p) && !trial.IsHang(p.crash) && !errors.Is(p.crash, trial.ErrMemory)
	}
	return m.subject.RunAll(ctx, b)
}

// measure plays a short experiment by itself.
func (r *run) measure(ctx context.Context, e *experiment) *meter {
	m := r.begin(ctx, e, &e.named)
	for m.going {
		r.advance(ctx, m)
	}
	return m
}

// begin lets the adversary search.
func (r *run) begin(ctx context.Context, e *experiment, recent *trial.Recent) *meter {
	m := &meter{experiment: e, recent: recent}
	m.counts, m.firstOne = make([]stats.Count, len(e.Worlds)), make([]*played, len(e.Worlds))
	m.play, m.Report, m.err = r.prepare(ctx, e, m.record)
	m.prepared = m.err == nil
	e.writeCrashes()
	m.next = r.nextRound(e, m.measurement)
	if failure, ok := errors.AsType[*lab.Failure](m.err); ok {
		m.failed = &played{Record: failure.Record}
	}
	if m.going = m.err == nil; ctx.Err() != nil {
		m.stop()
	}
	return m
}

// stop notes that the run has ended. Unless the scheme failed, whatever did was only stopped.
func (m *meter) stop() {
	if m.cut = m.cut || !m.complete; !trial.IsSchemeFailure(m.err) {
		m.err = nil
	}
}

func (m *meter) record(standing lab.Standing, f reports.Finding) {
	if standing == lab.Won || standing == lab.Shown {
		m.suspected = append(m.suspected, f)
	}
	if standing == lab.Won || standing == lab.Shown && m.hop != nil { // a hop is judged by its counts alone
		return
	}
	if written := m.ledger.write(m.experiment, standing, f); standing == lab.Certain {
		m.certain = cmp.Or(m.certain, written)
	}
}

// lookFurther has the search of a row that is won go on, with what it found masked. A
// step of a proof needs no more than its win.
func (r *run) lookFurther(ctx context.Context, m *meter) {
	won := r.isBroken(m.measurement) || r.Shards > 1 && slices.ContainsFunc(m.counts, func(c stats.Count) bool { return c.Ones > 0 })
	if further := m.Further; further != nil && won && m.hop == nil && !r.Undiagnosed {
		m.Further = nil
		if err := trial.Catch(further); ctx.Err() != nil {
			m.cut = true
		} else if err != nil {
			m.Untried = append(m.Untried, reports.Untried{Kind: "more faults in this row",
				Needs: "trials that can be played: " + plain.FirstLine(err)})
		}
		m.writeCrashes()
	}
}

// sight writes down each fault that a measured trial shows by itself.
func (m *meter) sight(p *played) {
	if m.proves(&p.Record) {
		f := m.Claim
		f.Witness = p.witness(m.experiment)
		m.record(lab.Certain, f)
	}
	seen, _ := p.Evidence.([]lab.Sighting)
	if p.crash != nil {
		seen = append(seen, lab.Sighting{Finding: lab.Crash(p.crash)})
	}
	for _, s := range seen {
		if s.Narrow != nil && slices.ContainsFunc(m.narrowed, s.Same) {
			continue
		} else if s.Narrow == nil {
			s.Rare = !m.isQuick && m.certain == nil // or the search would have met it
		} else if !m.isControl {
			m.narrowed = append(m.narrowed, s.Finding)
			_ = trial.Catch(func() { s.Finding = s.Narrow() }) // if the run ends first, it stays as it was sighted
		}
		s.Sporadic = true // unless the search has found it too
		written := m.ledger.write(m.experiment, lab.Won, s.Finding)
		if m.sighted = cmp.Or(m.sighted, written); written.Witness == nil {
			written.Witness = p.witness(m.experiment)
		}
	}
}

// advance plays one round, and finds out whether another is needed.
func (r *run) advance(ctx context.Context, m *meter) {
	r.announce(m.experiment, m.total())
	defer func() { r.announce(m.experiment, m.total()) }()
	if m.going = len(m.next) == 0 || r.playRound(ctx, m, m.next); m.going {
		m.next = r.nextRound(m.experiment, m.measurement)
		m.complete = len(m.next) == 0
		m.going = !m.complete
	}
	if m.writeCrashes(); ctx.Err() != nil {
		m.stop()
	}
}

// playRound adds the tasks to m, up to the first that ends the experiment.
func (r *run) playRound(ctx context.Context, m *meter, tasks []task) (going bool) {
	outputs, errs, telling := make([]bool, len(tasks)), map[int]*played{}, make([]*played, len(tasks))
	end := r.batch(ctx, m, tasks, func(i int, p *played) bool {
		outputs[i] = p.Output
		if first := m.firstOne[p.world]; p.Output && (first == nil || p.index < first.index) {
			m.firstOne[p.world] = p
		}
		if p.Err == nil && (p.Evidence != nil || p.crash != nil) {
			telling[i] = p
		}
		if p.Err != nil {
			errs[i] = p
		}
		return p.Err == nil
	})
	for _, p := range telling {
		if p != nil {
			m.sight(p)
		}
	}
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
	size := roundAfter(done)
	switch {
	case r.Trials > 0:
		share := r.Trials / shards
		if shard <= r.Trials%shards {
			share++
		}
		size = min(quietRound, share-done)
	case done > 0 && r.settled(e, m):
		return nil
	case done > 0 && !m.witnessed() && !slices.ContainsFunc(m.counts, func(c stats.Count) bool { return c.Ones > 0 }):
		for !r.boundsSilence(e, done+size) && size+roundAfter(done+size) <= min(quietRound, 3*done) {
			size += roundAfter(done + size)
		}
	}
	for k := range size {
		for w := range e.Worlds {
			tasks = append(tasks, task{w, (done+k)*shards + shard - 1})
		}
	}
	return tasks
}

func roundAfter(done int) int { return min(max(done/16, smallestRound), largestRound) }

func (r *run) stoppingTest() stats.Test {
	return stats.Test{Method: stats.Anytime, Epsilon: r.Epsilon, Alpha: r.alphaEach}
}

func (r *run) isBroken(m measurement) bool {
	return m.witnessed() || r.stoppingTest().Broken(m.counts...)
}

func (r *run) settled(e *experiment, m measurement) bool {
	test, broken, n := r.stoppingTest(), r.isBroken(m), m.counts[0].Trials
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

// boundsSilence reports whether so many trials a world are enough, if the adversary sees nothing.
func (r *run) boundsSilence(e *experiment, trials int) bool {
	return trials >= r.leastTrials(e) && r.stoppingTest().Bounded(slices.Repeat([]stats.Count{{Trials: trials}}, len(e.Worlds))...)
}

func (r *run) leastTrials(e *experiment) int {
	if r.Trials > 0 {
		return 0
	}
	return e.Game.LeastTrials
}
