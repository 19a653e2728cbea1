package format

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/scheme"
)

func drop(reason string) scheme.Outcome { return scheme.Outcome{Reason: reason} }

func refusal(format string, args ...any) error {
	return fmt.Errorf("%w: %w", scheme.ErrRefused, fmt.Errorf(format, args...))
}

// Process is the paper's ProcOnion.
func (f *Format) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	d, err := f.open(relay, packet)
	if d == nil {
		return drop("the wrong length, or alpha is no group element"), err
	}
	return f.Peel(f.Key(relay.Name, d.Layer), d.NextAlpha, packet, pending), nil
}

// open decapsulates a packet's alpha. It returns nil for a packet to be dropped.
func (f *Format) open(relay scheme.Relay, packet []byte) (*rokem.Decapsulation, error) {
	if len(relay.Secret) != len(seed.Seed{}) {
		return nil, fmt.Errorf("a secret key has %d bytes, not %d", len(seed.Seed{}), len(relay.Secret))
	}
	if !f.WellSized(packet, f.PacketSize()) {
		return nil, nil
	}
	alpha, _, _ := f.split(packet)
	return f.KEM.Decapsulate(seed.Seed(relay.Secret), alpha), nil
}

// Peel is ProcOnion after decapsulation, on a packet of the right length. The
// view is the decrypted routing block followed by the decrypted payload.
func (f *Format) Peel(hop Hop, nextAlpha func() []byte, packet []byte, pending [][]byte) scheme.Outcome {
	_, beta, gamma := f.split(packet)
	view := make([]byte, f.StreamSize()+f.PayloadSize())
	routing, payload := view[:f.StreamSize()], view[f.StreamSize():]
	copy(routing, beta)
	subtle.XORBytes(routing, routing, hop.Stream)
	copy(payload, packet[f.HeaderSize():f.PacketSize()])
	replyKeys := f.replyKeys(hop.Name, routing, pending)
	if replyKeys != nil {
		f.decryptReply(payload, replyKeys)
	} else {
		hop.PRP.Decrypt(payload)
	}

	var out scheme.Outcome
	switch address := routing[:Kappa]; {
	case subtle.ConstantTimeCompare(gamma, f.mac(hop.Keys.Mu, beta)) != 1:
		out = drop("wrong MAC")
	case label(address) == label{}:
		f.ReadEnding(routing[Kappa:])
		out = f.openForward(payload)
	case replyKeys != nil:
		out = f.openReply(payload)
	case bytes.Equal(address, hop.Name):
		out = f.Unsolicited(payload)
	default:
		nextGamma, nextBeta := routing[Kappa:f.HopSize()], routing[f.HopSize():]
		next := slices.Concat(nextAlpha(), nextBeta, nextGamma, payload)
		out = scheme.Outcome{Kind: scheme.Forward, Next: bytes.Clone(address), Packet: next}
	}
	out.View, out.ReplayTag = view, f.ReplayTag(packet[:f.HeaderSize()], hop.Keys)
	return out
}
