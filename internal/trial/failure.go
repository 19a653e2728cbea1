package trial

import (
	"bytes"
	"cmp"
	"fmt"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/scheme"
)

// A Traced is an honest onion on its forward path, and what its sender keeps to read a failure.
type Traced struct {
	Walk
	Trace []byte
}

// SendTraced forms an onion, and has so many relays process it.
func (t *T) SendTraced(from seed.Seed, c Choice, hops int) Traced {
	key := func() request { return requestOf("form traced", t.inputs(from[:], c)...) }
	sent := recall(t, key, func(sent [2][]byte) int { return len(sent[0]) + len(sent[1]) }, func() [2][]byte {
		t.about.Choice = &c
		return ask(t, "form", c.Message, func() ([2][]byte, error) {
			packet, _, trace, err := t.Scheme.(scheme.Failer).FormTraced(from.Reader(), t.onion(c))
			return [2][]byte{bytes.Clone(packet), bytes.Clone(trace)}, cmp.Or(err, t.checkFormed(packet))
		})
	})
	t.vouch(sent[0])
	return Traced{Route{Choice: c}.Walk(t, 0, hops, bytes.Clone(sent[0])), bytes.Clone(sent[1])}
}

// Fail has the relay of a step send a failure back.
func (t *T) Fail(at Step, message []byte) []byte {
	failure := ask(t, "fail", message, func() ([]byte, error) {
		failure, err := t.Scheme.(scheme.Failer).Fail(copyRelay(at.Relay), exactCopy(at.Packet), exactCopy(message))
		return bytes.Clone(failure), err
	})
	t.Log(failure, "%s fails with message %s (%d bytes), and sends back %d bytes", at.Name(), Brief(message), len(message), len(failure))
	return failure
}

// Wrap hands the relay of a step a failure from the next hop. It returns what that sends back, if anything.
func (t *T) Wrap(at Step, failure []byte) []byte {
	wrapped := ask(t, "wrap", failure, func() ([]byte, error) {
		wrapped, err := t.Scheme.(scheme.Failer).Wrap(copyRelay(at.Relay), exactCopy(at.Packet), exactCopy(failure))
		return bytes.Clone(wrapped), err
	})
	t.Log(wrapped, "%s gets a failure of %d bytes, and sends back %d", at.Name(), len(failure), len(wrapped))
	return wrapped
}

// Return hands a failure to the relay of the last step, and carries what comes
// out back through the others. It ends where a relay sends nothing.
func Return(wrap func(Step, []byte) []byte, steps []Step, failure []byte) []byte {
	for i := len(steps) - 1; i >= 0 && len(failure) > 0; i-- {
		failure = wrap(steps[i], failure)
	}
	return failure
}

// A Blame is what a sender reads of a failure. Hop counts from 1, and is 0 if it reads nothing.
type Blame struct {
	Hop     int
	Message []byte
}

func (b Blame) String() string {
	if b.Hop == 0 {
		return "cannot read it"
	}
	return fmt.Sprintf("reads message %s (%d bytes) from hop %d", Brief(b.Message), len(b.Message), b.Hop)
}

// Is reports whether the sender read just that.
func (b Blame) Is(hop int, message []byte) bool {
	return b.Hop == hop && bytes.Equal(b.Message, message)
}

// Blame hands the sender a failure.
func (t *T) Blame(trace, failure []byte) Blame {
	read := ask(t, "blame", failure, func() (Blame, error) {
		hop, message, err := t.Scheme.(scheme.Failer).Blame(exactCopy(trace), exactCopy(failure))
		if err == nil && hop < 0 {
			err = fmt.Errorf("%w: hop is %d; count from 1, and give 0 for a failure that cannot be read", scheme.ErrAdapter, hop)
		}
		return Blame{hop, bytes.Clone(message)}, err
	})
	t.Log(failure, "the sender gets a failure of %d bytes, and %s", len(failure), read)
	return read
}
