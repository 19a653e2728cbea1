package format

import (
	"bytes"
	"crypto/subtle"
	"slices"

	"example.com/sphinxgames/scheme"
)

// Contents is a payload before encryption: 0_κ ‖ R ‖ reply block ‖ m. A part
// that is nil is left as zero padding.
func (f *Format) Contents(receiver, block, message []byte) []byte {
	payload := make([]byte, f.PayloadSize())
	copy(payload[Kappa:f.blockOffset()], receiver)
	copy(payload[f.blockOffset():f.messageOffset()], block)
	copy(payload[f.messageOffset():], message)
	return payload
}

// Payloads encrypts inner for each hop in turn, from the last. It returns the
// payload that each receives, followed by inner.
func Payloads(hops []Hop, inner []byte) [][]byte {
	payloads := make([][]byte, len(hops)+1)
	payloads[len(hops)] = inner
	for i, hop := range slices.Backward(hops) {
		payloads[i] = bytes.Clone(payloads[i+1])
		hop.PRP.Encrypt(payloads[i])
	}
	return payloads
}

func intact(payload []byte) bool {
	var zeros [Kappa]byte
	return subtle.ConstantTimeCompare(payload[:Kappa], zeros[:]) == 1
}

func (f *Format) checkMessage(message []byte) error {
	if len(message) != f.MessageSize {
		return refusal("a message has %d bytes, not %d", f.MessageSize, len(message))
	}
	return nil
}

// openForward is the exit's part of processing.
func (f *Format) openForward(payload []byte) scheme.Outcome {
	if !intact(payload) {
		return drop("the payload fails the integrity check")
	}
	return scheme.Outcome{
		Kind:     scheme.Exit,
		Receiver: bytes.Clone(payload[Kappa:f.blockOffset()]),
		Message:  f.Deliver(payload[f.messageOffset():]),
	}
}
