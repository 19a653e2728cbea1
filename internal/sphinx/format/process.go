package format

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"slices"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/scheme"
)

func drop(reason string) scheme.Outcome { return scheme.Outcome{Reason: reason} }

// Process is the paper's ProcOnion.
func (f *Format) Process(relay scheme.Relay, packet []byte, pending [][]byte) (scheme.Outcome, error) {
	if len(relay.Secret) != len(seed.Seed{}) {
		return scheme.Outcome{}, fmt.Errorf("a secret key has %d bytes, not %d", len(seed.Seed{}), len(relay.Secret))
	}
	if !f.WellSized(packet, f.PacketSize()) {
		return drop("wrong length"), nil
	}
	alpha, _, _ := f.split(packet)
	secrets, element, err := f.KEM.Decapsulate(seed.Seed(relay.Secret), alpha)
	if err != nil {
		return drop(err.Error()), nil
	}
	return f.Peel(f.Key(relay.Name, rokem.Layer{Alpha: alpha, Secrets: secrets}), element, packet, pending), nil
}

// Peel is ProcOnion after decapsulation, on a packet of the right length. The
// view is the decrypted routing block followed by the decrypted payload.
func (f *Format) Peel(hop Hop, alpha group.Element, packet []byte, pending [][]byte) scheme.Outcome {
	_, beta, gamma := f.split(packet)
	received := packet[f.HeaderSize():f.PacketSize()]

	view := make([]byte, f.StreamSize()+f.PayloadSize())
	routing, payload := view[:f.StreamSize()], view[f.StreamSize():]
	copy(routing, beta)
	subtle.XORBytes(routing, routing, hop.Stream)
	copy(payload, received)
	hop.PRP.Decrypt(payload)

	var out scheme.Outcome
	switch address := routing[:Kappa]; {
	case subtle.ConstantTimeCompare(gamma, f.mac(hop.Keys.Mu, beta)) != 1:
		out = drop("wrong MAC")
	case label(address) == label{}:
		out = f.openForward(payload)
	case bytes.Equal(address, hop.Name):
		out = f.openReply(routing[Kappa:2*Kappa], received, pending)
	default:
		nextAlpha := alpha.Exp(f.KEM.Group.Scalar(hop.Blind)).Bytes()
		nextGamma, nextBeta := routing[Kappa:f.HopSize()], routing[f.HopSize():]
		out = scheme.Outcome{Kind: scheme.Forward, Next: bytes.Clone(address), Packet: slices.Concat(nextAlpha, nextBeta, nextGamma, payload)}
	}
	out.View, out.ReplayTag = view, f.ReplayTag(hop.Alpha, hop.Keys)
	return out
}
