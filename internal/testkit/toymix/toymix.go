// Package toymix is a small, quick format for this project's tests. It has all
// that the protocol can describe, and takes a flaw at any shape of onion.
package toymix

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"io"
	"math/rand/v2"
	"slices"
	"sync"

	"example.com/sphinxgames/internal/seed"
	"example.com/sphinxgames/internal/sphinx/group"
	"example.com/sphinxgames/internal/sphinx/lioness"
	"example.com/sphinxgames/scheme"
)

// A Flaw is what a Mix does wrong.
type Flaw int

// The flaws. Those of a relay apply to the layers that [Mix.At] chooses, and
// those of a whole onion if it chooses the exit's.
const (
	Sound Flaw = iota

	ZeroPadding
	BiasedPadding
	MarkedPadding // its first byte is fixed
	PaddingShowsData
	SenderTag
	KeyInBlock
	DummyKey // a reply block has a real key only for the longest reply path
	ReceiverInHeader
	Stream // encrypts the payload of every layer with a stream cipher

	SameAlpha
	OpenByte // the MAC skips byte OpenAt of beta
	HalfMAC  // only the first half of the MAC is compared
	LooseKey // the MAC skips alpha
	LooseKeyAndTag
	AnyLength
	TagOnPayload
	LengthShows // a first layer is longer by its message
	LostData
	LostOnion
	LostEmptyMessage
	LaxData // data that is too long is cut

	TrustedLength
	GreedyLength
	CrashOnCheck // a relay crashes on a payload whose check fails
	KeyIsStream
	ShortKey
	CrashOnKey
	KeyIsTag
	PublicBlind
	ShortSecret // two bytes of the shared secret are used
	PublicPayloadKey
	SummedMAC // the MAC is of the XOR of beta's blocks
	LinearMAC // the MAC is a secret pad, plus a public linear function of beta
)

// The sizes that do not depend on the options.
const (
	nameSize, macSize, messageSize, checkSize = 8, 16, 24, 16
	// OpenAt is the byte of beta that the flaw OpenByte leaves out of the MAC.
	OpenAt = 60
)

// A Layer says where in which onion a relay is. Hop counts from 0, over both paths.
type Layer struct {
	N, Back, Hop int
	Message      []byte
	// Coin is uniform from 0 to 1, and the same for all layers of an onion.
	Coin float64
}

// A Mix is a [scheme.Scheme] with every optional interface but [scheme.Layerer].
// The zero value is sound, and has paths of one to four relays.
type Mix struct {
	Flaw Flaw
	At   func(Layer) bool // nil is everywhere

	Group            group.Group // the toy group if nil
	MinPath, MaxPath int
	// Varied allows messages of any length, and up to five bytes of data for each hop.
	Varied bool
	// Shrinks puts a byte before the header for each hop still to come.
	Shrinks bool
}

func (m Mix) group() group.Group {
	if m.Group == nil {
		return group.Toy()
	}
	return m.Group
}

func (m Mix) dataSize() int { return zeroUnless(m.Varied, 5) }

func zeroUnless(holds bool, n int) int {
	if holds {
		return n
	}
	return 0
}

// A slot is a flag for the flaw, a name, a MAC, and data with its length.
func (m Mix) slotSize() int    { return 1 + nameSize + macSize + 1 + m.dataSize() }
func (m Mix) betaSize() int    { return cmp.Or(m.MaxPath, 4)*m.slotSize() + 16 }
func (m Mix) headerSize() int  { return m.group().Size() + m.betaSize() + macSize }
func (m Mix) blockSize() int   { return 1 + nameSize + m.headerSize() + 2*32 }
func (m Mix) payloadSize() int { return checkSize + nameSize + m.blockSize() + 1 + messageSize }

// Describe implements [scheme.Scheme].
func (m Mix) Describe() scheme.Info {
	info := scheme.Info{
		Name: "toymix", MinPath: m.MinPath, MaxPath: cmp.Or(m.MaxPath, 4),
		ReceiverSize: nameSize, MessageSize: messageSize, HeaderSize: m.headerSize(),
	}
	if alpha := m.group().Size(); !m.Shrinks {
		info.Fields = []scheme.Field{{Name: "alpha", Size: alpha}, {Name: "beta", Offset: alpha, Size: m.betaSize()}}
	}
	return info
}

