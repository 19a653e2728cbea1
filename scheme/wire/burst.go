package wire

import (
	"bytes"
	"errors"
	"time"

	"example.com/sphinxgames/scheme"
)

// Answers carry no number, so each burst ends with describe. If its answer comes
// in the right place, the others are in step.
var marker = message{"op": "describe"}.appendLine(nil)

const (
	slowestMarker = 500 * time.Microsecond // or bursts would cost more than they save
	probePatience = 2 * time.Second
)

var errOutOfStep = errors.New("the answers are out of step")

// askTogether reports whether a burst went well. If not, none of its answers
// counts, and asking each request alone will show which is to blame.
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
	if p.line.needsProbe() {
		if !c.answersMarkerQuickly() || !c.readsAhead() {
			return false
		}
		p.line.passedProbe()
	}
	weighing := p.weighing.Load()
	if weighing && c.scale == nil && c.beginWeighing([]message{{"op": "describe"}}) != nil {
		return false
	}
	answers, err := c.exchangeAll(burst, p.described)
	if err != nil {
		if len(answers) < len(burst) && err != errOutOfStep && !errors.Is(err, scheme.ErrAdapter) {
			burst[len(answers)].loss = c.explain(err)
		}
		return false
	}
	if weighing {
		if now, briefly := c.swelled(); now || briefly {
			return false
		}
	}
	for i, w := range burst {
		w.answer, w.from = answers[i], c
	}
	return true
}

func (c *child) answersMarkerQuickly() bool {
	const tries = 16 // it may be slow to start, or the machine busy
	for try, took := 0, time.Hour; took > slowestMarker; try++ {
		start := time.Now()
		if _, err := c.exchange(message{"op": "describe"}); err != nil || try == tries {
			return false
		}
		took = time.Since(start)
	}
	return true
}

// readsAhead reports whether the program answers both of two lines that come at once.
func (c *child) readsAhead() bool {
	defer time.AfterFunc(probePatience, c.kill).Stop()
	_, _ = c.stdin.Write(bytes.Repeat(marker, 2))
	_, first := c.receive()
	_, second := c.receive()
	return first == nil && second == nil
}

// exchangeAll returns the answers that came before any error.
func (c *child) exchangeAll(burst []*waiter, described []byte) (answers [][]byte, err error) {
	requests := make([]byte, 0, c.lastBurst)
	for _, w := range burst {
		requests = w.request.appendLine(requests)
	}
	requests = append(requests, marker...)
	c.lastBurst = len(requests)
	// The program may stop reading until its answers are read.
	go func() { _, _ = c.stdin.Write(requests) }()
	for {
		line, err := c.receive()
		isMarker := bytes.Equal(line, described)
		switch last := len(answers) == len(burst); {
		case err != nil:
			return answers, err
		case isMarker != last || last && len(c.surplus()) > 0:
			return nil, errOutOfStep
		case last:
			return answers, nil
		}
		answers = append(answers, bytes.Clone(line))
	}
}
