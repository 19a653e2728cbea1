package wire

import (
	"bytes"
	"slices"
	"time"
)

// A flight is the bursts that one child has been sent. There are two at most: with
// the second in its pipe, a program need not wait while the runner reads the first.
type flight struct {
	child     *child
	described []byte
	seen      func(*waiter, []byte) // is shown each answer as it comes

	waiters []*waiter
	answers [][]byte // to the first of those
	bursts  []sent   // whose markers have not come
}

type sent struct {
	last    *waiter
	lines   []byte
	written chan struct{}
}

func (f *flight) send(burst []*waiter) {
	if len(burst) == 0 {
		return
	}
	c, s := f.child, sent{last: burst[len(burst)-1], written: make(chan struct{})}
	if last := len(c.spare) - 1; last >= 0 {
		s.lines, c.spare = c.spare[last], c.spare[:last]
	}
	for _, w := range burst {
		s.lines = w.request.appendLine(s.lines)
	}
	s.lines = append(s.lines, marker...)
	var before chan struct{}
	if len(f.bursts) > 0 {
		before = f.bursts[0].written
	}
	go func() { // the program may stop reading until its answers are read
		defer close(s.written)
		if before != nil {
			<-before
		}
		_, _ = c.stdin.Write(s.lines)
	}()
	f.waiters, f.bursts = append(f.waiters, burst...), append(f.bursts, s)
}

// land reads the answers to the older burst. Meanwhile it sends the next, if next has one.
func (f *flight) land(next func() []*waiter) error {
	for end := slices.Index(f.waiters, f.bursts[0].last) + 1; ; {
		if len(f.bursts) == 1 {
			f.send(next())
		}
		line, err := f.child.receive()
		if err != nil {
			return err
		}
		switch isMarker, due := bytes.Equal(line, f.described), len(f.answers) == end; {
		case isMarker != due:
			return f.drain(line)
		case due:
			return f.endBurst()
		}
		f.seen(f.waiters[len(f.answers)], line)
		f.answers = append(f.answers, bytes.Clone(line))
	}
}

// endBurst frees a burst's buffer. A program that has answered the marker has read it.
func (f *flight) endBurst() error {
	if len(f.bursts) == 1 && len(f.child.surplus()) > 0 {
		return f.drain(f.described)
	}
	select {
	case <-f.bursts[0].written:
	case <-time.After(probePatience):
		return f.drain(f.described)
	}
	f.child.spare, f.bursts = append(f.child.spare, f.bursts[0].lines[:0]), f.bursts[1:]
	return nil
}

// drain collects what a program that is out of step has still to say, from line on.
func (f *flight) drain(line []byte) error {
	c, markers := f.child, 0
	defer time.AfterFunc(probePatience, c.kill).Stop()
	for range 4 * greatestDepth {
		if bytes.Equal(line, f.described) {
			markers++
		} else {
			f.answers = append(f.answers, bytes.Clone(line))
		}
		if markers >= len(f.bursts) && len(f.answers) >= len(f.waiters) && len(c.surplus()) == 0 {
			break
		}
		var err error
		if line, err = readUncutLine(c.answers); err != nil {
			break
		}
	}
	return errOutOfStep
}

// weigh fails if the child has swelled. Either burst may be to blame, so it reads both.
func (f *flight) weigh() error {
	if now, briefly := f.child.swelled(); !now && !briefly {
		return nil
	}
	if len(f.bursts) > 0 {
		if err := f.land(func() []*waiter { return nil }); err != nil {
			return err
		}
	}
	return errAskAlone
}

// takeAnswered gives the burst that has landed its answers.
func (f *flight) takeAnswered() (burst []*waiter) {
	for i, answer := range f.answers {
		f.waiters[i].answer, f.waiters[i].from = answer, f.child
	}
	n := len(f.answers)
	burst, f.waiters, f.answers = f.waiters[:n:n], f.waiters[n:], f.answers[:0]
	return burst
}
