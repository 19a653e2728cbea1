package operation

import (
	"bytes"
	"io"

	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

// All lists the operations, in the order in which a packet meets them.
var All = []*Operation{KeyGen, Form, Seal, Process, Reply, Open, Receive, Restart, Fail, Wrap, Blame}

// The rows. docs/protocol.md says what each one means.
var (
	KeyGen = &Operation{
		Name: "keygen", Request: []string{"seed"}, Answer: []string{Whole},
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var rand io.Reader
			scan(&rand)
			relay, err := s.Scheme.KeyGen(rand)
			return []any{relay}, err
		},
	}
	Form = &Operation{
		Name: "form", Request: []string{"seed", "message", "receiver?", "path", "back?"},
		Answer: []string{"packet", "state?", "trace?"},
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var rand io.Reader
			var o scheme.Onion
			scan(&rand, &o.Message, &o.Receiver, Path{&o.Path, &o.PathData}, Path{&o.Back, &o.BackData})
			if Fail.OfferedBy(s.Scheme) {
				packet, state, trace, err := s.Scheme.(scheme.Failer).FormTraced(rand, o)
				return []any{packet, state, trace}, err
			}
			packet, state, err := s.Scheme.Form(rand, o)
			return []any{packet, state}, err
		},
	}
	Seal = &Operation{
		Name: "seal", Request: []string{"relay", "packet", "pending?", "view"}, Answer: []string{"packet"},
		Feature: "seal", implemented: implements[scheme.Sealer], Absent: "the scheme cannot seal", Check: checkSeal,
		untried: Missing{"parser faults behind the MAC", fault.Seal},
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var relay scheme.Relay
			var packet, view []byte
			var pending [][]byte
			scan(&relay, &packet, &pending, &view)
			sealed, err := s.Scheme.(scheme.Sealer).Seal(relay, packet, view, pending)
			return []any{sealed}, err
		},
	}
	Process = &Operation{
		Name: "process", Request: []string{"relay", "packet", "pending?"}, Answer: []string{Whole, "secrets?"},
		untried: Missing{"leaked, reused or weak keys", fault.Secrets}, shown: func(t trial.Traits) bool { return t.Secrets },
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var relay scheme.Relay
			var packet []byte
			var pending [][]byte
			scan(&relay, &packet, &pending)
			var secrets map[string][]byte
			if revealer, ok := s.Scheme.(scheme.Revealer); ok {
				// It gets a copy, because a scheme may change a packet in place.
				secrets, _ = revealer.Secrets(relay, bytes.Clone(packet), pending) // Process reports what is wrong
			}
			out, err := s.Scheme.Process(relay, packet, pending)
			return []any{out, secrets}, err
		},
	}
	Reply = &Operation{
		Name: "reply", Request: []string{"seed", "relay", "packet", "message"}, Answer: []string{Whole},
		Feature: "replies", implemented: implements[scheme.Replier], Absent: "the scheme has no replies", Check: checkReply,
		Hint:    `implement reply, or leave "replies" out of features; if the adapter does, the format loses every reply`,
		untried: Missing{"faults in replies", fault.Replies},
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var rand io.Reader
			var exit scheme.Relay
			var packet, message []byte
			scan(&rand, &exit, &packet, &message)
			out, err := s.Scheme.(scheme.Replier).Reply(rand, exit, packet, message)
			return []any{out}, err
		},
	}
)
