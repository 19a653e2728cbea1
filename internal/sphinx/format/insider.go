package format

import (
	"bytes"
	"errors"

	"example.com/sphinxgames/scheme"
)

// Secrets returns the keys that a relay derives from a packet, by name.
func (f *Format) Secrets(relay scheme.Relay, packet []byte, _ [][]byte) (map[string][]byte, error) {
	d, err := f.open(relay, packet)
	if d == nil {
		return nil, err
	}
	keys, blind := d.Keys, d.Blind
	return map[string][]byte{
		"shared": bytes.Clone(d.Shared), "rho": keys.Rho[:], "mu": keys.Mu[:], "pi": keys.Pi[:], "blind": blind[:],
	}, nil
}

// Seal returns the packet that has this one's alpha, and that the relay decrypts to view.
func (f *Format) Seal(relay scheme.Relay, packet, view []byte, pending [][]byte) ([]byte, error) {
	d, err := f.open(relay, packet)
	if d == nil || len(view) != f.StreamSize()+f.PayloadSize() {
		return nil, errors.Join(errors.New("sealing needs a packet that the relay accepts, and its whole view"), err)
	}
	hop := f.Key(relay.Name, d.Layer)
	payload := bytes.Clone(view[f.StreamSize():])
	if keys := f.replyKeys(hop.Name, view, pending); keys != nil {
		f.ReplyPRP([keySize]byte(keys[0])).Encrypt(payload)
		for _, key := range keys[1:] {
			f.PRP([keySize]byte(key)).Decrypt(payload)
		}
	} else {
		hop.PRP.Encrypt(payload)
	}
	return append(f.Header(hop, view[:f.BetaSize()], nil), payload...), nil
}
