package trial

import (
	"bytes"
	"errors"
	"fmt"
	"sync"
)

// A call may hang once through no fault of the scheme, as on a busy machine. One
// that does so more often than this has a fault, whether or not a request repeats it.
const toleratedStalls = 2

// incidents is what a subject's trials have seen, whatever became of each.
type incidents struct {
	mu     sync.Mutex
	stalls []error // hangs that did not repeat
	// crashes has the words of each crash, by all else that is known of it.
	crashes map[Crash]map[string]bool
	unkept  int
	unread  []Record
}

// mostWordings is for one site, since a program may word each error in a new way.
const mostWordings = 1024

func newIncidents() *incidents { return &incidents{crashes: map[Crash]map[string]bool{}} }

// excuse notes a hang that did not repeat, and reports whether that is still tolerable.
func (in *incidents) excuse(hang error) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.stalls = append(in.stalls, hang)
	return len(in.stalls) <= toleratedStalls
}

// crashed keeps the first of each crash, with its input. Given, if set, names that input.
func (in *incidents) crashed(err error, given string, input []byte) {
	for _, err := range apart(err) {
		crash := CrashOf(err)
		if given != "" {
			err = fmt.Errorf("given %s, %w", given, err)
		}
		in.mu.Lock()
		if in.isNew(crash) {
			in.unread = append(in.unread, Record{Err: err, Transcript: Transcript{{bytes.Clone(input), "on this input, %v", []any{err}}}})
		}
		in.mu.Unlock()
	}
}

func (in *incidents) isNew(crash Crash) bool {
	words := crash.Words
	if crash.Words = ""; in.crashes[crash] == nil {
		in.crashes[crash] = map[string]bool{}
	}
	switch known := in.crashes[crash]; {
	case known[words]:
	case len(known) == mostWordings:
		in.unkept++
	default:
		known[words] = true
		return true
	}
	return false
}

// apart splits the failure of a request that a program was asked twice, and failed in two ways.
func apart(err error) (each []error) {
	failure, _ := errors.AsType[*SchemeError](err)
	joined, several := failure.Err.(interface{ Unwrap() []error })
	if several {
		for _, one := range joined.Unwrap() {
			if _, said := errors.AsType[*Said](one); said {
				alone := *failure
				alone.Err, each = one, append(each, &alone)
			}
		}
	}
	if len(each) < 2 {
		return []error{err}
	}
	return each
}

// NewCrashes returns each distinct error or panic of the scheme that no earlier call has returned.
func (s *Subject) NewCrashes() (unread []Record) {
	s.seen.mu.Lock()
	defer s.seen.mu.Unlock()
	unread, s.seen.unread = s.seen.unread, nil
	return unread
}

// A Remarker is a scheme with something to say in a report.
type Remarker interface{ Remarks() []string }

// Remarks tells what the scheme has to say, of hangs that did not repeat, and of crashes that were not kept.
func (s *Subject) Remarks() (remarks []string) {
	if remarker, ok := s.Scheme.(Remarker); ok {
		remarks = remarker.Remarks()
	}
	s.seen.mu.Lock()
	defer s.seen.mu.Unlock()
	if stalls := s.seen.stalls; len(stalls) > 0 {
		remarks = append(remarks, fmt.Sprintf("Calls that hung, and answered when they were repeated: %d. The first: %v", len(stalls),
			stalls[0]))
	}
	if s.seen.unkept > 0 {
		const remark = "The scheme fails in over %d wordings at one site, and only the first were kept."
		remarks = append(remarks, fmt.Sprintf(remark, mostWordings))
	}
	return remarks
}
