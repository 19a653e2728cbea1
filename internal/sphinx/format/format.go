// Package format is the paper's adapted Sphinx, in building blocks.
//
// Its primitives are parameters. A flawed variant passes a different one, and
// the hybrid worlds put ideal ones in the same places.
package format

import (
	"bytes"
	"slices"

	"golang.org/x/crypto/blake2b"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/failure"
	"example.com/sphinxgames/internal/sphinx/filter"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/lioness"
	"example.com/sphinxgames/internal/sphinx/rokem"
	"example.com/sphinxgames/scheme"
)

// A Permutation works in place on a whole payload.
type Permutation interface {
	Encrypt(payload []byte)
	Decrypt(payload []byte)
}

// A Format is one choice of sizes and primitives.
type Format struct {
	Geometry
	KEM rokem.KEM

	// PRP is π, which encrypts each layer of the payload.
	PRP func(key [32]byte) Permutation
	// ReplyPRP is what the exit encrypts a reply with.
	ReplyPRP func(key [32]byte) Permutation
	// PRG is ρ, which encrypts beta. It works in place.
	PRG func(key [32]byte, b []byte)
	// Padding fills the last beta. Stream is what is about to encrypt it.
	Padding func(coins seed.Seed, stream []byte) []byte
	// WellSized is the length check that comes before all parsing.
	WellSized func(packet []byte, size int) bool
	// ReplyIntact is the sender's integrity check on a decrypted reply.
	ReplyIntact func(payload []byte) bool
	// ReplayTag is what a relay's replay filter would store.
	ReplayTag func(header []byte, keys rokem.Keys) []byte
	// Accept is what a sender does to a message before it checks the size.
	Accept func(message []byte, size int) []byte
	// ReadEnding is what an exit does with the rest of its routing block.
	ReadEnding func(rest []byte)
	// Coins expands a sender's randomness.
	Coins func(seed.Seed) Coins
	// Unsolicited is what a node does with a reply that it does not await.
	Unsolicited func(payload []byte) scheme.Outcome
	// Deliver copies a message out of a payload.
	Deliver func(message []byte) []byte
	// Filter is how a running relay drops replays.
	Filter filter.Policy
	// Failures is nil unless a hop can send a failure back.
	Failures *failure.Format
}

// Default returns the sound format: five hops in about 1.3 KB.
func Default() *Format {
	g := group.Ristretto255()
	return &Format{
		Geometry:    Geometry{MaxPath: 5, ReceiverSize: Kappa, MessageSize: 768, AlphaSize: g.Size(), MACBits: 8 * Kappa},
		KEM:         rokem.New(g),
		PRP:         lionessPRP,
		ReplyPRP:    lionessPRP,
		Padding:     func(coins seed.Seed, stream []byte) []byte { return coins.Bytes(len(stream)) },
		WellSized:   func(packet []byte, size int) bool { return len(packet) == size },
		ReplyIntact: intact,
		ReplayTag:   secretReplayTag,
		PRG:         lioness.XORKeyStream,
		Accept:      func(message []byte, _ int) []byte { return message },
		ReadEnding:  func([]byte) {},
		Deliver:     bytes.Clone,
		Coins:       NewCoins,
		Filter:      filter.Sound(),
		Unsolicited: func([]byte) scheme.Outcome { return drop("an unsolicited reply") },
	}
}

// A Holder is a scheme built on a Format. The KEM game, the hybrids and the
// nymserver need one.
type Holder interface{ Blocks() *Format }

// Blocks makes every scheme that embeds a Format a Holder.
func (f *Format) Blocks() *Format { return f }

func lionessPRP(key [32]byte) Permutation {
	cipher := new(lioness.Cipher)
	lioness.XORKeyStream(key, cipher[:])
	return cipher
}

func secretReplayTag(_ []byte, keys rokem.Keys) []byte {
	tag := blake2b.Sum256(slices.Concat([]byte("h_tau"), keys.Mu[:]))
	return tag[:]
}

// mac is μ: keyed BLAKE2b, cut to MACBits.
func (f *Format) mac(key [32]byte, beta []byte) []byte {
	h, _ := blake2b.New256(key[:]) // fails only for keys over 64 bytes
	h.Write(beta)
	gamma := h.Sum(nil)[:f.gammaSize()]
	gamma[len(gamma)-1] &= 0xff << (8*len(gamma) - f.MACBits)
	return gamma
}

// A Hop is the keyed primitives of one layer.
type Hop struct {
	Name []byte // of the relay
	rokem.Layer
	Stream []byte // ρ(h_ρ(s))
	PRP    Permutation
}

// Key applies a layer's keys to the primitives.
func (f *Format) Key(name []byte, layer rokem.Layer) Hop {
	stream := make([]byte, f.StreamSize())
	f.PRG(layer.Keys.Rho, stream)
	return Hop{name, layer, stream, f.PRP(layer.Keys.Pi)}
}
