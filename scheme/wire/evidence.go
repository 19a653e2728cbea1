package wire

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tidwall/gjson"

	"example.com/sphinxgames/internal/text/plain"
	"example.com/sphinxgames/scheme"
)

// A burst that goes wrong is asked again, but what it showed need not happen
// again. This file keeps that evidence.

func isCrash(failure error) bool { return failure != nil && !errors.Is(failure, scheme.ErrRefused) }

// keepEvidence shares out the answers of a burst that went wrong, and the loss of its child.
// A request with an error to confirm can no longer be withdrawn.
func (c *child) keepEvidence(burst []*waiter, answers [][]byte, err error) {
	if err == errOutOfStep {
		d := newDoubt(len(burst), answers)
		for _, w := range burst {
			w.doubt, w.withdrawable = d, w.withdrawable && len(d.failures) == 0
		}
		return
	}
	for i, answer := range answers {
		_, failure := reread(answer, func(object) {})
		burst[i].unconfirmed, burst[i].withdrawable = answer, burst[i].withdrawable && !isCrash(failure)
	}
	if isLoss(err) {
		w := burst[min(len(answers), len(burst)-1)]
		w.loss, w.withdrawable = c.explain(err), false
	}
}

// settle is told what a request got alone. If that confirms its first answer, read gets
// the first: the two may differ by chance, and a fault in the first would be lost.
func (w *waiter) settle(said string, alone error, read func(object)) error {
	if w.doubt != nil {
		return w.doubt.settle(said, alone)
	}
	first, failure := reread(w.unconfirmed, read)
	switch {
	case isCrash(failure):
		return together(alone, failure)
	case !isCrash(alone) && first != orRefusal(said, alone):
		return changed("this request", first)
	}
	return alone
}

// reread returns the gist of an answer from a burst, and whatever is wrong with it.
func reread(answer []byte, read func(object)) (said string, failure error) {
	failure, err := readAnswer(answer, func(o object) { said = gist(o); read(o) })
	if err != nil {
		return "", fmt.Errorf("%w: %w", scheme.ErrAdapter, err)
	}
	return orRefusal(said, failure), failure
}

// gist is the part of an answer that a sound program gives each time, whatever its randomness.
func gist(answer object) string {
	var fields []string
	for _, name := range []string{"kind", "hop", "next", "receiver", "message", "data"} {
		if value := answer.get(name); value.Type == gjson.String {
			fields = append(fields, fmt.Sprintf("%q: %q", name, answer.text(name)))
		} else if answer.has(name) {
			fields = append(fields, fmt.Sprintf("%q: %s", name, value.Raw))
		}
	}
	return "{" + strings.Join(fields, ", ") + "}"
}

func orRefusal(gist string, failure error) string {
	if errors.Is(failure, scheme.ErrRefused) {
		return "a refusal"
	}
	return gist
}

func changed(which, gist string) error {
	return fmt.Errorf("%w: %s was answered with %.120s, and otherwise when it was asked again, "+
		"so the program keeps state between requests, or fails at random", scheme.ErrAdapter, which, gist)
}

// A doubt is what a burst answered, where nobody can be sure to which request.
type doubt struct {
	mu       sync.Mutex
	failures []error
	// These count each gist. Failed is the requests that got no answer alone.
	inBurst, alone  map[string]int
	failed, unasked int
}

func newDoubt(requests int, answers [][]byte) *doubt {
	d := &doubt{inBurst: map[string]int{}, alone: map[string]int{}, unasked: requests}
	for _, answer := range answers {
		said, failure := reread(answer, func(object) {})
		if !isCrash(failure) {
			d.inBurst[said]++
		} else if !slices.ContainsFunc(d.failures, func(known error) bool { return repeats(known, failure) }) {
			d.failures = append(d.failures, failure)
		}
	}
	return d
}

// repeats looks at first lines only, since the program's standard error may follow.
// Stray output is worded by where it comes, so one fault of the adapter stands for any.
func repeats(a, b error) bool {
	return plain.FirstLine(a) == plain.FirstLine(b) || errors.Is(a, scheme.ErrAdapter) && errors.Is(b, scheme.ErrAdapter)
}

// settle is told what each request got alone. The last also gets what none got again.
func (d *doubt) settle(gist string, alone error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if isCrash(alone) {
		d.failed++
		d.failures = slices.DeleteFunc(d.failures, func(failure error) bool { return repeats(failure, alone) })
	} else {
		d.alone[orRefusal(gist, alone)]++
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
	var gone, fewer []string
	for gist, n := range d.inBurst {
		if d.alone[gist] == 0 {
			gone = append(gone, gist)
		} else if d.alone[gist] < n {
			fewer = append(fewer, gist)
		}
	}
	// A line that was written twice, or left out, has changed no answer. One of each has.
	lacking := false
	for gist, n := range d.alone {
		lacking = lacking || n > d.inBurst[gist]
	}
	if suspects := append(gone, fewer...); len(gone) > d.failed || lacking && len(suspects) > 0 {
		return changed("this request or one sent with it", slices.Min(suspects))
	}
	return nil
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
			"None counts against the scheme. The first: %s", len(p.mishaps), plain.FirstLine(p.mishaps[0])))
	}
	if len(p.held) > 0 {
		remarks = append(remarks, fmt.Sprintf("Errors that no row has judged, as when the run ends first: %d. The first: %s",
			len(p.held), plain.FirstLine(p.held[0].failure)))
	}
	if p.outOfStep.Load() {
		remarks = append(remarks, "Given several requests at once, the program gave too many answers, too few, or them out of order. "+
			"Those requests, and all later ones, were asked one at a time.")
	}
	return remarks
}
