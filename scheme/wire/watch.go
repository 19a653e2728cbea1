package wire

import (
	"fmt"
	"sync"
	"time"

	"example.com/sphinxgames/internal/trial"
)

// A watch ends a child that takes too long over a request, or too much memory.
type watch struct {
	mu      sync.Mutex
	busy    bool
	ticks   int   // since the request was sent
	memory  int64 // at the first of them
	verdict error // why the child was ended
}

func (w *watch) begin() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy, w.ticks = true, 0
}

func (w *watch) end() (verdict error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy = false
	return w.verdict
}

// supervise counts ticks and not time, so that a pause of the runner, as by
// Ctrl-Z or a laptop's sleep, is not held against the child.
func (c *child) supervise(limit time.Duration) {
	interval := min(max(limit/8, time.Millisecond), 50*time.Millisecond)
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-c.exited:
			return
		case <-ticker.C:
		}
		if c.tick(interval, limit) != nil {
			c.kill()
			return
		}
	}
}

func (c *child) tick(interval, limit time.Duration) error {
	w := &c.watch
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.busy {
		return nil
	}
	resident := residentBytes(family(c.cmd.Process.Pid))
	switch w.ticks++; {
	case w.ticks == 1:
		w.memory = resident
	case resident-w.memory > trial.MemoryLimit:
		w.verdict = trial.ErrMemory
	case time.Duration(w.ticks-1)*interval >= limit:
		w.verdict = fmt.Errorf("%w; does the program flush its output after each answer?", trial.Hang(limit))
	}
	return w.verdict
}

// swelled reports whether the child has claimed too much memory since it was
// last asked. That catches what was allocated and never touched.
func (c *child) swelled() bool {
	before := c.claimed
	c.claimed = claimedBytes(c.family)
	return before > 0 && c.claimed-before > trial.MemoryLimit
}
