package trial

import (
	"context"
	"errors"
	"sync"
	"time"

	"example.com/sphinxgames/internal/seed"
)

// A Batch is numbered trials, to be played concurrently.
type Batch struct {
	Size, Workers int
	Seed          func(i int) seed.Seed
	Play          func(t *T, i int) bool
	// Keep is given each record, one at a time. Returning false ends the batch
	// at that trial, as a hang does in any case.
	Keep func(i int, r Record) bool
	// Recent, if set, lets trials share what the scheme has answered. Each run of
	// Together trials is then played in turn, so that the later ones find it there.
	Recent   *Recent
	Together int
	// Pipelined lets a program have the requests of many trials in flight.
	Pipelined bool
}

// RunAll returns the first trial that ended the batch, or its size. All before
// that have been kept, so the outcome does not depend on the number of workers.
//
// The calling goroutine is the watchdog. It gives up on a trial when ctx ends,
// or when a call of the scheme hangs and does so again as that request is repeated.
// Go cannot stop such a call, so it is left behind.
func (s *Subject) RunAll(ctx context.Context, b Batch) int {
	if b.Size == 0 {
		return 0
	}
	q := &queue{Batch: b, subject: s, end: b.Size, running: map[int]*T{}, hung: map[int]*T{}, done: make(chan struct{})}
	q.Together = max(b.Together, 1)
	workers := b.Workers
	if b.Pipelined {
		workers *= s.depth()
	}
	for range min(workers, b.Size) {
		go q.work(ctx)
	}
	watchdog := time.NewTicker(s.timeout/watchdogTicks + time.Millisecond)
	defer watchdog.Stop()
	for cancelled := ctx.Done(); ; {
		select {
		case <-q.done:
			return q.end
		case <-cancelled:
			cancelled = nil
			q.cancel(context.Cause(ctx))
		case <-watchdog.C:
			q.watch(ctx)
		}
	}
}

// Run plays one trial.
func (s *Subject) Run(ctx context.Context, from seed.Seed, play func(*T) bool) (record Record) {
	s.RunAll(ctx, Batch{
		Size: 1, Workers: 1, Seed: func(int) seed.Seed { return from }, Play: func(t *T, _ int) bool { return play(t) },
		Keep: func(_ int, r Record) bool { record = r; return true },
	})
	return record
}

type queue struct {
	Batch
	subject *Subject
	done    chan struct{}

	mu        sync.Mutex
	next, end int
	running   map[int]*T
	hung      map[int]*T // while the request that hung is being repeated
}

var (
	errExited    = errors.New("the trial's goroutine was ended from inside, as t.FailNow does")
	errNotNeeded = errors.New("an earlier trial has ended the batch")
)

func (q *queue) work(ctx context.Context) {
	for i, t := q.take(); t != nil; i, t = q.take() {
		q.playFrom(ctx, i, t)
	}
}

func (q *queue) take() (int, *T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	i := q.next
	if i >= q.end {
		return 0, nil
	}
	q.next = i + q.Together
	return i, q.start(i)
}

// start needs the lock.
func (q *queue) start(i int) *T {
	q.running[i] = q.subject.newTrial(q.Seed(i), q.Recent)
	return q.running[i]
}

// playFrom plays a trial, and those that go together with it.
func (q *queue) playFrom(ctx context.Context, i int, t *T) {
	for ; t != nil; i++ {
		t = q.play(ctx, i, t)
	}
}

func (q *queue) play(ctx context.Context, i int, t *T) (next *T) {
	output, err := false, errExited
	defer func() {
		t.fail(err)
		q.mu.Lock()
		defer q.mu.Unlock()
		if q.running[i] == t { // or else it was abandoned
			next = q.finish(i, output, err == errExited)
		}
	}()
	if ctx.Err() != nil {
		err = context.Cause(ctx)
		return nil
	}
	err = Catch(func() { output = q.Play(t, i) })
	return nil
}

func (q *queue) cancel(cause error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for i, t := range q.running {
		t.fail(cause)
		q.finish(i, false, true)
	}
}

// watch repeats a request that hangs, on a new worker, before the hang counts. A
// new trial would not do: a scheme may draw randomness of its own.
func (q *queue) watch(ctx context.Context) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for i, t := range q.running {
		switch c, hangs := t.failIfHanging(); {
		case !hangs:
		case q.hung[i] != nil:
			q.running[i] = q.hung[i]
			q.finish(i, false, true)
		default:
			q.hung[i] = t
			go q.repeat(ctx, i, q.start(i), c)
		}
	}
}

// repeat plays the trial anew if the request is answered this time.
func (q *queue) repeat(ctx context.Context, i int, t *T, c call) {
	err := Catch(func() { t.call(c.op, c.Input, c.again) })
	q.mu.Lock()
	if q.running[i] != t { // it hung again, or was cancelled
		q.mu.Unlock()
		return
	}
	first := q.hung[i]
	if delete(q.hung, i); err != nil || !q.subject.seen.excuse(first.record(false).Err) {
		q.running[i] = first
		q.finish(i, false, true)
		q.mu.Unlock()
		return
	}
	q.mu.Unlock()
	q.playFrom(ctx, i, t)
	q.work(ctx)
}

// finish needs the lock. A trial that has cost its worker ends the batch. It
// returns the trial that the same worker is to play next, if there is one.
func (q *queue) finish(i int, output, lostWorker bool) (next *T) {
	t := q.running[i]
	delete(q.running, i)
	if record := t.record(output); !q.Keep(i, record) || lostWorker {
		q.end = min(q.end, i)
		for later, t := range q.running {
			if later > i {
				t.fail(errNotNeeded) // it stops at its next call, which might hang too
			}
		}
		if IsHang(record.Err) { // so might each call that waits in line
			q.subject.withdraw()
		}
	}
	if (i+1)%q.Together > 0 && i+1 < q.end {
		next = q.start(i + 1)
	}
	if len(q.running) == 0 && q.next >= q.end {
		close(q.done)
	}
	return next
}
