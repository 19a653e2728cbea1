package wire

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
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
	answers, err := c.exchangeAll(burst, p.described)
	if err == nil && weighing {
		if now, briefly := c.swelled(); now || briefly {
			err = errAskAlone
		}
	}
	if err != nil {
		c.keepEvidence(burst, answers, err)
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

// keepEvidence notes the errors among the answers of a burst that went wrong, and
// the loss of its child. Neither need happen again.
func (c *child) keepEvidence(burst []*waiter, answers [][]byte, err error) {
	doubt := &doubt{unasked: len(burst)}
	for i, answer := range answers {
		switch failure, _ := readAnswer(answer, func(object) {}); {
		case !isCrash(failure):
		case err == errOutOfStep:
			doubt.add(failure)
		default:
			burst[i].failure = failure
		}
	}
	for i := 0; i < len(burst) && len(doubt.failures) > 0; i++ {
		burst[i].doubt = doubt
	}
	if isLoss(err) {
		burst[min(len(answers), len(burst)-1)].loss = c.explain(err)
	}
}

func isLoss(err error) bool {
	return err != errOutOfStep && err != errAskAlone && !errors.Is(err, scheme.ErrAdapter)
}

func isCrash(failure error) bool { return failure != nil && !errors.Is(failure, scheme.ErrRefused) }

// A doubt is the errors among answers that were out of step, so that each may be any request's.
type doubt struct {
	mu       sync.Mutex
	failures []error
	unasked  int
}

func (d *doubt) add(failure error) {
	if !slices.ContainsFunc(d.failures, func(known error) bool { return repeats(known, failure) }) {
		d.failures = append(d.failures, failure)
	}
}

// repeats looks at first lines only, since the program's standard error may follow.
func repeats(a, b error) bool {
	first, _, _ := strings.Cut(a.Error(), "\n")
	second, _, _ := strings.Cut(b.Error(), "\n")
	return first == second
}

// settle is told what each request got alone. The last also gets the errors that none got again.
func (d *doubt) settle(alone error) error {
	if d == nil {
		return alone
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if isCrash(alone) {
		d.failures = slices.DeleteFunc(d.failures, func(failure error) bool { return repeats(failure, alone) })
	}
	if d.unasked--; d.unasked > 0 || len(d.failures) == 0 {
		return alone
	}
	left := fmt.Errorf("%w\nthis request or one sent with it got that answer, and none did again", errors.Join(d.failures...))
	if isCrash(alone) {
		return errors.Join(alone, left)
	}
	return left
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

// exchangeAll returns the answers that came before any error.
func (c *child) exchangeAll(burst []*waiter, described []byte) (answers [][]byte, err error) {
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
