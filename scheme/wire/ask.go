package wire

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// errQuit marks a child that exited of its own accord, as opposed to being killed.
var errQuit = errors.New("the program ended")

// errClaimed marks memory that was set aside, and perhaps never touched.
var errClaimed = fmt.Errorf("%w", trial.ErrMemory)

// A program may be lost this often over requests that a new copy then answers.
const toleratedStalls, toleratedQuits = 2, 8

// ask sends a request, and has read take the answer apart. If the child is lost
// over it, a new one gets it again: only what repeats is the format's fault.
func (p *pool) ask(request message, withdrawable bool, read func(object)) error {
	w := &waiter{request: request, withdrawable: withdrawable}
	p.line.calls.Add(1)
	defer p.line.calls.Add(-1)
	p.line.await(w)
	defer p.releaseErrors(w)
	if w.withdrawn {
		return trial.ErrWithdrawn
	} else if w.answer == nil {
		return p.askInTurn(w, read)
	}
	failure, err := readAnswer(w.answer, read)
	switch {
	case err != nil:
		return w.from.explain(fmt.Errorf("%w: %w", scheme.ErrAdapter, err))
	case !isCrash(failure) || w.from.stderr.String() == "":
		return failure
	}
	// Its standard error may end with what a later request caused.
	p.line.await(&waiter{alone: true})
	return together(p.askAlone(request, read, nil), failure)
}

// askInTurn asks alone, and adds what is left of any burst that the request was in.
func (p *pool) askInTurn(w *waiter, read func(object)) error {
	if w.doubt == nil && w.unconfirmed == nil {
		return p.askAlone(w.request, read, w.loss)
	}
	var said string
	alone := p.askAlone(w.request, func(answer object) { said = gist(answer); read(answer) }, w.loss)
	return w.settle(said, alone, read)
}

// askAlone takes the turn that await has given. First is a child's loss over the request, if there was one.
func (p *pool) askAlone(request message, read func(object), first error) error {
	defer p.handOver()
	inBurst := first != nil
	if !inBurst {
		var lost bool
		if lost, first = p.askOnce(request, read, nil); !lost {
			return first
		}
		p.line.end(nil)
	}
	lost, second := p.askOnce(request, read, first)
	// One slow moment may outlast the bursts of every copy, so they count as one stall.
	if inBurst && !lost && errors.Is(first, context.DeadlineExceeded) && p.burstStalled.Swap(true) {
		first = errors.New(first.Error())
	}
	return p.afterLoss(first, lost, second)
}

// afterLoss returns what counts, of a lost child and the answer of the next one.
func (p *pool) afterLoss(first error, lostAgain bool, second error) error {
	if lostAgain || errors.Is(first, errClaimed) {
		return second
	}
	if errors.Is(first, context.DeadlineExceeded) && p.count(context.DeadlineExceeded) >= toleratedStalls {
		return first
	}
	return cmp.Or(p.excuse(first), second)
}

// excuse puts up with a loss that did not repeat, unless the program keeps quitting.
func (p *pool) excuse(loss error) error {
	p.noteMishap(loss)
	quits := p.count(errQuit)
	if quits <= toleratedQuits {
		return nil
	}
	return fmt.Errorf("%w: the program has ended %d times over requests that a new copy answers, "+
		"so it keeps state between requests, or fails at random. The last time, %v", scheme.ErrAdapter, quits, loss)
}

func (p *pool) noteMishap(mishap error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mishaps = append(p.mishaps, mishap)
}

func (p *pool) count(kind error) (n int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, mishap := range p.mishaps {
		if errors.Is(mishap, kind) {
			n++
		}
	}
	return n
}

// askOnce takes a new child, if another was lost over the request.
func (p *pool) askOnce(request message, read func(object), loss error) (lost bool, err error) {
	c, err := p.take(loss != nil)
	if err != nil {
		return false, err
	}
	alive := false
	defer func() { p.release(c, alive) }()
	line, err := p.exchange(c, request, errors.Is(loss, errClaimed))
	alive, lost, err = c.judge(line, err, read)
	return lost, err
}

// judge takes apart what an exchange returned. A child that broke the protocol is
// neither alive nor lost: another would do no better.
func (c *child) judge(line []byte, err error, read func(object)) (alive, lost bool, _ error) {
	if err != nil {
		return false, !errors.Is(err, scheme.ErrAdapter), c.explain(err)
	}
	failure, err := readAnswer(line, read)
	if extra := c.surplus(); err == nil && len(extra) > 0 {
		err = fmt.Errorf("the answer is followed by %s; %s", excerpt(extra), strayOutput)
	}
	if err != nil {
		c.kill() // its answers may be out of step from here on
		return false, false, c.explain(fmt.Errorf("%w: %w", scheme.ErrAdapter, err))
	}
	if isCrash(failure) {
		failure = c.explain(failure)
	}
	return true, false, failure
}

// exchange also weighs the child, once packets are sealed. A program may reserve
// much on first use, so with warm it first gets the honest requests again.
func (p *pool) exchange(c *child, request message, warm bool) ([]byte, error) {
	const mostHonest = 256
	if !p.weighing.Load() {
		line, err := c.exchange(request)
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.described == nil {
			p.described = bytes.Clone(line)
		}
		if err == nil && len(p.honest) < mostHonest {
			p.honest, p.longest = append(p.honest, request), max(p.longest, len(c.request)+len(line))
		}
		return line, err
	}
	if c.scale == nil {
		first := []message{describeRequest}
		if warm {
			p.mu.Lock()
			first = p.honest
			p.mu.Unlock()
		}
		if err := c.beginWeighing(first); err != nil {
			return nil, err
		}
	}
	line, err := c.exchange(request)
	if swelled, _ := c.swelled(); err == nil && swelled {
		c.kill()
		return nil, errClaimed
	}
	return line, err
}

const strayOutput = "logs belong on standard error, and any other stray output too"

// readAnswer tells a failure that the program reports from an answer that
// breaks the protocol.
func readAnswer(line []byte, read func(object)) (failure, err error) {
	answer, err := parseObject(line)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, strayOutput)
	}
	switch said := answer.text("error"); {
	case said != "":
		failure = &trial.Said{Err: fmt.Errorf("the program reports an error: %.500s", said), Words: said}
	case answer.has("refused"):
		failure = fmt.Errorf("%w: %.500s", scheme.ErrRefused, answer.text("refused"))
	default:
		read(answer)
	}
	if *answer.err != nil {
		return nil, fmt.Errorf("%w, in the answer %s; if that line is no answer, %s", *answer.err, excerpt(line), strayOutput)
	}
	return failure, nil
}
