// Package trial plays one trial against code that cannot be trusted. Whatever
// the scheme or the adversary does, the trial ends in an output or in an error,
// and an error is never taken for an output.
package trial

import (
	"bytes"
	"errors"
	"fmt"
	"sync"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// A T is a trial in progress. It is for one goroutine.
type T struct {
	*Subject
	// Secret seeds the challenger and Coins the adversary. Neither reveals the other.
	Secret, Coins seed.Seed
	// Index numbers the trial. Measured tells one that counts from one of a search.
	Index    int
	Measured bool
	// ByTag makes onions known by their replay tag, in place of their header.
	ByTag bool
	// Printed makes a reduction follow the printed text.
	Printed bool
	// Unfit says that the scheme is given what its description rules out, so a crash is not its fault.
	Unfit bool
	// Given, if set, names odd input, for a crash that no row accounts for.
	Given string
	// Pooled lets [T.CorruptRelay] reuse the run's keys.
	Pooled bool

	*progress
}

// progress is what the two sides of a trial with a peer share.
type progress struct {
	taken      map[string]bool // names and keys of the relays made so far
	borrowed   int             // from the pool
	replies    int             // formed by FormReply
	attempting bool
	about      Request // the next call

	recent   *Recent          // nil if no other trial sends the same onion
	asked    map[request]bool // of recent
	honest   map[uint64]bool  // the layers of honest onions
	shortest int              // of those
	// revealed holds the secrets that a program gave with those.
	revealed map[request]map[string][]byte
	// layers, after a challenge, holds what relays did with those, since both the
	// challenger and the adversary come to process them.
	layers map[request]scheme.Outcome

	mu       sync.Mutex // the watchdog shares what follows
	failure  error
	current  call
	note     string
	evidence any
	log      Transcript
	logged   int      // events, with those left out for its length
	spare    [][]byte // room from the events that log has left out
}

type call struct {
	op string
	Request
	peer, short bool
	// queued says that it may wait behind other calls, so the program's own watch times it.
	queued bool
	ticks  int // of the watchdog, since it began
	// again makes the same request once more, and throws the answer away.
	again func() error
}

// A Record is what a trial came to.
type Record struct {
	Output     bool
	Err        error
	Note       string
	Evidence   any
	Transcript Transcript
}

func (s *Subject) newTrial(from seed.Seed, recent *Recent) *T {
	p := &progress{taken: map[string]bool{}, recent: recent, asked: map[request]bool{}, honest: map[uint64]bool{}}
	p.revealed = map[request]map[string][]byte{}
	return &T{Subject: s, Secret: from.Derive("challenger"), Coins: from.Derive("adversary"), progress: p}
}

// AsPeer returns the same trial, with its calls going to the peer.
func (t *T) AsPeer() *T {
	return &T{Subject: t.Peer, Secret: t.Secret.Derive("peer"), Coins: t.Coins.Derive("peer"), Pooled: t.Pooled, progress: t.progress}
}

// ProcessLayersOnce makes one answer serve for each honest layer, from now on.
func (t *T) ProcessLayersOnce() { t.layers = map[request]scheme.Outcome{} }

// SoFar returns the record of the trial up to now.
func (t *T) SoFar() Record {
	r := t.record(true)
	r.Transcript = r.Transcript.clone()
	return r
}

func (t *T) record(output bool) Record {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Record{output && t.failure == nil, t.failure, t.note, t.evidence, t.log}
}

// fail keeps the first error, so that an adversary cannot recover from it.
func (t *T) fail(err error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure == nil {
		t.failure = err
	}
	return t.failure
}

func (t *T) blame(c call, err error) error {
	failure := &SchemeError{Op: c.op, Err: err, Peer: c.peer, Short: c.short, Request: c.Request}
	failure.Input = bytes.Clone(c.Input)
	t.Log(c.Input, "on this input, %v", failure)
	return failure
}

// watchdogTicks make up the time limit. Counting them, and not the time, keeps
// a pause of the whole process from looking like a hang.
const watchdogTicks = 8

func (t *T) failIfHanging() (c call, hangs bool) {
	t.mu.Lock()
	t.current.ticks++
	c = t.current
	t.mu.Unlock()
	if hangs = c.op != "" && !c.queued && c.ticks > watchdogTicks; hangs {
		t.fail(t.blame(c, Hang(t.timeout)))
	}
	return c, hangs
}

// enter tells the watchdog what is running, and stops a trial that has failed.
func (t *T) enter(c call) {
	t.mu.Lock()
	failure := t.failure
	if failure == nil {
		t.current = c
	}
	t.mu.Unlock()
	if failure != nil {
		Abort(failure)
	}
}

// call runs one operation of the scheme that has no answer.
func (t *T) call(op string, input []byte, f func() error) {
	ask(t, op, input, func() (struct{}, error) { return struct{}{}, f() })
}

// ask runs one operation of the scheme. The watchdog may run f again, at the same time.
func ask[A any](t *T, op string, input []byte, f func() (A, error)) A {
	return askAgainBy(t, op, input, f, func() error { _, err := f(); return err })
}

// askAgainBy is ask for an operation that needs another way to be repeated.
func askAgainBy[A any](t *T, op string, input []byte, f func() (A, error), again func() error) (answer A) {
	c := call{op: op, Request: t.about, peer: t.isPeer, queued: t.pipeline != nil, again: again}
	c.Input, t.about = input, Request{}
	c.short = (op == "process" || op == "reply") && len(input) < t.shortest
	err := ErrWithdrawn
	for errors.Is(err, ErrWithdrawn) {
		t.enter(c)
		if panicked := Catch(func() { answer, err = f() }); panicked != nil {
			err = panicked
		}
	}
	if err != nil {
		if err = t.blame(c, err); survivable(err) && !t.Unfit { // even if the trial has been given up
			t.seen.crashed(err, t.Given, input)
		}
	}
	if t.enter(call{}); err == nil {
		return answer
	}
	if !t.attempting || !survivable(err) {
		err = t.fail(err)
	}
	Abort(err)
	return answer
}

// survivable excludes a hang, because each further one would cost the whole time limit.
func survivable(err error) bool { return IsSchemeFailure(err) && !IsHang(err) }

// Attempt runs f, and returns the crash of the scheme that ended it, if one did.
// The trial goes on. It is for searches: no measured trial may outlive a crash.
func (t *T) Attempt(f func()) (crash error) {
	outer := t.attempting
	t.attempting = true
	err := Catch(f)
	t.attempting = outer
	if err != nil && !survivable(err) {
		Abort(t.fail(err))
	}
	return err
}

// Abortf ends the trial with an error.
func (t *T) Abortf(format string, args ...any) { Abort(t.fail(fmt.Errorf(format, args...))) }

// Skip ends the trial because the scheme lacks something.
func (t *T) Skip(reason string) { Abort(t.fail(NotApplicable(reason))) }

// Note says in words what the adversary found. The last note stands.
func (t *T) Note(note string) {
	t.Log(nil, "adversary: %s", note)
	t.mu.Lock()
	defer t.mu.Unlock()
	t.note = note
}

// Attach hands the runner what the adversary found.
func (t *T) Attach(evidence any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.evidence = evidence
}
