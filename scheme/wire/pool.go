package wire

import (
	"fmt"
	"sync"
	"time"

	"example.com/sphinxgames/scheme"
)

// A pool starts a child whenever all are busy, so there is one for each worker.
type pool struct {
	argv  []string
	limit time.Duration

	mu       sync.Mutex
	children map[*child]bool // true if idle; nil once closed
}

func (p *pool) take() (*child, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.children == nil {
		return nil, fmt.Errorf("%w: the program has been closed", scheme.ErrAdapter)
	}
	for c, idle := range p.children {
		if idle {
			p.children[c] = false
			return c, nil
		}
	}
	c, err := startChild(p.argv)
	if err != nil {
		return nil, fmt.Errorf("%w: cannot start the program: %w", scheme.ErrAdapter, err)
	}
	p.children[c] = false
	return c, nil
}

func (p *pool) release(c *child, alive bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if alive && p.children != nil {
		p.children[c] = true
	} else {
		delete(p.children, c)
	}
}

// Close ends every child, and returns when they are gone.
func (p *pool) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	var ending sync.WaitGroup
	for c, idle := range p.children {
		if idle {
			ending.Go(func() { c.stop() })
		} else {
			ending.Go(c.kill)
		}
	}
	ending.Wait()
	p.children = nil
	return nil
}

// ask sends a request, and has read take the answer apart.
func (p *pool) ask(request message, read func(object)) error {
	c, err := p.take()
	if err != nil {
		return err
	}
	alive := false
	defer func() { p.release(c, alive) }()
	line, err := c.exchange(request, p.limit)
	if err != nil {
		return c.explain(err)
	}
	failure, err := readAnswer(line, read)
	if extra := c.surplus(); err == nil && len(extra) > 0 {
		err = fmt.Errorf("the answer is followed by %s; logs belong on standard error", excerpt(extra))
	}
	if err != nil {
		c.kill() // its answers may be out of step from here on
		return c.explain(fmt.Errorf("%w: %w", scheme.ErrAdapter, err))
	}
	if alive = true; failure != "" {
		return c.explain(fmt.Errorf("the program reports an error: %.500s", failure))
	}
	return nil
}

// readAnswer tells a failure that the program reports from an answer that
// breaks the protocol.
func readAnswer(line []byte, read func(object)) (failure string, err error) {
	answer, err := parseObject(line)
	if err != nil {
		return "", fmt.Errorf("%w; logs belong on standard error", err)
	}
	if failure = answer.text("error"); failure == "" {
		read(answer)
	}
	if *answer.err != nil {
		return "", fmt.Errorf("%w, in the answer %s", *answer.err, excerpt(line))
	}
	return failure, nil
}
