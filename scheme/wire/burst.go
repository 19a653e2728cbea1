package wire

import (
	"bytes"
	"errors"
	"slices"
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

// askTogether reports whether a burst went well. If not, asking each request
// alone will show which is to blame, and only the evidence of a fault is kept.
func (p *pool) askTogether(burst []*waiter) (ok bool) {
	c, err := p.take(false)
	if err != nil {
		return false
	}
	defer func() {
		if !ok {
			c.kill()
		}
		p.release(c, ok)
	}()
	weighing := p.weighing.Load()
	if err := p.prepare(c, weighing); err != nil {
		if isLoss(err) { // no request of the burst has been sent
			p.noteMishap(c.explain(err))
		}
		return false
	}
	answers, err := c.exchangeAll(burst, p.described, p.holdError)
	if err == nil && weighing {
		if now, briefly := c.swelled(); now || briefly {
			err = errAskAlone
		}
	}
	if err != nil {
		if c.keepEvidence(burst, answers, err); err == errOutOfStep {
			p.outOfStep.Store(true)
		}
		return false
	}
	for i, w := range burst {
		w.answer, w.from = answers[i], c
	}
	return true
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

// exchangeAll returns the answers that came before any error, and shows each to seen as it comes.
func (c *child) exchangeAll(burst []*waiter, described []byte, seen func(*waiter, []byte)) (answers [][]byte, err error) {
	c.request = c.request[:0]
	for _, w := range burst {
		c.request = w.request.appendLine(c.request)
	}
	c.request = append(c.request, marker...)
	// The program may stop reading until its answers are read.
	written := make(chan struct{})
	go func() {
		defer close(written)
		_, _ = c.stdin.Write(c.request)
	}()
	answers = make([][]byte, 0, len(burst))
	for {
		line, err := c.receive()
		isMarker := bytes.Equal(line, described)
		switch last := len(answers) == len(burst); {
		case err != nil:
			return answers, err
		case isMarker != last || last && len(c.surplus()) > 0:
			return slices.Concat(answers, [][]byte{line}, bytes.Split(c.surplus(), []byte("\n"))), errOutOfStep
		case last:
			return answers, c.awaitWrite(written)
		}
		seen(burst[len(answers)], line)
		answers = append(answers, bytes.Clone(line))
	}
}

// awaitWrite frees the buffer for the next burst. A program that has answered the marker has read it.
func (c *child) awaitWrite(written <-chan struct{}) error {
	select {
	case <-written:
		return nil
	case <-time.After(probePatience):
		return errOutOfStep
	}
}
