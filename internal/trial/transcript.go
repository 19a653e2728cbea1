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

func (b Brief) String() string {
	const shown = 4
	switch {
	case b == "":
		return "(empty)"
	case len(b) > shown:
		return hex.EncodeToString([]byte(b[:shown])) + "…"
	}
	return hex.EncodeToString([]byte(b))
}

// Answer prints an outcome.
type Answer scheme.Outcome

func (a Answer) String() string {
	switch a.Kind {
	case scheme.Forward:
		return fmt.Sprintf("forwards %d bytes to %s", len(a.Packet), Brief(a.Next))
	case scheme.Exit:
		return fmt.Sprintf("delivers message %s (%d bytes) to receiver %s", Brief(a.Message), len(a.Message), Brief(a.Receiver))
	case scheme.Reply:
		return fmt.Sprintf("reads the reply %s (%d bytes)", Brief(a.Message), len(a.Message))
	}
	if a.Reason != "" {
		return "drops it (" + a.Reason + ")"
	}
	return "drops it"
}
