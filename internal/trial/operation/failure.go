package operation

import (
	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

const noFailures = "the scheme has no failure onions"

// The rows of failure onions.
var (
	Fail = &Operation{
		Name: "fail", Request: []string{"relay", "packet", "message"}, Answer: []string{"failure"},
		Feature: "failures", implemented: implements[scheme.Failer], Absent: noFailures, Check: checkFailures,
		Hint:    `answer form with a trace, and count hops from 1; if the adapter does, the format loses every failure`,
		untried: Missing{"faults in failure onions", fault.Failures},
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var relay scheme.Relay
			var packet, message []byte
			scan(&relay, &packet, &message)
			failure, err := s.Scheme.(scheme.Failer).Fail(relay, packet, message)
			return []any{failure}, err
		},
	}
	Wrap = &Operation{
		Name: "wrap", Request: []string{"relay", "packet", "failure"}, Answer: []string{"failure?"},
		Feature: "failures", implemented: implements[scheme.Failer], Absent: noFailures,
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var relay scheme.Relay
			var packet, failure []byte
			scan(&relay, &packet, &failure)
			wrapped, err := s.Scheme.(scheme.Failer).Wrap(relay, packet, failure)
			return []any{wrapped}, err
		},
	}
	Blame = &Operation{
		Name: "blame", Request: []string{"trace", "failure"}, Answer: []string{"hop", "message?"},
		Feature: "failures", implemented: implements[scheme.Failer], Absent: noFailures,
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var trace, failure []byte
			scan(&trace, &failure)
			hop, message, err := s.Scheme.(scheme.Failer).Blame(trace, failure)
			return []any{hop, message}, err
		},
	}
)

// checkFailures refuses only two slips that any adapter can make. All else is for the game to find.
func checkFailures(t *trial.T, r *seed.Stream, w trial.Walk) (problem string) {
	_ = t.Attempt(func() { // the game reports a crash
		n := len(w.Path)
		sent, message := t.SendTraced(r.Seed(), w.Choice, n), trial.PlainBytes(r, t.Extras.FailureSize)
		if len(sent.Trace) == 0 {
			problem = "the answer to form has no trace"
			return
		}
		for hop, at := range sent.Steps {
			read := t.Blame(sent.Trace, trial.Return(t.Wrap, sent.Steps[:hop], t.Fail(at, message)))
			if !read.Is(hop, message) || len(message) == 0 {
				return
			}
		}
		problem = "blame names the hop before the one that failed, as it does if it counts from 0"
	})
	return problem
}
