// Package trial plays one trial against code that cannot be trusted. Whatever
// the scheme or the adversary does, the trial ends in an output or in an error,
// and an error is never taken for an output.
package trial

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"example.com/sphinxgames/internal/seed"
)

// A T is a trial in progress. It is for one goroutine.
type T struct {
	*Subject
	// Secret seeds the challenger and Coins the adversary. Neither reveals the other.
	Secret, Coins seed.Seed

	taken map[string]bool // names and keys of the relays made so far

	mu      sync.Mutex // the watchdog shares what follows
	failure error
	current call
	note    string
	log     Transcript
}

type call struct {
	op    string
	input []byte
	start time.Time
}

// A Record is what a trial came to.
type Record struct {
	Output     bool
	Err        error
	Note       string
	Transcript Transcript
}

// Run plays one trial. It returns when play does, when ctx ends, or when a call
// of the scheme hangs; Go cannot stop such a call, so it is left behind.
func (s *Subject) Run(ctx context.Context, from seed.Seed, play func(*T) bool) Record {
	t := &T{Subject: s, Secret: from.Derive("challenger"), Coins: from.Derive("adversary"), taken: map[string]bool{}}
	done := make(chan bool, 1)
	go func() {
		output, err := false, errors.New("the trial's goroutine was ended from inside, as t.FailNow does")
		defer func() {
			t.fail(err)
			done <- output
		}()
		err = Catch(func() { output = play(t) })
	}()

	watchdog := time.NewTicker(s.timeout/8 + time.Millisecond)
	defer watchdog.Stop()
	for {
		select {
		case output := <-done:
			return t.record(output)
		case <-ctx.Done():
			t.fail(context.Cause(ctx))
			return t.record(false)
		case <-watchdog.C:
			if c := t.calling(); c.op != "" && time.Since(c.start) > s.timeout {
				t.failCall(c, Hang(s.timeout))
				return t.record(false)
			}
		}
	}
}

func (t *T) record(output bool) Record {
	t.mu.Lock()
	defer t.mu.Unlock()
	return Record{output && t.failure == nil, t.failure, t.note, t.log}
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

func (t *T) failCall(c call, err error) error {
	t.Log(c.input, "%s fails on this input: %v", c.op, err)
	return t.fail(&SchemeError{c.op, err})
}

func (t *T) calling() call {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.current
}

// enter tells the watchdog what is running, and stops a trial that has failed.
func (t *T) enter(c call) {
	t.mu.Lock()
	failure := t.failure
	t.current = c
	t.mu.Unlock()
	if failure != nil {
		Abort(failure)
	}
}

// call runs one operation of the scheme.
func (t *T) call(op string, input []byte, f func() error) {
	c := call{op, input, time.Now()}
	t.enter(c)
	var err error
	if panicked := Catch(func() { err = f() }); panicked != nil {
		err = panicked
	}
	t.enter(call{})
	if err != nil {
		Abort(t.failCall(c, err))
	}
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
