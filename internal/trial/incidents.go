package trial

import (
	"cmp"
	"fmt"
	"sync"
)

// A call may hang once through no fault of the scheme, as on a busy machine. One
// that does so more often than this has a fault, whether or not a request repeats it.
const toleratedStalls = 2

// incidents is what a subject's trials have seen, whatever became of each.
type incidents struct {
	mu         sync.Mutex
	stalls     []error // hangs that did not repeat
	firstCrash *Record
}

// excuse notes a hang that did not repeat, and reports whether that is still tolerable.
func (in *incidents) excuse(hang error) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.stalls = append(in.stalls, hang)
	return len(in.stalls) <= toleratedStalls
}

func (in *incidents) crashed(r Record) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.firstCrash = cmp.Or(in.firstCrash, &r)
}

// FirstCrash returns the first error or panic of the scheme, with its input, if there was any.
func (s *Subject) FirstCrash() *Record {
	s.seen.mu.Lock()
	defer s.seen.mu.Unlock()
	return s.seen.firstCrash
}

// A Remarker is a scheme with something to say in a report.
type Remarker interface{ Remarks() []string }

// Remarks tells what the scheme has to say, and of hangs that did not repeat.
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
	return remarks
}