// Extras implements [scheme.Extender].
func (m Mix) Extras() scheme.Extras {
	e := scheme.Extras{VariableMessages: m.Varied, DataSize: m.dataSize(), Refusals: true}
	if m.Shrinks {
		e.Layered, e.VariableHeaders, e.PayloadSize = true, true, m.payloadSize()
	}
	return e
}

// KeyGen implements [scheme.Scheme].
func (m Mix) KeyGen(rand io.Reader) (scheme.Relay, error) {
	secret, err := seed.Read(rand)
	public := m.group().Base(m.group().Scalar(secret)).Bytes()
	return scheme.Relay{Name: secret.Derive("name").Bytes(nameSize), Public: public, Secret: secret[:]}, err
}

type keys struct {
	stream, mac, payload, blind seed.Seed
}

func (m Mix) derive(alpha, shared []byte) keys {
	if m.Flaw == ShortSecret {
		shared = shared[len(shared)-2:]
	}
	s := seed.FromText(string(shared))
	k := keys{s.Derive("stream"), s.Derive("mac"), s.Derive("payload"), s.Derive("blind")}
	switch m.Flaw {
	case KeyIsStream:
		k.payload = seed.Seed(m.keystream(k)[m.slotSize()+3:])
	case PublicBlind:
		k.blind = sha256.Sum256(alpha)
	case PublicPayloadKey:
		k.payload = sha256.Sum256(alpha)
	case ShortKey:
		clear(k.mac[10:])
	}
	return k
}

func (m Mix) keystream(k keys) []byte { return k.stream.Bytes(m.betaSize() + m.slotSize()) }

func (m Mix) mac(k keys, flawed bool, hopsLeft int, alpha, beta []byte) []byte {
	switch {
	case flawed && (m.Flaw == LooseKey || m.Flaw == LooseKeyAndTag):
		alpha = nil
	case m.Flaw == SummedMAC:
		sum := make([]byte, macSize)
		for block := range slices.Chunk(beta, macSize) {
			sum = xor(sum, block)
		}
		beta = sum
	case m.Flaw == LinearMAC:
		sum := k.mac.Derive(string(alpha)).Bytes(macSize)
		for bit := range 8 * len(beta) {
			if beta[bit/8]>>(bit%8)&1 == 1 {
				subtle.XORBytes(sum, sum, linearMap()[bit*macSize:][:macSize])
			}
		}
		return sum
	case flawed && m.Flaw == OpenByte:
		beta = slices.Delete(bytes.Clone(beta), OpenAt, OpenAt+1)
	}
	sum := sha256.Sum256(slices.Concat(k.mac[:], []byte{byte(hopsLeft)}, alpha, beta))
	return sum[:macSize]
}

var linearMap = sync.OnceValue(func() []byte { return seed.FromText("linear").Bytes(1 << 16) })

// crypt works in place. Unless it is to be a stream cipher, it is LIONESS on what is quickest in Go.
func crypt(key seed.Seed, payload []byte, stream, decrypt bool) {
	if stream {
		lioness.XORKeyStream(key, payload)
		return
	}
	left, right, rounds := payload[:len(key)], payload[len(key):], "abcd"
	if decrypt {
		rounds = "dcba"
	}
	for _, round := range []byte(rounds) {
		var room [1024]byte
		if input := append(append(room[:0], key[:]...), round); round%2 == 1 {
			var mask rand.ChaCha8
			mask.Seed(sha256.Sum256(append(input, left...)))
			pad := slices.Grow(room[:0], len(right))[:len(right)]
			mask.Read(pad)
			subtle.XORBytes(right, right, pad)
		} else {
			mask := sha256.Sum256(append(input, right...))
			subtle.XORBytes(left, left, mask[:])
		}
	}
}

func xor(a, b []byte) []byte {
	out := bytes.Clone(a)
	subtle.XORBytes(out, out, b)
	return out
}
