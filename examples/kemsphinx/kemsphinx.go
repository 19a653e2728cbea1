// Package kemsphinx is a Sphinx with an ML-KEM-768 ciphertext for each hop, and so
// a header of 7 KB. It shows a scheme written outside the library: it imports
// nothing of it but package scheme. It is an example, not for traffic.
//
// It has no replies, so each hop's MAC can cover the payload too.
package kemsphinx

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha3"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"

	"github.com/cloudflare/circl/kem/mlkem/mlkem768"
	"golang.org/x/crypto/chacha20"

	"example.com/sphinxgames/scheme"
)

// A packet is a ciphertext, beta, a MAC and the payload. A slot of beta is what
// the next relay needs: its name, its ciphertext and its MAC.
const (
	maxPath, nameSize, macSize, messageSize = 5, 32, 32, 768

	ciphertextSize = mlkem768.CiphertextSize
	slotSize       = nameSize + ciphertextSize + macSize
	betaSize       = maxPath * slotSize
	headerSize     = ciphertextSize + betaSize + macSize
	payloadSize    = nameSize + messageSize
)

// Scheme is the format. Besides [scheme.Scheme], it implements [scheme.Extender],
// [scheme.Sealer] and [scheme.Revealer].
type Scheme struct{}

// Describe states the sizes.
func (Scheme) Describe() scheme.Info {
	return scheme.Info{
		Name: "kemsphinx", MaxPath: maxPath, ReceiverSize: nameSize, MessageSize: messageSize, HeaderSize: headerSize,
		Fields: []scheme.Field{
			{Name: "alpha", Size: ciphertextSize},
			{Name: "beta", Offset: ciphertextSize, Size: betaSize},
			{Name: "gamma", Offset: headerSize - macSize, Size: macSize},
		},
	}
}

// Extras says that Form refuses what does not fit.
func (Scheme) Extras() scheme.Extras { return scheme.Extras{Refusals: true} }

// KeyGen makes a relay, named by the hash of its key.
func (Scheme) KeyGen(rand io.Reader) (scheme.Relay, error) {
	public, secret, err := mlkem768.GenerateKeyPair(rand)
	if err != nil {
		return scheme.Relay{}, err
	}
	relay := scheme.Relay{Public: make([]byte, mlkem768.PublicKeySize), Secret: make([]byte, mlkem768.PrivateKeySize)}
	public.Pack(relay.Public)
	secret.Pack(relay.Secret)
	name := sha256.Sum256(relay.Public)
	relay.Name = name[:]
	return relay, nil
}

// keys is what a relay shares with the sender.
type keys struct{ shared, stream, mac, tag []byte }

func derive(shared []byte) keys {
	expanded := sha3.SumSHAKE256(shared, 3*32)
	return keys{shared, expanded[:32], expanded[32:64], expanded[64:]}
}

// crypt encrypts or decrypts a routing block, which is a slot longer than beta, and a payload.
func (k keys) crypt(routing, payload []byte) []byte {
	both := make([]byte, betaSize+slotSize+payloadSize)
	copy(both, routing)
	copy(both[betaSize+slotSize:], payload)
	stream, _ := chacha20.NewUnauthenticatedCipher(k.stream, make([]byte, chacha20.NonceSize)) // the sizes are right
	stream.XORKeyStream(both, both)
	return both
}

func (k keys) authenticate(ciphertext, beta, payload []byte) []byte {
	h := hmac.New(sha256.New, k.mac)
	for _, part := range [...][]byte{ciphertext, beta, payload} {
		h.Write(part)
	}
	return h.Sum(nil)
}

// packet encrypts a layer. Filler replaces the end of beta.
func (k keys) packet(ciphertext, routing, payload, filler []byte) []byte {
	encrypted := k.crypt(routing, payload)
	beta, payload := encrypted[:betaSize], encrypted[betaSize+slotSize:]
	copy(beta[betaSize-len(filler):], filler)
	return slices.Concat(ciphertext, beta, k.authenticate(ciphertext, beta, payload), payload)
}

func split(packet []byte) (ciphertext, beta, mac, payload []byte) {
	return packet[:ciphertextSize], packet[ciphertextSize:][:betaSize], packet[headerSize-macSize : headerSize], packet[headerSize:]
}

