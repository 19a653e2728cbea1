package wire

import (
	"bytes"
	"errors"
	"time"

	"example.com/sphinxgames/scheme"
)

// Answers carry no number, so each burst ends with describe. If its answer comes
// in the right place, the others are in step.
var (
	describeRequest = message{"op": "describe"}
	marker          = describeRequest.appendLine(nil)
)

const (
	slowestMarker = 500 * time.Microsecond // or bursts would cost more than they save
	probePatience = 2 * time.Second
)

var (
	errOutOfStep = errors.New("the answers to a burst of requests were out of step")
	errAskAlone  = errors.New("the program needs its requests one at a time")
)

// askTogether has a child answer a burst, and those that follow without a gap. It
// returns the last, whose calls are still to be told. If one goes wrong, asking each
// request alone will show which is to blame.
func (p *pool) askTogether(burst []*waiter) (answered []*waiter) {
	c, err := p.take(false)
	if err != nil {
		p.line.end(burst)
		return nil
	}
	defer func() {
		if answered == nil {
			c.kill()
		}
		p.release(c, answered != nil)
	}()
	weighing := p.weighing.Load()
	if err := p.prepare(c, weighing); err != nil {
		if isLoss(err) { // no request of the burst has been sent
			p.noteMishap(c.explain(err))
		}
		p.line.end(burst)
		return nil
	}
	f := &flight{child: c, described: p.described, seen: p.holdError}
	f.send(burst)
	// A sealed packet must wait until the child has been weighed.
	next := func() []*waiter { return p.line.ahead(func() bool { return p.weighing.Load() == weighing }) }
	for {
		if err = f.land(next); err == nil && weighing {
			err = f.weigh()
		}
		if err != nil {
			break
		}
		if burst = f.takeAnswered(); len(f.waiters) == 0 {
			return burst
		}
		tell(burst)
	}
	if c.keepEvidence(f.waiters, f.answers, err); err == errOutOfStep {
		p.outOfStep.Store(true)
	}
	c.kill()
	p.line.end(f.waiters)
	return nil
}

// prepare finds out whether a child can take a burst.
func (p *pool) prepare(c *child, weighing bool) error {
	if p.line.needsProbe() {
		if err := c.answerMarkerQuickly(p.described); err != nil {
			return err
		}
		if !c.readsAhead() {
			return errAskAlone
		}
		p.line.passedProbe()
	}
	if weighing && c.scale == nil {
		return c.beginWeighing([]message{describeRequest})
	}
	return nil
}

func isLoss(err error) bool {
	return err != errOutOfStep && err != errAskAlone && !errors.Is(err, scheme.ErrAdapter)
}

func (c *child) answerMarkerQuickly(described []byte) error {
	const tries = 16 // it may be slow to start, or the machine busy
	for range tries {
		start := time.Now()
		line, err := c.exchange(describeRequest)
		if err != nil || bytes.Equal(line, described) && time.Since(start) <= slowestMarker {
			return err
		}
	}
	return errAskAlone
}

// readsAhead reports whether the program answers both of two lines that come at once.
func (c *child) readsAhead() bool {
	defer time.AfterFunc(probePatience, c.kill).Stop()
	_, _ = c.stdin.Write(bytes.Repeat(marker, 2))
	_, first := c.receive()
	_, second := c.receive()
	return first == nil && second == nil
}
