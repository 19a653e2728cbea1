package wire

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	shortBurst, longestBurst = 4, 32
	// Of the calls for each copy, two bursts are on their way, and the callers of a third are at work.
	burstsOfACopy = 3
	greatestDepth = burstsOfACopy * longestBurst
	// The first bursts have one request each. A program that works on several at once, and
	// so might swap two answers, gives itself away when the marker overtakes that one.
	singleBursts = 32
	// bytesInFlight bounds the depth for large packets, which gain little from it.
	bytesInFlight = 512 << 10
)

// A pipeline lets many calls share a few children. A call that finds them all
// busy waits, and those that wait go out together, as a burst.
type pipeline struct {
	mu      sync.Mutex
	copies  int // 0 gives every call a child
	busy    int
	waiting []*waiter
	bursts  int          // so far
	calls   atomic.Int64 // in progress
	// probed says that a burst has been tried, and ended that one has gone wrong.
	probed, ended bool
}

// A waiter is a call that waits. It is told its answer or, with none, that it may now ask alone.
type waiter struct {
	request             message
	alone, withdrawable bool
	told                chan struct{}
	withdrawn           bool

	answer []byte
	from   *child
	// Of a burst that went wrong: this request's answer or, if they were out of step, all of them; and
	// the loss of the child, if that came while it was the first without an answer, or the last.
	unconfirmed []byte
	doubt       *doubt
	loss        error
	holds       bool // the pool holds an error for it
}

// Pipeline implements [trial.Process].
func (p *pool) Pipeline(copies int, timeout time.Duration) (depth func() int) {
	if p.limit > timeout {
		return nil
	}
	p.line.mu.Lock()
	defer p.line.mu.Unlock()
	p.line.copies = max(p.line.copies, copies)
	return func() int {
		p.mu.Lock()
		depth := min(max(bytesInFlight/max(p.longest, 1), 1), greatestDepth)
		p.mu.Unlock()
		p.line.mu.Lock()
		defer p.line.mu.Unlock()
		if p.line.ended {
			return 1
		}
		return depth
	}
}

// Withdraw implements [trial.Process]. It leaves those requests that have evidence to confirm.
func (p *pool) Withdraw() {
	p.line.mu.Lock()
	defer p.line.mu.Unlock()
	p.line.waiting = slices.DeleteFunc(p.line.waiting, func(w *waiter) bool {
		if w.withdrawable {
			w.withdrawn = true
			close(w.told)
		}
		return w.withdrawable
	})
}

// await returns once the request is answered, is withdrawn, or may be asked alone. In
// the last case, the caller must then call handOver.
func (l *pipeline) await(w *waiter) {
	l.mu.Lock()
	free := l.copies == 0 || l.busy < l.copies
	if free {
		l.busy++
	} else {
		w.told = make(chan struct{})
		l.waiting = append(l.waiting, w)
	}
	l.mu.Unlock()
	if !free {
		<-w.told
	}
}

// next gives up a turn. It returns the burst that gets the turn, if one does.
func (l *pipeline) next() (burst []*waiter) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bursts < singleBursts {
		burst = l.take(1, 1)
	} else {
		burst = l.take(2, l.length())
	}
	switch {
	case burst != nil:
	case len(l.waiting) > 0:
		close(l.waiting[0].told)
		l.waiting = l.waiting[1:]
	default:
		l.busy--
	}
	return burst
}

// ahead returns a whole burst to follow the one that has the turn, if one is waiting and may go.
func (l *pipeline) ahead(may func() bool) []*waiter {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bursts <= singleBursts || !may() {
		return nil
	}
	return l.take(l.length(), l.length())
}

func (l *pipeline) length() int {
	return min(max(int(l.calls.Load())/(burstsOfACopy*max(l.copies, 1)), shortBurst), longestBurst)
}

// take needs the lock.
func (l *pipeline) take(least, most int) (burst []*waiter) {
	n := 0
	for n < min(len(l.waiting), most) && !l.waiting[n].alone && !l.ended {
		n++
	}
	if n >= least {
		l.bursts++
		burst, l.waiting = l.waiting[:n:n], l.waiting[n:]
	}
	return burst
}

// end has a burst that went wrong, and all later requests, asked alone.
func (l *pipeline) end(burst []*waiter) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ended, l.waiting = true, slices.Concat(burst, l.waiting)
}

func (l *pipeline) needsProbe() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return !l.probed
}

func (l *pipeline) passedProbe() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.probed = true
}

// handOver ends the turn of a request that was asked alone.
func (p *pool) handOver() {
	burst := p.line.next()
	if burst == nil {
		return
	}
	go func() {
		for burst != nil {
			answered := p.askTogether(burst)
			burst = p.line.next()
			tell(answered)
		}
	}()
}

func tell(answered []*waiter) {
	for _, w := range answered {
		close(w.told)
	}
}