// Form builds the layers from the exit back.
func (Scheme) Form(rand io.Reader, o scheme.Onion) (packet, state []byte, err error) {
	if len(o.Path) == 0 || len(o.Path) > maxPath || len(o.Back) > 0 || len(o.Message) != messageSize || len(o.Receiver) != nameSize {
		return nil, nil, fmt.Errorf("%w: the path, the message or the receiver does not fit", scheme.ErrRefused)
	}
	coins := make([]byte, len(o.Path)*mlkem768.EncapsulationSeedSize+betaSize-slotSize)
	if _, err := io.ReadFull(rand, coins); err != nil {
		return nil, nil, err
	}
	var ciphertexts [][]byte
	var all []keys
	var filler []byte
	for i, hop := range o.Path {
		ciphertext, shared, err := encapsulate(hop, coins[:mlkem768.EncapsulationSeedSize])
		if err != nil {
			return nil, nil, fmt.Errorf("%w: relay %d: %w", scheme.ErrRefused, i+1, err)
		}
		ciphertexts, all, coins = append(ciphertexts, ciphertext), append(all, derive(shared)), coins[mlkem768.EncapsulationSeedSize:]
		if i < len(o.Path)-1 {
			filler = all[i].crypt(append(make([]byte, betaSize-len(filler)), filler...), nil)[betaSize-len(filler) : betaSize+slotSize]
		}
	}
	// An empty slot marks the exit. With zeros after it too, the exit could count the hops.
	routing, payload := append(make([]byte, slotSize), coins...), slices.Concat(o.Receiver, o.Message)
	for i, hop := range slices.Backward(o.Path) {
		packet, filler = all[i].packet(ciphertexts[i], routing, payload, filler), nil
		ciphertext, beta, mac, inner := split(packet)
		routing, payload = slices.Concat(hop.Name, ciphertext, mac, beta[:betaSize-slotSize]), inner
	}
	return packet, nil, nil
}

func encapsulate(hop scheme.Hop, coins []byte) (ciphertext, shared []byte, err error) {
	if len(hop.Name) != nameSize {
		return nil, nil, errors.New("the name has the wrong length")
	}
	key, err := mlkem768.Scheme().UnmarshalBinaryPublicKey(hop.Public)
	if err != nil {
		return nil, nil, err
	}
	return mlkem768.Scheme().EncapsulateDeterministically(key, coins)
}

// A relay unpacks its secret key once. This keeps the latest, and changes no result.
var unpacked [256]atomic.Pointer[secretKey]

type secretKey struct {
	packed string
	mlkem768.PrivateKey
}

func decapsulate(relay scheme.Relay, packet []byte) (keys, error) {
	if len(relay.Secret) != mlkem768.PrivateKeySize {
		return keys{}, errors.New("the secret key has the wrong length")
	}
	slot := &unpacked[relay.Secret[len(relay.Secret)-1]]
	key := slot.Load()
	if key == nil || key.packed != string(relay.Secret) {
		key = &secretKey{packed: string(relay.Secret)}
		if err := key.Unpack(relay.Secret); err != nil {
			return keys{}, err
		}
		slot.Store(key)
	}
	shared := make([]byte, mlkem768.SharedKeySize)
	key.DecapsulateTo(shared, packet[:ciphertextSize])
	return derive(shared), nil
}

// Process removes a layer.
func (Scheme) Process(relay scheme.Relay, packet []byte, _ [][]byte) (scheme.Outcome, error) {
	if len(packet) != headerSize+payloadSize {
		return scheme.Outcome{Reason: "wrong length"}, nil
	}
	k, err := decapsulate(relay, packet)
	ciphertext, beta, mac, payload := split(packet)
	if err != nil || !hmac.Equal(mac, k.authenticate(ciphertext, beta, payload)) {
		return scheme.Outcome{Reason: "wrong MAC"}, err
	}
	out := scheme.Outcome{View: k.crypt(beta, payload), ReplayTag: k.tag}
	slot, beta, payload := out.View[:slotSize], out.View[slotSize:][:betaSize], out.View[slotSize+betaSize:]
	if name := slot[:nameSize]; bytes.Equal(name, make([]byte, nameSize)) {
		out.Kind, out.Receiver, out.Message = scheme.Exit, payload[:nameSize], payload[nameSize:]
	} else {
		out.Kind, out.Next = scheme.Forward, name
		out.Packet = slices.Concat(slot[nameSize:slotSize-macSize], beta, slot[slotSize-macSize:], payload)
	}
	return out, nil
}

// Seal encrypts a view as the sender of packet could have.
func (Scheme) Seal(relay scheme.Relay, packet, view []byte, _ [][]byte) ([]byte, error) {
	k, err := decapsulate(relay, packet)
	if err != nil {
		return nil, err
	}
	return k.packet(packet[:ciphertextSize], view[:betaSize], view[betaSize+slotSize:], nil), nil
}

// Secrets returns the keys that Process derives.
func (Scheme) Secrets(relay scheme.Relay, packet []byte, _ [][]byte) (map[string][]byte, error) {
	if len(packet) < ciphertextSize {
		return nil, nil
	}
	k, err := decapsulate(relay, packet)
	return map[string][]byte{"shared": k.shared, "stream": k.stream, "mac": k.mac}, err
}
