package format

import (
	"fmt"

	"example.com/sphinxgames/scheme"
)

const (
	// Kappa is the security parameter in bytes: the size of a name, of a reply
	// identifier and of the payload's zero prefix.
	Kappa = 16
	// PseudonymSize is how much of a message a nymserver's pseudonym takes.
	PseudonymSize = Kappa

	keySize = 32
)

// The limits of a geometry.
const (
	MaxHops         = 64
	MaxReceiverSize = 1024
	MaxMessageSize  = 1 << 19
	MaxMACBits      = 256
)

// A Geometry fixes every size in a packet.
type Geometry struct {
	MaxPath      int
	ReceiverSize int
	MessageSize  int
	AlphaSize    int
	MACBits      int
	// Nymserver leaves the reply block out of the payload, as in the original Sphinx.
	Nymserver bool
}

// Validate says why packets of this geometry cannot be built, if they cannot.
func (g Geometry) Validate() error {
	for _, limit := range []struct {
		name            string
		value, min, max int
	}{
		{"hops", g.MaxPath, 1, MaxHops},
		{"receiver", g.ReceiverSize, 0, MaxReceiverSize},
		{"message", g.MessageSize, 1, MaxMessageSize},
		{"mac", g.MACBits, 1, MaxMACBits},
	} {
		if limit.value < limit.min || limit.value > limit.max {
			return fmt.Errorf("%s must be from %d to %d, not %d", limit.name, limit.min, limit.max, limit.value)
		}
	}
	if need := PseudonymSize + g.ReplyBlockSize(); g.Nymserver && g.MessageSize < need {
		return fmt.Errorf("message must be at least %d to carry a reply header to the nymserver, not %d", need, g.MessageSize)
	}
	return nil
}

func (g Geometry) gammaSize() int { return (g.MACBits + 7) / 8 }

// HopSize is what one relay takes off beta: a name and a MAC.
func (g Geometry) HopSize() int { return Kappa + g.gammaSize() }

// BetaSize is the paper's (2r+1)κ, for a MAC of any length.
func (g Geometry) BetaSize() int { return g.MaxPath*g.HopSize() + Kappa }

// StreamSize is how much each relay draws from the PRG.
func (g Geometry) StreamSize() int { return g.BetaSize() + g.HopSize() }

// HeaderSize covers alpha, beta and gamma.
func (g Geometry) HeaderSize() int { return g.AlphaSize + g.BetaSize() + g.gammaSize() }

// ReplyBlockSize covers the first hop's name, the reply header and the payload key.
func (g Geometry) ReplyBlockSize() int { return Kappa + g.HeaderSize() + keySize }

// PayloadSize covers the zero prefix, receiver, reply block and message.
func (g Geometry) PayloadSize() int { return g.messageOffset() + g.MessageSize }

// PacketSize is the length of every layer.
func (g Geometry) PacketSize() int { return g.HeaderSize() + g.PayloadSize() }

func (g Geometry) blockOffset() int { return Kappa + g.ReceiverSize }

func (g Geometry) messageOffset() int {
	if g.Nymserver {
		return g.blockOffset()
	}
	return g.blockOffset() + g.ReplyBlockSize()
}

// Info describes the geometry to the games.
func (g Geometry) Info(name string) scheme.Info {
	return scheme.Info{
		Name: name, MaxPath: g.MaxPath, HeaderSize: g.HeaderSize(),
		ReceiverSize: g.ReceiverSize, MessageSize: g.MessageSize,
		Fields: []scheme.Field{
			{Name: "alpha", Offset: 0, Size: g.AlphaSize},
			{Name: "beta", Offset: g.AlphaSize, Size: g.BetaSize()},
			{Name: "gamma", Offset: g.AlphaSize + g.BetaSize(), Size: g.gammaSize()},
			{Name: "delta", Offset: g.HeaderSize(), Size: g.PayloadSize()},
		},
	}
}
