// Package trial plays one trial against code that cannot be trusted. Whatever
// the scheme or the adversary does, the trial ends in an output or in an error,
// and an error is never taken for an output.
package trial

import (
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

func (s *Subject) newTrial(from seed.Seed) *T {
	return &T{Subject: s, Secret: from.Derive("challenger"), Coins: from.Derive("adversary"), taken: map[string]bool{}}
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

func (t *T) failIfHanging() error {
	t.mu.Lock()
	c := t.current
	t.mu.Unlock()
	if c.op == "" || time.Since(c.start) <= t.timeout {
		return nil
	}
	return t.failCall(c, Hang(t.timeout))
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
