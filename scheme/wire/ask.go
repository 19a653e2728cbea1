package wire

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// errQuit marks a child that exited of its own accord, as opposed to being killed.
var errQuit = errors.New("the program ended")

// ask sends a request, and has read take the answer apart. If the child is lost
// over it, a new one gets it again: only what repeats is the format's fault.
func (p *pool) ask(request message, read func(object)) error {
	lost, first := p.askOnce(request, read, false)
	if !lost {
		return first
	}
	lost, second := p.askOnce(request, read, true)
	if lost {
		return second
	}
	return cmp.Or(p.excuse(first), second)
}

// excuse puts up with a loss that did not repeat, unless the program keeps quitting.
func (p *pool) excuse(loss error) error {
	const tolerated = 8
	p.mu.Lock()
	defer p.mu.Unlock()
	p.mishaps = append(p.mishaps, loss)
	quits := 0
	for _, mishap := range p.mishaps {
		if errors.Is(mishap, errQuit) {
			quits++
		}
	}
	if quits <= tolerated {
		return nil
	}
	return fmt.Errorf("%w: the program has ended %d times over requests that a new copy answers, "+
		"so it keeps state between requests, or fails at random. The last time, %v", scheme.ErrAdapter, quits, loss)
}

// Remarks implements [trial.Process].
func (p *pool) Remarks() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.mishaps) == 0 {
		return nil
	}
	first, _, _ := strings.Cut(p.mishaps[0].Error(), "\n")
	return []string{fmt.Sprintf("Copies of the program that were lost over a request which a new copy then answered: %d. "+
		"None counts against the scheme. The first: %s", len(p.mishaps), first)}
}

func (p *pool) askOnce(request message, read func(object), fresh bool) (lost bool, err error) {
	c, err := p.take(fresh)
	if err != nil {
		return false, err
	}
	alive := false
	defer func() { p.release(c, alive) }()
	line, err := p.exchange(c, request)
	if err != nil {
		return !errors.Is(err, scheme.ErrAdapter), c.explain(err)
	}
	failure, err := readAnswer(line, read)
	if extra := c.surplus(); err == nil && len(extra) > 0 {
		err = fmt.Errorf("the answer is followed by %s; %s", excerpt(extra), strayOutput)
	}
	if err != nil {
		c.kill() // its answers may be out of step from here on
		return false, c.explain(fmt.Errorf("%w: %w", scheme.ErrAdapter, err))
	}
	if alive = true; failure != nil && !errors.Is(failure, scheme.ErrRefused) {
		failure = c.explain(failure)
	}
	return false, failure
}

// exchange also weighs the child around a request to process, when that is called for.
func (p *pool) exchange(c *child, request message) ([]byte, error) {
	if !p.weighing.Load() {
		return c.exchange(request)
	}
	if c.claimed == 0 { // a runtime claims much as it starts
		if _, err := c.exchange(message{"op": "describe"}); err != nil {
			return nil, err
		}
		c.swelled()
	}
	line, err := c.exchange(request)
	if err == nil && c.swelled() {
		c.kill()
		return nil, trial.ErrMemory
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
		failure = fmt.Errorf("the program reports an error: %.500s", said)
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
