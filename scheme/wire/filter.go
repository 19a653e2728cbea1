package wire

import (
	"cmp"
	"errors"
	"fmt"

	"example.com/sphinxgames/internal/trial/operation"
	"example.com/sphinxgames/scheme"
)

// A session is an open relay. It keeps one child to itself, and its requests, so
// that a new child can be brought to the same state.
type session struct {
	p       *program
	child   *child // nil once lost
	history []message
}

func (p *program) OpenFilter(relay scheme.Relay, pending [][]byte) (scheme.Filter, error) {
	s := &session{p: p}
	if err := s.perform(operation.Open, []any{relay, pending}); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (p *program) RestartFilter(f scheme.Filter) error {
	s, ok := f.(*session)
	if !ok {
		return fmt.Errorf("%w: the filter is not one that this program opened", scheme.ErrAdapter)
	}
	return s.perform(operation.Restart, nil)
}

func (s *session) Receive(packets [][]byte) (passed []bool, err error) {
	err = s.perform(operation.Receive, []any{packets}, &passed)
	return passed, err
}

// Close gives the child back for other requests.
func (s *session) Close() error {
	if s.child != nil {
		s.p.release(s.child, true)
	}
	s.child, s.history = nil, nil
	return nil
}

// perform plays the session again on a new child if the request fails, since the
// old one may merely have lost its state.
func (s *session) perform(op *operation.Operation, values []any, into ...any) error {
	const replaysOfAnError = 3
	request, err := s.p.request(op, values)
	if err != nil {
		return err
	}
	read := func(answer object) { answer.scan(op.Answer, into) }
	lost, first := s.send(request, read, false)
	switch {
	case lost:
		again, second := s.send(request, read, true)
		err = s.p.afterLoss(first, again, second)
	case first == nil || errors.Is(first, scheme.ErrAdapter):
		err = first
	default:
		for i := 0; i < replaysOfAnError && err == nil; i++ {
			_, err = s.send(request, read, true)
		}
		const text = "%w: it failed once, and not when the session was played again, so either the program lost its state " +
			"or the relay fails at random: %v"
		err = cmp.Or(err, fmt.Errorf(text, scheme.ErrAdapter, first))
	}
	s.history = append(s.history, request)
	return err
}

// send asks the session's child or, with anew, a new one that has first been told all so far.
func (s *session) send(request message, read func(object), anew bool) (lost bool, err error) {
	if anew && s.child != nil {
		s.child.stop()
		s.p.release(s.child, false)
		s.child = nil
	}
	var requests []message
	if s.child == nil {
		if s.child, err = s.p.take(anew); err != nil {
			return false, err
		}
		requests = s.history
	}
	for _, earlier := range requests {
		if lost, err = s.exchange(earlier, func(object) {}); err != nil {
			return lost, err
		}
	}
	return s.exchange(request, read)
}

// exchange does not weigh the child, since a filter may well set aside much memory.
func (s *session) exchange(request message, read func(object)) (lost bool, err error) {
	line, err := s.child.exchange(request)
	s.child.endWeighing()
	alive, lost, err := s.child.judge(line, err, read)
	if !alive {
		s.p.release(s.child, false)
		s.child = nil
	}
	return lost, err
}
