package operation

import (
	"errors"
	"io"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/text/fault"
	"example.com/sphinxgames/internal/trial"
	"example.com/sphinxgames/scheme"
)

const noFilter = "the scheme has no replay filter"

var errNotOpen = errors.New("no relay is open: send open first")

// The rows of a relay's own replay filter. They alone have state.
var (
	Open = &Operation{
		Name: "open", Request: []string{"relay", "pending?"},
		Feature: "filter", implemented: implements[scheme.Filterer], Absent: noFilter, Check: checkFilter,
		Hint: "keep one relay and its filter from each open to the next, and share them with no other copy of the program, " +
			"not even through a file; if the adapter does so, the fault is the filter's",
		untried: Missing{"faults in a relay's own replay filter", fault.Filter},
		Perform: func(s *Server, scan func(...any)) (_ []any, err error) {
			var relay scheme.Relay
			var pending [][]byte
			scan(&relay, &pending)
			if err = s.Close(); err != nil {
				return nil, err
			}
			filter, err := s.Scheme.(scheme.Filterer).OpenFilter(relay, pending)
			if err == nil {
				s.filter = filter
			}
			return nil, err
		},
	}
	Receive = &Operation{
		Name: "receive", Request: []string{"packets"}, Answer: []string{"passed"},
		Feature: "filter", implemented: implements[scheme.Filterer], Absent: noFilter,
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			var packets [][]byte
			if scan(&packets); s.filter == nil {
				return nil, errNotOpen
			}
			passed, err := s.filter.Receive(packets)
			return []any{append([]bool{}, passed...)}, err
		},
	}
	Restart = &Operation{
		Name: "restart", Feature: "restart", implemented: implements[scheme.Restarter], Absent: "the scheme's relays cannot restart",
		Check: checkRestart,
		Perform: func(s *Server, scan func(...any)) ([]any, error) {
			if scan(); s.filter == nil {
				return nil, errNotOpen
			}
			return nil, s.Scheme.(scheme.Restarter).RestartFilter(s.filter)
		},
	}
)

// A Server is a scheme at the program's end of the protocol, with the relay that is open.
type Server struct {
	Scheme scheme.Scheme
	filter scheme.Filter
}

// Close ends the relay that is open, if one is.
func (s *Server) Close() error {
	closer, ok := s.filter.(io.Closer)
	if s.filter = nil; ok {
		return closer.Close()
	}
	return nil
}

// checkFilter refuses only what happens to each of several onions. What happens
// to some is a fault of the filter, and for the game to find.
func checkFilter(t *trial.T, r *seed.Stream, w trial.Walk) (problem string) {
	const patience = 8
	for i := range patience {
		packet, _ := t.Form(r.Seed(), w.Choice)
		seen := ""
		if crash := t.Attempt(func() { seen = filterMistake(t, w.Path[0], packet, r.Bytes(len(packet))) }); crash != nil {
			return ""
		}
		if seen == "" || i > 0 && seen != problem {
			return ""
		}
		problem = seen
	}
	return problem
}

func filterMistake(t *trial.T, relay scheme.Relay, packet, noise []byte) (mistake string) {
	passes := func(f *trial.Filter, packets ...[]byte) int {
		return len(slices.DeleteFunc(f.Receive(packets...), func(passed bool) bool { return !passed }))
	}
	var fresh, again, twins int
	t.WithFilter(relay, nil, func(f *trial.Filter) { fresh, again = passes(f, packet), passes(f, packet) })
	t.WithFilter(relay, nil, func(f *trial.Filter) {
		switch reopened := passes(f, packet); {
		case fresh == 0:
			mistake = "receive drops every packet that process accepts"
		case reopened == 0:
			mistake = "a relay still knows a packet from before it was opened"
		case passes(f, noise) > 0 && t.Process(relay, noise).Kind == scheme.Drop:
			mistake = "receive passes random bytes, which process drops"
		case again == 0 && passes(f, packet) == 0: // or else the filter forgets, with or without a neighbour
			t.WithFilter(relay, nil, func(other *trial.Filter) {
				if forgot := passes(f, packet) > 0; forgot || passes(other, packet) == 0 {
					mistake = "two relays that are open at once share a filter"
				}
			})
		}
	})
	if mistake == "" && again > 0 {
		if t.WithFilter(relay, nil, func(f *trial.Filter) { twins = passes(f, packet, packet) }); twins == 1 {
			mistake = "the relay knows a copy within one request, and forgets every packet before the next"
		}
	}
	return mistake
}

func checkRestart(t *trial.T, _ *seed.Stream, _ trial.Walk) string {
	if !Open.OfferedBy(t.Scheme) {
		return `"filter" is not declared with it`
	}
	return ""
}
