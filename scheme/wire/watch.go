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
	family  []int // the child's processes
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
	if w.ticks > 0 || w.family == nil { // most requests see one tick at most, and this is slow
		w.family = family(c.cmd.Process.Pid)
	}
	resident := residentBytes(w.family)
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

// A weight is a program's memory, in bytes.
type weight struct {
	resident int64
	claimed  int64 // writable, touched or not
	// The address space, and the most that it has ever been.
	mapped, peak int64
}

// beginWeighing takes the child's weight once it has answered some requests.
func (c *child) beginWeighing(first []message) error {
	for _, request := range first {
		if _, err := c.exchange(request); err != nil {
			return err
		}
	}
	c.scale = newScale(family(c.cmd.Process.Pid))
	c.weight = c.scale.read()
	return nil
}

// endWeighing is for whoever holds the child.
func (c *child) endWeighing() {
	if c.scale != nil {
		c.scale.close()
	}
	c.scale = nil
}

// swelled reports whether the child has claimed too much memory since it was last
// asked. That catches what was allocated and never touched. Briefly says that it
// may have done so and given it back.
func (c *child) swelled() (now, briefly bool) {
	before := c.weight
	c.weight = c.scale.read()
	return before.claimed > 0 && c.weight.claimed-before.claimed > trial.MemoryLimit,
		c.weight.peak > before.peak && c.weight.peak-before.mapped > trial.MemoryLimit
}
