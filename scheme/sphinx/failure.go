package sphinx

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/failure"
	"example.com/sphinxgames/internal/sphinx/format"
	"example.com/sphinxgames/scheme"
)

// failing is a Sphinx with failure onions. A trace is the MAC key of each hop.
type failing struct{ repliable }

func (s failing) Extras() scheme.Extras {
	extras := s.repliable.Extras()
	extras.FailureSize = failure.MessageSize
	return extras
}

func (s failing) FormTraced(rand io.Reader, onion scheme.Onion) (packet, state, trace []byte, err error) {
	coins, err := seed.Read(rand)
	if err != nil {
		return nil, nil, nil, err
	}
	layers, err := s.Build(s.Coins(coins), onion)
	if err != nil {
		return nil, nil, nil, err
	}
	for _, hop := range layers.Hops {
		trace = append(trace, hop.Keys.Mu[:]...)
	}
	packet, err = layers.FormOnion(1, nil)
	return packet, layers.State(), trace, err
}

func (s failing) key(relay scheme.Relay, packet []byte) (failure.Key, error) {
	keys, err := s.Secrets(relay, packet, nil)
	if keys == nil {
		return failure.Key{}, errors.Join(errors.New("a failure needs a packet that the relay accepts"), err)
	}
	return failure.Key(keys["mu"]), nil
}

func (s failing) Fail(relay scheme.Relay, packet, message []byte) ([]byte, error) {
	if len(message) > failure.MessageSize {
		return nil, fmt.Errorf("%w: a failure's message has up to %d bytes", scheme.ErrRefused, failure.MessageSize)
	}
	key, err := s.key(relay, packet)
	return s.Failures.Fail(key, message), err
}

func (s failing) Wrap(relay scheme.Relay, packet, from []byte) ([]byte, error) {
	key, err := s.key(relay, packet)
	return s.Failures.Wrap(key, from), err
}

func (s failing) Blame(trace, from []byte) (hop int, message []byte, _ error) {
	var keys []failure.Key
	for key := range slices.Chunk(trace, len(failure.Key{})) {
		if len(key) < len(failure.Key{}) {
			return 0, nil, errors.New("the trace is not one that this scheme made")
		}
		keys = append(keys, failure.Key(key))
	}
	hop, message = s.Failures.Blame(keys, from)
	return hop, message, nil
}

func failuresWith(value string, flaw func(*failure.Format)) change {
	return change{value, func(f *format.Format) {
		f.Failures = failure.Sound()
		flaw(f.Failures)
	}}
}

var failureFormats = []change{
	failuresWith("sound", func(*failure.Format) {}),
	failuresWith("two-hops", func(f *failure.Format) { f.Tried = func(hops int) int { return min(hops, 2) } }),
	failuresWith("checksum", func(f *failure.Format) {
		f.MAC = func(_ failure.Key, body []byte) []byte { return failure.Checksum(failure.Key{}, body) }
	}),
	failuresWith("unwrapped", func(f *failure.Format) { f.Layer = func(failure.Key, []byte) {} }),
	failuresWith("one-keystream", func(f *failure.Format) {
		f.Layer = func(_ failure.Key, b []byte) { failure.Encrypt(failure.Key{}, b) }
	}),
	failuresWith("unpadded", func(f *failure.Format) { f.Padded = func(size int) int { return size } }),
	failuresWith("short-panic", func(f *failure.Format) { f.Shortest = 1 }),
}
