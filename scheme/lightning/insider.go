package lightning

import (
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/btcsuite/btcd/btcec/v2"
	onion "github.com/lightningnetwork/lightning-onion"
	"golang.org/x/crypto/chacha20"

	"example.com/sphinxgames/scheme"
)

// The library keeps its key derivation to itself, so this file repeats that of
// BOLT 4. Sealed packets pass the library's MAC, which shows that the two agree.

func (adapter) Secrets(relay scheme.Relay, packet []byte, _ [][]byte) (map[string][]byte, error) {
	if len(packet) < betaOffset {
		return nil, nil
	}
	alpha, err := btcec.ParsePubKey(packet[alphaOffset:betaOffset])
	if err != nil {
		return nil, nil // the relay derives nothing
	}
	shared, err := (&onion.PrivKeyECDH{PrivKey: privateKey(relay.Secret)}).ECDH(alpha)
	blind := sha256.Sum256(slices.Concat(packet[alphaOffset:betaOffset], shared[:]))
	rho, mu := mac([]byte("rho"), shared[:]), mac([]byte("mu"), shared[:])
	return map[string][]byte{"shared": shared[:], "rho": rho, "mu": mu, "blind": blind[:]}, err
}

func (a adapter) Seal(relay scheme.Relay, packet, view []byte, _ [][]byte) ([]byte, error) {
	keys, err := a.Secrets(relay, packet, nil)
	if err != nil || keys == nil || len(view) < onion.MaxRoutingPayloadSize {
		return nil, errors.Join(errors.New("sealing needs a packet that the relay accepts, and its whole view"), err)
	}
	stream, err := chacha20.NewUnauthenticatedCipher(keys["rho"], make([]byte, chacha20.NonceSize))
	if err != nil {
		return nil, err
	}
	beta := make([]byte, onion.MaxRoutingPayloadSize)
	stream.XORKeyStream(beta, view[:len(beta)])
	return slices.Concat(packet[:betaOffset], beta, mac(keys["mu"], slices.Concat(beta, a.associated))), nil
}

func mac(key, message []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(message)
	return h.Sum(nil)
}
