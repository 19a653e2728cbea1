package wire

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/sphinxgames/scheme"
)

// A pool starts a child whenever all are busy, so there is one for each call that its pipeline lets through.
type pool struct {
	argv  []string
	limit time.Duration
	// weighing is set once sealed packets are sent, whose lengths a parser may believe.
	weighing atomic.Bool
	line     pipeline
	// These are set once the answers to a burst were out of step, and once they were merely late.
	outOfStep, burstStalled atomic.Bool
	// described is the answer to the first request.
	described []byte

	mu       sync.Mutex
	children map[*child]bool // nil once closed
	idle     []*child
	honest   []message   // the first requests, before any was sealed
	longest  int         // of those, with its answer
	mishaps  []error     // losses of a child that did not repeat
	held     []heldError // read, and not yet with their callers
}

func (p *pool) take(fresh bool) (*child, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.children == nil {
		return nil, fmt.Errorf("%w: the program has been closed", scheme.ErrAdapter)
	}
	if last := len(p.idle) - 1; last >= 0 && !fresh {
		c := p.idle[last]
		p.idle = p.idle[:last]
		return c, nil
	}
	c, err := startChild(p.argv, p.limit)
	if err != nil {
		return nil, fmt.Errorf("%w: cannot start the program: %w", scheme.ErrAdapter, err)
	}
	p.children[c] = true
	return c, nil
}

func (p *pool) release(c *child, alive bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if alive && p.children != nil {
		p.idle = append(p.idle, c)
	} else {
		c.endWeighing()
		delete(p.children, c)
	}
}

// Restart implements [trial.Process].
func (p *pool) Restart() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.idle {
		c.stop()
		c.endWeighing()
		delete(p.children, c)
	}
	p.idle = nil
}

// Close ends every child, and returns when they are gone.
func (p *pool) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	var ending sync.WaitGroup
	for c := range p.children {
		if slices.Contains(p.idle, c) {
			c.endWeighing()
			ending.Go(func() { c.stop() })
		} else {
			ending.Go(c.kill)
		}
	}
	ending.Wait()
	p.children, p.idle = nil, nil
	return nil
}
