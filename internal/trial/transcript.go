package trial

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"iter"
	"slices"

	"example.com/sphinxgames/scheme"
)

// A long transcript keeps its beginning and its end.
const (
	maxSteps  = 600
	keptAtEnd = 200
)

// A Transcript lists a trial's events. Few are ever read, so their text is
// formatted only on demand.
type Transcript []step

type step struct {
	data   []byte
	format string
	args   []any
}

// Log adds an event, with the packet or message that it concerns. The caller
// must not change args afterwards.
func (t *T) Log(data []byte, format string, args ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure != nil {
		return // the record may have been handed out
	}
	if len(t.log) == maxSteps {
		for _, left := range t.log[keptAtEnd : maxSteps-keptAtEnd] {
			t.spare = append(t.spare, left.data[:0])
		}
		t.log = slices.Replace(t.log, keptAtEnd, maxSteps-keptAtEnd, step{format: "(events left out)"})
	}
	var room []byte
	if last := len(t.spare) - 1; last >= 0 {
		room, t.spare = t.spare[last], t.spare[:last]
	}
	t.log = append(t.log, step{append(room, data...), format, args})
	t.logged++
}

// LogIf runs f, and takes its events out again unless it returns true. Many long
// trials at once would otherwise fill the memory with tries that showed nothing.
func (t *T) LogIf(f func() bool) {
	t.mu.Lock()
	before := t.logged
	t.mu.Unlock()
	if f() {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.failure != nil {
		return
	}
	kept := len(t.log) - min(t.logged-before, keptAtEnd)
	for _, left := range t.log[kept:] {
		t.spare = append(t.spare, left.data[:0])
	}
	t.log, t.logged = slices.Delete(t.log, kept, len(t.log)), before
}

// clone shares no data with tr, whose trial may use it again.
func (tr Transcript) clone() Transcript {
	tr = slices.Clone(tr)
	for i := range tr {
		tr[i].data = bytes.Clone(tr[i].data)
	}
	return tr
}

// All yields each event's text and data.
func (tr Transcript) All() iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for _, s := range tr {
			if !yield(fmt.Sprintf(s.format, s.args...), s.data) {
				return
			}
		}
	}
}

// Brief prints the first bytes of a name or a message.
type Brief string

const shownBytes = 4

func (b Brief) String() string {
	switch {
	case b == "":
		return "(empty)"
	case len(b) > shownBytes:
		return hex.EncodeToString([]byte(b[:shownBytes])) + "…"
	}
	return hex.EncodeToString([]byte(b))
}

// Answer prints an outcome. It holds on to none of its slices, since transcripts keep many.
func Answer(o scheme.Outcome) fmt.Stringer {
	if o.Kind == scheme.Forward {
		return answer{kind: o.Kind, size: len(o.Packet), to: startOf(o.Next)}
	}
	return answer{o.Kind, len(o.Message), startOf(o.Receiver), startOf(o.Message), o.Reason}
}

type answer struct {
	kind        scheme.Kind
	size        int
	to, message start
	reason      string
}

func (a answer) String() string {
	switch a.kind {
	case scheme.Forward:
		return fmt.Sprintf("forwards %d bytes to %s", a.size, a.to)
	case scheme.Exit:
		return fmt.Sprintf("delivers message %s (%d bytes) to receiver %s", a.message, a.size, a.to)
	case scheme.Reply:
		return fmt.Sprintf("reads the reply %s (%d bytes)", a.message, a.size)
	}
	if a.reason != "" {
		return "drops it (" + a.reason + ")"
	}
	return "drops it"
}

// A start is as much as [Brief] needs.
type start struct {
	bytes [shownBytes + 1]byte
	size  uint8
}

func startOf(b []byte) (s start) {
	s.size = uint8(copy(s.bytes[:], b))
	return s
}

func (s start) String() string { return Brief(s.bytes[:s.size]).String() }
