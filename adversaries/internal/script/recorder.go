package script

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/network"
	"example.com/sphinxgames/scheme"
)

// A recorder numbers each name, ID, header, payload and message in the order of
// its first appearance. Two records are then equal if the runs are equal up to
// the naming of random values.
type recorder struct {
	header   func(packet []byte) []byte
	numbers  map[string]map[string]int
	messages [][]byte
	lines    []string
}

func newRecorder(header func([]byte) []byte) *recorder {
	return &recorder{header: header, numbers: map[string]map[string]int{}}
}

func (r *recorder) number(kind, value string) string {
	if value == "" {
		return "no " + kind
	}
	if r.numbers[kind] == nil {
		r.numbers[kind] = map[string]int{}
	}
	known := r.numbers[kind]
	if known[value] == 0 {
		known[value] = len(known) + 1
	}
	return fmt.Sprint(kind, " ", known[value])
}

// remember numbers a message that the script has made up.
func (r *recorder) remember(message []byte) {
	r.number("message", string(message))
	r.messages = append(r.messages, message)
}

func (r *recorder) event(e network.Event) {
	line := fmt.Sprintf("%s: from %s, to %s", e.Kind, r.number("party", e.From), r.number("party", e.To))
	if e.ID != 0 {
		line += ", " + r.number("ID", fmt.Sprint(e.ID))
	}
	if split := len(r.header(e.Data)); e.Kind == network.OnionLink {
		line += fmt.Sprintf(", %d bytes, %s, %s", len(e.Data), r.number("header", string(e.Data[:split])),
			r.number("payload", string(e.Data[split:])))
	} else if len(e.Data) > 0 {
		line += ", " + r.number("message", string(e.Data))
	}
	r.lines = append(r.lines, line)
}

// outcome records a corrupt relay's result, and which message shows in its view.
func (r *recorder) outcome(relay string, out scheme.Outcome) {
	const piece = 8
	readable := slices.IndexFunc(r.messages, func(m []byte) bool { return len(m) >= piece && bytes.Contains(out.View, m[:piece]) })
	var shown []byte
	if readable >= 0 {
		shown = r.messages[readable]
	}
	line := fmt.Sprintf("at %s: %s, %s, its view shows %s", r.number("party", relay), out.Kind,
		r.number("message", string(out.Message)), r.number("message", string(shown)))
	// How far a relay gets before a drop is chance: a changed alpha may or may not decode.
	if out.Kind != scheme.Drop {
		line += fmt.Sprintf(" in %d bytes", len(out.View))
	}
	r.lines = append(r.lines, line)
}
