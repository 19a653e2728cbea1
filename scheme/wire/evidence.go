package wire

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"example.com/sphinxgames/scheme"
)

// A burst that goes wrong is asked again, but what it showed need not happen
// again. This file keeps that evidence.

func isCrash(failure error) bool { return failure != nil && !errors.Is(failure, scheme.ErrRefused) }

// keepEvidence shares out the answers of a burst that went wrong, and the loss of its child.
func (c *child) keepEvidence(burst []*waiter, answers [][]byte, err error) {
	doubt, answered := &doubt{gists: map[string]int{}}, burst[:min(len(answers), len(burst))]
	if err == errOutOfStep {
		answers, answered = slices.CompactFunc(answers, bytes.Equal), burst // a line may have been written twice
	}
	for i, answer := range answers {
		var said string
		switch failure, _ := readAnswer(answer, func(o object) { said = gist(o) }); {
		case !isCrash(failure):
			doubt.count(said, failure, 1)
		case err == errOutOfStep:
			doubt.add(failure)
		default:
			burst[i].failure = failure
		}
	}
	doubt.unasked = len(answered)
	for _, w := range answered {
		w.doubt, w.withdrawable = doubt, w.withdrawable && len(doubt.failures) == 0
	}
	if isLoss(err) {
		burst[min(len(answers), len(burst)-1)].loss = c.explain(err)
	}
}

// gist is the part of an answer that a sound program gives each time, whatever its randomness.
func gist(answer object) string {
	for _, name := range []string{"kind", "hop"} {
		if answer.has(name) {
			return fmt.Sprintf("%q: %.40s", name, answer.get(name).Raw)
		}
	}
	return ""
}

// A doubt is what a burst answered, where nobody can be sure to which request.
type doubt struct {
	mu       sync.Mutex
	failures []error
	gists    map[string]int // how many more of each there were in the burst than alone
	failed   int            // requests that got no answer alone
	unasked  int
}

func (d *doubt) count(gist string, failure error, n int) {
	if errors.Is(failure, scheme.ErrRefused) {
		gist = `"refused"`
	}
	if gist != "" {
		d.gists[gist] += n
	}
}

func (d *doubt) add(failure error) {
	if !slices.ContainsFunc(d.failures, func(known error) bool { return repeats(known, failure) }) {
		d.failures = append(d.failures, failure)
	}
}

// repeats looks at first lines only, since the program's standard error may follow.
func repeats(a, b error) bool { return firstLine(a) == firstLine(b) }

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// settle is told what each request got alone. The last also gets what none got again.
func (d *doubt) settle(gist string, alone error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.count(gist, alone, -1); isCrash(alone) {
		d.failed++
		d.failures = slices.DeleteFunc(d.failures, func(failure error) bool { return repeats(failure, alone) })
	}
	if d.unasked--; d.unasked > 0 {
		return alone
	}
	return together(alone, d.unexplained())
}

// together is what counts, of a request's result alone and a failure from its burst.
func together(alone, inBurst error) error {
	switch {
	case inBurst == nil:
		return alone
	case !isCrash(alone):
		return inBurst
	case repeats(alone, inBurst):
		return alone
	}
	return errors.Join(alone, inBurst)
}

func (d *doubt) unexplained() error {
	if len(d.failures) > 0 {
		return fmt.Errorf("%w\nthis request or one sent with it got that answer, and none did again", errors.Join(d.failures...))
	}
	var surplus []string
	for gist, n := range d.gists {
		surplus = append(surplus, slices.Repeat([]string{gist}, max(n, 0))...)
	}
	if len(surplus) <= d.failed {
		return nil
	}
	return fmt.Errorf("%w: this request or one sent with it was answered with %s, and otherwise when it was asked again, "+
		"so the program keeps state between requests, or fails at random", scheme.ErrAdapter, slices.Min(surplus))
}

// holdError keeps an error from the moment that it is read until its caller has
// it, in case the run ends in between.
func (p *pool) holdError(w *waiter, answer []byte) {
	if !bytes.Contains(answer, []byte(`"error"`)) {
		return
	}
	if failure, _ := readAnswer(answer, func(object) {}); isCrash(failure) {
		w.holds = true
		p.mu.Lock()
		defer p.mu.Unlock()
		p.held = append(p.held, heldError{w, failure})
	}
}

type heldError struct {
	by      *waiter
	failure error
}

func (p *pool) releaseErrors(w *waiter) {
	if w.holds {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.held = slices.DeleteFunc(p.held, func(h heldError) bool { return h.by == w })
	}
}

// Remarks implements [trial.Process].
func (p *pool) Remarks() (remarks []string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.mishaps) > 0 {
		remarks = append(remarks, fmt.Sprintf("Copies of the program that were lost over a request which a new copy then answered: %d. "+
			"None counts against the scheme. The first: %s", len(p.mishaps), firstLine(p.mishaps[0])))
	}
	if len(p.held) > 0 {
		remarks = append(remarks, fmt.Sprintf("Errors that no row has judged, as when the run ends first: %d. The first: %s",
			len(p.held), firstLine(p.held[0].failure)))
	}
	if p.outOfStep.Load() {
		remarks = append(remarks, "Given several requests at once, the program gave too many answers, too few, or them out of order. "+
			"Those requests, and all later ones, were asked one at a time.")
	}
	return remarks
}
