package scheme

import "io"

// A Failer is a [Scheme] with failure onions: a hop that cannot go on sends a
// failure back along the forward path, and each hop before it adds a layer.
// [Extras.FailureSize] says how long a failure's message may be.
//
// In Fail and Wrap, packet is the onion as it reached that relay.
type Failer interface {
	// FormTraced is Form. It also returns what the sender keeps to read a failure.
	FormTraced(rand io.Reader, onion Onion) (packet, state, trace []byte, err error)
	// Fail returns the failure that the relay sends back, with this message.
	Fail(relay Relay, packet, message []byte) (failure []byte, err error)
	// Wrap returns what the relay sends back when the next hop sends it failure,
	// which may be any bytes. It is empty if the relay sends nothing.
	Wrap(relay Relay, packet, failure []byte) (wrapped []byte, err error)
	// Blame returns the hop that failed, counted from 1, and its message. The hop
	// is 0 if the sender cannot read the failure; that is not an error.
	Blame(trace, failure []byte) (hop int, message []byte, err error)
}
