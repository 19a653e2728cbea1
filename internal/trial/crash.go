package trial

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"

	"example.com/sphinxgames/internal/text/fault"
)

// A Said is an error that holds the scheme's own words apart from ours.
type Said struct {
	Err error
	// Words is a panic's value, a program's error, or the exit status of one that ended.
	Words string
	// Ended says that the program ended. Trace is then what it wrote to standard error.
	Ended bool
	Trace string
}

func (s *Said) Error() string { return s.Err.Error() }

func (s *Said) Unwrap() error { return s.Err }

// A Crash is what tells one failure of the scheme's code from another, whatever its input.
type Crash struct {
	// Site is a file and line, if they are known.
	Words, Site string
	Ended       bool
	// Overrun says that a bounds check of Go failed on a packet which was too short.
	Overrun bool
}

// CrashOf takes a failure of the scheme apart.
func CrashOf(err error) (c Crash) {
	failure, known := errors.AsType[*SchemeError](err)
	if !known {
		failure = &SchemeError{Err: err}
	}
	said, given := errors.AsType[*Said](failure.Err)
	if !given {
		said = &Said{Words: failure.Err.Error()}
	}
	switch {
	case IsHang(err) || errors.Is(err, ErrMemory): // the scheme said nothing
		c.Words = failure.Op
	case said.Ended:
		c.Site, c.Words = fault.Site(said.Trace)
		if c.Words, c.Ended = fault.Words(c.Words), true; c.Site == "" {
			trace := strings.TrimSpace(said.Trace)
			c.Words = strings.TrimSpace(failure.Op + ", " + said.Words + " " + fault.Words(trace[strings.LastIndex(trace, "\n")+1:]))
		}
	default:
		c.Site, c.Words = fault.Site(said.Words)
		c.Words = fault.Words(strings.TrimPrefix(c.Words, "panic: "))
		c.Overrun = failure.Short && strings.HasPrefix(c.Words, "runtime error:") && strings.Contains(c.Words, "out of range")
	}
	if failure.Peer {
		c.Words, c.Site = fault.OfPeer(c.Words), fault.OfPeer(c.Site)
	}
	return c
}

// panicked names the line that panicked, in place of a stack trace. It must be
// called from the deferred function that recovered.
func panicked(value any) error {
	const ownFrames = 3
	var counters [16]uintptr
	words := fmt.Sprint(value)
	frames := runtime.CallersFrames(counters[:runtime.Callers(ownFrames, counters[:])])
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/runtime") {
			words += fmt.Sprintf(" (at %s:%d)", path.Base(frame.File), frame.Line)
			break
		}
	}
	return &Said{Err: errors.New("panic: " + words), Words: words}
}
